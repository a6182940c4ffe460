//! The table `[grade]` of `harness.toml`.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::{Component, PathBuf};

use facit_process::{Template, Variables};
use serde::Deserialize;
use toml::value::Datetime;

use super::{check_recipe, check_timeout};
use crate::document::Document;
use crate::error::{Error, Result};
use crate::recipe::{Cwd, Normalization, Recipe, Step};

/// How `harness grade` marks a class.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct GradeConfig {
    /// The command that runs a program, in each submission's folder.
    pub command: Option<String>,
    /// A command to run once in each submission's folder, before its cases.
    pub build: Option<String>,
    /// A command to run before the build, with a network and a cache that is the submission's own.
    pub fetch: Option<String>,
    /// Commands that run for each case before `command`, such as a compiler.
    pub steps: Vec<Step>,
    /// By mode, a command that takes the place of `steps` and `command`.
    pub modes: BTreeMap<String, String>,
    /// Where the commands of a case run.
    pub cwd: Option<Cwd>,
    /// Environment variables.
    pub env: Variables,
    /// Replacements to make in output before it is judged.
    pub normalize: Vec<Normalization>,
    /// Patterns for the files and folders to leave out of every submission.
    pub exclude: Vec<String>,
    /// How many timeouts in a row stop a submission.
    pub max_timeouts: Option<NonZeroUsize>,
    /// When submissions are due, with the offset from UTC.
    #[cfg_attr(test, schemars(with = "Option<String>"))]
    pub deadline: Option<Datetime>,
    /// The percentage of the points earned that each day begun after the deadline costs.
    pub late_penalty: f64,
    /// By tag, a factor for the points of the cases that have it.
    pub weights: BTreeMap<String, f64>,
    /// By the name of a submission, what holds for it alone.
    pub student: BTreeMap<String, StudentConfig>,
}

/// What holds for one submission alone.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct StudentConfig {
    /// The folder in the submission in which its commands run.
    pub dir: Option<PathBuf>,
    /// The command that runs a program.
    pub command: Option<String>,
    /// A command to run once, before its cases. An empty one means none.
    pub build: Option<String>,
    /// A command to run before the build, with a network. An empty one means none.
    pub fetch: Option<String>,
    /// Commands that run for each case before `command`, such as a compiler.
    pub steps: Vec<Step>,
    /// Seconds for a case.
    pub timeout: Option<f64>,
    /// When it is due, with the offset from UTC.
    #[cfg_attr(test, schemars(with = "Option<String>"))]
    pub deadline: Option<Datetime>,
    /// When it was handed in, with the offset from UTC.
    #[cfg_attr(test, schemars(with = "Option<String>"))]
    pub handed_in: Option<Datetime>,
    /// Points to add to its mark, or to take off.
    pub adjust: f64,
    /// For the student to read.
    pub comment: String,
    /// The logins, ids or names of those who get its mark in a gradebook.
    pub members: Vec<String>,
}

/// What is wrong, and the key that has it.
type Checked = Result<(), (&'static str, Error)>;

impl GradeConfig {
    pub fn recipe(&self) -> Recipe {
        let Self { build, steps, command, modes, cwd, env, normalize, .. } = self.clone();
        Recipe { build, steps, command, modes, cwd, env, normalize }
    }

    /// Whether the class or any student has one.
    pub fn has_deadline(&self) -> bool {
        self.deadline.is_some() || self.student.values().any(|student| student.deadline.is_some())
    }

    pub(super) fn check(&self, document: Document) -> Result<()> {
        check_recipe(&self.recipe(), &["grade"], document)?;
        self.check_keys().map_err(|(key, error)| document.blame(&["grade", key], error))?;
        for (tag, weight) in &self.weights {
            if !(0.0..1e9).contains(weight) {
                let error =
                    Error::new(format!("the weight of `{tag}` is {weight}")).help("write a number of 0 or more");
                return Err(document.blame(&["grade", "weights", tag], error));
            }
        }
        for (name, student) in &self.student {
            check_recipe(&student.recipe(), &["grade", "student", name], document)?;
            student.check_keys().map_err(|(key, error)| document.blame(&["grade", "student", name, key], error))?;
        }
        Ok(())
    }

    fn check_keys(&self) -> Checked {
        check_fetch(self.fetch.as_deref())?;
        check_time("deadline", self.deadline)?;
        if !(0.0..=100.0).contains(&self.late_penalty) {
            let error = Error::new(format!("`late_penalty` is {}", self.late_penalty));
            return Err(("late_penalty", error.help("write a percentage, from 0 to 100")));
        }
        if self.late_penalty > 0.0 && !self.has_deadline() {
            return Err(("late_penalty", Error::new("there is a `late_penalty`, but no `deadline`").help(A_TIME)));
        }
        for pattern in &self.exclude {
            if let Err(cause) = glob::Pattern::new(pattern) {
                let error = Error::new(format!("`{pattern}` is no pattern: {}", cause.msg));
                return Err(("exclude", error.help("write names such as \"*.pdf\" or \"node_modules\"")));
            }
        }
        Ok(())
    }
}

impl StudentConfig {
    /// An empty `build` is left open here.
    pub fn recipe(&self) -> Recipe {
        let build = self.build.clone().filter(|build| !build.is_empty());
        Recipe { build, steps: self.steps.clone(), command: self.command.clone(), ..Recipe::default() }
    }

    fn check_keys(&self) -> Checked {
        check_fetch(self.fetch.as_deref())?;
        check_time("deadline", self.deadline)?;
        check_time("handed_in", self.handed_in)?;
        check_timeout(self.timeout).map_err(|error| ("timeout", error))?;
        if !(-1e9..1e9).contains(&self.adjust) {
            let error = Error::new(format!("`adjust` is {}", self.adjust));
            return Err(("adjust", error.help("write a number of points, such as -2")));
        }
        let descends = |part| matches!(part, Component::Normal(_) | Component::CurDir);
        match &self.dir {
            Some(dir) if !dir.components().all(descends) => {
                let error = Error::new(format!("`{}` is not inside the submission", dir.display()));
                Err(("dir", error.help("write the way from its top, as in dir = \"lox\"")))
            }
            _ => Ok(()),
        }
    }
}

const A_TIME: &str = "write a date, a time and the offset from UTC, as in deadline = 2026-03-01T23:59:00+01:00";

/// Without an offset, a mark would depend on the machine that grades.
fn check_time(key: &'static str, time: Option<Datetime>) -> Checked {
    match time {
        Some(time) if time.offset.is_none() => {
            Err((key, Error::new(format!("`{key}` is {time}, which has no offset from UTC")).help(A_TIME)))
        }
        _ => Ok(()),
    }
}

fn check_fetch(command: Option<&str>) -> Checked {
    match command.filter(|command| !command.is_empty()).map(Template::parse) {
        Some(Err(error)) => Err(("fetch", error.into())),
        _ => Ok(()),
    }
}
