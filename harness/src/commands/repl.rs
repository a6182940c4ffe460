//! `harness repl`.

use facit_suite::error::Result;

use super::Exit;
use crate::flags::engine::EngineArgs;
use crate::{languages, prompt};

const EXAMPLES: &str = "\
Examples:
  harness repl --lang dunder
  echo 6+7 | harness repl --lang openj";

/// Try a built-in language, one entry at a time
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The language; `harness languages` lists them
    #[arg(long, value_name = "ID")]
    lang: String,
    #[command(flatten)]
    engine: EngineArgs,
}

pub(crate) fn execute(args: &Args) -> Result<Exit> {
    let language = languages::built_in(&args.lang)?;
    let options = args.engine.options(language)?;
    prompt::converse_at_terminal(language, &options, args.engine.seed).map(Exit::success_if)
}
