//! Blessing: making what the implementations did the expectation of their cases.
//!
//! Nothing is written while cases run. Each file is then rewritten once, however many threads saw its cases.

mod proposal;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use facit_reports::{Outcome, Status, counted};
use facit_suite::error::{Error, Printable, Result};
use facit_suite::write::{self, Expectation};
use facit_suite::{Case, Content, files};

use self::proposal::Proposal;
use crate::execute::Implementation;
use crate::judge::Judged;
use crate::settings::Settings;
use crate::tries;

/// A case file, and which of its tables.
type Place<'a> = (&'a Path, Option<usize>);

pub struct Blesser<'a> {
    cases: &'a [Case],
    settings: &'a Settings,
    /// The languages of a portable case share one entry, since they share one expectation.
    proposals: Mutex<BTreeMap<(PathBuf, Option<usize>), Proposal>>,
}

/// What blessing did, and what it would not do.
#[derive(Default)]
pub struct Blessed {
    pub files: BTreeSet<PathBuf>,
    cases: usize,
    notes: Vec<String>,
    pub refusals: usize,
}

impl<'a> Blesser<'a> {
    pub fn new(cases: &'a [Case], settings: &'a Settings) -> Result<Self> {
        if cases.iter().any(|case| case.file.embedded) {
            return Err(Error::new("the embedded suite cannot be blessed")
                .help("write it to a folder with `harness export DIR`, and bless that"));
        }
        Ok(Self { cases, settings, proposals: Mutex::default() })
    }

    /// Takes note of `all` that `implementations` did with `case`. A case that would change is run once more.
    pub fn observe(&self, case: &Case, implementations: &[Implementation], all: &[Judged]) -> Result<()> {
        let Some(mut proposal) = Proposal::of(case, all, self.settings) else { return Ok(()) };
        if let Proposal::Change(expectation) = &proposal {
            let blessed = expectation.applied_to(case);
            let again = tries::run_case(&blessed, implementations, self.settings)?;
            proposal = proposal.confirmed_by(&again, &blessed, self.settings);
        }
        let mut proposals = self.proposals.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (case.file.path.clone(), case.table);
        let merged = match proposals.remove(&key) {
            Some(earlier) => earlier.and(proposal, case, self.settings),
            None => proposal,
        };
        proposals.insert(key, merged);
        Ok(())
    }

    /// Rewrites the files, and lets the results of the blessed cases pass.
    pub fn finish(self, results: &mut [Outcome]) -> Blessed {
        let cases: BTreeMap<Place, &Case> = self.cases.iter().map(|case| (place(case), case)).collect();
        let proposals = self.proposals.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut blessed = Blessed::default();
        let mut changes = Vec::new();
        let mut unchanged = Vec::new();
        for ((path, table), proposal) in proposals {
            let case = cases[&(path.as_path(), table)];
            match proposal {
                Proposal::Keep => unchanged.push((case, Expectation::of(case))),
                Proposal::Change(expectation) => changes.push((case, expectation)),
                Proposal::Refuse(reason) => blessed.refuse(case, &reason),
            }
        }
        let disputed = disputed_snapshots(changes.iter().chain(&unchanged).map(|(_, expectation)| expectation));
        changes.retain(|(case, expectation)| {
            let mut paths = expectation.snapshots().filter_map(Content::path);
            let Some(path) = paths.find(|path| disputed.contains(&files::resolve(path))) else { return true };
            blessed.refuse(case, &format!("another case needs {} to hold something else", path.display()));
            false
        });
        let by_file = changes.chunk_by(|(a, _), (b, _)| a.file.path == b.file.path);
        let done: Vec<_> = by_file.flat_map(|changes| blessed.rewrite(changes)).map(place).collect();
        let is_done = |outcome: &&mut Outcome| done.binary_search(&place(&self.cases[outcome.position])).is_ok();
        for outcome in results.iter_mut().filter(is_done).filter(|outcome| outcome.status != Status::Skip) {
            outcome.status = Status::Pass;
            outcome.detail = None;
        }
        blessed
    }
}

/// The files that several cases name, and would have hold different things.
fn disputed_snapshots<'a>(expectations: impl Iterator<Item = &'a Expectation>) -> BTreeSet<PathBuf> {
    let mut wanted = BTreeMap::new();
    let mut disputed = BTreeSet::new();
    for snapshot in expectations.flat_map(Expectation::snapshots) {
        let Some(path) = snapshot.path().map(files::resolve) else { continue };
        if *wanted.entry(path.clone()).or_insert(snapshot.bytes()) != snapshot.bytes() {
            disputed.insert(path);
        }
    }
    disputed
}

fn place(case: &Case) -> Place<'_> {
    (&case.file.path, case.table)
}

impl Blessed {
    /// Makes `changes`, which are all to one file, and gives the cases that were changed.
    fn rewrite<'a>(&mut self, changes: &[(&'a Case, Expectation)]) -> Vec<&'a Case> {
        let verdicts = write::rewrite(changes, &mut self.files);
        let mut done = Vec::new();
        for ((case, expectation), verdict) in changes.iter().zip(verdicts) {
            match verdict {
                Ok(()) => done.push(self.accept(case, expectation)),
                Err(reason) => self.refuse(case, &reason),
            }
        }
        done
    }

    /// A new ending is pointed out: it is more often a broken implementation than a stale case.
    fn accept<'a>(&mut self, case: &'a Case, expectation: &Expectation) -> &'a Case {
        self.cases += 1;
        if (&expectation.error, &expectation.exit) != (&case.error, &case.exit) {
            self.notes.push(format!("Blessed {}: it now expects {}", case.id, expectation.ending()));
        }
        case
    }

    fn refuse(&mut self, case: &Case, reason: &str) {
        self.refusals += 1;
        self.notes.push(format!("Not blessed: {} ({}): {reason}", case.id, case.place()));
    }
}

impl std::fmt::Display for Blessed {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        for note in &self.notes {
            writeln!(f, "{}", Printable(note))?;
        }
        match self.cases {
            0 => write!(f, "Blessed nothing"),
            cases => write!(f, "Blessed {} in {}", counted(cases, "case"), counted(self.files.len(), "file")),
        }
    }
}
