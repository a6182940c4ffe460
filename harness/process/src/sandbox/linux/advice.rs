//! Naming what the sandbox has refused a command, from what the command printed.

use std::env;
use std::path::{Path, PathBuf};

use super::Sandbox;
use super::view::{Standing, View};
use crate::sandbox::Isolation;
use crate::{Finished, MIB};

// How shells, loaders and runtimes say what went wrong, in lower case.
const DENIED: [&str; 6] =
    ["permission denied", "read-only file system", "eacces", "erofs", "accessdenied", "is denied"];
const MISSING: [&str; 6] = ["not found", "no such file", "enoent", "nonexistent", "can't open", "does not exist"];
const OFFLINE: [&str; 11] = [
    "network is unreachable",
    "enetunreach",
    "name resolution",
    "could not resolve",
    "couldn't resolve",
    "eai_again",
    "unknownhost",
    "unknown host",
    "dial tcp",
    "unable to load the service index",
    "connection refused",
];
const SOCKETS: [&str; 5] = ["socket", "connect", "listen", "bind", "urlopen"];
const NO_PROCESS: [&str; 6] = [
    "cannot fork",
    "can't fork",
    "resource temporarily unavailable",
    "native thread",
    "can't start new thread",
    "failed to create new os thread",
];
/// Of each end of each stream.
const BYTES_READ: usize = 4096;

pub(super) fn on(view: &View, program: &Path) -> String {
    if view.standing(program) == Standing::Hidden {
        return "the harness, the suite and the results are always hidden from a sandboxed command".to_owned();
    }
    let file = program.canonicalize().unwrap_or_else(|_| program.to_owned());
    let folder = toolchain_of(&file).to_string_lossy();
    format!("if it is part of a toolchain, admit that with --allow-read {}", shell_words::quote(&folder))
}

pub(super) fn tells_of_denial(stream: &[u8]) -> bool {
    says(&ends_of(stream), &DENIED)
}

pub(super) fn explain(sandbox: &Sandbox, finished: &Finished, cwd: &Path) -> Option<String> {
    let text = ends_of(&finished.stderr) + "\n" + &ends_of(&finished.stdout);
    let Sandbox { policy, kernel, .. } = sandbox;
    let has_loopback = kernel.isolation == Isolation::Namespaces;
    let on_a_file = text.lines().find_map(|line| refused_file(sandbox, line, cwd));
    let is_denied = says(&text, &DENIED);
    on_a_file.or_else(|| {
        let wants_network = says(&text, &OFFLINE) || (!has_loopback && is_denied && says(&text, &SOCKETS));
        Some(if wants_network && !policy.has_network {
            let more = if has_loopback { "" } else { ", and no socket at all without the isolation `namespaces`" };
            format!("the sandbox allows no network{more}")
        } else if says(&text, &NO_PROCESS) {
            format!("the sandbox allows {} processes and threads; --max-processes raises the limit", policy.processes)
        } else if says(&text, &["file too large", "file size limit exceeded"]) {
            format!("the sandbox allows files of {} MiB; --max-file-size raises the limit", policy.file_size / MIB)
        } else if says(&text, &["no space left on device"]) {
            format!("the sandbox has room for {} MiB; --max-disk raises the limit", policy.disk / MIB)
        } else if says(&text, &["operation not permitted"]) {
            "the sandbox refuses changes to other processes, to owners and to what outlasts a command".to_owned()
        } else if is_denied && !has_loopback {
            "the sandbox lets a command write only in its own folder, in $HOME and in $TMPDIR".to_owned()
        } else {
            return None;
        })
    })
}

fn ends_of(stream: &[u8]) -> String {
    let (head, rest) = stream.split_at(stream.len().min(BYTES_READ));
    String::from_utf8_lossy(&[head, &rest[rest.len().saturating_sub(BYTES_READ)..]].concat()).into_owned()
}

fn says(text: &str, phrases: &[&str]) -> bool {
    let text = text.to_lowercase();
    phrases.iter().any(|phrase| text.contains(phrase))
}

fn refused_file(sandbox: &Sandbox, line: &str, cwd: &Path) -> Option<String> {
    let is_denied = says(line, &DENIED);
    if !is_denied && !says(line, &MISSING) {
        return None;
    }
    let view = &sandbox.view;
    let ends_word = |sign: char| sign.is_whitespace() || "'\"`‘’:,()".contains(sign);
    let mut words = line.split(ends_word).filter(|word| !word.is_empty());
    words.find_map(|word| {
        let path = named_by(word, cwd).filter(|path| !is_scratch(path))?;
        let shown = path.display();
        match view.standing(&path) {
            Standing::Hidden => Some(format!("the sandbox denies {shown}; {}", on(view, &path))),
            Standing::Outside if path.is_file() || (path.exists() && !is_denied && !is_private(sandbox, &path)) => {
                Some(format!("the sandbox denies {shown}; {}", on(view, &path)))
            }
            Standing::Outside if is_denied => {
                Some(format!("the sandbox denies {shown}; $TMPDIR is the place to write in"))
            }
            Standing::Readable
                if is_denied && word.contains('/') && !path.starts_with(&view.own) && !is_program(&path) =>
            {
                Some(format!("the sandbox denies writing to {shown}"))
            }
            _ => None,
        }
    })
}

/// A shell starts its complaint with its own path.
fn is_program(path: &Path) -> bool {
    path.is_file() && path.parent().is_some_and(|folder| folder.ends_with("bin"))
}

fn is_scratch(path: &Path) -> bool {
    crate::Scratch::root().is_ok_and(|root| path.starts_with(root))
}

fn is_private(sandbox: &Sandbox, path: &Path) -> bool {
    sandbox.private.iter().any(|(place, _)| place == path)
}

/// The path that `word` is, or the command.
fn named_by(word: &str, cwd: &Path) -> Option<PathBuf> {
    if word.len() > 1 && word.contains('/') && !word.starts_with("//") {
        return Some(crate::resolve(&cwd.join(word)));
    }
    crate::candidates(word.as_ref(), Path::new("/nonexistent")).into_iter().next().filter(|_| word != "harness")
}

/// A guess at the folder that holds all of the toolchain that `file` is in.
fn toolchain_of(file: &Path) -> &Path {
    let home = env::home_dir().unwrap_or_default();
    let folder = if file.is_dir() { file } else { file.parent().unwrap_or(file) };
    let prefix = folder.parent().filter(|_| folder.ends_with("bin"));
    prefix.into_iter().chain([folder]).find(|guess| !home.starts_with(guess)).unwrap_or(file)
}
