//! `harness fuzz`.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use facit_reports::counted;

use super::Exit;
use crate::config::Config;
use crate::error::{Error, Printable, Result};
use crate::execute::{Implementation, Kind};
use crate::fuzz::{Findings, Oracle, Programs, Search, Tally};
use crate::plan::ImplementationArgs;
use crate::rerun::Rerun;
use crate::selection::SuiteArgs;
use crate::settings::{Settings, SettingsArgs};
use crate::units::parse_seconds;
use crate::{builtin, output};

const EXAMPLES: &str = "\
Examples:
  harness fuzz --lang openj --out found --cmd 'python3 main.py {file}'   your own implementation
  harness fuzz --lang cmm --out found --seed 1 --runs 100000             vm against tree
  harness fuzz --lang dunder --seed 1 --print 0                          look at a program

Exit status: 0 no difference was found, 1 one was saved, 2 the search could not be run.";

const DEFAULT_TIME: Duration = Duration::from_secs(10);
/// Statements in a program. Starting a command costs more than running them, so a command gets more.
const SIZE: usize = 8;
const SIZE_FOR_COMMANDS: usize = 60;

/// Generate programs, find where implementations differ, shrink those programs and save them as cases
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A built-in language
    #[arg(long, value_name = "ID")]
    lang: String,
    /// The folder for the cases; no file in it is overwritten
    #[arg(long, value_name = "DIR", required_unless_present = "print")]
    out: Option<PathBuf>,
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
    implementations: ImplementationArgs,
    #[command(flatten)]
    settings: SettingsArgs,
}

pub(crate) fn execute(args: &Args) -> Result<Exit> {
    let (language, config) = (builtin::language(&args.lang)?, Config::find(args.config.as_deref())?);
    let commands = args.commands(&config)?;
    let seed = args.seed.unwrap_or_else(new_seed);
    let size = args.size.map_or(if commands.is_empty() { SIZE } else { SIZE_FOR_COMMANDS }, usize::from);
    let programs = Programs::new(&args.lang, seed, size)
        .ok_or_else(|| Error::new(format!("no programs can be generated in {}", language.name())))?;
    let (Some(out), None) = (&args.out, args.print) else {
        let source = programs.nth(args.print.unwrap_or_default()).render().source;
        return output::print(|out| out.write_all(source.as_bytes())).map(|()| Exit::Success);
    };
    let (findings, settings) = (Findings::new(out)?, args.settings.settings(&config));
    say(&format!("Comparing {} on {} programs, with --seed {seed}", contestants(&commands), language.name()))?;
    prepare(&commands, &settings)?;
    args.search(&programs, &Oracle::new(language, commands, settings), findings, out)
}

impl Args {
    /// The commands that `harness test` would run for this language.
    fn commands(&self, config: &Config) -> Result<Vec<Implementation>> {
        let catalog = config.catalog();
        let mut chosen = self.implementations.roster(config, &catalog, Vec::new())?.of(&self.lang);
        if chosen.is_empty() {
            let message = format!("{} does not run {}", self.implementations.names.join(" or "), self.lang);
            return Err(Error::new(message).help("`harness languages` shows what each implementation runs"));
        }
        chosen.retain(|it| matches!(it.kind, Kind::External { .. }));
        Ok(chosen)
    }

    fn search(&self, programs: &Programs, oracle: &Oracle, mut findings: Findings, out: &Path) -> Result<Exit> {
        let (started, runs) = (Instant::now(), self.runs.map(NonZeroU64::get));
        let time = self.seconds.or(runs.is_none().then_some(DEFAULT_TIME));
        let search = Search { programs, oracle, runs, time, max_findings: self.max_cases.get() };
        let tally = self.settings.pool()?.install(|| search.run(&mut findings))?;
        let (summary, saved) = (self.summary(&tally, started.elapsed(), &findings, out), findings.len());
        let suite = SuiteArgs { paths: vec![out.to_owned()], config: self.config.clone(), ..SuiteArgs::default() };
        let outcomes =
            findings.into_outcomes(oracle.settings(), &Rerun::new(&suite, &self.implementations, &self.settings));
        output::print(|out| outcomes.iter().try_for_each(|outcome| output::terminal().failure(outcome, &[], out)))?;
        say(&summary).map(|()| Exit::success_if(saved == 0))
    }

    fn summary(&self, tally: &Tally, elapsed: Duration, findings: &Findings, out: &Path) -> String {
        let mut tried = format!("{} in {:.1} s", counted(tally.tried as usize, "program"), elapsed.as_secs_f64());
        if tally.left_out > 0 {
            tried += &format!(" ({} more outgrew the limits)", tally.left_out);
        }
        let early_end = match findings.len() {
            0 => return format!("{tried}: no difference"),
            _ if findings.are_fundamental() => "\nThe search ended early, since even the simplest program differs.",
            saved if saved >= self.max_cases.get() => "\nThe search ended at --max-cases.",
            _ => "",
        };
        let saved = counted(findings.len(), "case");
        format!("\n{tried}: {} differed, saved as {saved} in {}{early_end}", tally.differed, out.display())
    }
}

fn prepare(commands: &[Implementation], settings: &Settings) -> Result<()> {
    commands.iter().try_for_each(|it| match &it.kind {
        Kind::External { command, .. } => command.prepare(settings, |news| drop(say(&news.to_string()))),
        Kind::BuiltIn { .. } => Ok(()),
    })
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
