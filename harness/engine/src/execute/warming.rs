//! Starting cases warm, without letting that change a verdict.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use facit_process::Start;
use facit_reports::Status;
use facit_suite::Case;

use crate::judge::Judged;

/// So many cases must pass both ways before a warm pass is believed.
const PROBES: usize = 3;
/// A failure is run twice, so once most fail after this many, a cold start is the quicker.
const PATIENCE: usize = 30;

/// What has been learnt of one implementation's warm starts.
#[derive(Default)]
pub(super) struct Warming {
    passed: AtomicUsize,
    failed: AtomicUsize,
    /// Set once the two ways have differed.
    difference: OnceLock<String>,
}

impl Warming {
    /// A pass may come from a warm start. Anything else comes from a cold one.
    pub(super) fn judge<E>(&self, case: &Case, judge: impl Fn(Start) -> Result<Judged, E>) -> Result<Judged, E> {
        let passed = self.passed.load(Ordering::Relaxed);
        let is_futile = self.failed.load(Ordering::Relaxed) > passed.max(PATIENCE);
        // A case that expects no output is judged by comparing implementations, and that comes later.
        if self.difference.get().is_some() || is_futile || !case.judges_output() {
            return judge(Start::Cold);
        }
        let warm = judge(Start::Warm)?;
        // Both of these have been cold already.
        if matches!(warm.status, Status::Skip | Status::Timeout) {
            return Ok(warm);
        }
        if warm.status == Status::Pass && passed >= PROBES {
            self.passed.fetch_add(1, Ordering::Relaxed);
            return Ok(warm);
        }
        let cold = judge(Start::Cold)?;
        if !agree(&warm, &cold) {
            let which = if case.hidden { "a hidden case" } else { &case.id };
            let _ = self.difference.set(format!("{which} went otherwise from a warm start"));
        }
        let count = if cold.status == Status::Pass { &self.passed } else { &self.failed };
        count.fetch_add(1, Ordering::Relaxed);
        Ok(cold)
    }

    pub(super) fn difference(&self) -> Option<&str> {
        self.difference.get().map(String::as_str)
    }
}

/// Two failures need not be alike, since only the cold one counts.
fn agree(warm: &Judged, cold: &Judged) -> bool {
    let deeds = |judged: &Judged| judged.execution.as_ref().map(|it| (it.ending.status(), it.stdout.clone()));
    match (warm.status, cold.status) {
        (Status::Pass, Status::Pass) => deeds(warm) == deeds(cold),
        (one, other) => one != Status::Pass && other != Status::Pass,
    }
}
