//! The reader `command`: cases that a command of the user's prints, one JSON object on each line.

use std::collections::HashMap;
use std::path::Path;

use facit_process::{Ending, Launcher, Limits, Program, Variables};

use super::{Context, Found};
use crate::case::Format;
use crate::discover::slashed;
use crate::document::plain_cause;
use crate::error::{Error, Result};
use crate::files;
use crate::keys::Keys;
use crate::location::Part;
use crate::values::Given;

pub(super) fn read(context: &Context, part: &Part) -> Result<Vec<Found>> {
    let tests = context.tests;
    let printed = run(context).map_err(|error| tests.blame(error))?;
    let text = facit_language::decode(&printed);
    let mut all = Vec::new();
    for (line, number) in text.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty()) {
        let found = case(context, line, number, &part.root);
        all.push(
            found
                .map_err(|error| tests.blame(error.about(format!("line {number} of what `list` printed:").as_ref())))?,
        );
    }
    give_ids(&mut all);
    let within = slashed(&part.within);
    let is_within = |way: &str| way.strip_prefix(&within).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'));
    all.retain(|it| tests.admits(&it.way) && (within.is_empty() || is_within(&it.way) || is_within(&it.base)));
    if let Some(id) = &part.stem {
        all.retain(|it| id.starts_with(&it.base));
    }
    Ok(all)
}

fn run(context: &Context) -> Result<Vec<u8>> {
    let command = context.tests.options.list.as_deref().unwrap_or_default();
    let launcher = Launcher::plain(context.tests.folder(), &Variables::new())?;
    let limits = Limits { output: context.options.max_file as u64, ..Limits::BUILD };
    let finished = Program::new(command, &launcher)?.run_bare(&limits)?;
    let errors = String::from_utf8_lossy(&finished.stderr);
    let last_words = errors.lines().next_back().map(|line| format!(": {line}")).unwrap_or_default();
    match finished.ending {
        Ending::Exited(0) => Ok(finished.stdout),
        Ending::Exceeded(_) => Err(Error::new(format!("`{command}` printed more than a case file may hold"))
            .help("--max-case-file raises the limit")),
        ending => Err(Error::new(format!("`{command}` {ending}{last_words}"))),
    }
}

/// Its `label` is its `name` for now.
fn case(context: &Context, line: &str, number: usize, root: &Path) -> Result<Found> {
    let tests = context.tests;
    let mut keys: Keys = serde_json::from_str(line).map_err(|error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        if error.is_data() { plain_cause(cause) } else { Error::new(format!("this is not JSON: {cause}")) }
    })?;
    if let Some((_, error)) = keys.fault() {
        return Err(error);
    }
    let mut found =
        Found { path: tests.origin.0.clone(), format: Format::Snapshots, label: keys.name.take(), ..Found::default() };
    let locate = |name: &Path| {
        let in_tests = files::joined(&tests.path, name);
        let from_config = files::joined(tests.folder(), name);
        if in_tests.exists() && !from_config.exists() { in_tests } else { from_config }
    };
    match &keys.source {
        Some(Given::File(name)) => {
            found.path = locate(name);
            let real = files::resolve(files::folder_of(&found.path)).join(found.path.file_name().unwrap_or_default());
            let way = real.strip_prefix(root).unwrap_or(name);
            found.way = slashed(way);
            found.base = slashed(&way.with_extension(""));
        }
        _ => found.base = number.to_string(),
    }
    for given in keys.contents_mut() {
        if let Given::File(name) = given {
            *name = files::way_between(files::folder_of(&found.path), &locate(name));
        }
    }
    Ok(Found { keys, ..found })
}

/// A `name` that no other case has is the whole id. Otherwise that is the program's path, with the name or a number
/// added where several cases share the program.
fn give_ids(all: &mut [Found]) {
    let mut names = HashMap::<_, usize>::new();
    let mut programs = HashMap::<_, usize>::new();
    for found in all.iter() {
        *names.entry(found.label.clone()).or_default() += 1;
        *programs.entry(found.base.clone()).or_default() += 1;
    }
    let mut counted = HashMap::<_, usize>::new();
    for found in all {
        if found.label.is_some() && (names[&found.label] == 1 || found.way.is_empty()) {
            found.base = found.label.take().unwrap_or_default();
        } else if found.label.is_none() && programs[&found.base] > 1 {
            found.label =
                Some(counted.entry(found.base.clone()).and_modify(|count| *count += 1).or_insert(1).to_string());
        }
        if found.way.is_empty() {
            found.way.clone_from(&found.base);
        }
    }
}
