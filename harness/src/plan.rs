//! Which implementations run which cases.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use crate::catalog::Catalog;
use crate::config::{Config, ImplementationConfig};
use crate::error::{Error, Result, choices};
use crate::execute::{External, Implementation, Kind};
use crate::process::sandbox::{self, Policy};
use crate::suite::{self, Case};

/// The name of the implementation that `--cmd` defines.
const CMD: &str = "cmd";

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Implementations")]
pub(crate) struct ImplementationArgs {
    /// Only this implementation (may repeat); `harness languages` lists them
    #[arg(long = "impl", value_name = "NAME")]
    pub(crate) names: Vec<String>,
    #[arg(
        long,
        value_name = "COMMAND",
        help = "Test this command, alone unless --impl names more. It gets the program's path in place of {file}, or else last"
    )]
    pub(crate) cmd: Option<String>,
    /// Run this once, before the cases of --cmd
    #[arg(long, value_name = "COMMAND", requires = "cmd")]
    pub(crate) build: Option<String>,
    /// Confine commands and builds, as `grade` does
    #[arg(long)]
    pub(crate) sandbox: bool,
    #[command(flatten)]
    pub(crate) sandbox_flags: sandbox::Flags,
}

/// The implementations that a run may use.
pub(crate) struct Roster<'a> {
    catalog: &'a Catalog,
    externals: Vec<Arc<External>>,
    /// If not empty, the only ones to use.
    wanted: Vec<String>,
}

/// The cases to run, in order, and the implementations of each language among them.
pub(crate) struct Plan {
    pub(crate) cases: Vec<Case>,
    implementations: BTreeMap<Arc<str>, Vec<Implementation>>,
}

impl ImplementationArgs {
    /// The languages that these implementations may be asked to run, of which `--lang` has named `langs`.
    pub(crate) fn catalog(&self, config: &Config, langs: &[String]) -> Catalog {
        if self.cmd.is_some() { config.catalog().open_to(langs) } else { config.catalog() }
    }

    /// Under `--sandbox`, no command can read `secrets`.
    pub(crate) fn roster<'a>(
        &self,
        config: &Config,
        catalog: &'a Catalog,
        secrets: Vec<PathBuf>,
    ) -> Result<Roster<'a>> {
        let policy = self.sandbox.then(|| self.policy(config, secrets)).transpose()?;
        let roster = Roster { wanted: self.wanted(), ..Roster::new(catalog, self.defined(config), policy.as_ref()) };
        roster.check_names().map(|()| roster)
    }

    /// The commands that a run may use.
    pub(crate) fn commands(&self, config: &Config) -> Vec<ImplementationConfig> {
        let wanted = self.wanted();
        let defined = self.defined(config).into_iter();
        defined.filter(|(name, _)| wanted.is_empty() || wanted.contains(name)).map(|(_, it)| it).collect()
    }

    fn defined(&self, config: &Config) -> BTreeMap<String, ImplementationConfig> {
        let given = |command| ImplementationConfig { lang: None, build: self.build.clone(), command, dir: ".".into() };
        config
            .implementation
            .clone()
            .into_iter()
            .chain(self.cmd.clone().map(|it| (CMD.to_owned(), given(it))))
            .collect()
    }

    fn wanted(&self) -> Vec<String> {
        self.names.iter().cloned().chain(self.cmd.as_ref().map(|_| CMD.to_owned())).collect()
    }

    /// A command can read its own folder even inside a hidden one, so there each case file is hidden by name.
    fn policy(&self, config: &Config, mut secrets: Vec<PathBuf>) -> Result<Policy> {
        sandbox::check()?;
        let mut dirs: Vec<_> = self.commands(config).iter().filter_map(|it| it.dir.canonicalize().ok()).collect();
        dirs.retain(|dir| secrets.iter().any(|secret| dir.starts_with(secret)));
        secrets.extend(dirs.iter().flat_map(|dir| suite::walk(dir)).flatten());
        Ok(self.sandbox_flags.policy(secrets))
    }
}

impl<'a> Roster<'a> {
    /// All that are built in or `defined`.
    pub(crate) fn new(
        catalog: &'a Catalog,
        defined: BTreeMap<String, ImplementationConfig>,
        sandbox: Option<&Policy>,
    ) -> Self {
        let externals = defined.into_iter().map(|(name, it)| Arc::new(External::new(&name, it, sandbox.cloned())));
        Self { catalog, externals: externals.collect(), wanted: Vec::new() }
    }

    /// Pairs `cases` with implementations, leaving out the languages that no wanted one runs.
    pub(crate) fn plan(&self, mut cases: Vec<Case>) -> Result<Plan> {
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

    /// The wanted implementations of the language `id`, the built-in ones first.
    pub(crate) fn of(&self, id: &str) -> Vec<Implementation> {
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
    pub(crate) fn implementations_of(&self, case: &Case) -> &[Implementation] {
        self.implementations.get(&case.lang).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn has_language(&self, id: &str) -> bool {
        self.implementations.contains_key(id)
    }

    /// The number of results that `cases` give.
    pub(crate) fn count<'a>(&self, cases: impl IntoIterator<Item = &'a Case>) -> usize {
        cases.into_iter().map(|case| self.implementations_of(case).len()).sum()
    }

    /// Each command once.
    pub(crate) fn externals(&self) -> impl Iterator<Item = &External> {
        let commands = self.implementations.values().flatten().filter_map(|it| match &it.kind {
            Kind::External { command, .. } => Some((&it.name, &**command)),
            Kind::BuiltIn { .. } => None,
        });
        commands.collect::<BTreeMap<_, _>>().into_values()
    }
}
