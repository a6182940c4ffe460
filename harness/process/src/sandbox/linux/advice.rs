//! Telling a user which `--allow-read` would let a toolchain in.

use std::env;
use std::path::{Path, PathBuf};

use super::view::{Standing, View};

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
    let tail = &stderr[stderr.len().saturating_sub(BYTES_READ)..];
    let text = String::from_utf8_lossy(tail);
    for line in text.lines().filter(|line| is_complaint(line)) {
        for word in line.split(ends_word) {
            if let Some(denied) = denied_file(view, word) {
                return Some(format!("the sandbox denies {}; {}", denied.display(), on(view, &denied)));
            }
        }
    }
    None
}

fn is_complaint(line: &str) -> bool {
    let line = line.to_lowercase();
    COMPLAINTS.iter().any(|words| line.contains(words))
}

fn ends_word(sign: char) -> bool {
    sign.is_whitespace() || "'\"`:,()".contains(sign)
}

/// The file that `word` names, as a path or as a command, if only the sandbox stands in the way.
fn denied_file(view: &View, word: &str) -> Option<PathBuf> {
    let candidates = crate::candidates(word.as_ref(), Path::new("/nonexistent"));
    let outside = candidates.iter().all(|path| path.is_file() && view.standing(path) == Standing::Outside);
    if outside { candidates.into_iter().next() } else { None }
}

fn flags(view: &View, file: &Path) -> String {
    let file = file.canonicalize().unwrap_or_else(|_| file.to_owned());
    let toolchain = toolchain_of(&file);
    let mut needed = vec![toolchain.to_owned()];
    // What is in `~/.cargo/bin` only passes the work on.
    let rustup = toolchain.with_file_name(".rustup");
    if toolchain.ends_with(".cargo") && rustup.exists() {
        needed.push(rustup);
    }
    let mut flags = Vec::new();
    for folder in needed {
        if !view.admits(&folder) {
            flags.push(format!("--allow-read {}", shell_words::quote(&folder.to_string_lossy())));
        }
    }
    flags.join(" ")
}

/// A guess at the folder that holds all of the toolchain that `file` is in.
fn toolchain_of(file: &Path) -> &Path {
    let home = env::home_dir().unwrap_or_default();
    let is_dotted = |folder: &&Path| folder.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let dotted = file.ancestors().filter(is_dotted).find(|folder| folder.parent() == Some(&home));
    let folder = file.parent().unwrap_or(file);
    let prefix = if folder.ends_with("bin") { folder.parent() } else { None };
    for guess in [dotted, prefix, Some(folder)].into_iter().flatten() {
        let holds_home = home.starts_with(guess);
        if !holds_home {
            return guess;
        }
    }
    file
}
