//! Noticing that cases which ran side by side wrote to one folder, where each may have spoilt another's files.

use std::path::Path;
use std::time::SystemTime;

use facit_reports::listed;
use walkdir::{DirEntry, WalkDir};

use crate::watch::{is_litter, is_our_output};

/// The folder may be a home or a large checkout, so only this much of it is looked at.
const LEVELS: usize = 3;
const ENTRIES: usize = 20_000;

/// A note, if something in `folder` has changed `since` the cases of the implementation `name` began.
pub(crate) fn note(name: &str, folder: &Path, since: SystemTime) -> Option<String> {
    let is_new = |entry: &DirEntry| entry.metadata().is_ok_and(|it| it.modified().is_ok_and(|time| time > since));
    let mut walk = WalkDir::new(folder).max_depth(LEVELS).into_iter();
    let mut changed = Vec::new();
    for _ in 0..ENTRIES {
        let Some(entry) = walk.next() else { break };
        let Ok(entry) = entry else { continue };
        let is_ignored = entry.depth() > 0 && is_litter(entry.path());
        if is_ignored && entry.file_type().is_dir() {
            walk.skip_current_dir();
        }
        if is_new(&entry) {
            changed.push((entry.into_path(), is_ignored));
        }
    }
    // A folder that has changed, with nothing new in it, had a file that is gone again.
    let is_explained = |path: &Path| changed.iter().any(|(other, _)| other.parent() == Some(path));
    let written =
        changed.iter().filter(|(path, is_ignored)| !is_ignored && !is_our_output(path) && !is_explained(path));
    let written: Vec<_> = written.map(|(path, _)| name_in(folder, path)).collect();
    let remedy = "cwd = \"scratch\", or --cwd scratch, gives each its own";
    (!written.is_empty())
        .then(|| format!("cases on {name} wrote to a folder that they share ({}); {remedy}", listed(&written)))
}

fn name_in(folder: &Path, path: &Path) -> String {
    match path.strip_prefix(folder) {
        Ok(way) if !way.as_os_str().is_empty() => way.to_string_lossy().into_owned(),
        _ => "a file that is gone again".to_owned(),
    }
}
