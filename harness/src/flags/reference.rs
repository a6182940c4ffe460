//! The flag that says which implementation is right.

use std::path::Path;
use std::sync::Arc;

use facit_engine::execute::{External, Implementation, Kind};
use facit_engine::settings::Settings;
use facit_fuzz::Referee;
use facit_suite::catalog::Catalog;
use facit_suite::config::{Config, ImplementationConfig};
use facit_suite::error::{Error, Result};
use facit_suite::recipe::Recipe;

use super::implementations::ImplementationArgs;

const REFERENCE: &str = "reference";

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Implementations")]
pub(crate) struct ReferenceArgs {
    /// The command that is right, or the name of a configured implementation [default: a built-in language's own]
    #[arg(long = "reference", value_name = "COMMAND")]
    pub(crate) command: Option<String>,
}

/// The language whose implementations are to be compared.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(crate) lang: &'a str,
    pub(crate) catalog: &'a Catalog,
    /// One of its programs, whose extension serves if the language has none of its own.
    pub(crate) sample: Option<&'a Path>,
}

impl ReferenceArgs {
    /// The reference and the others that `flags` choose, built and ready to run.
    pub(crate) fn referee(
        &self,
        subject: Subject<'_>,
        flags: &ImplementationArgs,
        config: &Config,
        settings: Settings,
    ) -> Result<Referee> {
        let mut reference = self.reference(subject, flags, config)?;
        let mut tested = flags.implementations(config, subject.catalog, Vec::new())?.of(subject.lang);
        tested.retain(|it| it.name != reference.name);
        if tested.iter().any(Implementation::is_command) {
            tested.retain(Implementation::is_command);
        }
        if tested.is_empty() {
            let error =
                Error::new(format!("there is no implementation of {} to hold against the reference", subject.lang));
            return Err(error.help("give yours, as in --cmd \"./lox {file}\""));
        }
        for implementation in [&mut reference].into_iter().chain(&mut tested) {
            if let Kind::External { command, extension } = &mut implementation.kind {
                command.prepare(&settings, |news| eprintln!("{news}"))?;
                *extension = subject.extension();
            }
        }
        Ok(Referee { reference, tested, settings })
    }

    fn reference(&self, subject: Subject<'_>, flags: &ImplementationArgs, config: &Config) -> Result<Implementation> {
        let Subject { lang, catalog, .. } = subject;
        let mut engines = catalog.built_in(lang).into_iter().flat_map(Implementation::all_of);
        let Some(command) = &self.command else {
            let missing = || Error::new(format!("{lang} is not built in, so nothing says what is right"));
            return engines
                .next()
                .ok_or_else(|| missing().help("add an implementation that is, as in --reference \"./clox {file}\""));
        };
        if let Some(engine) = engines.find(|engine| *engine.name == **command) {
            return Ok(engine);
        }
        let recipe = Recipe { command: Some(command.clone()), ..flags.overrides() };
        let (name, own) = match config.implementation.get(command) {
            Some(configured) => (command.as_str(), configured.clone()),
            None => (REFERENCE, ImplementationConfig::new(None, recipe)),
        };
        // A mutant may do anything, whoever runs it.
        let policy = flags.sandbox.then(|| flags.sandbox_flags.policy(Vec::new()));
        let command = Arc::new(External::new(name, own, policy));
        Ok(Implementation { name: name.into(), kind: Kind::External { command, extension: String::new() } })
    }
}

impl Subject<'_> {
    fn extension(&self) -> String {
        let known = self.catalog.extension(self.lang);
        let own = self.sample.and_then(Path::extension).and_then(|it| it.to_str()).filter(|_| known == self.lang);
        own.unwrap_or(known).to_owned()
    }
}
