//! Running a language inside this process: for a case, or for a person at a terminal.

mod captured;
mod editor;
mod panics;
mod session;
mod terminal;

pub(crate) use captured::capture;
pub(crate) use editor::converse_at_terminal;
use facit_language::{Language, Options};
pub(crate) use panics::guarded;
pub(crate) use terminal::{TerminalHost, show};

use crate::error::{Error, Result, choices};
use crate::languages::BUILT_IN;
use crate::limits::LimitArgs;

/// The flags that `run` and `repl` share.
#[derive(Debug, clap::Args)]
pub(crate) struct EngineArgs {
    /// The implementation: vm or tree [default: vm]
    #[arg(long, visible_alias = "impl", value_name = "NAME")]
    engine: Option<String>,
    /// Make random numbers repeatable; cases run with 0
    #[arg(long, value_name = "N")]
    pub(crate) seed: Option<u64>,
    #[command(flatten)]
    limits: LimitArgs,
}

impl EngineArgs {
    pub(crate) fn options(&self, language: &dyn Language) -> Result<Options> {
        let mut options = Options::default();
        options.limits = self.limits.limits();
        if let Some(name) = &self.engine {
            let engines = language.engines();
            options.engine = engines.iter().position(|engine| engine == name).ok_or_else(|| {
                Error::new(format!("unknown engine `{name}`")).help(choices(name, "engines", engines.iter().copied()))
            })?;
        }
        Ok(options)
    }
}

/// The built-in language that `--lang` names.
pub(crate) fn language(id: &str) -> Result<&'static dyn Language> {
    BUILT_IN.iter().copied().find(|language| language.id() == id).ok_or_else(|| {
        let ids = BUILT_IN.iter().map(|language| language.id());
        Error::new(format!("`{id}` is not a built-in language")).help(choices(id, "built-in languages", ids))
    })
}
