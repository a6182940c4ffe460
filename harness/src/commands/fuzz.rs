//! `harness fuzz`.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use facit_engine::execute::{Implementation, Kind};
use facit_engine::settings::Settings;
use facit_fuzz::{Budget, Corpus, CorpusSearch, Findings, Oracle, Programs, Search, Tally};
use facit_reports::counted;
use facit_suite::config::Config;
use facit_suite::error::{Error, Printable, Result, choices};
use facit_suite::readers::Reader;

use super::Exit;
use crate::flags::implementations::ImplementationArgs;
use crate::flags::reference::{ReferenceArgs, Subject};
use crate::flags::selection::SuiteArgs;
use crate::flags::settings::SettingsArgs;
use crate::flags::values::{parse_seconds, reader_parser};
use crate::languages::BUILT_IN;
use crate::progress::ProgressBar;
use crate::rerun::Rerun;
use crate::{corpus, languages, output};

const EXAMPLES: &str = "\
Examples:
  harness fuzz --lang openj --out found --cmd \"python3 main.py {file}\"   your own implementation
  harness fuzz --lang cmm --out found --seed 1 --runs 100000             vm against tree
  harness fuzz --lang dunder --seed 1 --print 0                          look at a program
  harness fuzz --lang lox --out found --cmd ./mylox --reference ./clox --corpus test

Exit status: 0 no difference was found, 1 one was saved, 2 the search could not be run.";

const DEFAULT_TIME: Duration = Duration::from_secs(10);
/// Statements in a program. Starting a command costs more than running them, so a command gets more.
const SIZE: usize = 8;
const SIZE_FOR_COMMANDS: usize = 60;

/// Generate or mutate programs, find where implementations differ, shrink those programs and save them as cases
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The language. One that is not built in needs --reference
    #[arg(long, value_name = "ID")]
    lang: String,
    /// The folder for the cases; no file in it is overwritten
    #[arg(long, value_name = "DIR", required_unless_present = "print")]
    out: Option<PathBuf>,
    /// Mutate these cases, tests or programs (may repeat) [default with --reference: the suite that `test` would run]
    #[arg(long, value_name = "PATH", conflicts_with = "size")]
    corpus: Vec<PathBuf>,
    /// How the tests of the corpus are written [default: what their files suggest]
    #[arg(long, value_name = "NAME", value_parser = reader_parser(), requires = "corpus")]
    reader: Option<Reader>,
    /// The same seed gives the same programs [default: a new one, which is shown]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Stop after so many programs
    #[arg(long, value_name = "N")]
    runs: Option<NonZeroU64>,
    /// Stop searching after so long [default: 10, without --runs]
    #[arg(long, value_name = "S", value_parser = parse_seconds)]
    seconds: Option<Duration>,
    /// Stop after saving so many cases
    #[arg(long, value_name = "N", default_value = "10")]
    max_cases: NonZeroUsize,
    /// About how many top-level statements a program has [default: 60 for a command, otherwise 8]
    #[arg(long, value_name = "STATEMENTS", value_parser = clap::value_parser!(u16).range(1..=1000))]
    size: Option<u16>,
    /// Print the program with this number, from 0, and run nothing
    #[arg(long, value_name = "NUMBER")]
    print: Option<u64>,
    /// The configuration [default: harness.toml, here or in a folder above]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    #[command(flatten)]
    reference: ReferenceArgs,
    #[command(flatten)]
    implementations: ImplementationArgs,
    #[command(flatten)]
    settings: SettingsArgs,
}

pub(crate) fn execute(args: &Args) -> Result<Exit> {
    let config = Config::find(args.config.as_deref(), BUILT_IN)?;
    let seed = args.seed.unwrap_or_else(new_seed);
    if args.corpus.is_empty() && args.reference.command.is_none() {
        args.generate(&config, seed)
    } else {
        args.mutate(&config, seed)
    }
}

impl Args {
    /// The commands that `harness test` would run for this language.
    fn commands(&self, config: &Config) -> Result<Vec<Implementation>> {
        let catalog = config.catalog();
        let mut chosen = self.implementations.implementations(config, &catalog, Vec::new())?.of(&self.lang);
        if chosen.is_empty() {
            let message = format!("{} does not run {}", self.implementations.names.join(" or "), self.lang);
            return Err(Error::new(message).help("`harness languages` shows what each implementation runs"));
        }
        chosen.retain(Implementation::is_command);
        Ok(chosen)
    }

    fn generate(&self, config: &Config, seed: u64) -> Result<Exit> {
        let language = languages::built_in(&self.lang).map_err(|error| {
            let known = choices(&self.lang, "built-in languages", BUILT_IN.iter().map(|language| language.id()));
            error.help(format!("{known}; any other needs --reference COMMAND and --corpus PATH"))
        })?;
        let commands = self.commands(config)?;
        let size = self.size.map_or(if commands.is_empty() { SIZE } else { SIZE_FOR_COMMANDS }, usize::from);
        let programs = &Programs::new(&self.lang, seed, size)
            .ok_or_else(|| Error::new(format!("no programs can be generated in {}", language.name())))?;
        let (Some(out), None) = (&self.out, self.print) else {
            return print(&programs.nth(self.print.unwrap_or_default()).render().source);
        };
        let findings = Findings::new(out)?;
        let settings = self.settings.settings(config);
        say(&format!("Comparing {} on {} programs, with --seed {seed}", contestants(&commands), language.name()))?;
        prepare(&commands, &settings)?;
        let search = Search { programs, oracle: &Oracle::new(language, commands, settings), budget: self.budget() };
        self.search(findings, out, &settings, "outgrew the limits", |findings, bar| search.run(findings, bar))
    }

    fn mutate(&self, config: &Config, seed: u64) -> Result<Exit> {
        let findings = self.out.as_deref().map(Findings::new).transpose()?;
        let (cases, catalog) = corpus::load(&self.corpus, &self.lang, self.reader, config)?;
        let sample = cases.iter().find_map(|case| case.source.path());
        let subject = Subject { lang: &self.lang, catalog: &catalog, sample };
        let settings = self.settings.settings(config);
        let referee = &self.reference.referee(subject, &self.implementations, config, settings)?;
        let corpus = &self.settings.pool()?.install(|| Corpus::new(&cases, referee))?;
        let (Some(out), Some(findings), None) = (&self.out, findings, self.print) else {
            return print(&corpus.source_of_mutant(seed, self.print.unwrap_or_default()));
        };
        let names: Vec<_> = referee.tested.iter().map(|it| &*it.name).collect();
        let pair = format!("{} with {}", names.join(", "), referee.reference.name);
        say(&format!("Comparing {pair} on mutants of {}, with --seed {seed}", counted(corpus.count(), "program")))?;
        let search = CorpusSearch { corpus, referee, seed, budget: self.budget() };
        self.search(findings, out, &settings, "were left out", |findings, bar| search.run(findings, bar))
    }

    fn budget(&self) -> Budget {
        let runs = self.runs.map(NonZeroU64::get);
        let time = self.seconds.or(runs.is_none().then_some(DEFAULT_TIME));
        Budget { runs, time, max_findings: self.max_cases.get() }
    }

    /// `left_out` says what became of the programs that were not compared.
    fn search(
        &self,
        mut findings: Findings,
        out: &Path,
        settings: &Settings,
        left_out: &str,
        run: impl FnOnce(&mut Findings, &ProgressBar) -> Result<Tally> + Send,
    ) -> Result<Exit> {
        let started = Instant::now();
        let tally = self.settings.pool()?.install(|| run(&mut findings, &ProgressBar::new(self.budget().extent())))?;
        let mut tried =
            format!("{} in {:.1} s", counted(tally.tried as usize, "program"), started.elapsed().as_secs_f64());
        if tally.left_out > 0 {
            tried += &format!(" ({} more {left_out})", tally.left_out);
        }
        let summary = self.summary(&tried, &tally, &findings, out);
        let saved = findings.count();
        let suite = SuiteArgs { paths: vec![out.to_owned()], config: self.config.clone(), ..SuiteArgs::default() };
        let rerun = Rerun::new(&suite, &self.implementations, &self.settings);
        let outcomes = findings.into_outcomes(settings, |case, name| rerun.command_by_filter(case, name));
        output::print(|out| outcomes.iter().try_for_each(|outcome| output::terminal().failure(outcome, &[], out)))?;
        say(&summary)?;
        Ok(Exit::success_if(saved == 0))
    }

    fn summary(&self, tried: &str, tally: &Tally, findings: &Findings, out: &Path) -> String {
        let early_end = match findings.count() {
            0 => return format!("{tried}: no difference"),
            _ if findings.are_fundamental() => "\nThe search ended early, since even the simplest program differs.",
            saved if saved >= self.max_cases.get() => "\nThe search ended at --max-cases.",
            _ => "",
        };
        let saved = counted(findings.count(), "case");
        format!("\n{tried}: {} differed, saved as {saved} in {}{early_end}", tally.differed, out.display())
    }
}

fn print(source: &str) -> Result<Exit> {
    output::print(|out| out.write_all(source.as_bytes()))?;
    Ok(Exit::Success)
}

fn prepare(commands: &[Implementation], settings: &Settings) -> Result<()> {
    for implementation in commands {
        if let Kind::External { command, .. } = &implementation.kind {
            command.prepare(settings, |news| drop(say(&news.to_string())))?;
        }
    }
    Ok(())
}

fn contestants(commands: &[Implementation]) -> String {
    let names: Vec<_> = commands.iter().map(|it| &*it.name).collect();
    if names.is_empty() { "vm with tree".to_owned() } else { format!("{} with vm and tree", names.join(", ")) }
}

/// Short enough to type again.
fn new_seed() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_micros() as u64 % 1_000_000_000)
}

fn say(text: &str) -> Result<()> {
    output::print(|out| writeln!(out, "{}", Printable(text)))
}
