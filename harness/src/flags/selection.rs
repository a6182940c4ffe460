//! The flags that say which cases a command is about.

use std::path::PathBuf;

use facit_suite::config::Config;
use facit_suite::error::Result;
use facit_suite::readers::Reader;
use facit_suite::selection::Selection;
use facit_suite::{Location, MAX_CASE_FILE, Wish};

use super::values::{parse_mebibytes, reader_parser};
use crate::languages::BUILT_IN;

/// Where the suite is.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = None::<&str>)]
pub(crate) struct SuiteArgs {
    /// Case files, or folders of them or of tests in another format [default: the configured suite, else ./conformance, else the embedded one]
    #[arg(value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    /// The configuration [default: harness.toml, here or in a folder above]
    #[arg(long, value_name = "FILE")]
    pub(crate) config: Option<PathBuf>,
    /// How the tests at PATH are written [default: what their files suggest]
    #[arg(long, value_name = "NAME", value_parser = reader_parser())]
    pub(crate) reader: Option<Reader>,
    /// The size of a case file [default: 64]
    #[arg(long, value_name = "MIB", value_parser = parse_mebibytes, help_heading = "Limits")]
    pub(crate) max_case_file: Option<usize>,
}

impl SuiteArgs {
    pub(crate) fn config(&self) -> Result<Config> {
        Config::find(self.config.as_deref(), BUILT_IN)
    }

    /// `langs` are those that the user has named.
    pub(crate) fn location(&self, config: &Config, langs: &[String]) -> Result<Location> {
        let lang = langs.first().filter(|_| langs.len() == 1).map(String::as_str);
        Location::choose(Wish { paths: &self.paths, config, reader: self.reader, lang }, facit_conformance::FILES)
    }

    pub(crate) fn max_case_file(&self) -> usize {
        self.max_case_file.unwrap_or(MAX_CASE_FILE)
    }
}

/// Which of its cases are wanted. A case must suit every flag that is given, and any one value of a repeated flag.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Selection")]
pub(crate) struct SelectionArgs {
    /// Only cases in this language (may repeat)
    #[arg(long = "lang", value_name = "ID")]
    pub(crate) langs: Vec<String>,
    /// Only cases with this tag (may repeat)
    #[arg(long = "tag", value_name = "TAG")]
    pub(crate) tags: Vec<String>,
    /// Only cases whose id holds this text (may repeat)
    #[arg(long = "filter", value_name = "TEXT")]
    pub(crate) filters: Vec<String>,
    /// Only the case with just this id (may repeat)
    #[arg(long = "case", value_name = "ID")]
    pub(crate) ids: Vec<String>,
}

impl SelectionArgs {
    pub(crate) fn selection(&self) -> Selection {
        let Self { langs, tags, filters, ids } = self.clone();
        Selection { langs, tags, filters, ids }
    }
}
