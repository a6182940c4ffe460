//! Works out how to build and run a submission for which nobody has given a command.

mod candidates;
mod made;
mod probes;
mod search;
mod survey;
mod table;

use std::fs;
use std::path::{Path, PathBuf};

use facit_suite::digest::Digest;
use facit_suite::files;
use facit_suite::recipe::Recipe;
pub(crate) use probes::{Probes, all_output};
use serde::{Deserialize, Serialize};
use survey::Survey;
use table::TABLE;

use crate::builder::{Builder, Built};
use crate::stop::{Refusal, Stop};
use crate::way::Way;

/// What was worked out, as it is kept for the next run.
#[derive(Serialize, Deserialize)]
struct Choice {
    /// A digest of all that it depends on.
    setup: String,
    dir: PathBuf,
    build: Option<String>,
    command: Option<String>,
    /// Why it does not compile, if it does not.
    refusal: Option<Refusal>,
}

/// Fills in what `given` leaves open, for the submission of which `folder` is a copy. With the way comes the copy that
/// was built for it, unless the file `memory` knew the way from an earlier run with the same `setup`.
pub(crate) fn detect(
    given: &Way,
    folder: &Path,
    builder: &Builder<'_>,
    setup: &str,
    memory: &Path,
) -> Result<(Way, Option<Built>), Stop> {
    let probes = builder.plan.probes();
    let setup = Digest::of(&(setup, given, probes.digests(), TABLE));
    let known =
        fs::read(memory).ok().filter(|_| !builder.shared.fresh).and_then(|json| serde_json::from_slice(&json).ok());
    let mut built = None;
    let choice = match known.filter(|choice: &Choice| choice.setup == setup) {
        Some(choice) => choice,
        None => {
            let survey = Survey::of(&folder.join(&given.dir), builder.plan.lang());
            let (Way { dir, recipe, .. }, outcome) = search::search(given, &survey, builder, &probes)?;
            let refusal = outcome.map(|copy| built = copy).err();
            let choice = Choice { setup, dir, build: recipe.build, command: recipe.command, refusal };
            // Without it, the search is only made again.
            if let Ok(json) = serde_json::to_vec(&choice) {
                files::replace(memory, json)?;
            }
            choice
        }
    };
    let Choice { dir, build, command, refusal, .. } = choice;
    let way = Way { dir, recipe: Recipe { build, command, ..given.recipe.clone() }, ..given.clone() };
    match refusal {
        Some(refusal) => Err(Refusal { keys: way.keys(), ..refusal }.into()),
        None => Ok((way, built)),
    }
}

/// The files that `tool` looks for where it runs.
pub(crate) fn manifests_of(tool: &str) -> impl Iterator<Item = &'static str> {
    let rows = TABLE.iter().filter(move |row| row.tools().any(|own| own == tool));
    rows.flat_map(|row| row.manifests).copied().filter(|name| !name.contains('*'))
}

/// The command that brings the dependencies of the project in `folder`, if it is of a known kind.
pub(crate) fn fetch_for(folder: &Path) -> Option<&'static str> {
    let paths: Vec<_> = fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path()).collect();
    let applies = |row: &&table::Row| !row.fetch.is_empty() && paths.iter().any(|path| survey::is_manifest(row, path));
    TABLE.iter().find(applies).map(|row| row.fetch)
}
