//! `harness.toml`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Deserialize;

use crate::suite::Compare;

/// The settings of a project. Once loaded, its paths hold from the current folder.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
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
}

/// A language that is not built in.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct LanguageConfig {
    /// The extension of its source files.
    pub(crate) extension: Option<String>,
}

/// An implementation that runs as a command.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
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
