//! How an implementation is built and started.

use std::collections::BTreeMap;
use std::fmt;

use facit_process::{Template, Variables};
use serde::Deserialize;

use crate::case::{Mode, RUN};
use crate::catalog::is_name;
use crate::error::Error;
use crate::keys::bad_variable;

/// Any of it may be left open, for another recipe to fill in.
#[derive(Clone, Default)]
pub struct Recipe {
    pub build: Option<String>,
    pub steps: Vec<Step>,
    pub command: Option<String>,
    pub modes: BTreeMap<String, String>,
    pub cwd: Option<Cwd>,
    pub env: Variables,
    pub normalize: Vec<Normalization>,
}

/// A command that runs for each case before `command`, and must succeed.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with `name` and `command`")]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Step {
    /// What a case's `step` calls it.
    pub name: String,
    pub command: String,
}

/// Where the commands of a case run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub enum Cwd {
    /// The implementation's folder.
    #[default]
    Implementation,
    /// A fresh folder for each case.
    Scratch,
    /// The source's folder.
    Case,
}

impl Cwd {
    pub fn name(self) -> &'static str {
        match self {
            Self::Implementation => "implementation",
            Self::Scratch => "scratch",
            Self::Case => "case",
        }
    }
}

/// A replacement that is made in output before it is judged.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with `regex` and `to`")]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Normalization {
    pub regex: String,
    /// What takes its place; `$1` or `${name}` is a group of the match.
    pub to: String,
}

/// What is wrong, and the keys that lead to it.
pub type Fault = (Vec<String>, Error);

impl Recipe {
    /// Fills in what is left open from `other`.
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        Self {
            build: self.build.or(other.build),
            steps: if self.steps.is_empty() { other.steps } else { self.steps },
            command: self.command.or(other.command),
            modes: other.modes.into_iter().chain(self.modes).collect(),
            cwd: self.cwd.or(other.cwd),
            env: other.env.into_iter().chain(self.env).collect(),
            normalize: if self.normalize.is_empty() { other.normalize } else { self.normalize },
        }
    }

    /// All of them, the build first.
    pub fn commands(&self) -> impl Iterator<Item = &str> {
        let steps = self.steps.iter().map(|step| &step.command);
        self.build.iter().chain(steps).chain(&self.command).chain(self.modes.values()).map(String::as_str)
    }

    pub fn check(&self) -> Result<(), Fault> {
        for (key, command) in [("command", &self.command), ("build", &self.build)] {
            if let Some(command) = command {
                check_command(command, &[key])?;
            }
        }
        for (index, Step { name, command }) in self.steps.iter().enumerate() {
            let keys = ["steps", &index.to_string()];
            let is_taken = name == RUN || self.steps[..index].iter().any(|earlier| earlier.name == *name);
            if is_taken || !is_name(name) {
                let help = format!("give each step one word of its own; `command` is the step `{RUN}`");
                return Err(fault(&keys, Error::new(format!("a step cannot be named `{name}`")).help(help)));
            }
            check_command(command, &keys)?;
        }
        for (name, command) in &self.modes {
            if name == Mode::File.name() || !is_name(name) {
                let help = "a mode's name is one word, and `command` runs the mode `file`";
                return Err(fault(&["modes", name], Error::new(format!("a mode cannot be named `{name}`")).help(help)));
            }
            check_command(command, &["modes", name])?;
        }
        for (index, Normalization { regex, .. }) in self.normalize.iter().enumerate() {
            if let Err(cause) = facit_reports::compile_regex(regex) {
                return Err(fault(&["normalize", &index.to_string()], Error::new(format!("`{regex}` {cause}"))));
            }
        }
        bad_variable(&self.env).map_or(Ok(()), |error| Err(fault(&["env"], error)))
    }
}

fn check_command(command: &str, keys: &[&str]) -> Result<(), Fault> {
    Template::parse(command).map(drop).map_err(|error| fault(keys, error.into()))
}

fn fault(keys: &[&str], error: Error) -> Fault {
    (keys.iter().map(|key| key.to_string()).collect(), error)
}

/// Journals store digests of this, so a recipe that format version 1 could hold is shown as it was there.
impl fmt::Debug for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { build, steps, command, modes, cwd, env, normalize } = self;
        let mut shown = f.debug_struct("Recipe");
        shown.field("build", build).field("command", command);
        if !(steps.is_empty() && modes.is_empty() && cwd.is_none() && env.is_empty() && normalize.is_empty()) {
            shown.field("more", &(steps, modes, cwd, env, normalize));
        }
        shown.finish()
    }
}
