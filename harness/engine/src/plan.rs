//! Which implementations run which cases.

use std::collections::{BTreeMap, BTreeSet};
use std::slice;
use std::sync::Arc;

use facit_process::Variables;
use facit_process::sandbox::Policy;
use facit_suite::Case;
use facit_suite::catalog::Catalog;
use facit_suite::config::ImplementationConfig;
use facit_suite::error::{Error, Result, choices};
use facit_suite::script::Script;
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
    /// For the cases that bring their own commands.
    script_variables: Variables,
}

/// The cases to run, in order, and the implementations of each language among them.
pub struct Plan {
    pub cases: Vec<Case>,
    implementations: BTreeMap<Arc<str>, Vec<Implementation>>,
    /// One for each tool whose tests bring their own commands.
    scripts: Vec<Implementation>,
}

impl<'a> Implementations<'a> {
    /// All that are built in or `defined`.
    pub fn new(
        catalog: &'a Catalog,
        defined: BTreeMap<String, ImplementationConfig>,
        sandbox: Option<&Policy>,
    ) -> Self {
        let externals =
            defined.into_iter().map(|(name, it)| Arc::new(External::new(&name, it, sandbox.map(Policy::anew))));
        Self { catalog, externals: externals.collect(), wanted: Vec::new(), script_variables: Variables::new() }
    }

    /// Keeps only those that are `wanted`, or all if none is.
    pub fn only(mut self, wanted: Vec<String>) -> Result<Self> {
        self.wanted = wanted;
        self.check_names()?;
        Ok(self)
    }

    /// Gives `variables` to the cases that bring their own commands.
    #[must_use]
    pub fn with_script_variables(self, variables: Variables) -> Self {
        Self { script_variables: variables, ..self }
    }

    /// Pairs `cases` with implementations, leaving out the languages that no wanted one runs.
    pub fn plan(&self, mut cases: Vec<Case>) -> Result<Plan> {
        let tools: BTreeSet<_> = cases.iter().filter_map(|case| Some(case.script.as_ref()?.tool)).collect();
        let of_tool =
            |tool: &str| Implementation { name: tool.into(), kind: Kind::Script(self.script_variables.clone()) };
        let scripts: Vec<_> = tools.iter().filter(|tool| self.wants(tool)).map(|tool| of_tool(tool)).collect();
        let runs = cases.chunk_by(|a, b| a.lang == b.lang && a.script.is_some() == b.script.is_some());
        let langs: BTreeSet<_> = runs.filter(|run| run[0].script.is_none()).map(|run| &run[0].lang).collect();
        let mut implementations: BTreeMap<_, _> = langs.into_iter().map(|id| (Arc::clone(id), self.of(id))).collect();
        let orphan = implementations.iter().find(|(_, found)| found.is_empty()).map(|(id, _)| Arc::clone(id));
        implementations.retain(|_, found| !found.is_empty());
        if let Some(id) = orphan.as_ref().filter(|_| self.wanted.is_empty()) {
            return Err(self.none_of(id));
        }
        let mut plan = Plan { cases: Vec::new(), implementations, scripts };
        if orphan.is_some() || plan.scripts.len() < tools.len() {
            cases.retain(|case| !plan.implementations_of(case).is_empty());
            if cases.is_empty() {
                return Err(self.none_of(""));
            }
        }
        plan.cases = cases;
        Ok(plan)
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
        built_in.chain(externals).filter(|it| self.wants(&it.name)).collect()
    }

    fn wants(&self, name: &str) -> bool {
        self.wanted.is_empty() || self.wanted.iter().any(|wanted| wanted == name)
    }

    fn check_names(&self) -> Result<()> {
        let engines = self.catalog.built_ins().iter().flat_map(|language| language.engines()).copied();
        let known: BTreeSet<_> = engines.chain(self.externals.iter().map(|it| &*it.name)).collect();
        let Some(name) =
            self.wanted.iter().find(|name| !known.contains(name.as_str()) && !Script::TOOLS.contains(&name.as_str()))
        else {
            return Ok(());
        };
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
        match &case.script {
            Some(script) => self.scripts.iter().find(|it| *it.name == *script.tool).map_or(&[], slice::from_ref),
            None => self.implementations.get(&case.lang).map_or(&[], Vec::as_slice),
        }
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
            Kind::BuiltIn { .. } | Kind::Script(_) => None,
        });
        commands.collect::<BTreeMap<_, _>>().into_values()
    }
}
