//! `harness reduce`.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use facit_fuzz::Reduced;
use facit_reports::counted;
use facit_suite::catalog::Catalog;
use facit_suite::config::Config;
use facit_suite::error::{Error, Result};
use facit_suite::selection::Selection;
use facit_suite::{Case, Content, LoadOptions, Purpose, files};

use super::Exit;
use crate::flags::implementations::ImplementationArgs;
use crate::flags::reference::{ReferenceArgs, Subject};
use crate::flags::selection::SuiteArgs;
use crate::flags::settings::SettingsArgs;
use crate::flags::values::parse_seconds;
use crate::output;

const EXAMPLES: &str = "\
Examples:
  harness reduce big.dun --lang dunder --cmd \"python3 main.py\" > small.dun
  harness reduce big.lox --lang lox --cmd ./mylox --reference ./clox
  harness reduce --case openj/programs/six-queens --cmd \"python3 main.py\"

Exit status: 0 a program was printed, 1 the two do not differ, 2 they could not be compared.";

/// Shorten a program on which an implementation is wrong, so that it is still wrong in the same way
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("paths", |paths| paths.value_name("FILE").help("The program; with --case, where the suite is")))]
pub(crate) struct Args {
    #[command(flatten)]
    suite: SuiteArgs,
    /// The language [default: the case's, or what the file's extension suggests]
    #[arg(long, value_name = "ID")]
    lang: Option<String>,
    /// Take the program and its input from this case
    #[arg(long = "case", value_name = "ID")]
    id: Option<String>,
    /// The program's input
    #[arg(long, value_name = "FILE", conflicts_with = "id")]
    stdin: Option<PathBuf>,
    /// Stop after so long, and print the shortest so far
    #[arg(long, value_name = "S", value_parser = parse_seconds, default_value = "300")]
    seconds: Duration,
    #[command(flatten)]
    reference: ReferenceArgs,
    #[command(flatten)]
    implementations: ImplementationArgs,
    #[command(flatten)]
    settings: SettingsArgs,
}

pub(crate) fn execute(args: &Args) -> Result<Exit> {
    let config = args.suite.config()?;
    let (case, catalog) = match &args.id {
        Some(id) => args.case(id, &config)?,
        None => args.program(&config)?,
    };
    let sample = case.source.path().or(args.suite.paths.first().filter(|_| args.id.is_none()).map(PathBuf::as_path));
    let subject = Subject { lang: &case.lang, catalog: &catalog, sample };
    let mut settings = args.settings.settings(&config);
    settings.limits = settings.limits_of(&case);
    let referee = args.reference.referee(subject, &args.implementations, &config, settings)?;
    let started = Instant::now();
    let reduce = || referee.reduce(&case, Some(started + args.seconds), &show_progress);
    let reduced = args.settings.pool()?.install(reduce);
    overwrite("");
    let Some(reduced) = reduced? else {
        let names: Vec<_> = referee.tested.iter().map(|it| &*it.name).collect();
        let (tested, reference) = (names.join(" and "), &referee.reference.name);
        eprintln!("There is nothing to reduce: {tested} and {reference} print the same, and end alike.");
        return Ok(Exit::Failure);
    };
    account(&case, &reduced, started.elapsed());
    let is_shown = io::stdout().is_terminal();
    // Without a line end, the prompt would stand on the program's last line.
    let shown = || facit_reports::visible(reduced.source.trim_end_matches('\n').as_bytes()) + "\n";
    let source = if is_shown { shown() } else { reduced.source };
    output::print(|out| out.write_all(source.as_bytes()))?;
    Ok(Exit::Success)
}

impl Args {
    fn case(&self, id: &str, config: &Config) -> Result<(Case, Catalog)> {
        let langs = Vec::from_iter(self.lang.clone());
        let location = self.suite.location(config, &langs)?;
        let catalog = self.implementations.catalog(config, &location, &langs);
        let selection = Selection { langs, ids: vec![id.to_owned()], ..Selection::default() };
        let options = LoadOptions { max_file: self.suite.max_case_file(), purpose: Purpose::Copy };
        let mut cases = selection.load(&location, &catalog, options)?.cases;
        match cases.pop() {
            Some(case) if case.script.is_some() => Err(Error::new(format!("{id} brings its own commands"))
                .help("give its program as FILE, with --cmd and --reference")),
            Some(case) if cases.is_empty() => Ok((case, catalog)),
            _ => Err(Error::new(format!("{id} has a program in several languages")).help("choose one with --lang")),
        }
    }

    fn program(&self, config: &Config) -> Result<(Case, Catalog)> {
        let [path] = &self.suite.paths[..] else {
            return Err(Error::new("reduce takes one program").help("name its file, or a case with --case ID"));
        };
        let source = files::decode_text(path, &files::read_within(path, self.suite.max_case_file())?)?.into_owned();
        let lang = self.lang.clone().map_or_else(|| language_of(path, &config.catalog()), Ok)?;
        let catalog = config.catalog().open_to(std::slice::from_ref(&lang));
        let case = Case {
            id: path.to_string_lossy().into_owned(),
            lang: catalog.resolve(&lang)?,
            source: source.into(),
            stdin: self.stdin.as_deref().map(files::read).transpose()?.map(Content::from),
            ..Case::default()
        };
        Ok((case, catalog))
    }
}

fn language_of(path: &Path, catalog: &Catalog) -> Result<String> {
    let unknown = || Error::new("has no extension to tell its language by").about(path).help("add --lang ID");
    let extension = path.extension().and_then(|it| it.to_str()).ok_or_else(unknown)?;
    Ok(catalog.ids().find(|id| catalog.extension(id) == extension).unwrap_or(extension).to_owned())
}

fn show_progress(source: &str) {
    overwrite(&format!("down to {}", size_of(source)));
}

/// Replaces the last line of a terminal.
fn overwrite(line: &str) {
    if io::stderr().is_terminal() {
        let _ = write!(io::stderr(), "\r{line:60}\r");
    }
}

fn size_of(source: &str) -> String {
    format!("{} ({})", counted(source.lines().count(), "line"), counted(source.len(), "byte"))
}

/// On standard error, so that standard output is the program alone.
fn account(case: &Case, reduced: &Reduced, elapsed: Duration) {
    let mut out = io::stderr().lock();
    let _ = output::terminal_for(&io::stderr()).failure(&reduced.outcome, &[], &mut out);
    let before = size_of(case.source.text().unwrap_or_default());
    let after = size_of(&reduced.source);
    let tries = counted(reduced.tried, "candidate");
    let rest = if reduced.is_cut_short { "; --seconds gives it longer" } else { "" };
    let _ = writeln!(out, "\nReduced {before} to {after}: {tries} in {:.1} s{rest}", elapsed.as_secs_f64());
}
