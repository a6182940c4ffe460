//! Writing cases: new ones as text, and new expectations into the files that hold old ones.

mod edit;
mod encoding;
mod text;

use std::collections::BTreeSet;
use std::path::PathBuf;

pub use text::{CaseText, string};

use crate::case::{Case, Exit};
use crate::content::Content;
use crate::files;

/// Whether a change was made, or why not.
type Verdict = Result<(), String>;

const CHANGED: &str = "its file has changed since the run began";

/// What a case is to expect from now on.
#[derive(Clone, Debug)]
pub struct Expectation {
    pub stdout: Option<Content>,
    pub stderr: Option<Content>,
    pub error: Option<String>,
    pub exit: Option<Exit>,
}

impl Expectation {
    pub fn of(case: &Case) -> Self {
        let Case { stdout, stderr, error, exit, .. } = case.clone();
        Self { stdout, stderr, error, exit }
    }

    /// `case`, as it will be.
    pub fn applied_to(&self, case: &Case) -> Case {
        let Self { stdout, stderr, error, exit } = self.clone();
        Case { stdout, stderr, error, exit, ..case.clone() }
    }

    /// Those of its outputs that are kept in files of their own.
    pub fn snapshots(&self) -> impl Iterator<Item = &Content> {
        self.stdout.iter().chain(&self.stderr).filter(|content| content.path().is_some())
    }

    pub fn ending(&self) -> String {
        match (&self.error, &self.exit) {
            (Some(kind), _) => format!("error[{kind}]"),
            (None, Some(exit)) if *exit != Exit::Is(0) => exit.in_words(),
            _ => "success".to_owned(),
        }
    }
}

/// Makes `changes` to cases that are all in one file, and adds each file that it writes to `written`.
pub fn rewrite(changes: &[(&Case, Expectation)], written: &mut BTreeSet<PathBuf>) -> Vec<Verdict> {
    let Some((first, _)) = changes.first() else { return Vec::new() };
    let path = &first.file.path;
    let _lock = files::lock(path);
    let (is_changed, mut verdicts) = match edit::rewrite(path, changes) {
        Ok(edited) => edited,
        Err(error) => return vec![Err(error.message().to_owned()); changes.len()],
    };
    written.extend(is_changed.then(|| path.clone()));
    for ((case, new), verdict) in changes.iter().zip(&mut verdicts).filter(|(_, verdict)| verdict.is_ok()) {
        *verdict = save_snapshot(&case.stdout, &new.stdout, written)
            .and_then(|()| save_snapshot(&case.stderr, &new.stderr, written));
    }
    verdicts
}

fn save_snapshot(old: &Option<Content>, new: &Option<Content>, written: &mut BTreeSet<PathBuf>) -> Verdict {
    let (Some(Content::File(old)), Some(new)) = (old, new) else { return Ok(()) };
    if old.bytes.as_deref() == Some(new.bytes()) || new.is_missing() || written.contains(&old.path) {
        return Ok(());
    }
    if files::read(&old.path).ok() != old.bytes {
        return Err(format!("{} has changed since the run began", old.path.display()));
    }
    files::replace(&old.path, new.bytes()).map_err(|error| error.message().to_owned())?;
    written.insert(old.path.clone());
    Ok(())
}
