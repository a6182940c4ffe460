//! The reader `turnt`, for Adrian Sampson's tool: a `turnt.toml` gives a command, and each test has snapshots of what that
//! printed or wrote.

mod config;
mod tests_in;

use std::path::{Path, PathBuf};

pub(super) use config::FILE_NAME;
use rayon::prelude::*;
use shell_words::quote;

use self::config::{Environment, STDERR, STDOUT, format};
use self::tests_in::Test;
use super::listing::Listing;
use super::{Context, Found};
use crate::case::{Compare, Exit, Format};
use crate::content::Content;
use crate::error::{Error, Result, choices};
use crate::files;
use crate::script::{Excuse, Script};
use crate::values::Given;

pub(super) fn read(context: &Context, listing: &Listing) -> Result<Vec<Found>> {
    let tests = tests_in::listing(context, listing)?;
    let known = || tests.iter().flat_map(|test| &test.config.environments).map(|(name, _)| name.as_str());
    if let Some(name) =
        context.tests.options.envs.iter().find(|name| !tests.is_empty() && !known().any(|it| it == *name))
    {
        let help = choices(name, "environments", std::collections::BTreeSet::from_iter(known()));
        return Err(context.tests.blame(Error::new(format!("no {FILE_NAME} has the environment `{name}`")).help(help)));
    }
    let found: Vec<_> = tests.par_iter().map(|test| cases_of(context, test)).collect();
    Ok(found.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

/// The nearest configuration in or above `folder`, as a path that holds from the current folder.
pub(super) fn config_for(folder: &Path) -> Option<PathBuf> {
    files::nearest(folder, FILE_NAME)
}

fn cases_of(context: &Context, test: &Test) -> Result<Vec<Found>> {
    let wanted = &context.tests.options.envs;
    let is_run =
        |(name, it): &&(String, Environment)| if wanted.is_empty() { it.default } else { wanted.contains(name) };
    let run: Vec<_> = test.config.environments.iter().filter(is_run).collect();
    let source = if test.is_folder { Content::default() } else { context.content(&test.file.path)? };
    if context.is_importing() && run.len() < test.config.environments.len() {
        context.remarks.add("other turnt environments, which `envs` may name", test.config.path.display());
    }
    let mut all = Vec::new();
    for (name, configured) in &run {
        let environment = match configured.overridden_by(&test.options(configured, &source)) {
            Ok(environment) => environment,
            Err((line, error)) => return context.mistake(&test.file.path, line, error).map(|()| Vec::new()),
        };
        let mut found = case(context, test, &source, &environment)?;
        found.label = (run.len() > 1).then(|| name.clone());
        found.parts = test
            .config
            .environments
            .iter()
            .flat_map(|(_, it)| it.output.keys().map(|kind| test.snapshot(it, kind)))
            .collect();
        all.push(found);
    }
    Ok(all)
}

fn case(context: &Context, test: &Test, source: &Content, environment: &Environment) -> Result<Found> {
    let blame = |error: Error| error.located(&test.file.path, 1);
    let dir = files::folder_of(&test.config.path);
    let name = [("{filename}", test.file.name()), ("{base}", &quote(test.file.stem()))];
    let mut found = Found { format: Format::Snapshots, ..Found::at(&test.file, source.clone()) };
    let mut script = Script { tool: "turnt", shell: "sh", dir: dir.to_owned(), ..Script::default() };
    script.excuse = environment.todo.then_some(Excuse::OutputMayDiffer);
    found.keys.exit = Some(Exit::Is(environment.return_code));
    let mut has_crlf = false;
    for (extension, of) in &environment.output {
        let snapshot = context.content(&test.snapshot(environment, extension))?;
        has_crlf |= files::is_marked(snapshot.bytes()) || snapshot.text().is_some_and(files::has_only_crlf);
        let stream = if of == STDOUT { &mut found.keys.stdout } else { &mut found.keys.stderr };
        match of.as_str() {
            STDOUT | STDERR if stream.is_none() => *stream = Some(Given::Read(snapshot)),
            STDOUT | STDERR => context
                .remarks
                .add("only the first of two snapshots of one stream is checked", test.file.path.display()),
            file => {
                script.products.push((test.file.path.with_file_name(format(file, &name).map_err(blame)?), snapshot))
            }
        }
    }
    // turnt compares bytes, which would fail every snapshot that git has checked out on Windows.
    found.exact_means = (environment.binary || !has_crlf).then_some(Compare::Bytes);

    match &environment.command {
        Some(command) => {
            let way = files::way_between(dir, &test.file.path);
            let way = way.to_string_lossy();
            let values = [("{filename}", &*quote(&way)), name[1], ("{args}", &environment.args)];
            script.text = format(command, &values).map_err(blame)?;
            script.portable = portable(command, &environment.args);
        }
        None if context.is_importing() => {}
        None => {
            return Err(blame(Error::new(format!("neither it nor {} gives a command", test.config.path.display()))));
        }
    }
    Ok(Found { script: Some(script), ..found })
}

/// `None` if the command needs the test's own name, or does not read the test.
fn portable(command: &str, args: &str) -> Option<(String, Vec<String>)> {
    let is_for_a_shell = |text: &str| text.contains(|character| "|&;<>$`*?()~\n".contains(character));
    if command.contains("{base}") || !command.contains("{filename}") || is_for_a_shell(args) {
        return None;
    }
    let words = if command.contains("{args}") { shell_words::split(args).ok()? } else { Vec::new() };
    let command = format(command.trim(), &[("{filename}", "{file}"), ("{args}", "{args}")]).ok()?;
    let needs_shell = is_for_a_shell(&command) || command.contains('=');
    Some((if needs_shell { format!("sh -c {}", quote(&command)) } else { command }, words))
}
