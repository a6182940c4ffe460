//! How much a command has written to the machine's own disks.

use std::collections::HashSet;
use std::fs::{self, Metadata};
use std::io::ErrorKind::{NotADirectory, NotFound};
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;

use rustix::process::Pid;
use walkdir::WalkDir;

/// What even an empty file counts as.
pub(super) const SMALLEST: u64 = 4096;

/// What a folder counts as that is locked, or too deep to look into: more than any limit.
const UNKNOWN: u64 = 1 << 50;

/// The bytes in `folders`, and in the files that `processes` have removed but still hold open.
pub(super) fn bytes_in(folders: &[PathBuf], processes: &[Pid]) -> u64 {
    let mut unknown = 0;
    let entries = folders.iter().flat_map(|folder| WalkDir::new(folder).min_depth(1));
    let named = entries.filter_map(|entry| {
        let is_gone =
            |fault: &walkdir::Error| fault.io_error().is_some_and(|it| matches!(it.kind(), NotFound | NotADirectory));
        entry.and_then(|it| it.metadata()).inspect_err(|fault| unknown += u64::from(!is_gone(fault))).ok()
    });
    let descriptors = processes.iter().filter_map(|id| fs::read_dir(format!("/proc/{id}/fd")).ok()).flatten().flatten();
    let nameless =
        descriptors.filter_map(|it| fs::metadata(it.path()).ok()).filter(|it| it.is_file() && it.nlink() == 0);
    let mut seen = HashSet::new();
    let size = |it: Metadata| {
        let is_new = it.nlink() == 1 || it.is_dir() || seen.insert((it.dev(), it.ino()));
        if is_new { SMALLEST.max(it.blocks() * 512) } else { SMALLEST }
    };
    let known: u64 = named.chain(nameless).map(size).sum();
    known.saturating_add(unknown.saturating_mul(UNKNOWN))
}
