//! `harness import`.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use facit_reports::counted;
use facit_suite::catalog::is_name;
use facit_suite::config::Config;
use facit_suite::error::{Error, Printable, Result};
use facit_suite::import::{self, Import};
use facit_suite::write::string;
use facit_suite::{CONFIG_FILE, files, is_case_file};
use shell_words::quote;

use super::Exit;
use crate::languages::BUILT_IN;
use crate::output;

const EXAMPLES: &str = "\
Example:
  harness import craftinginterpreters/test --lang lox --out cases
  harness test cases --lang lox --cmd './clox {file}'";

/// Turn Crafting Interpreters tests, turnt folders, and programs with .out files into cases
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A folder of tests, or one test
    path: PathBuf,
    /// The language of the tests; it need not be known
    #[arg(long, value_name = "ID")]
    lang: String,
    /// The folder for the cases; no file in it is overwritten
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub(crate) fn execute(args: &Args) -> Result<Exit> {
    if !is_name(&args.lang) {
        return Err(Error::new(format!("`{}` cannot be a language's id", args.lang)).help("use one word, such as lox"));
    }
    let catalog = Config::find(None, BUILT_IN)?.catalog();
    let mut import = import::read(&args.path, catalog.extension(&args.lang))?;
    if import.tests.is_empty() {
        let help = "a test has `// expect:` comments, a turnt.toml above it, or a NAME.out beside it";
        let message = format!("there are no tests to import in {}\n{}", args.path.display(), losses(&import));
        return Err(Error::new(message.trim_end()).help(help));
    }
    let count = write_cases(&mut import, args)?;
    let is_known = catalog.ids().any(|id| id == args.lang);
    let has_command = !is_known && write_config(&mut import, args)?;
    let out = args.out.to_string_lossy();
    let lang = quote(&args.lang);
    let next = match quote(&out) {
        out if is_known => format!("harness test {out}"),
        _ if has_command => {
            format!("harness test --config {}", quote(&args.out.join(CONFIG_FILE).to_string_lossy()))
        }
        out => format!("harness test --config {out}/{} --lang {lang} --cmd 'PROGRAM {{file}}'", CONFIG_FILE),
    };
    let summary = format!("{}Imported {} into {out}. Run them with: {next}", losses(&import), counted(count, "case"));
    output::print(|out| writeln!(out, "{}", Printable(&summary)))?;
    Ok(Exit::Success)
}

/// Gives the number of cases that are now in place.
fn write_cases(import: &mut Import, args: &Args) -> Result<usize> {
    let mut taken = BTreeSet::new();
    let mut count = 0;
    for (way, test) in std::mem::take(&mut import.tests) {
        let usual = way.with_extension("toml");
        let is_reserved = !usual.file_name().is_some_and(is_case_file);
        let name = if is_reserved || !taken.insert(usual.clone()) { way.with_added_extension("toml") } else { usual };
        count += usize::from(write_new(import, &args.out.join(name), &test.to_case(&args.lang))?);
    }
    Ok(count)
}

/// Says whether the configuration has an implementation.
fn write_config(import: &mut Import, args: &Args) -> Result<bool> {
    let id = toml_writer::ToTomlKey::to_toml_key(args.lang.as_str());
    let lang = string(&args.lang);
    let extension = Some(&import.extension).filter(|it| is_name(it) && *it != "in").unwrap_or(&args.lang);
    let mut text = format!("suite = [\".\"]\n\n[language.{id}]\nextension = {}\n\n", string(extension));
    let command = import.commands.first().filter(|_| import.commands.len() == 1);
    let _ = match command {
        Some(import::Command { text: command, dir }) => {
            let command = string(command);
            let dir = string(&way_between(&args.out, dir).to_string_lossy());
            writeln!(text, "[implementation.{id}]\nlang = {lang}\ncommand = {command}\ndir = {dir}")
        }
        None => writeln!(text, "# [implementation.mine]\n# lang = {lang}\n# command = \"PROGRAM {{file}}\""),
    };
    let has_command = command.is_some();
    Ok(write_new(import, &args.out.join(CONFIG_FILE), &text)? && has_command)
}

/// Says whether `path` now holds `text`.
fn write_new(import: &mut Import, path: &Path, text: &str) -> Result<bool> {
    if files::is_in_the_way(path, text.as_bytes()) {
        import.lose("not written: a different file is there already".to_owned(), path);
        return Ok(false);
    }
    files::create_all(&[(path.to_owned(), text.as_bytes())])?;
    Ok(true)
}

/// A relative path, so that the configuration holds in another checkout. `to` is canonical.
fn way_between(from: &Path, to: &Path) -> PathBuf {
    let from = from.canonicalize().unwrap_or_default();
    let way = from.ancestors().enumerate().find_map(|(ups, above)| Some((ups, to.strip_prefix(above).ok()?)));
    let relative = |(ups, down): (usize, &Path)| {
        let start = if ups == 0 { vec!["."] } else { vec![".."; ups] };
        start.iter().map(AsRef::as_ref).chain(down).collect::<PathBuf>()
    };
    way.map_or_else(|| to.to_owned(), relative)
}

fn losses(import: &Import) -> String {
    let mut text = String::from(if import.losses.is_empty() { "" } else { "Not carried over:\n" });
    for (loss, files) in &import.losses {
        let _ = writeln!(text, "  {loss}");
        text.extend(files.iter().map(|file| format!("    {}\n", file.display())));
    }
    text
}
