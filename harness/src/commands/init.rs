//! `harness init`.

use std::path::{Path, PathBuf};

use facit_suite::error::Result;
use facit_suite::{CONFIG_FILE, files, schema};
use shell_words::quote;

use super::Exit;
use crate::output;

const EXAMPLES: &str = "\
Example:
  harness init
  harness";

const FILES: [(&str, &str); 4] = [
    (CONFIG_FILE, include_str!("../../templates/config.toml")),
    ("tests/first.toml", include_str!("../../templates/first.toml")),
    (".schemas/case.schema.json", schema::CASE),
    (".schemas/config.schema.json", schema::CONFIG),
];

/// Start a suite: a configuration and some cases that pass at once
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Where to start it; no file there is overwritten [default: the current folder]
    dir: Option<PathBuf>,
}

pub(crate) fn execute(args: &Args) -> Result<Exit> {
    let dir = args.dir.as_deref().unwrap_or(Path::new(""));
    let files = FILES.map(|(name, text)| (dir.join(name), text.as_bytes()));
    files::create_all(&files)?;
    let enter = args.dir.as_ref().map(|dir| format!("cd {} && ", quote(&dir.to_string_lossy()))).unwrap_or_default();
    output::print(|out| {
        for (path, _) in files.iter() {
            writeln!(out, "Wrote {}", path.display())?;
        }
        writeln!(out, "Run the cases with: {enter}harness")?;
        writeln!(out, "Then put your own language and command in {}.", CONFIG_FILE)
    })?;
    Ok(Exit::Success)
}
