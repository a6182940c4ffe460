//! `harness export`.

use std::path::PathBuf;

use facit_process::quoted_for_user as quote;
use facit_reports::counted;
use facit_suite::error::Result;
use facit_suite::files;

use super::Exit;
use crate::{languages, output};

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

pub(crate) fn execute(args: &Args) -> Result<Exit> {
    for id in &args.langs {
        languages::built_in(id)?;
    }
    let wanted = facit_conformance::FILES.iter().filter(|(path, _)| is_wanted(path, &args.langs));
    let files: Vec<_> = wanted.map(|&(path, contents)| (args.dir.join(path), contents)).collect();
    files::create_all(&files)?;
    let count = counted(files.len(), "file");
    let folder = args.dir.to_string_lossy();
    output::print(|out| writeln!(out, "Wrote {count}. Run them with: harness test {}", quote(&folder)))?;
    Ok(Exit::Success)
}

fn is_wanted(path: &str, langs: &[String]) -> bool {
    langs.is_empty() || path.split_once('/').is_none_or(|(folder, _)| langs.iter().any(|id| id == folder))
}
