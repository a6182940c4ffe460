//! `harness test`.

use std::path::PathBuf;

use super::Outcome;
use crate::error::{Error, Result};

/// Run a suite of cases (the default command)
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Case files, or folders of them
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
}

pub(crate) fn execute(_args: &Args) -> Result<Outcome> {
    Err(Error::new("no case was selected"))
}
