//! Writing cases: new ones as text, and new expectations into the files that hold old ones.

mod edit;
mod encoding;
mod text;
mod whole;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

pub use text::{CaseText, string};

use crate::case::{Case, Exit, Format};
use crate::content::Content;
use crate::error::Error;
use crate::files;
use crate::script::Script;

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
    /// The files that its script writes, each with what it must hold.
    pub products: Vec<(PathBuf, Content)>,
}

impl Expectation {
    pub fn of(case: &Case) -> Self {
        let Case { stdout, stderr, error, exit, .. } = case.clone();
        Self { stdout, stderr, error, exit, products: case.products().to_vec() }
    }

    /// `case`, as it will be.
    pub fn applied_to(&self, case: &Case) -> Case {
        let Self { stdout, stderr, error, exit, products } = self.clone();
        let script = case.script.as_deref().map(|script| Arc::new(Script { products, ..script.clone() }));
        Case { stdout, stderr, error, exit, script, ..case.clone() }
    }

    /// Those of its outputs that are kept in files of their own.
    pub fn snapshots(&self) -> impl Iterator<Item = &Content> {
        self.stdout
            .iter()
            .chain(&self.stderr)
            .chain(self.products.iter().map(|(_, it)| it))
            .filter(|content| content.path().is_some())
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
    let mut verdicts = match first.file.format {
        Format::Toml => {
            edit::rewrite(path, changes, written).unwrap_or_else(|error| vec![Err(reason(error)); changes.len()])
        }
        _ => changes.iter().map(|(case, new)| rewrite_other_format(case, new, written)).collect(),
    };
    for ((case, new), verdict) in changes.iter().zip(&mut verdicts).filter(|(_, verdict)| verdict.is_ok()) {
        let old = Expectation::of(case);
        *verdict = old.snapshots().zip(new.snapshots()).try_for_each(|(old, new)| save(old, new.bytes(), written));
    }
    verdicts
}

/// Makes all changes but those to snapshots, if the format has a place for them.
fn rewrite_other_format(case: &Case, new: &Expectation, written: &mut BTreeSet<PathBuf>) -> Verdict {
    let changed =
        |old: &Option<Content>, new: &'_ Option<Content>| new.clone().filter(|it| it.path().is_none() && old != new);
    let stdout = changed(&case.stdout, &new.stdout);
    let stderr = changed(&case.stderr, &new.stderr);
    let exit_file = match &case.file.format {
        _ if (&new.error, &new.exit) == (&case.error, &case.exit) => None,
        Format::Files { exit_file: Some(path) } if new.error == case.error => Some(path),
        _ => return Err(format!("it now ends with {}, which you must write into the test yourself", new.ending())),
    };
    match &case.file.format {
        _ if stdout.is_none() && stderr.is_none() => {}
        Format::Comments(markers) => {
            let [stdout, stderr] = [&stdout, &stderr].map(|stream| stream.as_ref().map(Content::bytes));
            save(&case.source, &markers.rewritten(case.source.bytes(), stdout, stderr)?, written)?;
        }
        _ => return Err("its expected output is in no file of its own".to_owned()),
    }
    if let (Some(path), Some(exit)) = (exit_file, &new.exit) {
        files::replace(path, format!("{exit:?}\n")).map_err(reason)?;
        written.insert(path.clone());
    }
    Ok(())
}

/// Puts `new` in the place of the file `old`, unless somebody else has changed that.
fn save(old: &Content, new: &[u8], written: &mut BTreeSet<PathBuf>) -> Verdict {
    let Content::File(old) = old else { return Ok(()) };
    if old.bytes.as_deref() == Some(new) || written.contains(&old.path) {
        return Ok(());
    }
    if files::read(&old.path).ok() != old.bytes {
        return Err(format!("{} has changed since the run began", old.path.display()));
    }
    files::replace(&old.path, new).map_err(reason)?;
    written.insert(old.path.clone());
    Ok(())
}

fn reason(error: Error) -> String {
    error.message().to_owned()
}
