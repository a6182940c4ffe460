//! Running a plan on every thread of the pool.

use std::sync::atomic::{AtomicUsize, Ordering};

use facit_reports::Outcome;

use crate::baseline::Baseline;
use crate::error::{Error, Result};
use crate::judge::{self, Judged};
use crate::plan::Plan;
use crate::progress::Progress;
use crate::rerun::Rerun;
use crate::settings::Settings;
use crate::suite::Case;

pub(crate) struct Runner<'a> {
    pub(crate) plan: &'a Plan,
    /// Which of the plan's cases to run, in rising order.
    pub(crate) positions: &'a [usize],
    pub(crate) settings: &'a Settings,
    pub(crate) baseline: Option<&'a Baseline>,
    pub(crate) rerun: &'a Rerun,
    pub(crate) fail_fast: bool,
    /// Sees each case's attempts while their whole outputs are still at hand.
    pub(crate) inspect: &'a (dyn Fn(&Case, &mut [Judged]) + Sync),
}

/// Hands out the cases in order. Slow ones then never queue up behind each other on one thread, and a run that stops
/// early has done just what it would have done on one thread.
struct Queue {
    next: AtomicUsize,
    end: AtomicUsize,
}

impl Runner<'_> {
    /// The results, in the order of the plan.
    pub(crate) fn run(&self, progress: &Progress) -> Result<Vec<Outcome>> {
        let queue = Queue { next: AtomicUsize::new(0), end: AtomicUsize::new(self.positions.len()) };
        let (mut results, mut faults) = (Vec::new(), Vec::new());
        for share in rayon::broadcast(|_| self.work(&queue, progress)) {
            match share {
                Ok(share) if results.is_empty() => results = share,
                Ok(share) => results.extend(share),
                Err(fault) => faults.push(fault),
            }
        }
        if let Some((_, error)) = faults.into_iter().min_by_key(|(position, _)| *position) {
            return Err(error);
        }
        results.sort_by_key(|outcome| outcome.position);
        let end = self.positions.get(queue.end.into_inner()).copied().unwrap_or(usize::MAX);
        results.truncate(results.partition_point(|outcome| outcome.position < end));
        Ok(results)
    }

    fn work(&self, queue: &Queue, progress: &Progress) -> Result<Vec<Outcome>, (usize, Error)> {
        let mut results = Vec::new();
        while let Some(turn) = queue.take() {
            let before = results.len();
            self.run_case(self.positions[turn], &mut results).map_err(|error| (queue.end_after(turn), error))?;
            let failures = results[before..].iter().filter(|outcome| outcome.status.fails_run()).count();
            progress.advance(results.len() - before, failures);
            if self.fail_fast && failures > 0 {
                queue.end_after(turn);
            }
        }
        Ok(results)
    }

    fn run_case(&self, position: usize, results: &mut Vec<Outcome>) -> Result<()> {
        let case = &self.plan.cases[position];
        let mut all = judge::run_case(case, self.plan.implementations_of(case), self.settings)?;
        (self.inspect)(case, &mut all);
        let summary = case.summary();
        for judged in all {
            let rerun = |implementation: &str| self.rerun.command(case, implementation);
            let mut outcome = judged.into_outcome(&summary, rerun);
            self.baseline.inspect(|baseline| baseline.apply(&mut outcome, rerun));
            outcome.position = position;
            results.push(outcome);
        }
        Ok(())
    }
}

impl Queue {
    fn take(&self) -> Option<usize> {
        Some(self.next.fetch_add(1, Ordering::Relaxed)).filter(|&turn| turn < self.end.load(Ordering::Relaxed))
    }

    fn end_after(&self, turn: usize) -> usize {
        self.end.fetch_min(turn + 1, Ordering::Relaxed);
        turn
    }
}
