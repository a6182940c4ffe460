//! `harness grade`.

use std::path::{Path, PathBuf};

use facit_reports::class::{Assignment, Grade};
use facit_reports::{Run, Shard, counted};
use rayon::prelude::*;

use super::Exit;
use crate::config::Config;
use crate::error::{Error, Printable, Result};
use crate::grade::{Exam, ExamArgs, Filled, Gradebook, Marker, Out, Roster, Spool};
use crate::output::{self, OutputArgs, Printed};
use crate::process::Scratch;
use crate::progress::Progress;
use crate::{files, shard};

const EXAMPLES: &str = "\
Examples:
  harness grade submissions --lang openj --cmd 'python3 main.py {file}' --out marks
  harness grade canvas.zip tests --build make --cmd ./lox --out marks --gradebook export.csv
  harness grade submissions --lang openj --shard 1/2 --out part1   one machine's part of the class
  harness grade --merge part1 part2 --out marks                    the parts together

The same command goes on where it stopped, and runs only what has changed.
Exit status: 0 every submission has a grade, however low; 2 the class could not be graded.";

/// In a larger class, the terminal lists only the submissions that have a note.
const LISTED: usize = 40;

/// Build and test every submission of a class, and write their marks
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A folder or archive with one folder, archive or file for each student, such as a Canvas or Moodle download
    #[arg(value_name = "SUBMISSIONS", required_unless_present = "merge")]
    submissions: Option<PathBuf>,
    /// The folder for grades.csv, results.json and the pages
    #[arg(long, value_name = "DIR", required_unless_present = "list")]
    out: Option<PathBuf>,
    /// Fill in this Canvas export or Moodle grading worksheet, as DIR/gradebook.csv
    #[arg(long, value_name = "FILE", conflicts_with = "shard")]
    gradebook: Option<PathBuf>,
    /// The gradebook's column for the grade, where it has several or none
    #[arg(long, value_name = "TITLE", requires = "gradebook")]
    column: Option<String>,
    /// Run everything again, as after a change of toolchain
    #[arg(long)]
    fresh: bool,
    /// Only part I of N of the submissions, from 1
    #[arg(long, value_name = "I/N", value_parser = shard::parse)]
    shard: Option<Shard>,
    /// Run nothing, and join the folders that every --shard wrote
    #[arg(long, value_name = "DIR", num_args = 1.., conflicts_with_all = ["submissions", "shard", "list", "gradescope"])]
    merge: Vec<PathBuf>,
    #[command(flatten)]
    exam: ExamArgs,
    /// Keep PATH from submissions too, such as a model solution under /opt (may repeat)
    #[arg(long, value_name = "PATH", help_heading = "Sandbox")]
    hide: Vec<PathBuf>,
    /// SUBMISSIONS is one student's work
    #[arg(long, help_heading = "Submissions")]
    single: bool,
    /// Print the names of the submissions, and run nothing
    #[arg(long, help_heading = "Submissions")]
    list: bool,
    #[command(flatten)]
    output: OutputArgs,
    /// Write Gradescope's results.json too; implies --single
    #[arg(long, value_name = "FILE", conflicts_with = "shard", help_heading = "Output")]
    gradescope: Option<PathBuf>,
}

pub(crate) fn execute(args: &Args) -> Result<Exit> {
    args.output.check()?;
    args.gradescope.as_deref().map(files::check_writable).transpose()?;
    let gradebook = args.gradebook.as_deref().map(|path| Gradebook::open(path, args.column.as_deref())).transpose()?;
    let folder = args.out.as_deref().unwrap_or(Path::new(""));
    let (assignment, spool, out) = match &args.submissions {
        Some(class) if args.list => return list(args, class),
        Some(class) => args.exam.settings.pool()?.install(|| grade(args, class, folder))?,
        None => {
            Spool::of_shards(&args.merge).and_then(|(assignment, spool)| Ok((assignment, spool, Out::open(folder)?)))?
        }
    };
    let findings = out.publish(&assignment, &spool, args.gradescope.as_deref())?;
    args.output.note(table(findings.grades()));
    args.output.note(format_args!("Wrote {}", out.contents()));
    if let Some(gradebook) = gradebook {
        args.output.note(account(&gradebook.fill(findings.grades(), &out.gradebook())?, &out.gradebook()));
    }
    report(&args.output, &out.results()).map(|()| Exit::Success)
}

fn grade(args: &Args, class: &Path, folder: &Path) -> Result<(Assignment, Spool, Out)> {
    let (config, unpacked) = (args.exam.suite.config()?, Scratch::new()?);
    let exam = Exam::new(&args.exam, &config)?;
    let mut secrets = [args.own_files(&config), exam.places()].concat();
    let roster = args.roster(class, &unpacked, &secrets)?;
    check_apart(class, folder, args)?;
    secrets.extend(roster.linked_places().chain([class.to_owned()]));
    let out = Out::open(folder)?;
    let marker = Marker::new(&exam, &args.exam, &out, secrets, args.fresh)?;
    let share: Vec<_> =
        shard::positions(args.shard, roster.submissions.len()).map(|at| &roster.submissions[at]).collect();
    announce(args, &exam, share.len());
    let (spool, progress) = (Spool::new()?, Progress::new(share.len() * exam.len()));
    share.iter().par_bridge().try_for_each(|submission| spool.put(&marker.mark(submission, &progress)?))?;
    drop(progress);
    let (ran, reused) = marker.effort();
    args.output.note(format_args!("Ran {}, and reused {}", counted(ran, "case"), counted(reused, "earlier result")));
    let mut assignment = exam.assignment(roster.submissions.iter().map(|submission| &submission.student));
    assignment.run.shard = args.shard;
    Ok((assignment, spool, out))
}

impl Args {
    /// What is the staff's: no submission, and not for any to read.
    fn own_files(&self, config: &Config) -> Vec<PathBuf> {
        let named = [&self.out, &self.gradebook, &self.gradescope, &config.path].into_iter().flatten();
        named.chain(&config.suite).chain(&self.output.reports).chain(&self.hide).cloned().collect()
    }

    fn is_single(&self) -> bool {
        self.single || self.gradescope.is_some()
    }

    fn roster(&self, class: &Path, scratch: &Scratch, own_files: &[PathBuf]) -> Result<Roster> {
        let others: Vec<_> = own_files.iter().filter_map(|path| path.canonicalize().ok()).collect();
        if self.is_single() {
            Roster::of_one(class)
        } else {
            Roster::of_class(class, scratch.path(), self.exam.allowance(), &others)
        }
    }
}

/// Results that lay in a submission would be copied with it, and those that lay among them would be graded.
fn check_apart(class: &Path, out: &Path, args: &Args) -> Result<()> {
    let (class, out) = (files::resolve(class), files::resolve(out));
    if out.starts_with(&class) && (args.is_single() || out.parent() != Some(&class)) {
        return Err(Error::new("would put the results among the submissions' own files")
            .about(&out)
            .help("give --out a folder elsewhere"));
    }
    Ok(())
}

fn list(args: &Args, class: &Path) -> Result<Exit> {
    let unpacked = Scratch::new()?;
    let own_files = [args.own_files(&args.exam.suite.config()?), args.exam.suite.paths.clone()].concat();
    let all = args.roster(class, &unpacked, &own_files)?.submissions;
    let mut names = shard::positions(args.shard, all.len()).map(|at| &all[at].student.name);
    output::print(|out| names.try_for_each(|name| writeln!(out, "{}", Printable(name)))).map(|()| Exit::Success)
}

fn announce(args: &Args, exam: &Exam, submissions: usize) {
    let part = args.shard.map(|shard| format!(" (shard {shard})")).unwrap_or_default();
    let (submissions, cases) = (counted(submissions, "submission"), counted(exam.len(), "case"));
    let confined = if args.exam.no_sandbox { ", without a sandbox" } else { "" };
    args.output.note(format_args!("Grading {submissions}{part} on {cases} from {}{confined}", exam.location));
    if exam.unchecked() > 0 {
        let cases = counted(exam.unchecked(), "case");
        args.output.note(format_args!(
            "Skipping {cases} without `stdout` or `error`; `harness test --bless` records a model solution's output"
        ));
    }
}

fn table(grades: &[Grade]) -> String {
    let listed: Vec<_> = grades.iter().filter(|grade| grades.len() <= LISTED || !grade.note.is_empty()).collect();
    let width = listed.iter().map(|grade| grade.student.name.chars().count()).max().unwrap_or(0).min(40);
    let row = |grade: &&Grade| {
        let (name, note) = (grade.student.name.replace('\n', " "), grade.note.replace('\n', " "));
        let row =
            format!("  {name:width$} {:>7} / {} {:>6.1}%  {note}", grade.points, grade.max_points, grade.percent());
        format!("{}\n", Printable(row.trim_end()))
    };
    let unlisted = grades.len() - listed.len();
    let rest =
        if unlisted > 0 { format!("  {} without a note\n", counted(unlisted, "submission")) } else { String::new() };
    format!("\n{}{rest}", listed.iter().map(row).collect::<String>())
}

fn account(filled: &Filled, path: &Path) -> String {
    let (grades, which) = (counted(filled.rows, "grade"), if filled.column_is_new { "a new" } else { "the" });
    let mut text = format!("Wrote {}, with {grades} in {which} column '{}'", path.display(), filled.column);
    text.extend(filled.unmatched.iter().map(|(name, why)| format!("\n  not entered: {name} ({why})")));
    text.extend(filled.absent.iter().map(|name| format!("\n  no submission matched: {name}")));
    Printable(&text).to_string()
}

/// Serves `--format` and `--report`, which need the whole class in memory.
fn report(output: &OutputArgs, results: &Path) -> Result<()> {
    if output.format == Printed::Pretty && output.reports.is_empty() {
        return Ok(());
    }

    let run = Run::from_json(&files::read(results)?).map_err(|cause| Error::in_file(results, cause))?;
    if output.format == Printed::Pretty { output.save_reports(&run) } else { output.publish(&run, None) }
}
