//! `harness.toml`.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::{Component, Path, PathBuf};

use facit_language::Language;
use facit_process::Template;
use serde::Deserialize;

use crate::case::Compare;
use crate::catalog::{Catalog, is_name};
use crate::document::Document;
use crate::error::{Error, Result};
use crate::names::CONFIG_FILE;
use crate::{files, units};

/// The settings of a project. Once loaded, its paths hold from the current folder.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Config {
    /// The languages that run inside the process.
    #[serde(skip)]
    built_in: Vec<&'static dyn Language>,
    /// The file that it was read from, if any.
    #[serde(skip)]
    pub path: Option<PathBuf>,
    /// The folders of cases.
    pub suite: Vec<PathBuf>,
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
    /// Where both run.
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
        match file.map(Path::to_owned).or_else(nearest_file) {
            Some(path) => Self::load(&path, built_in),
            None => Ok(Self::empty(built_in)),
        }
    }

    pub fn load(path: &Path, built_in: &[&'static dyn Language]) -> Result<Self> {
        let text = files::read_with_lf(path)?;
        let document = Document { path, text: &text };
        let config = Self { built_in: built_in.to_vec(), ..document.parse()? };
        config.check(document)?;
        Ok(config.seen_from(path))
    }

    /// The built-in languages, and those that are configured.
    pub fn catalog(&self) -> Catalog {
        let mut catalog = Catalog::of(&self.built_in);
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
        self.grade.check(document)?;
        let catalog = self.catalog();
        for (name, implementation) in &self.implementation {
            let blame = |(key, error)| document.blame(&["implementation", name, key], error);
            implementation.check(name, &catalog).map_err(blame)?;
        }
        Ok(())
    }

    /// Makes the paths in the file `path` hold from the current folder.
    fn seen_from(mut self, path: &Path) -> Self {
        let folder = path.parent().unwrap_or(Path::new(""));
        let dirs = self.implementation.values_mut().map(|implementation| &mut implementation.dir);
        for relative in self.suite.iter_mut().chain(dirs) {
            let joined: PathBuf = folder.join(&relative).components().filter(|c| *c != Component::CurDir).collect();
            *relative = if joined.as_os_str().is_empty() { ".".into() } else { joined };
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
        Template::parse(&self.command).map_err(|error| ("command", error.into()))?;
        if let Some(build) = &self.build {
            Template::parse(build).map_err(|error| ("build", error.into()))?;
        }
        Ok(())
    }
}

impl GradeConfig {
    fn check(&self, document: Document) -> Result<()> {
        for (key, command) in [("command", &self.command), ("build", &self.build)] {
            if let Some(command) = command {
                Template::parse(command).map_err(|error| document.blame(&["grade", key], error.into()))?;
            }
        }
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

fn check_name(name: &str) -> Result<()> {
    if is_name(name) {
        return Ok(());
    }
    Err(Error::new(format!("`{name}` cannot be a name")).help("use one word of letters, digits and - _ . + # @"))
}

fn nearest_file() -> Option<PathBuf> {
    let levels = std::env::current_dir().ok()?.ancestors().count();
    (0..levels)
        .map(|up| std::iter::repeat_n("..", up).collect::<PathBuf>().join(CONFIG_FILE))
        .find(|path| path.is_file())
}
