//! Telling a user which `--allow-read` would let a toolchain in.

use std::env;
use std::path::{Path, PathBuf};

use super::view::{Standing, View};
use crate::process;

/// How shells, loaders and run-times say that they missed something, in lower case.
const COMPLAINTS: [&str; 4] = ["permission denied", "not found", "no such file", "eacces"];
const BYTES_READ: usize = 2048;

pub(super) fn on(view: &View, program: &Path) -> String {
    if view.standing(program) == Standing::Hidden {
        return "the harness, the suite and the results are always hidden from a sandboxed command".to_owned();
    }
    format!("if it is part of a toolchain, admit that with {}", flags(view, program))
}

pub(super) fn explain(view: &View, stderr: &[u8]) -> Option<String> {
    let text = String::from_utf8_lossy(&stderr[stderr.len().saturating_sub(BYTES_READ)..]);
    let complaints = text.lines().filter(|line| COMPLAINTS.iter().any(|words| line.to_lowercase().contains(words)));
    let mut words = complaints.flat_map(|line| line.split(|c: char| c.is_whitespace() || "'\"`:,()".contains(c)));
    let denied = words.find_map(|word| denied_file(view, word))?;
    Some(format!("the sandbox denies {}; {}", denied.display(), on(view, &denied)))
}

/// The file that `word` names, as a path or as a command, if only the sandbox stands in the way.
fn denied_file(view: &View, word: &str) -> Option<PathBuf> {
    let candidates = process::candidates(word.as_ref(), Path::new("/nonexistent"));
    let outside = candidates.iter().all(|path| path.is_file() && view.standing(path) == Standing::Outside);
    candidates.into_iter().next().filter(|_| outside)
}

fn flags(view: &View, file: &Path) -> String {
    let folder = toolchain_of(&file.canonicalize().unwrap_or_else(|_| file.to_owned()));
    // What is in `~/.cargo/bin` only passes the work on.
    let rustup = Some(folder.with_file_name(".rustup")).filter(|path| folder.ends_with(".cargo") && path.exists());
    let needed = [folder].into_iter().chain(rustup).filter(|folder| !view.admits(folder));
    let flag = |folder: PathBuf| format!("--allow-read {}", shell_words::quote(&folder.to_string_lossy()));
    needed.map(flag).collect::<Vec<_>>().join(" ")
}

/// A guess at the folder that holds all of the toolchain that `file` is in.
fn toolchain_of(file: &Path) -> PathBuf {
    let home = env::home_dir().unwrap_or_default();
    let is_dotted = |folder: &&Path| folder.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let dotted = file.ancestors().filter(is_dotted).find(|folder| folder.parent() == Some(&home));
    let folder = file.parent().unwrap_or(file);
    let prefix = folder.parent().filter(|_| folder.ends_with("bin"));
    [dotted, prefix, Some(folder)].into_iter().flatten().find(|guess| !home.starts_with(guess)).unwrap_or(file).into()
}
