//! `harness test`: discover, plan, run, judge, report.

use std::path::PathBuf;
use std::time::{Instant, SystemTime};

use facit_engine::bless::Blesser;
use facit_engine::judge::Judged;
use facit_engine::plan::Plan;
use facit_engine::runner::Runner;
use facit_engine::settings::Settings;
use facit_engine::shard;
use facit_reports::{Run, Shard, counted};
use facit_suite::baseline::Baseline;
use facit_suite::config::Config;
use facit_suite::error::Result;
use facit_suite::{Case, Location, Rulebook};

use super::Exit;
use crate::flags::implementations::ImplementationArgs;
use crate::flags::selection::{SelectionArgs, SuiteArgs};
use crate::flags::settings::SettingsArgs;
use crate::flags::values::parse_shard;
use crate::output::{self, OutputArgs, Printed};
use crate::progress::ProgressBar;
use crate::rerun::Rerun;
use crate::watch::{self, Scope, Trace};

const EXAMPLES: &str = "\
Examples:
  harness --lang openj                                  the built-in engines, on one language
  harness --lang openj --cmd 'python3 main.py {file}'   your own implementation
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

/// A run that is ready to start.
struct Prepared {
    location: Location,
    plan: Plan,
    /// The positions in the plan of this shard's cases.
    positions: Vec<usize>,
    rules: Rulebook,
    settings: Settings,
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
    let suites = args.suite.location(&config)?.roots();
    let commands = args.implementations.commands(&config);
    Ok(Scope::new(&config, suites, &commands, args.baseline.as_deref()))
}

fn test(args: &Args, trace: &mut Trace) -> Result<Exit> {
    let started = Instant::now();
    let updated = args.baseline.iter().filter(|_| args.update_baseline);
    trace.written.extend(args.output.reports.iter().chain(updated).cloned());
    args.output.check()?;
    let baseline = read_baseline(args)?;
    let prepared = Prepared::new(args, &args.suite.config()?)?;
    if args.list {
        list(prepared.cases(), args.output.format)?;
        return Ok(Exit::Success);
    }
    let blesser = if args.bless { Some(Blesser::new(&prepared.plan.cases, &prepared.settings)?) } else { None };
    prepared.build(args)?;
    trace.built = Some(SystemTime::now());
    let mut run = prepared.run(args, baseline.as_ref().filter(|_| !args.update_baseline), blesser.as_ref())?;
    run.elapsed = started.elapsed();
    trace.ended = Some(SystemTime::now());
    let outcome = conclude(args, &mut run, baseline, blesser, trace);
    // Freeing a big suite takes a tenth as long as running it, and the program need not wait for that to exit.
    let spent = (run, prepared.plan.cases);
    rayon::spawn(|| drop(spent));
    outcome
}

/// Writes all that comes of a run: expectations, the baseline and the results.
fn conclude(
    args: &Args,
    run: &mut Run,
    baseline: Option<Baseline>,
    blesser: Option<Blesser>,
    trace: &mut Trace,
) -> Result<Exit> {
    let blessed = blesser.map(|blesser| blesser.finish(&mut run.results));
    trace.written.extend(blessed.iter().flat_map(|blessed| blessed.files.clone()));
    let updated = baseline.filter(|_| args.update_baseline).map(|mut baseline| update(&mut baseline, run, args));
    args.output.publish(run, None)?;
    if let Some(news) = updated {
        args.output.note(news?);
    }
    if let Some(news) = &blessed {
        args.output.note(news);
    }
    Ok(Exit::success_if(run.succeeded() && blessed.is_none_or(|blessed| blessed.refusals == 0)))
}

impl Prepared {
    fn new(args: &Args, config: &Config) -> Result<Self> {
        let catalog = args.implementations.catalog(config, &args.selection.langs);
        let location = args.suite.location(config)?;
        let secrets = [location.roots(), args.output.reports.clone()].concat();
        let implementations = args.implementations.implementations(config, &catalog, secrets)?;
        let suite = args.selection.selection().load(&location, &catalog, args.suite.max_case_file())?;
        let plan = implementations.plan(suite.cases)?;
        let positions = shard::positions(args.shard, plan.cases.len()).collect();
        Ok(Self { location, plan, positions, rules: suite.rules, settings: args.settings.settings(config) })
    }

    fn cases(&self) -> impl Iterator<Item = &Case> {
        self.positions.iter().map(|&position| &self.plan.cases[position])
    }

    fn build(&self, args: &Args) -> Result<()> {
        let Self { location, plan, positions, settings, .. } = self;
        let part = args.shard.map(|shard| format!(" (shard {shard})")).unwrap_or_default();
        args.output.note(format_args!("Running {} from {location}{part}", counted(positions.len(), "case")));
        for command in plan.externals() {
            command.prepare(settings, |news| args.output.note(news))?;
        }
        Ok(())
    }

    fn run(&self, args: &Args, baseline: Option<&Baseline>, blesser: Option<&Blesser>) -> Result<Run> {
        let Self { plan, positions, settings, .. } = self;
        let inspect = &|case: &Case, all: &mut [Judged]| {
            if let Some(blesser) = blesser {
                blesser.observe(case, all);
            }
        };
        let rerun = Rerun::new(&args.suite, &args.implementations, &args.settings);
        let rerun = &|case: &Case, implementation: &str| rerun.command(case, implementation);
        let runner = Runner { plan, positions, settings, baseline, rerun, fail_fast: args.fail_fast, inspect };
        let planned = plan.count(self.cases());
        let mut run = self.empty_run(args.shard);
        run.results = runner.run(&ProgressBar::new(planned))?;
        run.not_run = planned - run.results.len();
        Ok(run)
    }

    fn empty_run(&self, shard: Option<Shard>) -> Run {
        let mut run = Run::new(self.location.to_string());
        run.rules = self.rules.summaries(|id| self.plan.has_language(id));
        run.shard = shard;
        if shard.is_some() {
            run.suite.fingerprint = shard::fingerprint(&self.plan, &self.settings);
        }
        run
    }
}

fn read_baseline(args: &Args) -> Result<Option<Baseline>> {
    let read = if args.update_baseline { Baseline::read_for_update } else { Baseline::read };
    args.baseline.as_deref().map(read).transpose()
}

/// Gives the news of what changed.
fn update(baseline: &mut Baseline, run: &mut Run, args: &Args) -> Result<String> {
    let was_whole =
        args.suite.paths.is_empty() && args.selection.selection().takes_whole_languages() && args.shard.is_none();
    let update = baseline.update(&mut run.results, was_whole)?;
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
