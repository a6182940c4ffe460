//! `harness.toml`.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::{Component, Path, PathBuf};

use serde::Deserialize;

use crate::catalog::{Catalog, is_name};
use crate::document::Document;
use crate::error::{Error, Result};
use crate::languages::BUILT_IN;
use crate::process::Template;
use crate::{files, units};

pub(crate) const FILE_NAME: &str = "harness.toml";

/// The settings of a project. Once loaded, its paths hold from the current folder.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Config {
    /// The file that it was read from, if any.
    #[serde(skip)]
    pub(crate) path: Option<PathBuf>,
    /// The folders of cases.
    pub(crate) suite: Vec<PathBuf>,
    /// Seconds for a case.
    pub(crate) timeout: Option<f64>,
    /// How output is compared.
    pub(crate) compare: Option<Compare>,
    /// Languages that are not built in, by id.
    pub(crate) language: BTreeMap<String, LanguageConfig>,
    /// External implementations, by name.
    pub(crate) implementation: BTreeMap<String, ImplementationConfig>,
    /// How `harness grade` marks a class.
    pub(crate) grade: GradeConfig,
}

/// A language that is not built in.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct LanguageConfig {
    /// The extension of its source files.
    pub(crate) extension: Option<String>,
}

/// An implementation that runs as a command.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct ImplementationConfig {
    /// The language that it implements.
    pub(crate) lang: Option<String>,
    /// A command to run once, before its cases.
    pub(crate) build: Option<String>,
    /// The command that runs a program.
    pub(crate) command: String,
    /// Where both run.
    #[serde(default)]
    pub(crate) dir: PathBuf,
}

/// How `harness grade` marks a class.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct GradeConfig {
    /// The command that runs a program, in each submission's folder.
    pub(crate) command: Option<String>,
    /// A command to run once in each submission's folder, before its cases.
    pub(crate) build: Option<String>,
    /// How many timeouts in a row stop a submission.
    pub(crate) max_timeouts: Option<NonZeroUsize>,
    /// By tag, a factor for the points of the cases that have it.
    pub(crate) weights: BTreeMap<String, f64>,
}

/// How output is compared with what is expected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) enum Compare {
    /// Every character counts, but CRLF equals LF
    #[default]
    Exact,
    /// Also ignores trailing blanks and final empty lines
    Trim,
    /// Words are equal, and numbers within the case's `tolerance`
    Tokens,
}

impl Config {
    /// Reads `file`, or else the `harness.toml` of the current folder or the nearest one above, if there is one.
    pub(crate) fn find(file: Option<&Path>) -> Result<Self> {
        match file.map(Path::to_owned).or_else(nearest_file) {
            Some(path) => Self::load(&path),
            None => Ok(Self::default()),
        }
    }

    pub(crate) fn load(path: &Path) -> Result<Self> {
        let text = files::read_with_lf(path)?;
        let document = Document { path, text: &text };
        let config: Self = document.parse()?;
        config.check(document)?;
        Ok(config.seen_from(path))
    }

    /// The built-in languages, and those that are configured.
    pub(crate) fn catalog(&self) -> Catalog {
        let mut catalog = Catalog::of(BUILT_IN);
        self.language.iter().for_each(|(id, language)| catalog.define(id, language.extension.as_deref()));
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
        self.implementation.iter().try_for_each(|(name, implementation)| {
            let blame = |(key, error)| document.blame(&["implementation", name, key], error);
            implementation.check(name, &catalog).map_err(blame)
        })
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
        self.lang.as_deref().map(|id| catalog.resolve(id)).transpose().map_err(|error| ("lang", error))?;
        let mut rivals = catalog.built_ins().iter().filter(|it| self.lang.as_ref().is_none_or(|id| id == it.id()));
        if rivals.any(|language| language.engines().contains(&name)) {
            return Err(("", Error::new(format!("`{name}` is a built-in implementation")).help("choose another name")));
        }
        Template::parse(&self.command).map_err(|error| ("command", error))?;
        self.build.as_deref().map(Template::parse).transpose().map(drop).map_err(|error| ("build", error))
    }
}

impl GradeConfig {
    fn check(&self, document: Document) -> Result<()> {
        for (key, command) in [("command", &self.command), ("build", &self.build)] {
            command
                .as_deref()
                .map(Template::parse)
                .transpose()
                .map_err(|error| document.blame(&["grade", key], error))?;
        }
        self.weights.iter().find(|(_, weight)| !(0.0..1e9).contains(*weight)).map_or(Ok(()), |(tag, weight)| {
            let error = Error::new(format!("the weight of `{tag}` is {weight}")).help("write a number of 0 or more");
            Err(document.blame(&["grade", "weights", tag], error))
        })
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
    (0..levels).map(|up| std::iter::repeat_n("..", up).collect::<PathBuf>().join(FILE_NAME)).find(|path| path.is_file())
}
