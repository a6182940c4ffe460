//! How a submission is built and run: as staff say, or else as its own `harness.toml` does.

use std::collections::BTreeMap;
use std::path::Path;

use facit_process::sandbox::Policy;
use facit_process::{Program, Scratch, Template};
use facit_suite::config::Config;
use facit_suite::document::Document;
use facit_suite::error::{Error, Result, choices};
use facit_suite::{CONFIG_FILE, files};
use serde::Deserialize;

const LARGEST_FILE: u64 = 1 << 20;
const NO_COMMAND: &str = "nothing says how to run it";

#[derive(Clone, Debug, Default, Deserialize)]
pub struct Recipe {
    pub build: Option<String>,
    pub command: Option<String>,
}

/// All that is read of a submission's file. It may hold anything else for its author's own use.
#[derive(Deserialize)]
struct OwnFile {
    build: Option<String>,
    command: Option<String>,
    #[serde(default)]
    implementation: BTreeMap<String, Recipe>,
}

impl Recipe {
    /// What staff have `given`, with the rest from the named `implementation`, or else from `[grade]`.
    pub(super) fn of_staff(given: &Self, implementation: Option<&str>, config: &Config) -> Result<Self> {
        let configured = match implementation {
            None => Self { build: config.grade.build.clone(), command: config.grade.command.clone() },
            Some(name) => Self::of_implementation(name, config)?,
        };
        let recipe = given.clone().or(configured);
        for command in recipe.commands() {
            Template::parse(command)?;
        }
        Ok(recipe)
    }

    /// The words of its commands, and of the scripts that they hand to a shell.
    pub(super) fn words(&self) -> Vec<String> {
        let words = self.commands().filter_map(|command| shell_words::split(command).ok()).flatten();
        let with_parts =
            |word: String| word.split_whitespace().map(String::from).chain([word.clone()]).collect::<Vec<_>>();
        words.flat_map(with_parts).collect()
    }

    /// Fails if a program that is no part of any submission cannot be started, which would give everybody 0.
    pub(super) fn check_toolchain(&self, policy: Option<&Policy>) -> Result<()> {
        let empty = Scratch::new()?;
        for command in self.commands().filter(|command| !starts_own_file(command)) {
            Program::new(command, empty.path(), policy)?.check()?;
        }
        Ok(())
    }

    /// Fills in what staff left open from the submission in `folder`.
    pub(super) fn completed_by(&self, folder: &Path) -> Result<Self> {
        if self.command.is_some() {
            return Ok(self.clone());
        }
        Ok(self.clone().or(Self::own(folder)?))
    }

    fn of_implementation(name: &str, config: &Config) -> Result<Self> {
        let known = config.implementation.keys().map(String::as_str);
        let unknown =
            || Error::new(format!("unknown implementation `{name}`")).help(choices(name, "implementations", known));
        let found = config.implementation.get(name).ok_or_else(unknown)?;
        Ok(Self { build: found.build.clone(), command: Some(found.command.clone()) })
    }

    fn own(folder: &Path) -> Result<Self> {
        let path = folder.join(CONFIG_FILE);
        if !path.metadata().is_ok_and(|file| file.is_file() && file.len() <= LARGEST_FILE) {
            return Err(
                Error::new(NO_COMMAND).help("it needs a harness.toml with a `command`, unless staff give --cmd")
            );
        }
        let text = files::read_with_lf(&path)?;
        let OwnFile { build, command, implementation } =
            Document { path: CONFIG_FILE.as_ref(), text: &text }.parse()?;
        let mut recipes = implementation.into_values().filter(|recipe| recipe.command.is_some());
        match (command, recipes.next(), recipes.next()) {
            (command @ Some(_), ..) => Ok(Self { build, command }),
            (None, Some(only), None) => Ok(only.or(Self { build, command: None })),
            (None, None, _) => Err(Error::new(NO_COMMAND).help("its harness.toml has no `command`")),
            _ => Err(Error::new("its harness.toml has several implementations")
                .help("give the `command` to grade at the top of the file")),
        }
    }

    fn or(self, other: Self) -> Self {
        Self { build: self.build.or(other.build), command: self.command.or(other.command) }
    }

    fn commands(&self) -> impl Iterator<Item = &str> {
        self.build.iter().chain(&self.command).map(String::as_str)
    }
}

fn starts_own_file(command: &str) -> bool {
    let program = shell_words::split(command).unwrap_or_default().into_iter().next().unwrap_or_default();
    Path::new(&program).is_relative() && Path::new(&program).components().count() > 1
}
