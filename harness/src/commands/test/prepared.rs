//! A run of `harness test` that is ready to start.

use std::time::SystemTime;

use facit_engine::bless::Blesser;
use facit_engine::plan::Plan;
use facit_engine::runner::Runner;
use facit_engine::settings::Settings;
use facit_engine::{shard, validate};
use facit_reports::{Run, Shard, counted};
use facit_suite::baseline::Baseline;
use facit_suite::config::Config;
use facit_suite::error::{Error, Printable, Result};
use facit_suite::{Case, LoadOptions, Location, Purpose, Rulebook, Suite};

use super::{Args, advice, first_failure};
use crate::flags::implementations::ImplementationArgs;
use crate::history::History;
use crate::output::Printed;
use crate::progress::ProgressBar;
use crate::rerun::Rerun;

pub(super) struct Prepared {
    location: Location,
    pub(super) plan: Plan,
    /// The positions in the plan of this shard's cases.
    positions: Vec<usize>,
    rules: Rulebook,
    pub(super) settings: Settings,
    /// On the suite and the baseline.
    notes: Vec<String>,
    pub(super) history: History,
}

impl Prepared {
    pub(super) fn new(args: &Args, config: &Config, baseline: Option<&Baseline>) -> Result<Self> {
        let location = args.suite.location(config, &args.selection.langs)?;
        let catalog = args.implementations.catalog(config, &location, &args.selection.langs);
        let mut notes = Vec::new();
        let flags = with_own_commands(&args.implementations, &location, &mut notes)?;
        let settings = args.settings.settings(config);
        let selection = args.selection.selection();
        selection.check_languages(&catalog)?;
        let purpose = match args.bless {
            true => Purpose::Bless,
            false if flags.sandbox => Purpose::Copy,
            false => Purpose::Run,
        };
        let whole = Suite::load(&location, &catalog, LoadOptions { max_file: args.suite.max_case_file(), purpose })?;
        notes.extend(whole.remarks.notes());

        let mut secrets = [location.roots(), args.output.reports.clone()].concat();
        if flags.sandbox {
            secrets.extend(whole.cases.iter().flat_map(Case::named_files));
        }
        let implementations = flags.implementations(config, &catalog, secrets)?;
        notes.extend(baseline.filter(|_| location.is_whole()).and_then(|it| it.note_on_strays(&whole.cases)));
        let suite = selection.narrow(whole, &location)?;
        implementations.validate(&suite.cases, &settings)?;
        let plan = implementations.plan(suite.cases)?;

        let history = History::read(config.path.as_deref());
        let mut positions: Vec<_> = shard::positions(args.shard, plan.cases.len()).collect();
        if args.failed {
            if !history.has_a_run() {
                return Err(Error::new("--failed knows of no earlier run here").help("run the cases once without it"));
            }
            positions.retain(|&position| last_time(&history, &plan, &plan.cases[position]).0);
            notes.extend(positions.is_empty().then(|| "none of the selected cases failed last time".to_owned()));
        }
        notes.extend(validate::idle_tolerance(plan.cases.iter(), &settings));
        Ok(Self { location, plan, positions, rules: suite.rules, settings, notes, history })
    }

    pub(super) fn cases(&self) -> impl Iterator<Item = &Case> {
        self.positions.iter().map(|&position| &self.plan.cases[position])
    }

    pub(super) fn build(&self, args: &Args) -> Result<()> {
        let Self { location, plan, positions, settings, .. } = self;
        let part = args.shard.map(|shard| format!(" (shard {shard})")).unwrap_or_default();
        args.output.note(format_args!("Running {} from {location}{part}", counted(positions.len(), "case")));
        if args.implementations.sandbox {
            args.implementations.sandbox_flags.account()?.iter().for_each(|line| args.output.note(Printable(line)));
        }
        for command in plan.externals() {
            command.prepare(settings, |news| args.output.note(news))?;
        }
        Ok(())
    }

    pub(super) fn run(&self, args: &Args, baseline: Option<&Baseline>, blesser: Option<&Blesser>) -> Result<Run> {
        let Self { plan, positions, settings, .. } = self;
        let commands = Rerun::new(&args.suite, &args.implementations, &args.settings);
        let rerun = &|case: &Case, implementation: &str| commands.command(case, implementation);
        let reduce = &|case: &Case, implementation: &str| commands.reduce(case, implementation);
        let urgencies = &self.urgencies(args);
        let runner = Runner {
            plan,
            positions,
            urgencies,
            settings,
            baseline,
            rerun,
            reduce,
            fail_fast: args.fail_fast,
            blesser,
        };
        let planned = plan.count(self.cases());
        let mut run = self.empty_run(args.shard);
        let started = SystemTime::now();
        let bar = ProgressBar::new(planned);
        run.results = if args.watch && args.output.format == Printed::Pretty && !args.bless {
            first_failure::shown_during(&bar, &run.rules, |progress| runner.run(progress))?
        } else {
            runner.run(&bar)?
        };
        run.not_run = planned - run.results.len();
        run.interrupted = facit_process::is_asked_to_stop();
        run.notes.extend(baseline.and_then(Baseline::note_on_crashes));
        if rayon::current_num_threads() > 1 && positions.len() > 1 {
            run.notes.extend(advice::on_shared_folders(plan, &run.results, started));
        }
        run.notes.extend(advice::on_starting(plan, settings, &run.results));
        Ok(run)
    }

    /// Under `--watch`, last time's failures come first. Then the longest, so that no thread is left with one at the end.
    fn urgencies(&self, args: &Args) -> Vec<u64> {
        let urgency = |case| match last_time(&self.history, &self.plan, case) {
            (true, milliseconds) if args.watch => u64::MAX - milliseconds,
            (_, milliseconds) if rayon::current_num_threads() > 1 => milliseconds,
            _ => 0,
        };
        if self.history.is_blank() { Vec::new() } else { self.cases().map(urgency).collect() }
    }

    fn empty_run(&self, shard: Option<Shard>) -> Run {
        let mut run = Run::new(self.location.to_string());
        run.rules = self.rules.summaries(|id| self.plan.has_language(id));
        run.notes.clone_from(&self.notes);
        run.shard = shard;
        if shard.is_some() {
            run.suite.fingerprint = shard::fingerprint(&self.plan, &self.settings);
        }
        run
    }
}

fn last_time(history: &History, plan: &Plan, case: &Case) -> (bool, u64) {
    history.of(case, plan.implementations_of(case).iter().map(|it| &*it.name))
}

/// `flags`, such that `--cmd` does not leave out the tests that bring their own commands.
fn with_own_commands(
    flags: &ImplementationArgs,
    location: &Location,
    notes: &mut Vec<String>,
) -> Result<ImplementationArgs> {
    let mut flags = flags.clone();
    let is_alone = flags.cmd.is_some() && flags.names.is_empty();
    for table in location.tables().filter(|table| table.reader.brings_commands()) {
        let tool = table.reader.name();
        if flags.sandbox {
            let error =
                Error::new(format!("holds {tool} tests, whose commands must read the suite that a sandbox hides"));
            return Err(error.about(&table.path).help("leave --sandbox out"));
        }
        if is_alone && !flags.names.iter().any(|name| name == tool) {
            flags.names.push(tool.to_owned());
            notes.push(format!("{tool} tests bring their own commands, so --cmd does not run them"));
        }
    }
    Ok(flags)
}
