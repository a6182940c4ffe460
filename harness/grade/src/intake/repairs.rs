//! Making scripts start that were written on another system.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use facit_suite::files;
use walkdir::WalkDir;

use super::disk::{is_executable, make_executable, set_mode};
use super::names::is_vendored;
use super::tree::modified;

const LARGEST_TEXT: usize = 4 << 20;
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// The files in `folder` that are its author's own.
pub(super) fn own_entries(folder: &Path) -> impl Iterator<Item = walkdir::DirEntry> + use<> {
    let walk = WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter();
    walk.filter_entry(|entry| !(entry.file_type().is_dir() && is_vendored(entry.path()))).flatten()
}

/// What the plain file `path` holds, if that is text of a likely size.
pub(super) fn text_of(path: &Path) -> Option<Vec<u8>> {
    files::read_file_at_most(path, LARGEST_TEXT).ok().flatten().filter(|bytes| !bytes.contains(&0))
}

/// Takes Windows' line ends and byte-order mark out of every script, since Linux and its shells read them as part of
/// a word. Gives the names of those that had any.
pub(super) fn mend_scripts(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut mended = Vec::new();
    for entry in own_entries(folder).filter(|entry| entry.file_type().is_file()) {
        let is_for_a_shell = entry.path().extension().is_some_and(|extension| extension == "sh" || extension == "bash");
        if mend(entry.path(), is_for_a_shell)? {
            mended.push(entry.path().strip_prefix(folder).unwrap_or(entry.path()).to_owned());
        }
    }
    Ok(mended)
}

/// Lets `path` be started as a shell would start it. Says whether it had to be given a first line.
pub(super) fn make_startable(path: &Path) -> io::Result<bool> {
    if facit_process::is_for_windows(path) {
        return Ok(false);
    }
    make_executable(path)?;
    mend(path, true)?;
    match text_of(path) {
        Some(text) if !text.starts_with(b"#!") => {
            rewrite(path, &[b"#!/bin/sh\n", &text[..]].concat())?;
            Ok(true)
        }
        _ => Ok(false),
    }
}

fn mend(path: &Path, is_for_a_shell: bool) -> io::Result<bool> {
    let Some(text) = text_of(path) else { return Ok(false) };
    let script = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&text);
    let first_line = script.split(|&byte| byte == b'\n').next().unwrap_or_default();
    // A carriage return further down, alone, may be the program's own data.
    let is_from_windows = script.len() < text.len() || first_line.ends_with(b"\r");
    if !is_from_windows || !(is_for_a_shell || script.starts_with(b"#!/")) {
        return Ok(false);
    }
    let lines = script.split(|&byte| byte == b'\n').map(|line| line.strip_suffix(b"\r").unwrap_or(line));
    rewrite(path, &Vec::from_iter(lines).join(&b'\n'))?;
    Ok(true)
}

fn rewrite(path: &Path, text: &[u8]) -> io::Result<()> {
    let was_executable = is_executable(&fs::metadata(path)?);
    let mut file = File::create(path)?;
    file.write_all(text)?;
    set_mode(&file, was_executable || text.starts_with(b"#!"))?;
    file.set_modified(modified(text))
}
