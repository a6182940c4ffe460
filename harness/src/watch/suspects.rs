//! Telling what the user saved during a run from what the run itself wrote.
//!
//! The system does not say who changed a file. Dropping all such changes would lose an edit, and keeping them all
//! would never stop running.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::scope::{Scope, located};
use super::{Changes, Trace};

/// A file that has changed during this many runs in a row is made by them.
const STREAK: u32 = 3;

#[derive(Default)]
pub(super) struct Suspects {
    /// Files that have changed while nothing ran.
    edited: BTreeSet<PathBuf>,
    /// Files that runs are known to write.
    products: BTreeSet<PathBuf>,
    streaks: BTreeMap<PathBuf, u32>,
}

#[derive(PartialEq, Eq)]
enum Author {
    User,
    ProbablyUser,
    Run,
}

impl Suspects {
    pub(super) fn note_edits(&mut self, paths: &BTreeSet<PathBuf>) {
        self.products.retain(|product| !paths.contains(product));
        self.edited.extend(paths.iter().cloned());
    }

    /// Those of the `changes` during and just after a run that call for another.
    pub(super) fn edits_among(&mut self, mut changes: Changes, trace: &Trace, scope: &Scope) -> BTreeSet<PathBuf> {
        for written in trace.written.iter().filter_map(|path| located(path)) {
            changes.retain(|path, _| !written.starts_with(path));
        }
        self.streaks.retain(|path, _| changes.contains_key(path));
        changes.retain(|path, seen| self.is_edit(path, *seen, trace, scope));
        changes.into_keys().collect()
    }

    fn is_edit(&mut self, path: &Path, seen: SystemTime, trace: &Trace, scope: &Scope) -> bool {
        let author = self.author(path, seen, trace, scope);
        let streak = self.streaks.entry(path.to_owned()).or_default();
        *streak = if author == Author::ProbablyUser { *streak + 1 } else { 0 };
        if author == Author::Run || *streak >= STREAK {
            self.products.insert(path.to_owned());
            return false;
        }
        true
    }

    fn author(&self, path: &Path, seen: SystemTime, trace: &Trace, scope: &Scope) -> Author {
        let modified = path.metadata().and_then(|metadata| metadata.modified()).ok();
        let is_after = |moment: Option<SystemTime>| moment.is_some() && modified > moment && Some(seen) > moment;
        let is_input = scope.is_input(path);
        let is_source = scope.is_source(path);
        if (is_input || is_source) && is_after(trace.ended) {
            return Author::User;
        }
        let is_likely = is_input || (is_source && (self.edited.contains(path) || is_after(trace.built)));
        if !self.products.contains(path) && (is_likely || is_after(trace.ended)) {
            Author::ProbablyUser
        } else {
            Author::Run
        }
    }
}
