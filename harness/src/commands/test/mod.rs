//! `harness test`: discover, plan, run, judge, report.

mod advice;
mod first_failure;
mod prepared;

use std::path::{Path, PathBuf};
use std::time::{Instant, SystemTime};

use facit_engine::bless::Blesser;
use facit_process::DeferredStop;
use facit_reports::{Run, Shard};
use facit_suite::Case;
use facit_suite::baseline::Baseline;
use facit_suite::error::{Printable, Result};

use self::prepared::Prepared;
use super::Exit;
use crate::flags::implementations::ImplementationArgs;
use crate::flags::selection::{SelectionArgs, SuiteArgs};
use crate::flags::settings::SettingsArgs;
use crate::flags::values::parse_shard;
use crate::output::{self, Output, OutputArgs, Printed};
use crate::watch::{self, Scope, Trace};

const EXAMPLES: &str = "\
Examples:
  harness --lang openj                                  the built-in engines, on one language
  harness --lang openj --cmd \"python3 main.py {file}\"   your own implementation
  harness tests --baseline known.txt --report run.html  your own suite, with known failures

Exit status: 0 all is as expected, 1 a case failed, 2 the cases could not be run.";

/// Run a suite of cases (the default command)
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    selection: SelectionArgs,
    /// Only part I of N, from 1; `harness report` merges the parts
    #[arg(long, value_name = "I/N", value_parser = parse_shard, help_heading = "Selection")]
    shard: Option<Shard>,
    /// Only the cases that failed when they were last run here
    #[arg(long, help_heading = "Selection", conflicts_with_all = ["shard", "update_baseline"])]
    failed: bool,
    /// Print the ids of the selected cases, and run nothing
    #[arg(long, help_heading = "Selection", conflicts_with_all = ["update_baseline", "reports"])]
    list: bool,
    #[command(flatten)]
    implementations: ImplementationArgs,
    /// Stop after the first case that fails
    #[arg(long, help_heading = "Running")]
    fail_fast: bool,
    /// Run again whenever a case, the configuration or an implementation's folder changes
    #[arg(long, conflicts_with = "list", help_heading = "Running")]
    watch: bool,
    /// Write what the implementations did into the case files, as what is expected
    #[arg(long, conflicts_with_all = ["list", "shard", "fail_fast", "baseline"], help_heading = "Running")]
    bless: bool,
    /// A file of known failures, which then do not fail the run
    #[arg(long, value_name = "FILE", help_heading = "Running")]
    baseline: Option<PathBuf>,
    /// Write this run's failures to the baseline, and take its passes out
    #[arg(long, requires = "baseline", conflicts_with = "fail_fast", help_heading = "Running")]
    update_baseline: bool,
    #[command(flatten)]
    settings: SettingsArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    suite: SuiteArgs,
}

impl Args {
    pub(crate) fn paths(&self) -> &[PathBuf] {
        &self.suite.paths
    }
}

pub(crate) fn execute(args: &Args) -> Result<Exit> {
    let pool = args.settings.pool()?;
    let run = |trace: &mut Trace| pool.install(|| test(args, trace));
    if args.watch {
        watch::watch(|| scope(args), run, |news| args.output.note(news))
    } else {
        run(&mut Trace::default())
    }
}

fn scope(args: &Args) -> Result<Scope> {
    let config = args.suite.config()?;
    let suites = args.suite.location(&config, &args.selection.langs)?.roots();
    let commands = args.implementations.commands(&config);
    let mut inputs = Vec::from_iter(args.baseline.clone());
    // A suite that cannot be read is the run's to report.
    if let Ok(prepared) = Prepared::new(args, &config, None) {
        inputs.extend(prepared.cases().flat_map(Case::named_files));
    }
    Ok(Scope::new(&config, suites, &commands, &inputs))
}

fn test(args: &Args, trace: &mut Trace) -> Result<Exit> {
    let started = Instant::now();
    let updated = args.baseline.iter().filter(|_| args.update_baseline);
    trace.written.extend(args.output.reports.iter().chain(updated).cloned());
    let output = args.output.open()?;
    output.begin();
    let baseline = read_baseline(args)?;
    let prepared = Prepared::new(args, &args.suite.config()?, baseline.as_ref())?;
    if args.list {
        list(prepared.cases(), args.output.format)?;
        return Ok(Exit::Success);
    }
    let blesser = if args.bless { Some(Blesser::new(&prepared.plan.cases, &prepared.settings)?) } else { None };
    prepared.build(args)?;
    trace.built = Some(SystemTime::now());
    let deferred_stop = DeferredStop::begin();
    let mut run = prepared.run(args, baseline.as_ref(), blesser.as_ref())?;
    run.elapsed = started.elapsed();
    trace.ended = Some(SystemTime::now());
    let outcome = conclude(args, &output, &mut run, blesser, trace);
    prepared.history.write_with(&run.results);
    drop(deferred_stop);
    // Freeing a big suite takes a tenth as long as running it, and the program need not wait for that to exit.
    let spent = (run, prepared.plan.cases);
    rayon::spawn(|| drop(spent));
    outcome
}

/// Writes all that comes of a run: expectations, the baseline and the results.
fn conclude(args: &Args, output: &Output, run: &mut Run, blesser: Option<Blesser>, trace: &mut Trace) -> Result<Exit> {
    // The terminal's report has them at its end, but a program reads the other formats.
    for note in run.notes.iter().filter(|_| !matches!(args.output.format, Printed::Pretty)) {
        args.output.note(format_args!("note: {}", Printable(note)));
    }
    if run.interrupted {
        if args.bless || args.update_baseline {
            run.notes.push("no case and no baseline was changed, since the run did not end".to_owned());
        }
        output.publish(run, None)?;
        return Ok(Exit::Failure);
    }
    let blessed = blesser.map(|blesser| blesser.finish(&mut run.results));
    trace.written.extend(blessed.iter().flat_map(|blessed| blessed.files.clone()));
    let updated = args.baseline.as_deref().filter(|_| args.update_baseline).map(|path| update(path, run, args));
    output.publish(run, None)?;
    if let Some(news) = updated {
        args.output.note(news?);
    }
    if let Some(news) = &blessed {
        args.output.note(news);
    }
    Ok(Exit::success_if(run.succeeded() && blessed.is_none_or(|blessed| blessed.refusals == 0)))
}

/// The baseline to judge by. One that is to be updated is only checked, so that a fault in it shows before the run.
fn read_baseline(args: &Args) -> Result<Option<Baseline>> {
    match &args.baseline {
        Some(path) if args.update_baseline => Baseline::read_for_update(path).map(|_| None),
        Some(path) => Baseline::read(path).map(Some),
        None => Ok(None),
    }
}

/// Gives the news of what changed.
fn update(path: &Path, run: &mut Run, args: &Args) -> Result<String> {
    let was_whole =
        args.suite.paths.is_empty() && args.selection.selection().takes_whole_languages() && args.shard.is_none();
    let update = Baseline::update(path, &mut run.results, was_whole)?;
    Ok(format!("Updated the baseline: {} added, {} removed", update.added, update.removed))
}

fn list<'a>(cases: impl Iterator<Item = &'a Case>, format: Printed) -> Result<()> {
    if format == Printed::Json {
        let describe = |case: &Case| {
            let Case { id, lang, file, line, rules, tags, .. } = case;
            serde_json::json!({"case": id, "lang": **lang, "file": *file.name, "line": line, "rules": rules, "tags": tags})
        };
        let listing = serde_json::json!({"version": 1, "cases": cases.map(describe).collect::<Vec<_>>()});
        return output::print(|out| writeln!(out, "{listing}"));
    }
    let mut ids: Vec<_> = cases.map(|case| &case.id).collect();
    ids.dedup();
    output::print(|out| ids.iter().try_for_each(|id| writeln!(out, "{id}")))
}
