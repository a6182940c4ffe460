//! How a submission is built and run: as staff say, or else as its own `harness.toml` does.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use facit_process::sandbox::Policy;
use facit_process::{Launcher, Program, Scratch, Variables};
use facit_suite::config::{Config, check_recipe};
use facit_suite::document::Document;
use facit_suite::error::{Error, Result, choices};
use facit_suite::recipe::{Cwd, Recipe, Step};
use facit_suite::{CONFIG_FILE, files};
use serde::Deserialize;
use walkdir::WalkDir;

use crate::intake::is_vendored;

const LARGEST_FILE: u64 = 1 << 20;
/// How many folders down a submission's file is looked for.
const DEEPEST: usize = 3;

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

/// Fails if a program that is no part of any submission cannot be started, which would give everybody 0.
pub(super) fn check_toolchain(recipe: &Recipe, fetch: Option<&str>, policy: Option<&Policy>) -> Result<()> {
    let empty = Scratch::new()?;
    let launcher = Launcher::new(empty.path(), &recipe.env, policy)?;
    for command in recipe.commands().chain(fetch) {
        let program = Program::new(command, &launcher)?;
        if !program.starts_own_file() {
            program.check()?;
        }
    }
    Ok(())
}

/// The folder in `top` whose `harness.toml` gives a command, and all that it gives. A file further down counts only
/// if it is the only one.
pub(super) fn own(top: &Path) -> Result<Option<(PathBuf, Recipe)>> {
    let at_top = own_in(top)?;
    if at_top.command.is_some() || at_top.build.is_some() {
        return Ok(Some((PathBuf::new(), at_top)));
    }
    let walk = WalkDir::new(top).min_depth(1).max_depth(DEEPEST).into_iter();
    let folders = walk.filter_entry(|entry| entry.file_type().is_dir() && !is_vendored(entry.path())).flatten();
    let mut found = folders.filter_map(|entry| {
        let recipe = own_in(entry.path()).ok().filter(|recipe| recipe.command.is_some())?;
        Some((entry.path().strip_prefix(top).ok()?.to_owned(), recipe))
    });
    Ok(found.next().filter(|_| found.next().is_none()))
}

fn own_in(folder: &Path) -> Result<Recipe> {
    let path = folder.join(CONFIG_FILE);
    if !path.metadata().is_ok_and(|file| file.is_file() && file.len() <= LARGEST_FILE) {
        return Ok(Recipe::default());
    }
    let text = files::read_with_lf(&path).map_err(|_| Error::new(format!("{CONFIG_FILE} is not text")))?;
    let document = Document { path: CONFIG_FILE.as_ref(), text: &text };
    let mut top: OwnTable = document.parse()?;
    let mut tables = std::mem::take(&mut top.implementation).into_iter().filter(|(_, table)| table.command.is_some());
    let top = top.into_recipe(&[], document)?;
    match (tables.next(), tables.next()) {
        (Some((name, only)), None) if top.command.is_none() => {
            Ok(only.into_recipe(&["implementation", &name], document)?.or(top))
        }
        (Some(_), Some(_)) if top.command.is_none() => Err(Error::new("its harness.toml has several implementations")
            .help("give the `command` to grade at the top of the file")),
        _ => Ok(top),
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
