//! Which cases of a suite are wanted.

use std::collections::BTreeSet;
use std::path::Path;

use facit_reports::composed;

use crate::case::Case;
use crate::catalog::Catalog;
use crate::error::{Error, Result, choices, did_you_mean};
use crate::load::Suite;
use crate::location::Location;
use crate::make::LoadOptions;

/// A case must suit every list that is not empty, and any one value in it.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    pub langs: Vec<String>,
    pub tags: Vec<String>,
    /// Parts of ids.
    pub filters: Vec<String>,
    pub ids: Vec<String>,
}

impl Selection {
    /// Reads the suite and keeps the cases that are wanted, of which there must be some.
    pub fn load(&self, location: &Location, catalog: &Catalog, options: impl Into<LoadOptions>) -> Result<Suite> {
        self.check_languages(catalog)?;
        self.narrow(Suite::load(location, catalog, options)?, location)
    }

    pub fn check_languages(&self, catalog: &Catalog) -> Result<()> {
        for id in &self.langs {
            catalog.resolve(id)?;
        }
        Ok(())
    }

    /// Keeps the cases that are wanted, of which there must be some.
    pub fn narrow(&self, mut suite: Suite, location: &Location) -> Result<Suite> {
        if !suite.cases.iter().any(|case| self.wants(case)) {
            return Err(self.nothing_in(&suite.cases, location));
        }
        suite.cases.retain(|case| self.wants(case));
        Ok(suite)
    }

    /// Whether every case of a selected language is wanted.
    pub fn takes_whole_languages(&self) -> bool {
        self.tags.is_empty() && self.filters.is_empty() && self.ids.is_empty()
    }

    fn wants(&self, case: &Case) -> bool {
        let any = |values: &[String], suits: &dyn Fn(&String) -> bool| values.is_empty() || values.iter().any(suits);
        any(&self.langs, &|id| **id == *case.lang)
            && any(&self.tags, &|tag| case.tags.contains(tag))
            && any(&self.filters, &|text| composed(&case.id).contains(&*composed(text)))
            && any(&self.ids, &|id| composed(id) == composed(&case.id))
    }

    fn nothing_in(&self, cases: &[Case], location: &Location) -> Error {
        let flags = [("lang", &self.langs), ("tag", &self.tags), ("filter", &self.filters), ("case", &self.ids)];
        let given = flags.iter().flat_map(|(flag, values)| values.iter().map(move |value| format!("--{flag} {value}")));
        let given = given.collect::<Vec<_>>().join(" ");
        let mut advice = self.advice(cases);
        if matches!(location, Location::Embedded(_)) && Path::new("test").is_dir() {
            advice += "\n`test` is a command; for the folder, write `harness test/`";
        }
        Error::new(format!("no case in {location} is selected by {given}")).help(advice)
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
