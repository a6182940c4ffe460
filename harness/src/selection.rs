//! The flags that say which cases a command is about.

use std::collections::BTreeSet;
use std::path::PathBuf;

use crate::catalog::Catalog;
use crate::config::Config;
use crate::error::{Error, Result, choices, did_you_mean};
use crate::suite::{self, Case, Location, Suite};
use crate::units::parse_mebibytes;

/// Where the suite is.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = None::<&str>)]
pub(crate) struct SuiteArgs {
    /// Case files, or folders of them [default: the configured suite, else ./conformance, else the embedded one]
    #[arg(value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    /// The configuration [default: harness.toml, here or in a folder above]
    #[arg(long, value_name = "FILE")]
    pub(crate) config: Option<PathBuf>,
    /// The size of a case file [default: 64]
    #[arg(long, value_name = "MIB", value_parser = parse_mebibytes, help_heading = "Limits")]
    pub(crate) max_case_file: Option<usize>,
}

impl SuiteArgs {
    pub(crate) fn config(&self) -> Result<Config> {
        Config::find(self.config.as_deref())
    }

    pub(crate) fn location(&self, config: &Config) -> Result<Location> {
        Location::choose(&self.paths, config)
    }

    pub(crate) fn max_case_file(&self) -> usize {
        self.max_case_file.unwrap_or(suite::MAX_CASE_FILE)
    }
}

/// Which of its cases are wanted. A case must suit every flag that is given, and any one value of a repeated flag.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Selection")]
pub(crate) struct Selection {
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

impl Selection {
    /// Reads the suite and keeps the cases that are wanted, of which there must be some.
    pub(crate) fn load(&self, location: &Location, catalog: &Catalog, max_case_file: usize) -> Result<Suite> {
        self.langs.iter().try_for_each(|id| catalog.resolve(id).map(drop))?;
        let mut suite = Suite::load(location, catalog, max_case_file)?;
        if !suite.cases.iter().any(|case| self.wants(case)) {
            return Err(self.nothing_in(&suite.cases, location));
        }
        suite.cases.retain(|case| self.wants(case));
        Ok(suite)
    }

    /// Whether every case of a selected language is wanted.
    pub(crate) fn takes_whole_languages(&self) -> bool {
        self.tags.is_empty() && self.filters.is_empty() && self.ids.is_empty()
    }

    fn wants(&self, case: &Case) -> bool {
        let any = |values: &[String], suits: &dyn Fn(&String) -> bool| values.is_empty() || values.iter().any(suits);
        any(&self.langs, &|id| **id == *case.lang)
            && any(&self.tags, &|tag| case.tags.contains(tag))
            && any(&self.filters, &|text| case.id.contains(text))
            && any(&self.ids, &|id| *id == case.id)
    }

    fn nothing_in(&self, cases: &[Case], location: &Location) -> Error {
        let flags = [("lang", &self.langs), ("tag", &self.tags), ("filter", &self.filters), ("case", &self.ids)];
        let given = flags.iter().flat_map(|(flag, values)| values.iter().map(move |value| format!("--{flag} {value}")));
        let given = given.collect::<Vec<_>>().join(" ");
        Error::new(format!("no case in {location} is selected by {given}")).help(self.advice(cases))
    }

    fn advice(&self, cases: &[Case]) -> String {
        let langs: BTreeSet<_> = cases.iter().map(|case| &*case.lang).collect();
        let tags: BTreeSet<_> = cases.iter().flat_map(|case| &case.tags).map(String::as_str).collect();
        if let Some(id) = self.langs.iter().find(|id| !langs.contains(id.as_str())) {
            return choices(id, "languages of its cases", langs);
        }
        if let Some(tag) = self.tags.iter().find(|tag| !tags.contains(tag.as_str())) {
            return choices(tag, "tags", tags);
        }
        let slip = self.ids.iter().find_map(|id| did_you_mean(id, cases.iter().map(|case| &*case.id)));
        slip.unwrap_or_else(|| "`harness test --list` shows the ids of the cases".to_owned())
    }
}
