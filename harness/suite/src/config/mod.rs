//! `harness.toml`.

mod grade;

use std::collections::BTreeMap;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use facit_language::Language;
use facit_process::Variables;
use serde::Deserialize;

pub use self::grade::{GradeConfig, StudentConfig};
use crate::case::Compare;
use crate::catalog::{Catalog, is_name};
use crate::document::Document;
use crate::error::{Error, Result};
use crate::names::CONFIG_FILE;
use crate::readers::Tests;
use crate::recipe::{Cwd, Normalization, Recipe, Step};
use crate::{files, units};

/// The name of the implementation that `--cmd`, or a `command` at the top of the file, defines.
pub const CMD: &str = "cmd";

/// The settings of a project. Once loaded, its paths hold from the current folder.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Config {
    /// The languages that run inside the process.
    #[serde(skip)]
    pub(crate) built_in: Vec<&'static dyn Language>,
    /// The file that it was read from, if any.
    #[serde(skip)]
    pub path: Option<PathBuf>,
    /// The folders of cases.
    pub suite: Vec<PathBuf>,
    /// Folders of tests in other formats.
    #[serde(deserialize_with = "taken_out")]
    #[cfg_attr(test, schemars(skip))]
    pub tests: Vec<Tests>,
    /// Seconds for a case.
    pub timeout: Option<f64>,
    /// How output is compared.
    pub compare: Option<Compare>,
    /// Whether a command must print `error[KIND]` where an error is expected.
    pub strict_errors: bool,
    /// More tries for a case that fails.
    pub retries: Option<u32>,
    /// Whether Python or Ruby is started once, and forked for each case.
    pub warm: bool,
    /// Mebibytes of memory for a program.
    pub max_memory: Option<NonZeroU32>,
    /// Mebibytes of output from a program.
    pub max_output: Option<NonZeroU32>,
    /// Mebibytes of stack for a command.
    pub max_stack: Option<NonZeroU32>,
    /// The command that runs a program with the project's own implementation.
    pub command: Option<String>,
    /// A command to run once, before the cases of `command`.
    pub build: Option<String>,
    /// Commands that run for each case before `command`, such as a compiler.
    pub steps: Vec<Step>,
    /// By mode, a command that takes the place of `steps` and `command`.
    pub modes: BTreeMap<String, String>,
    /// Where the commands of a case run.
    pub cwd: Option<Cwd>,
    /// Environment variables for `command`.
    pub env: Variables,
    /// Replacements to make in the output of `command` before it is judged.
    pub normalize: Vec<Normalization>,
    /// Languages that are not built in, by id.
    pub language: BTreeMap<String, LanguageConfig>,
    /// External implementations, by name.
    pub implementation: BTreeMap<String, ImplementationConfig>,
    /// How `harness grade` marks a class.
    pub grade: GradeConfig,
}

/// A language that is not built in.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct LanguageConfig {
    /// The extension of its source files.
    pub extension: Option<String>,
}

/// An implementation that runs as a command.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct ImplementationConfig {
    /// The language that it implements.
    pub lang: Option<String>,
    /// A command to run once, before its cases.
    pub build: Option<String>,
    /// The command that runs a program.
    pub command: String,
    /// Commands that run for each case before `command`, such as a compiler.
    #[serde(default)]
    pub steps: Vec<Step>,
    /// By mode, a command that takes the place of `steps` and `command`.
    #[serde(default)]
    pub modes: BTreeMap<String, String>,
    /// Where the commands of a case run.
    pub cwd: Option<Cwd>,
    /// Environment variables.
    #[serde(default)]
    pub env: Variables,
    /// Replacements to make in output before it is judged.
    #[serde(default)]
    pub normalize: Vec<Normalization>,
    /// Its folder, where it is built and its programs are found.
    #[serde(default)]
    pub dir: PathBuf,
}

impl Config {
    /// No settings, and only the languages that are `built_in`.
    pub fn empty(built_in: &[&'static dyn Language]) -> Self {
        Self { built_in: built_in.to_vec(), ..Self::default() }
    }

    /// Reads `file`, or else the `harness.toml` of the current folder or the nearest one above, if there is one.
    pub fn find(file: Option<&Path>, built_in: &[&'static dyn Language]) -> Result<Self> {
        match file.map(Path::to_owned).or_else(|| files::nearest(Path::new("."), CONFIG_FILE)) {
            Some(path) => Self::load(&path, built_in),
            None => Ok(Self::empty(built_in)),
        }
    }

    pub fn load(path: &Path, built_in: &[&'static dyn Language]) -> Result<Self> {
        let text = files::read_with_lf(path)?;
        let document = Document { path, text: &text };
        let mut top = document.table()?;
        let tests = Tests::take_all(&mut top, document)?;
        let mut config = Self { built_in: built_in.to_vec(), tests, ..document.deserialize(top)? };
        config.check(document)?;
        if config.command.is_some() {
            config.implementation.insert(CMD.to_owned(), ImplementationConfig::new(None, config.recipe()));
        }
        Ok(config.seen_from(path))
    }

    /// What the top of the file says of the implementation [`CMD`].
    pub fn recipe(&self) -> Recipe {
        Recipe {
            build: self.build.clone(),
            steps: self.steps.clone(),
            command: self.command.clone(),
            modes: self.modes.clone(),
            cwd: self.cwd,
            env: self.env.clone(),
            normalize: self.normalize.clone(),
        }
    }

    /// The built-in languages, and those that are configured.
    pub fn catalog(&self) -> Catalog {
        let mut catalog = Catalog::of(&self.built_in);
        for id in self.tests.iter().flat_map(Tests::langs) {
            catalog.define(id, None);
        }
        for (id, language) in &self.language {
            catalog.define(id, language.extension.as_deref());
        }
        catalog
    }

    fn check(&self, document: Document) -> Result<()> {
        check_timeout(self.timeout).map_err(|error| document.blame(&["timeout"], error))?;
        check_recipe(&self.recipe(), &[], document)?;
        if self.command.is_some() && self.implementation.contains_key(CMD) {
            let error = Error::new(format!("`{CMD}` is the name of the `command` at the top of the file"));
            return Err(document.blame(&["implementation", CMD], error.help("choose another name")));
        }
        for (id, language) in &self.language {
            language.check(id).map_err(|error| document.blame(&["language", id], error))?;
        }
        for table in &self.tests {
            table.langs().try_for_each(check_name).map_err(|error| table.blame(error))?;
        }
        self.grade.check(document)?;
        let catalog = self.catalog();
        for (name, implementation) in &self.implementation {
            let blame = |(key, error)| document.blame(&["implementation", name, key], error);
            implementation.check(name, &catalog).map_err(blame)?;
            check_recipe(&implementation.recipe(), &["implementation", name], document)?;
        }
        Ok(())
    }

    /// Makes the paths in the file `path` hold from the current folder.
    fn seen_from(mut self, path: &Path) -> Self {
        let folder = path.parent().unwrap_or(Path::new(""));
        let dirs = self.implementation.values_mut().map(|implementation| &mut implementation.dir);
        for relative in self.suite.iter_mut().chain(dirs) {
            *relative = files::joined(folder, relative);
        }
        Self { path: Some(path.to_owned()), ..self }
    }
}

impl LanguageConfig {
    fn check(&self, id: &str) -> Result<()> {
        check_name(id)?;
        match self.extension.as_deref().map(|extension| extension.trim_start_matches('.')) {
            Some(extension) if !is_name(extension) => {
                Err(Error::new(format!("`{extension}` cannot be an extension"))
                    .help("write it as in extension = \"lox\""))
            }
            _ => Ok(()),
        }
    }
}

impl ImplementationConfig {
    /// One for `lang`, or for every language, in the current folder.
    pub fn new(lang: Option<String>, recipe: Recipe) -> Self {
        let Recipe { build, steps, command, modes, cwd, env, normalize } = recipe;
        Self { lang, build, command: command.unwrap_or_default(), steps, modes, cwd, env, normalize, dir: ".".into() }
    }

    pub fn recipe(&self) -> Recipe {
        let Self { build, steps, command, modes, cwd, env, normalize, .. } = self.clone();
        Recipe { build, steps, command: Some(command), modes, cwd, env, normalize }
    }

    /// A fault comes with the key that has it.
    fn check(&self, name: &str, catalog: &Catalog) -> Result<(), (&'static str, Error)> {
        check_name(name).map_err(|error| ("", error))?;
        if let Some(id) = &self.lang {
            catalog.resolve(id).map_err(|error| ("lang", error))?;
        }
        let mut rivals = catalog.built_ins().iter().filter(|it| self.lang.as_ref().is_none_or(|id| id == it.id()));
        if rivals.any(|language| language.engines().contains(&name)) {
            return Err(("", Error::new(format!("`{name}` is a built-in implementation")).help("choose another name")));
        }
        Ok(())
    }
}

/// `table` leads to the recipe's keys in `document`.
pub fn check_recipe(recipe: &Recipe, table: &[&str], document: Document) -> Result<()> {
    recipe.check().map_err(|(keys, error)| {
        let way: Vec<_> = table.iter().copied().chain(keys.iter().map(String::as_str)).collect();
        document.blame(&way, error)
    })
}

fn check_timeout(seconds: Option<f64>) -> Result<()> {
    match seconds.map(units::seconds) {
        Some(Err(cause)) => Err(Error::new(format!("`timeout`: {cause}"))),
        _ => Ok(()),
    }
}

/// The tables are read apart, since a case's keys may stand among their own. The key is known here for the sake of a slip.
fn taken_out<'de, D: serde::Deserializer<'de>>(_: D) -> Result<Vec<Tests>, D::Error> {
    Ok(Vec::new())
}

fn check_name(name: &str) -> Result<()> {
    if is_name(name) {
        return Ok(());
    }
    Err(Error::new(format!("`{name}` cannot be a name")).help("use one word of letters, digits and - _ . + # @"))
}
