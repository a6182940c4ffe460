//! Which implementations run which cases.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use facit_process::sandbox::Policy;
use facit_suite::Case;
use facit_suite::catalog::Catalog;
use facit_suite::config::ImplementationConfig;
use facit_suite::error::{Error, Result, choices};
use rayon::prelude::*;

use crate::execute::{External, Implementation, Kind};
use crate::settings::Settings;
use crate::validate;

/// The implementations that a run may use.
pub struct Implementations<'a> {
    catalog: &'a Catalog,
    externals: Vec<Arc<External>>,
    /// If not empty, the only ones to use.
    wanted: Vec<String>,
}

/// The cases to run, in order, and the implementations of each language among them.
pub struct Plan {
    pub cases: Vec<Case>,
    implementations: BTreeMap<Arc<str>, Vec<Implementation>>,
}

impl<'a> Implementations<'a> {
    /// All that are built in or `defined`.
    pub fn new(
        catalog: &'a Catalog,
        defined: BTreeMap<String, ImplementationConfig>,
        sandbox: Option<&Policy>,
    ) -> Self {
        let externals = defined.into_iter().map(|(name, it)| Arc::new(External::new(&name, it, sandbox.cloned())));
        Self { catalog, externals: externals.collect(), wanted: Vec::new() }
    }

    /// Keeps only those that are `wanted`, or all if none is.
    pub fn only(mut self, wanted: Vec<String>) -> Result<Self> {
        self.wanted = wanted;
        self.check_names()?;
        Ok(self)
    }

    /// Pairs `cases` with implementations, leaving out the languages that no wanted one runs.
    pub fn plan(&self, mut cases: Vec<Case>) -> Result<Plan> {
        let langs: BTreeSet<_> = cases.chunk_by(|a, b| a.lang == b.lang).map(|run| &run[0].lang).collect();
        let mut implementations: BTreeMap<_, _> = langs.into_iter().map(|id| (Arc::clone(id), self.of(id))).collect();
        let orphan = implementations.iter().find(|(_, found)| found.is_empty()).map(|(id, _)| Arc::clone(id));
        implementations.retain(|_, found| !found.is_empty());
        match orphan {
            Some(id) if self.wanted.is_empty() || implementations.is_empty() => return Err(self.none_of(&id)),
            Some(_) => cases.retain(|case| implementations.contains_key(&case.lang)),
            None => {}
        }
        Ok(Plan { cases, implementations })
    }

    /// Fails if a case is faulty. A mode or a step need only be one of some implementation, wanted or not.
    pub fn validate(&self, cases: &[Case], settings: &Settings) -> Result<()> {
        let recipes: Vec<_> = self.externals.iter().map(|it| (it, it.config.recipe())).collect();
        let fault_in = |case: &Case| {
            let own = recipes.iter().filter(|(it, _)| it.runs(&case.lang)).map(|(_, recipe)| recipe);
            validate::expectations(case, settings).and_then(|()| validate::names(case, own)).err()
        };
        cases.par_iter().find_map_first(fault_in).map_or(Ok(()), Err)
    }

    /// The wanted implementations of the language `id`, the built-in ones first.
    pub fn of(&self, id: &str) -> Vec<Implementation> {
        let built_in = self.catalog.built_in(id).into_iter().flat_map(Implementation::all_of);
        let externals = self.externals.iter().filter(|it| it.runs(id)).map(|it| {
            let kind = Kind::External { command: Arc::clone(it), extension: self.catalog.extension(id).into() };
            Implementation { name: Arc::clone(&it.name), kind }
        });
        let is_wanted =
            |it: &Implementation| self.wanted.is_empty() || self.wanted.iter().any(|name| **name == *it.name);
        built_in.chain(externals).filter(is_wanted).collect()
    }

    fn check_names(&self) -> Result<()> {
        let engines = self.catalog.built_ins().iter().flat_map(|language| language.engines()).copied();
        let known: BTreeSet<_> = engines.chain(self.externals.iter().map(|it| &*it.name)).collect();
        let Some(name) = self.wanted.iter().find(|name| !known.contains(name.as_str())) else { return Ok(()) };
        Err(Error::new(format!("unknown implementation `{name}`")).help(choices(name, "implementations", known)))
    }

    fn none_of(&self, id: &str) -> Error {
        if self.wanted.is_empty() {
            let help = "give one with --cmd, or with an [implementation.NAME] table in harness.toml";
            return Error::new(format!("there is no implementation of {id}")).help(help);
        }
        Error::new(format!("no selected case is in a language of {}", self.wanted.join(" or ")))
            .help("`harness languages` shows what each implementation runs")
    }
}

impl Plan {
    pub fn implementations_of(&self, case: &Case) -> &[Implementation] {
        self.implementations.get(&case.lang).map_or(&[], Vec::as_slice)
    }

    pub fn has_language(&self, id: &str) -> bool {
        self.implementations.contains_key(id)
    }

    /// The number of results that `cases` give.
    pub fn count<'a>(&self, cases: impl IntoIterator<Item = &'a Case>) -> usize {
        cases.into_iter().map(|case| self.implementations_of(case).len()).sum()
    }

    /// Each command once.
    pub fn externals(&self) -> impl Iterator<Item = &External> {
        let commands = self.implementations.values().flatten().filter_map(|it| match &it.kind {
            Kind::External { command, .. } => Some((&it.name, &**command)),
            Kind::BuiltIn { .. } => None,
        });
        commands.collect::<BTreeMap<_, _>>().into_values()
    }
}
