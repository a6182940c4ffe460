//! How a submission is built and run: as staff say, or else as its own `harness.toml` does.

use std::collections::BTreeMap;
use std::path::Path;

use facit_process::sandbox::Policy;
use facit_process::{Launcher, Program, Scratch, Variables};
use facit_suite::config::{Config, check_recipe};
use facit_suite::document::Document;
use facit_suite::error::{Error, Result, choices};
use facit_suite::recipe::{Cwd, Recipe, Step};
use facit_suite::{CONFIG_FILE, files};
use serde::Deserialize;

const LARGEST_FILE: u64 = 1 << 20;
const NO_COMMAND: &str = "nothing says how to run it";

/// All that is read of a submission's file, at its top and in each implementation. It may hold anything else for its
/// author's own use, but has no say in how it is judged.
#[derive(Default, Deserialize)]
#[serde(default)]
struct OwnTable {
    build: Option<String>,
    steps: Vec<Step>,
    command: Option<String>,
    modes: BTreeMap<String, String>,
    env: Variables,
    cwd: String,
    implementation: BTreeMap<String, OwnTable>,
}

/// What staff have `given`, with the rest from the named `implementation`, or else from `[grade]`.
pub(super) fn of_staff(given: &Recipe, implementation: Option<&str>, config: &Config) -> Result<Recipe> {
    given.check().map_err(|(_, error)| error)?;
    let Some(name) = implementation else { return Ok(given.clone().or(config.grade.recipe())) };
    let known = config.implementation.keys().map(String::as_str);
    let unknown =
        || Error::new(format!("unknown implementation `{name}`")).help(choices(name, "implementations", known));
    Ok(given.clone().or(config.implementation.get(name).ok_or_else(unknown)?.recipe()))
}

/// The words of its commands, and of the scripts that they hand to a shell.
pub(super) fn words(recipe: &Recipe) -> Vec<String> {
    let words = recipe.commands().filter_map(|command| shell_words::split(command).ok()).flatten();
    let with_parts = |word: String| word.split_whitespace().map(String::from).chain([word.clone()]).collect::<Vec<_>>();
    words.flat_map(with_parts).map(|word| word.trim_start_matches("{dir}/").to_owned()).collect()
}

/// Fails if a program that is no part of any submission cannot be started, which would give everybody 0.
pub(super) fn check_toolchain(recipe: &Recipe, policy: Option<&Policy>) -> Result<()> {
    let empty = Scratch::new()?;
    let launcher = Launcher::new(empty.path(), &recipe.env, policy)?;
    for command in recipe.commands() {
        let program = Program::new(command, &launcher)?;
        if !program.starts_own_file() {
            program.check()?;
        }
    }
    Ok(())
}

/// Fills in what staff left open from the submission in `folder`.
pub(super) fn completed(of_staff: &Recipe, folder: &Path) -> Result<Recipe> {
    if of_staff.command.is_some() {
        return Ok(of_staff.clone());
    }
    Ok(of_staff.clone().or(own(folder)?))
}

fn own(folder: &Path) -> Result<Recipe> {
    let path = folder.join(CONFIG_FILE);
    if !path.metadata().is_ok_and(|file| file.is_file() && file.len() <= LARGEST_FILE) {
        return Err(Error::new(NO_COMMAND).help("it needs a harness.toml with a `command`, unless staff give --cmd"));
    }
    let text = files::read_with_lf(&path)?;
    let document = Document { path: CONFIG_FILE.as_ref(), text: &text };
    let mut top: OwnTable = document.parse()?;
    let mut tables = std::mem::take(&mut top.implementation).into_iter().filter(|(_, table)| table.command.is_some());
    let top = top.into_recipe(&[], document)?;
    match (tables.next(), tables.next()) {
        _ if top.command.is_some() => Ok(top),
        (Some((name, only)), None) => Ok(only.into_recipe(&["implementation", &name], document)?.or(top)),
        (None, _) => Err(Error::new(NO_COMMAND).help("its harness.toml has no `command`")),
        _ => Err(Error::new("its harness.toml has several implementations")
            .help("give the `command` to grade at the top of the file")),
    }
}

impl OwnTable {
    fn into_recipe(self, way: &[&str], document: Document) -> Result<Recipe> {
        let Self { build, steps, command, modes, env, cwd, .. } = self;
        let cwd = (cwd == "scratch").then_some(Cwd::Scratch);
        let recipe = Recipe { build, steps, command, modes, env, cwd, normalize: Vec::new() };
        check_recipe(&recipe, way, document)?;
        Ok(recipe)
    }
}
