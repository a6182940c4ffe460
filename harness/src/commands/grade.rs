//! `harness grade`.

use std::path::{Path, PathBuf};

use facit_engine::shard;
use facit_grade::{ClassList, Filled, Gradebook, GradingPlan, MarkStore, Marker, OutFolder, merge_shards};
use facit_process::Scratch;
use facit_reports::class::{Assignment, Grade};
use facit_reports::{Run, Shard, counted};
use facit_suite::config::Config;
use facit_suite::error::{Error, Printable, Result};
use facit_suite::recipe::Recipe;
use facit_suite::{Case, files};
use rayon::prelude::*;

use super::Exit;
use crate::flags::grading::GradingArgs;
use crate::flags::implementations::CMD;
use crate::flags::values::parse_shard;
use crate::output::{self, Output, OutputArgs, Printed};
use crate::progress::ProgressBar;
use crate::rerun::Rerun;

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
    #[arg(long, value_name = "I/N", value_parser = parse_shard)]
    shard: Option<Shard>,
    /// Run nothing, and join the folders that every --shard wrote
    #[arg(long, value_name = "DIR", num_args = 1.., conflicts_with_all = ["submissions", "shard", "list", "gradescope"])]
    merge: Vec<PathBuf>,
    #[command(flatten)]
    grading: GradingArgs,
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
    let output = args.output.open()?;
    // What is merged may be a report too.
    if !args.list && args.merge.is_empty() {
        output.begin();
    }
    if let Some(path) = &args.gradescope {
        files::check_writable(path)?;
    }
    let gradebook = args.gradebook.as_deref().map(|path| Gradebook::open(path, args.column.as_deref())).transpose()?;
    let folder = args.out.as_deref().unwrap_or(Path::new(""));
    let (assignment, store, out) = match &args.submissions {
        Some(class) if args.list => return list(args, class),
        Some(class) => args.grading.settings.pool()?.install(|| grade(args, class, folder))?,
        None => {
            let (assignment, store) = merge_shards(&args.merge)?;
            (assignment, store, OutFolder::open(folder)?)
        }
    };
    let findings = out.publish(&assignment, &store, args.gradescope.as_deref())?;
    args.output.note(table(findings.grades()));
    args.output.note(format_args!("Wrote {}", out.contents()));
    if let Some(gradebook) = gradebook {
        args.output.note(account(&gradebook.fill(findings.grades(), &out.gradebook())?, &out.gradebook()));
    }
    report(&args.output, &output, &out.results())?;
    Ok(Exit::Success)
}

fn grade(args: &Args, class: &Path, folder: &Path) -> Result<(Assignment, MarkStore, OutFolder)> {
    let config = args.grading.suite.config()?;
    let unpacked = Scratch::new()?;
    let plan = GradingPlan::new(args.grading.options(&config)?, &config)?;
    let mut secrets = [args.own_files(&config), plan.places()].concat();
    let list = args.class_list(class, &unpacked, &secrets)?;
    check_apart(class, folder, args)?;
    secrets.extend(list.linked_places());
    secrets.push(class.to_owned());

    let out = OutFolder::open(folder)?;
    let rerun = |recipe: &Recipe, case: &Case| Rerun::for_students(recipe, &args.grading).command(case, CMD);
    let marker = Marker::new(&plan, &out, secrets, args.fresh, &rerun)?;
    let share: Vec<_> = shard::positions(args.shard, list.submissions.len()).map(|at| &list.submissions[at]).collect();
    let confinement = if args.grading.no_sandbox { Vec::new() } else { args.grading.sandbox_flags.account()? };
    announce(args, &plan, share.len());
    confinement.iter().for_each(|line| args.output.note(Printable(line)));
    let store = MarkStore::new()?;
    let progress = ProgressBar::new(share.len() * plan.counted());
    share.iter().par_bridge().try_for_each(|submission| store.put(&marker.mark(submission, &progress)?))?;
    drop(progress);

    let (ran, reused) = marker.effort();
    args.output.note(format_args!("Ran {}, and reused {}", counted(ran, "case"), counted(reused, "earlier result")));
    let mut assignment = plan.assignment(list.submissions.iter().map(|submission| &submission.student));
    assignment.run.shard = args.shard;
    assignment.run.notes.push(confinement.into_iter().next().unwrap_or_else(|| "Graded without a sandbox".to_owned()));
    Ok((assignment, store, out))
}

impl Args {
    /// What is the staff's: no submission, and not for any to read.
    fn own_files(&self, config: &Config) -> Vec<PathBuf> {
        let named = [&self.out, &self.gradebook, &self.gradescope, &config.path].into_iter().flatten();
        // A table's folder may be that of the configuration, which holds the class too.
        let tables = config.tests.iter().map(|table| &table.path).filter(|path| *path != Path::new("."));
        named.chain(&config.suite).chain(tables).chain(&self.output.reports).chain(&self.hide).cloned().collect()
    }

    fn is_single(&self) -> bool {
        self.single || self.gradescope.is_some()
    }

    fn class_list(&self, class: &Path, scratch: &Scratch, own_files: &[PathBuf]) -> Result<ClassList> {
        let others: Vec<_> = own_files.iter().filter_map(|path| path.canonicalize().ok()).collect();
        if self.is_single() {
            ClassList::of_one(class)
        } else {
            ClassList::of_class(class, scratch.path(), self.grading.allowance(), &others)
        }
    }
}

/// Results that lay in a submission would be copied with it, and those that lay among them would be graded.
fn check_apart(class: &Path, out: &Path, args: &Args) -> Result<()> {
    let class = files::resolve(class);
    let out = files::resolve(out);
    if out.starts_with(&class) && (args.is_single() || out.parent() != Some(&class)) {
        return Err(Error::new("would put the results among the submissions' own files")
            .about(&out)
            .help("give --out a folder elsewhere"));
    }
    Ok(())
}

fn list(args: &Args, class: &Path) -> Result<Exit> {
    let unpacked = Scratch::new()?;
    let own_files = [args.own_files(&args.grading.suite.config()?), args.grading.suite.paths.clone()].concat();
    let all = args.class_list(class, &unpacked, &own_files)?.submissions;
    let mut names = shard::positions(args.shard, all.len()).map(|at| &all[at].student.name);
    output::print(|out| names.try_for_each(|name| writeln!(out, "{}", Printable(name))))?;
    Ok(Exit::Success)
}

fn announce(args: &Args, plan: &GradingPlan, submissions: usize) {
    let part = args.shard.map(|shard| format!(" (shard {shard})")).unwrap_or_default();
    let submissions = counted(submissions, "submission");
    let cases = counted(plan.counted(), "case");
    let confined = if args.grading.no_sandbox { ", without a sandbox" } else { "" };
    args.output.note(format_args!("Grading {submissions}{part} on {cases} from {}{confined}", plan.options.location));
    for note in &plan.notes {
        args.output.note(format_args!("note: {}", Printable(note)));
    }
    if plan.unchecked() > 0 {
        let cases = counted(plan.unchecked(), "case");
        args.output.note(format_args!(
            "Skipping {cases} without `stdout` or `error`; `harness test --bless` records a model solution's output"
        ));
    }
}

fn table(grades: &[Grade]) -> String {
    let listed: Vec<_> = grades.iter().filter(|grade| grades.len() <= LISTED || !grade.note.is_empty()).collect();
    let width = listed.iter().map(|grade| grade.student.name.chars().count()).max().unwrap_or(0).min(40);
    let row = |grade: &&Grade| {
        let name = grade.student.name.replace('\n', " ");
        let note = grade.note.replace('\n', " ");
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
    let grades = counted(filled.rows, "grade");
    let which = if filled.column_is_new { "a new" } else { "the" };
    let mut text = format!("Wrote {}, with {grades} in {which} column '{}'", path.display(), filled.column);
    text.extend(filled.unmatched.iter().map(|(name, why)| format!("\n  not entered: {name} ({why})")));
    text.extend(filled.absent.iter().map(|name| format!("\n  no submission matched: {name}")));
    Printable(&text).to_string()
}

/// Serves `--format` and `--report`, which need the whole class in memory.
fn report(args: &OutputArgs, output: &Output, results: &Path) -> Result<()> {
    if args.format == Printed::Pretty && args.reports.is_empty() {
        return Ok(());
    }

    let run = Run::from_json(&files::read(results)?).map_err(|cause| Error::in_file(results, cause))?;
    if args.format == Printed::Pretty { output.save_reports(&run) } else { output.publish(&run, None) }
}
