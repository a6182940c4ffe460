//! `harness import`: a reader, and then the writer.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::slice;

use facit_process::{quote_word, quoted_for_user, split_command};
use facit_reports::counted;
use facit_suite::catalog::is_name;
use facit_suite::config::Config;
use facit_suite::error::{Error, Printable, Result};
use facit_suite::readers::Reader;
use facit_suite::readers::guess::Guess;
use facit_suite::write::{CaseText, string};
use facit_suite::{
    CONFIG_FILE, Case, Format, LoadOptions, Location, MAX_CASE_FILE, Mode, Purpose, Remarks, Suite, Wish, files,
    is_case_file,
};

use super::Exit;
use crate::flags::values::reader_parser;
use crate::languages::BUILT_IN;
use crate::output;

const EXAMPLES: &str = "\
Example:
  harness import craftinginterpreters/test --lang lox --out cases
  harness test cases --lang lox --cmd \"./clox {file}\"

To run such tests where they lie, give their folder to `harness test`.";

/// Files listed for each thing that is not carried over.
const LISTED: usize = 20;

/// Turn tests in another format into case files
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
    /// How the tests are written [default: what harness.toml says, or their files suggest]
    #[arg(long, value_name = "NAME", value_parser = reader_parser())]
    reader: Option<Reader>,
}

/// A command that tests have brought, as an implementation would have it, and the folder where it runs.
type Command = (String, PathBuf);

pub(crate) fn execute(args: &Args) -> Result<Exit> {
    if !is_name(&args.lang) {
        return Err(Error::new(format!("`{}` cannot be a language's id", args.lang)).help("use one word, such as lox"));
    }
    let config = Config::find(None, BUILT_IN)?;
    let Suite { mut cases, remarks, .. } = read(args, &config)?;
    let is_known = config.language.contains_key(&args.lang) || config.catalog().built_in(&args.lang).is_some();
    let commands = without_scripts(&mut cases, !is_known, &remarks);
    let count = write_cases(&cases, args, &remarks)?;
    let has_config =
        !is_known && write_new(&args.out.join(CONFIG_FILE), &configuration(&cases, &commands, args), &remarks)?;
    let out = args.out.to_string_lossy();
    let lang = quoted_for_user(&args.lang);
    let next = match quoted_for_user(&out) {
        out if is_known => format!("harness test {out}"),
        out if has_config && !commands.is_empty() => format!("harness test --config {out}/{CONFIG_FILE}"),
        out => format!("harness test --config {out}/{CONFIG_FILE} --lang {lang} --cmd \"PROGRAM {{file}}\""),
    };
    let losses = Some(remarks.in_full(LISTED)).filter(|it| !it.is_empty()).map(|it| format!("Not carried over:\n{it}"));
    let summary =
        format!("{}Imported {} into {out}. Run them with: {next}", losses.unwrap_or_default(), counted(count, "case"));
    output::print(|out| writeln!(out, "{}", Printable(&summary)))?;
    Ok(Exit::Success)
}

fn read(args: &Args, config: &Config) -> Result<Suite> {
    let mut wish = Wish { paths: slice::from_ref(&args.path), config, reader: args.reader, lang: Some(&args.lang) };
    let mut location = Location::choose(wish, &[])?;
    // The folder may hold case files too, such as those of an earlier import.
    if location.tables().next().is_none() {
        wish.reader = Guess::reader_of(&args.path)?;
        location = Location::choose(wish, &[])?;
    }
    if location.tables().any(|table| table.reader == Reader::Lit) {
        let error = Error::new("holds lit tests, whose commands no case file can hold").about(&args.path);
        return Err(error.help("`harness test` runs them where they lie"));
    }
    let catalog = location.completed(config.catalog()).open_to(slice::from_ref(&args.lang));
    let options = LoadOptions { max_file: MAX_CASE_FILE, purpose: Purpose::Import };
    let mut suite = Suite::load_with_any_rules(&location, &catalog, options)?;
    suite.cases.retain(|case| !matches!(case.file.format, Format::Toml));
    if suite.cases.is_empty() {
        return Err(
            Error::new(format!("there are no tests to import in {location}")).help("it holds case files already")
        );
    }
    Ok(suite)
}

/// Makes ordinary cases of those that bring a command. Gives the commands: first the commonest, which is the
/// implementation's own, and then its modes. Unless a configuration `is_written`, there can be no modes.
fn without_scripts(cases: &mut Vec<Case>, is_written: bool, remarks: &Remarks) -> Vec<Command> {
    cases.retain(|case| {
        let missing =
            [&case.stdout, &case.stderr].into_iter().flatten().find(|it| it.is_missing()).and_then(|it| it.path());
        let extension = missing.map(|path| path.extension().unwrap_or_default().display());
        extension.map(|it| remarks.add(format!("left out: it has no .{it} snapshot"), &case.file.name)).is_none()
    });
    let command_of = |case: &Case| case.script.as_ref().and_then(|it| Some((it.portable.clone()?.0, it.dir.clone())));
    let mut uses = BTreeMap::<_, usize>::new();
    for command in cases.iter().filter_map(command_of) {
        *uses.entry(command).or_default() += 1;
    }
    let mut commands = Vec::from_iter(uses.keys().cloned());
    commands.sort_by_key(|command| std::cmp::Reverse(uses[command]));
    for case in cases {
        let place = command_of(case).and_then(|own| commands.iter().position(|it| *it == own));
        let Some(script) = case.script.take() else { continue };
        case.args = script.portable.as_ref().map(|(_, args)| args.clone()).unwrap_or_default();
        match place {
            Some(0) => {}
            Some(place) if is_written => case.mode = Mode::from(mode_name(place)),
            Some(_) => case.skip = Some("it has another command than most tests".to_owned()),
            None if script.text.is_empty() => {}
            None => case.skip = Some("its command needs its own file's name or a shell for its ARGS:".to_owned()),
        }
        case.skip = case.skip.take().or(script.excuse.map(|_| "turnt's `todo`".to_owned()));
        if let Some(reason) = &case.skip {
            remarks.add(format!("marked `skip`: {reason}"), &case.file.name);
        }
        if !script.products.is_empty() {
            remarks.add("the files that it writes are not checked", &case.file.name);
        }
    }
    commands
}

fn mode_name(place: usize) -> String {
    format!("command-{}", place + 1)
}

/// Gives the number of cases that are now in place.
fn write_cases(cases: &[Case], args: &Args, remarks: &Remarks) -> Result<usize> {
    let mut count = 0;
    for case in cases {
        let mut path = args.out.join(case.id.replace("../", "").trim_start_matches('/').to_owned() + ".toml");
        if !path.file_name().is_some_and(is_case_file) {
            path =
                path.with_extension(case.file.path.extension().unwrap_or("case".as_ref())).with_added_extension("toml");
        }
        let checker_dir = case.checker.as_ref().map(|it| files::way_between(files::folder_of(&path), &it.dir));
        let noted = |text: CaseText, remark: &String| text.comment(&format!("Imported: {remark}"));
        let head = remarks.on(&case.file.name).iter().fold(CaseText::default(), noted);
        let text =
            head.case(&Case { lang: args.lang.as_str().into(), ..case.clone() }, &checker_dir.unwrap_or_default());
        count += usize::from(write_new(&path, &text.to_string(), remarks)?);
    }
    Ok(count)
}

fn configuration(cases: &[Case], commands: &[Command], args: &Args) -> String {
    let id = toml_writer::ToTomlKey::to_toml_key(args.lang.as_str());
    let lang = string(&args.lang);
    let extensions: BTreeSet<_> = cases.iter().filter_map(|case| case.source.path()?.extension()?.to_str()).collect();
    let uses =
        |extension: &&str| cases.iter().filter(|case| case.file.name.ends_with(&format!(".{extension}"))).count();
    let extension = extensions.into_iter().filter(|it| is_name(it) && !it.eq_ignore_ascii_case("in")).max_by_key(uses);
    let mut text =
        format!("suite = [\".\"]\n\n[language.{id}]\nextension = {}\n\n", string(extension.unwrap_or(&args.lang)));
    let Some((command, dir)) = commands.first() else {
        return text + &format!("# [implementation.mine]\n# lang = {lang}\n# command = \"PROGRAM {{file}}\"\n");
    };
    let way = |from: &Path, to: &Path| files::way_between(from, to).to_string_lossy().into_owned();
    text += &format!(
        "[implementation.{id}]\nlang = {lang}\ncommand = {}\ndir = {}\n",
        string(command),
        string(&way(&args.out, dir))
    );
    for (place, (command, own_dir)) in commands.iter().enumerate().skip(1) {
        let script = command.strip_prefix("sh -c ").and_then(|quoted| split_command(quoted).ok()?.pop());
        let moved = format!("cd {} || exit; {}", quote_word(&way(dir, own_dir)), script.as_ref().unwrap_or(command));
        let command = if own_dir == dir { command.clone() } else { format!("sh -c {}", quote_word(&moved)) };
        text += &format!("modes.{} = {}\n", mode_name(place), string(&command));
    }
    text
}

/// Says whether `path` now holds `text`.
fn write_new(path: &Path, text: &str, remarks: &Remarks) -> Result<bool> {
    if files::is_in_the_way(path, text.as_bytes()) {
        remarks.add("not written: a different file is there already", path.display());
        return Ok(false);
    }
    files::create_all(&[(path.to_owned(), text.as_bytes())])?;
    Ok(true)
}
