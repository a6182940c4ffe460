//! `harness schema`.

use facit_suite::error::Result;
use facit_suite::schema;

use super::Exit;
use crate::output;

/// Print a JSON Schema, with which an editor completes and checks keys
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  harness schema case > case.schema.json")]
pub(crate) struct Args {
    file: Kind,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Kind {
    /// A case file
    Case,
    /// harness.toml
    Config,
}

pub(crate) fn execute(args: &Args) -> Result<Exit> {
    let text = match args.file {
        Kind::Case => schema::CASE,
        Kind::Config => schema::CONFIG,
    };
    output::print(|out| out.write_all(text.as_bytes()))?;
    Ok(Exit::Success)
}
