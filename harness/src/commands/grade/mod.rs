//! `harness grade`.

mod summary;

use std::path::{Path, PathBuf};

use facit_engine::shard;
use facit_grade::{
    ClassList, Filter, Gradebook, GradingPlan, MarkStore, Marker, Metadata, OutFolder, StaffWord, Way, merge_shards,
};
use facit_process::Canonical;
use facit_process::Scratch;
use facit_reports::class::{Assignment, Grade};
use facit_reports::{Run, Shard, counted};
use facit_suite::config::Config;
use facit_suite::error::{Error, Printable, Result};
use facit_suite::{Case, files};
use rayon::prelude::*;

use super::Exit;
use crate::flags::grading::GradingArgs;
use crate::flags::values::parse_shard;
use crate::output::{self, Output, OutputArgs, Printed};
use crate::progress::ProgressBar;
use crate::rerun::Rerun;

const EXAMPLES: &str = "\
Examples:
  harness grade submissions --lang openj --cmd \"python3 main.py {file}\" --out marks
  harness grade canvas.zip tests --build make --cmd ./lox --out marks --gradebook export.csv
  harness grade submissions --lang openj --shard 1/2 --out part1   one machine's part of the class
  harness grade --merge part1 part2 --out marks                    the parts together

The same command goes on where it stopped, and runs only what has changed.
Exit status: 0 the marks are written, however low; 1 with --require-all, somebody is not graded;
2 the class could not be graded.";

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
    /// Exit with 1 if any submission is not graded
    #[arg(long)]
    require_all: bool,
    /// Write each unpacked submission to DIR/sources/NAME, and note those that are the same
    #[arg(long, conflicts_with = "merge")]
    keep_sources: bool,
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
        Some(class) => args.grading.settings.pool()?.install(|| grade(args, class, folder, gradebook.as_ref()))?,
        None => merge(args, folder, gradebook.as_ref())?,
    };
    if args.keep_sources {
        store.note_same_code();
    }
    let published = out.publish(&assignment, &store, gradebook, args.gradescope.as_deref())?;
    for paragraph in summary::of(&published, &out) {
        args.output.note(Printable(&paragraph));
    }
    report(&args.output, &output, &out.results())?;
    let are_all_graded = published.findings.grades().iter().all(Grade::is_graded);
    Ok(if args.require_all && !are_all_graded { Exit::Failure } else { Exit::Success })
}

/// The marks, and the folder for them.
type Marks = (Assignment, MarkStore, OutFolder);

fn merge(args: &Args, folder: &Path, gradebook: Option<&Gradebook>) -> Result<Marks> {
    let (assignment, store) = merge_shards(&args.merge)?;
    let staff = StaffWord::new(&args.grading.suite.config()?)?;
    staff.check_names(&store.students())?;
    store.settle(Some(&staff).filter(|staff| staff.has_terms()), gradebook)?;
    Ok((assignment, store, OutFolder::open(folder)?))
}

fn grade(args: &Args, class: &Path, folder: &Path, gradebook: Option<&Gradebook>) -> Result<Marks> {
    let config = args.grading.suite.config()?;
    let unpacked = Scratch::new()?;
    let plan = args.plan(class, &config)?;
    let mut secrets = [args.own_files(&config), plan.places()].concat();
    let list = args.class_list(class, &unpacked, &plan.filter, &secrets)?;
    check_apart(class, folder, args)?;
    secrets.extend(list.linked_places());
    secrets.push(class.to_owned());
    let students = || list.submissions.iter().map(|submission| &submission.student);
    if !args.is_single() {
        plan.staff.check_names(students())?;
    }
    if let Some(gradebook) = gradebook {
        gradebook.check_worth(plan.max_points())?;
        plan.staff.check_times(students(), gradebook)?;
    }

    let out = OutFolder::open(folder)?;
    let add_commands =
        |detail, way: &Way, case: &Case| Rerun::for_students(way, &args.grading).add_for_student(detail, case);
    let marker = Marker::new(&plan, &out, secrets, args.fresh, &add_commands)?;
    let share: Vec<_> = shard::positions(args.shard, list.submissions.len()).map(|at| &list.submissions[at]).collect();
    let confinement = if args.grading.no_sandbox { Vec::new() } else { args.grading.sandbox_flags.account()? };
    summary::announce(args, &plan, share.len());
    confinement.iter().for_each(|line| args.output.note(Printable(line)));
    let store = MarkStore::new()?;
    let progress = ProgressBar::new(share.len() * plan.counted());
    share.iter().par_bridge().try_for_each(|submission| {
        if args.keep_sources {
            out.keep_source(submission, &plan)?;
        }
        store.put(&marker.mark(submission, &progress)?)
    })?;
    drop(progress);
    store.settle(Some(&plan.staff), gradebook)?;

    let (ran, reused) = marker.effort();
    args.output.note(format_args!("Ran {}, and reused {}", counted(ran, "case"), counted(reused, "earlier result")));
    if marker.went_cold() > 0 {
        let count = counted(marker.went_cold(), "submission");
        args.output.note(format_args!("note: {count} fell back on cold starts, which costs time and changes no mark"));
    }
    let mut assignment = plan.assignment(students());
    assignment.run.shard = args.shard;
    assignment.run.notes.push(confinement.into_iter().next().unwrap_or_else(|| "Graded without a sandbox".to_owned()));
    Ok((assignment, store, out))
}

impl Args {
    fn plan(&self, class: &Path, config: &Config) -> Result<GradingPlan> {
        if self.gradescope.is_none() {
            return GradingPlan::new(self.grading.options(config)?, config);
        }
        let mut options = self.grading.for_gradescope(config).options(config)?;
        // The container has no more for a build.
        options.settings.build_memory = options.settings.limits.memory as u64;
        let mut plan = GradingPlan::new(options, config)?;
        if plan.staff.has_terms() {
            plan.staff.set_metadata(Metadata::beside(class)?);
        }
        Ok(plan)
    }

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

    fn class_list(&self, class: &Path, scratch: &Scratch, filter: &Filter, own_files: &[PathBuf]) -> Result<ClassList> {
        let others: Vec<_> = own_files.iter().filter_map(|path| path.canonical().ok()).collect();
        if self.is_single() {
            ClassList::of_one(class)
        } else {
            ClassList::of_class(class, scratch.path(), self.grading.allowance(), filter, &others)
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
    let config = args.grading.suite.config()?;
    let own_files = [args.own_files(&config), args.grading.suite.paths.clone()].concat();
    let all = args.class_list(class, &unpacked, &Filter::new(&config.grade), &own_files)?.submissions;
    let mut names = shard::positions(args.shard, all.len()).map(|at| &all[at].student.name);
    output::print(|out| names.try_for_each(|name| writeln!(out, "{}", Printable(name))))?;
    Ok(Exit::Success)
}

/// Serves `--format` and `--report`, which need the whole class in memory.
fn report(args: &OutputArgs, output: &Output, results: &Path) -> Result<()> {
    if args.format == Printed::Pretty && args.reports.is_empty() {
        return Ok(());
    }

    let run = Run::from_json(&files::read(results)?).map_err(|cause| Error::in_file(results, cause))?;
    if args.format == Printed::Pretty { output.save_reports(&run) } else { output.publish(&run, None) }
}
