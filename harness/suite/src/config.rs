//! `harness.toml`.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use facit_language::Language;
use facit_process::Variables;
use serde::Deserialize;

use crate::case::Compare;
use crate::catalog::{Catalog, is_name};
use crate::document::Document;
use crate::error::{Error, Result};
use crate::names::CONFIG_FILE;
use crate::readers::Tests;
use crate::recipe::{Cwd, Normalization, Recipe, Step};
use crate::{files, units};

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

/// How `harness grade` marks a class.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct GradeConfig {
    /// The command that runs a program, in each submission's folder.
    pub command: Option<String>,
    /// A command to run once in each submission's folder, before its cases.
    pub build: Option<String>,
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
    /// How many timeouts in a row stop a submission.
    pub max_timeouts: Option<NonZeroUsize>,
    /// By tag, a factor for the points of the cases that have it.
    pub weights: BTreeMap<String, f64>,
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
        let config = Self { built_in: built_in.to_vec(), tests, ..document.deserialize(top)? };
        config.check(document)?;
        Ok(config.seen_from(path))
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
        if let Some(Err(cause)) = self.timeout.map(units::seconds) {
            return Err(document.blame(&["timeout"], Error::new(format!("`timeout`: {cause}"))));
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

impl GradeConfig {
    pub fn recipe(&self) -> Recipe {
        let Self { build, steps, command, modes, cwd, env, normalize, .. } = self.clone();
        Recipe { build, steps, command, modes, cwd, env, normalize }
    }

    fn check(&self, document: Document) -> Result<()> {
        check_recipe(&self.recipe(), &["grade"], document)?;
        for (tag, weight) in &self.weights {
            if !(0.0..1e9).contains(weight) {
                let error =
                    Error::new(format!("the weight of `{tag}` is {weight}")).help("write a number of 0 or more");
                return Err(document.blame(&["grade", "weights", tag], error));
            }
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
