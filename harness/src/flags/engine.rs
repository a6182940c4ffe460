//! The flags that `run` and `repl` share.

use facit_language::{Language, Options};
use facit_suite::error::{Error, Result, choices};

use super::limits::LimitArgs;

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
        options.limits = self.limits.applied_to(options.limits);
        if let Some(name) = &self.engine {
            let engines = language.engines();
            options.engine = engines.iter().position(|engine| engine == name).ok_or_else(|| {
                Error::new(format!("unknown engine `{name}`")).help(choices(name, "engines", engines.iter().copied()))
            })?;
        }
        Ok(options)
    }
}
