//! The flags that say which implementations run.

use std::collections::BTreeMap;
use std::path::PathBuf;

use facit_engine::plan::Implementations;
use facit_process::Canonical;
use facit_process::sandbox::{self, Policy};
use facit_suite::Location;
use facit_suite::catalog::Catalog;
use facit_suite::config::{CMD, Config, ImplementationConfig};
use facit_suite::error::{Error, Result};
use facit_suite::recipe::Recipe;

use super::recipe::RecipeArgs;
use super::sandbox::SandboxArgs;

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
    #[command(flatten)]
    pub(crate) recipe_flags: RecipeArgs,
    /// Confine commands and builds, as `grade` does
    #[arg(long)]
    pub(crate) sandbox: bool,
    #[command(flatten)]
    pub(crate) sandbox_flags: SandboxArgs,
}

impl ImplementationArgs {
    /// The languages that these implementations may be asked to run, of which `--lang` has named `langs`.
    pub(crate) fn catalog(&self, config: &Config, location: &Location, langs: &[String]) -> Catalog {
        let catalog = location.completed(config.catalog());
        if self.cmd.is_some() || config.command.is_some() { catalog.open_to(langs) } else { catalog }
    }

    /// Under `--sandbox`, no command can read `secrets`.
    pub(crate) fn implementations<'a>(
        &self,
        config: &Config,
        catalog: &'a Catalog,
        secrets: Vec<PathBuf>,
    ) -> Result<Implementations<'a>> {
        self.check()?;
        let policy = if self.sandbox { Some(self.policy(config, secrets)?) } else { None };
        let all = Implementations::new(catalog, self.defined(config), policy.as_ref());
        all.with_script_variables(self.overrides().env).only(self.wanted(config))
    }

    /// The commands that a run may use.
    pub(crate) fn commands(&self, config: &Config) -> Vec<ImplementationConfig> {
        let wanted = self.wanted(config);
        let mut defined = self.defined(config);
        defined.retain(|name, _| wanted.is_empty() || wanted.contains(name));
        defined.into_values().collect()
    }

    /// What the flags say of the implementation `cmd`.
    pub(crate) fn recipe(&self) -> Recipe {
        self.recipe_flags.recipe(self.cmd.as_ref(), self.build.as_ref())
    }

    /// What they say of every implementation.
    pub(crate) fn overrides(&self) -> Recipe {
        let Recipe { cwd, env, .. } = self.recipe();
        Recipe { cwd, env, ..Recipe::default() }
    }

    fn check(&self) -> Result<()> {
        let recipe = self.recipe();
        if recipe.command.is_none() && recipe.commands().next().is_some() {
            let help = "add the command that runs a program, as in --cmd \"{out}\"";
            return Err(Error::new("--compile, --step and --mode belong to --cmd").help(help));
        }
        recipe.check().map_err(|(_, error)| error)
    }

    fn defined(&self, config: &Config) -> BTreeMap<String, ImplementationConfig> {
        let mut defined = BTreeMap::new();
        for (name, it) in &config.implementation {
            let overridden = ImplementationConfig::new(it.lang.clone(), self.overrides().or(it.recipe()));
            defined.insert(name.clone(), ImplementationConfig { dir: it.dir.clone(), ..overridden });
        }
        if self.cmd.is_some() {
            // The file's build is for the file's command.
            let recipe = self.recipe().or(Recipe { build: None, ..config.recipe() });
            defined.insert(CMD.to_owned(), ImplementationConfig::new(None, recipe));
        }
        defined
    }

    fn wanted(&self, config: &Config) -> Vec<String> {
        let mut wanted = self.names.clone();
        let has_only_its_own = config.command.is_some() && config.implementation.len() == 1;
        if self.cmd.is_some() || (wanted.is_empty() && has_only_its_own) {
            wanted.push(CMD.to_owned());
        }
        wanted
    }

    /// A command can read its own folder even inside a hidden one, so there each case file is hidden by name.
    fn policy(&self, config: &Config, mut secrets: Vec<PathBuf>) -> Result<Policy> {
        sandbox::check(self.sandbox_flags.isolation)?;
        let mut dirs: Vec<_> = self.commands(config).iter().filter_map(|it| it.dir.canonical().ok()).collect();
        dirs.retain(|dir| secrets.iter().any(|secret| dir.starts_with(secret)));
        secrets.extend(dirs.iter().flat_map(|dir| facit_suite::walk(dir)).flatten());
        Ok(self.sandbox_flags.policy(secrets))
    }
}
