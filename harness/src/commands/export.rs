//! `harness export`.

use std::fs;
use std::path::{Path, PathBuf};

use super::Outcome;
use crate::builtin;
use crate::error::{Error, Result};
use crate::files;
use crate::output::{self, counted};
use crate::rerun::quoted;

const EXAMPLES: &str = "\
Example:
  harness export course --lang openj
  harness course --lang openj";

/// Write the embedded suite to a folder, to weight, hide and extend its cases
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The folder; no file in it is overwritten
    dir: PathBuf,
    /// Only this language's folder, and the rules that all share (may repeat)
    #[arg(long = "lang", value_name = "ID")]
    langs: Vec<String>,
}

pub(crate) fn execute(args: &Args) -> Result<Outcome> {
    args.langs.iter().try_for_each(|id| builtin::language(id).map(drop))?;
    let wanted = facit_conformance::FILES.iter().filter(|(path, _)| is_wanted(path, &args.langs));
    let files: Vec<_> = wanted.map(|&(path, contents)| (args.dir.join(path), contents)).collect();
    files.iter().try_for_each(|(path, contents)| check_free(path, contents))?;
    files.iter().filter(|(path, _)| !path.exists()).try_for_each(|(path, contents)| files::replace(path, contents))?;
    let (count, folder) = (counted(files.len(), "file"), args.dir.to_string_lossy());
    output::print(|out| writeln!(out, "Wrote {count}. Run them with: harness test {}", quoted(&folder)))?;
    Ok(Outcome::Success)
}

fn is_wanted(path: &str, langs: &[String]) -> bool {
    langs.is_empty() || path.split_once('/').is_none_or(|(folder, _)| langs.iter().any(|id| id == folder))
}

/// A file that is there already must be the very one that would be written.
fn check_free(path: &Path, contents: &[u8]) -> Result<()> {
    if path.symlink_metadata().is_err() || fs::read(path).is_ok_and(|present| present == contents) {
        return Ok(());
    }
    Err(Error::new(format!("{} is in the way, so nothing was written", path.display())).help("name a new folder"))
}
