//! `harness init`.

use std::path::{Path, PathBuf};

use facit_process::quoted_for_user as quote;
use facit_suite::error::{Printable, Result};
use facit_suite::readers::guess::Guess;
use facit_suite::write::string;
use facit_suite::{CONFIG_FILE, files, schema};

use super::Exit;
use crate::output;

const EXAMPLES: &str = "\
Example:
  harness init
  harness";

/// The system's own shell stands in for a language.
const EXAMPLE: [(&str, &str); 2] = if cfg!(windows) {
    [
        (CONFIG_FILE, include_str!("../../templates/windows/config.toml")),
        ("tests/first.toml", include_str!("../../templates/windows/first.toml")),
    ]
} else {
    [
        (CONFIG_FILE, include_str!("../../templates/config.toml")),
        ("tests/first.toml", include_str!("../../templates/first.toml")),
    ]
};
const SCHEMAS: [(&str, &str); 2] =
    [(".schemas/case.schema.json", schema::CASE), (".schemas/config.schema.json", schema::CONFIG)];

/// Start a suite: a configuration for the tests that are there, or else with some cases that pass at once
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Where to start it; no file there is overwritten [default: the current folder]
    dir: Option<PathBuf>,
}

pub(crate) fn execute(args: &Args) -> Result<Exit> {
    let dir = args.dir.as_deref().unwrap_or(Path::new(""));
    let found = found_tests(dir)?;
    let config = configuration_for(&found);
    let own = if found.is_empty() { &EXAMPLE[..] } else { &[(CONFIG_FILE, &*config)] };
    let files: Vec<_> = own.iter().chain(&SCHEMAS).map(|(name, text)| (dir.join(name), text.as_bytes())).collect();
    files::create_all(&files)?;
    let enter = args.dir.as_ref().map(|dir| format!("cd {} && ", quote(&dir.to_string_lossy()))).unwrap_or_default();
    output::print(|out| {
        for (path, _) in files.iter() {
            writeln!(out, "Wrote {}", path.display())?;
        }
        for (folder, guess) in &found {
            writeln!(
                out,
                "The tests in {} are read as {}.",
                Printable(&folder.to_string_lossy()),
                guess.reader.name()
            )?;
        }
        if found.iter().any(|(_, guess)| !guess.reader.brings_commands()) {
            return writeln!(
                out,
                "Put your command in {CONFIG_FILE}, or run them with: {enter}harness --cmd \"PROGRAM {{file}}\""
            );
        }
        writeln!(out, "Run the cases with: {enter}harness")?;
        if found.is_empty() {
            writeln!(out, "Then put your own language and command in {CONFIG_FILE}.")?;
        }
        Ok(())
    })?;
    Ok(Exit::Success)
}

/// The folders in `dir` that are named as if they held tests, and do in a format that a reader knows.
fn found_tests(dir: &Path) -> Result<Vec<(PathBuf, Guess)>> {
    let entries = std::fs::read_dir(Path::new(".").join(dir)).into_iter().flatten().flatten();
    let mut names: Vec<_> = entries.filter(|entry| entry.path().is_dir()).map(|entry| entry.file_name()).collect();
    names.sort();
    let mut found = Vec::new();
    for name in names {
        let lower = name.to_string_lossy().to_lowercase();
        if !lower.starts_with('.') && (lower.contains("test") || ["t", "spec", "cases"].contains(&&*lower)) {
            found.extend(Guess::in_folder(&dir.join(&name))?.map(|guess| (name.into(), guess)));
        }
    }
    Ok(found)
}

fn configuration_for(found: &[(PathBuf, Guess)]) -> String {
    let mut text = "#:schema .schemas/config.schema.json\n".to_owned();
    for (folder, guess) in found {
        text += &format!("\n{}", guess.table(folder, Some(guess.lang())));
    }
    if let Some((_, guess)) = found.iter().find(|(_, guess)| !guess.reader.brings_commands()) {
        text += &format!(
            "\n# [implementation.mine]\n# lang = {}\n# command = \"PROGRAM {{file}}\"\n",
            string(guess.lang())
        );
    }
    text
}
