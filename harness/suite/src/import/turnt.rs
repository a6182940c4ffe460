//! Adrian Sampson's turnt: a `turnt.toml` gives a command, and each test has snapshots of what that printed.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use serde::Deserialize;

use super::{Reading, Test, extension_of, folder_of, text};
use crate::document::Document;
use crate::error::Result;
use crate::files;

const FILE_NAME: &str = "turnt.toml";
const STDOUT: &str = "-";
const STDERR: &str = "2";

/// The settings that hold in each folder seen so far.
#[derive(Default)]
pub(super) struct Turnt(BTreeMap<PathBuf, Option<Rc<Settings>>>);

/// An implementation, as `harness.toml` gives it.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Command {
    pub text: String,
    pub dir: PathBuf,
}

pub(super) struct Settings {
    dir: PathBuf,
    /// The one whose snapshots become cases.
    environment: Environment,
    others: Vec<Environment>,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default)]
struct Environment {
    command: Option<String>,
    return_code: i32,
    /// What each snapshot, by its extension, is of.
    output: BTreeMap<String, String>,
    out_dir: PathBuf,
    default: Option<bool>,
    envs: BTreeMap<String, Environment>,
}

impl Turnt {
    pub(super) fn load_for(&mut self, file: &Path) -> Result<()> {
        if !self.0.contains_key(folder_of(file)) {
            let real = Path::new(".").join(folder_of(file)).canonicalize().unwrap_or_default();
            let found = real.ancestors().map(|folder| folder.join(FILE_NAME)).find(|path| path.is_file());
            self.0
                .insert(folder_of(file).to_owned(), found.map(|path| Settings::load(&path).map(Rc::new)).transpose()?);
        }
        Ok(())
    }

    pub(super) fn settings_of(&self, file: &Path) -> Option<&Settings> {
        self.0.get(folder_of(file))?.as_deref()
    }

    pub(super) fn commands(&self) -> BTreeSet<Command> {
        let command = |it: &Rc<Settings>| {
            Some(Command { text: translate(it.environment.command.as_deref()?)?, dir: it.dir.clone() })
        };
        self.0.values().flatten().filter_map(command).collect()
    }
}

/// turnt's command is for a shell. `None` if it needs the test's own name.
fn translate(command: &str) -> Option<String> {
    let command = command.replace("{args}", "");
    let needs_shell = command.contains(|character| "|&;<>$`*?()=~\n".contains(character));
    match command.trim() {
        command if command.contains("{base}") || !command.contains("{filename}") => None,
        command if !needs_shell => Some(command.replace("{filename}", "{file}")),
        command => {
            let script = command.replace("{filename}", "\"$1\"").replace("{{", "{").replace("}}", "}");
            Some(format!("sh -c {} sh {{file}}", shell_words::quote(&script)))
        }
    }
}

impl Settings {
    fn load(path: &Path) -> Result<Self> {
        let text = files::read_with_lf(path)?;
        let mut top: Environment = Document { path, text: &text }.parse()?;
        let mut others: Vec<_> = std::mem::take(&mut top.envs).into_values().collect();
        others.sort_by_key(|environment| environment.default == Some(false));
        let environment = if others.is_empty() { top } else { others.remove(0) };
        Ok(Self { dir: folder_of(path).to_owned(), environment, others })
    }

    /// Whether files with this extension are snapshots.
    pub(super) fn saves(&self, extension: &str) -> bool {
        self.others.iter().chain([&self.environment]).any(|environment| environment.output.contains_key(extension))
    }

    pub(super) fn snapshot_of(&self, program: &Path) -> Option<PathBuf> {
        let source = text::program(program).map(|test| test.source).unwrap_or_default();
        let mut outputs =
            self.outputs(&source).into_iter().filter(|(extension, _)| extension_of(program) != Some(extension));
        outputs.find_map(|(extension, _)| {
            Some(self.environment.snapshot(program, extension)).filter(|path| path.is_file())
        })
    }

    pub(super) fn complete(&self, mut test: Test, program: &Path) -> Reading {
        let source = files::with_lf(test.source.as_str().into()).into_owned();
        for (extension, stream) in self.outputs(&source) {
            let snapshot = self.environment.snapshot(program, extension);
            match stream {
                _ if !snapshot.is_file() => return Err(format!("it has no .{extension} snapshot")),
                STDOUT => test.stdout = Some(test.part(&snapshot)?),
                STDERR => test.stderr_contains = Some(test.part(&snapshot)?).filter(|text| !text.is_empty()),
                _ => test.parts.push(snapshot),
            }
            test.losses.extend(loss_of(stream));
        }
        let status = options(&source, "RETURN").next().map(str::parse).transpose();
        test.exit = Some(status.map_err(|_| "its RETURN: is no number")?.unwrap_or(self.environment.return_code));
        test.skip = reason_to_skip(&source);
        test.losses.extend(test.skip.iter().map(|reason| format!("marked `skip`: {reason}")));
        self.note_other_environments(&mut test, program);
        Ok(test)
    }

    fn note_other_environments(&self, test: &mut Test, program: &Path) {
        let snapshots = self.others.iter().flat_map(|it| it.output.keys().map(|kind| it.snapshot(program, kind)));
        let unused: Vec<_> = snapshots.filter(|path| path.is_file() && !test.parts.contains(path)).collect();
        if !unused.is_empty() {
            test.losses.push("the snapshots of its other turnt environments are not checked".to_owned());
        }
        test.parts.extend(unused);
    }

    /// The extension of each snapshot, and what it is of. A test's own `OUT:` lines replace the configured ones.
    fn outputs<'a>(&'a self, source: &'a str) -> Vec<(&'a str, &'a str)> {
        let own = options(source, "OUT").filter_map(|value| value.split_once(char::is_whitespace));
        let configured = self.environment.output.iter().map(|(extension, of)| (extension.as_str(), of.as_str()));
        let choices = [own.map(|(extension, of)| (extension, of.trim())).collect(), configured.collect()];
        choices.into_iter().find(|outputs: &Vec<_>| !outputs.is_empty()).unwrap_or_else(|| vec![("out", STDOUT)])
    }
}

impl Environment {
    fn snapshot(&self, program: &Path, extension: &str) -> PathBuf {
        let mut name = program.file_stem().unwrap_or_default().to_owned();
        name.extend([".".as_ref(), extension.as_ref()] as [&std::ffi::OsStr; 2]);
        folder_of(program).join(&self.out_dir).join(name)
    }
}

fn loss_of(stream: &str) -> Option<String> {
    match stream {
        STDOUT => None,
        STDERR => Some("standard error must hold its snapshot, and may hold more".to_owned()),
        file => Some(format!("the file {file} that it writes is not checked")),
    }
}

fn reason_to_skip(source: &str) -> Option<String> {
    let own_command = ["CMD", "ARGS"].into_iter().find_map(|key| Some((key, options(source, key).next()?)));
    let own_command = own_command.map(|(key, value)| format!("a case cannot have turnt's {key}: {value}"));
    own_command
        .or_else(|| options(source, "TODO").any(|value| value == "true").then(|| "turnt's TODO: true".to_owned()))
}

/// The rest of each line on which the word `KEY:` stands.
fn options<'a>(source: &'a str, key: &'a str) -> impl Iterator<Item = &'a str> {
    source.lines().filter_map(move |line| {
        let (before, value) = line.split_once(&format!("{key}:"))?;
        let is_word = !before.ends_with(|last: char| last.is_alphanumeric() || last == '_');
        Some(value.trim()).filter(|_| is_word && value.starts_with(char::is_whitespace))
    })
}
