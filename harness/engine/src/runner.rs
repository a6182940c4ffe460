//! Running a plan on every thread of the pool.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use facit_process::is_asked_to_stop;
use facit_reports::Outcome;
use facit_suite::Case;
use facit_suite::baseline::Baseline;
use facit_suite::error::{Error, Result};
use facit_suite::slots::Slots;

use crate::bless::Blesser;
use crate::plan::Plan;
use crate::progress::Progress;
use crate::settings::Settings;
use crate::tries;

pub struct Runner<'a> {
    pub plan: &'a Plan,
    /// Which of the plan's cases to run, in rising order.
    pub positions: &'a [usize],
    /// For each of those, how soon to start it: the greatest first, and equals in order. Empty if all are equal.
    pub urgencies: &'a [u64],
    pub settings: &'a Settings,
    pub baseline: Option<&'a Baseline>,
    /// The command that runs a case again on the implementation with this name.
    pub rerun: &'a (dyn Fn(&Case, &str) -> String + Sync),
    /// The command that shortens its program, if that is worth it.
    pub reduce: &'a (dyn Fn(&Case, &str) -> Option<String> + Sync),
    pub fail_fast: bool,
    /// Sees each case's attempts while their whole outputs are still at hand.
    pub blesser: Option<&'a Blesser<'a>>,
}

/// A case's position in the plan, and the slots for its results.
type Turn<'a> = (usize, &'a mut [Option<Outcome>]);

/// Hands out the cases in order. Slow ones then never queue up behind each other on one thread, and a run that stops
/// early has done all that it would have done on one thread.
struct Queue<Turns> {
    turns: Mutex<Turns>,
    /// The position of the last case that is wanted.
    last: AtomicUsize,
}

impl Runner<'_> {
    /// The results, in the order of the plan. After Ctrl-C, those of the cases that had ended by then.
    pub fn run(&self, progress: &dyn Progress) -> Result<Vec<Outcome>> {
        let counts = self.positions.iter().map(|&position| self.plan.count([&self.plan.cases[position]]));
        let mut slots = Slots::new(counts.clone().sum());
        let turns = self.positions.iter().copied().zip(slots.carve(counts));
        // A run that stops at its first failure must have done all that comes before that.
        let last = if self.urgencies.is_empty() || self.fail_fast {
            self.work_off(turns, progress)?
        } else {
            let mut turns: Vec<_> = self.urgencies.iter().zip(turns).collect();
            turns.sort_by_key(|(urgency, _)| Reverse(**urgency));
            self.work_off(turns.into_iter().map(|(_, turn)| turn), progress)?
        };
        let mut results = slots.into_filled();
        results.truncate(results.partition_point(|outcome| outcome.position <= last));
        Ok(results)
    }

    /// Gives the position of the last case that is wanted.
    fn work_off<'a>(&self, turns: impl Iterator<Item = Turn<'a>> + Send, progress: &dyn Progress) -> Result<usize> {
        let queue = Queue { turns: Mutex::new(turns), last: AtomicUsize::new(usize::MAX) };
        let faults = rayon::broadcast(|_| self.work(&queue, progress)).into_iter().filter_map(Result::err);
        match faults.min_by_key(|(position, _)| *position) {
            Some((_, error)) => Err(error),
            None => Ok(queue.last.into_inner()),
        }
    }

    fn work<'a>(
        &self,
        queue: &Queue<impl Iterator<Item = Turn<'a>>>,
        progress: &dyn Progress,
    ) -> Result<(), (usize, Error)> {
        while let Some((position, slots)) = queue.take() {
            let ran = self.run_case(position, slots);
            let mut failures = 0;
            for outcome in slots.iter().flatten().filter(|outcome| outcome.status.fails_run()) {
                progress.failed(outcome);
                failures += 1;
            }
            progress.advance(slots.len(), failures);
            if ran.is_err() || (self.fail_fast && failures > 0) {
                queue.last.fetch_min(position, Ordering::Relaxed);
            }
            ran.map_err(|error| (position, error))?;
        }
        Ok(())
    }

    fn run_case(&self, position: usize, slots: &mut [Option<Outcome>]) -> Result<()> {
        let case = &self.plan.cases[position];
        let implementations = self.plan.implementations_of(case);
        let all = tries::run_case(case, implementations, self.settings)?;
        if let Some(blesser) = self.blesser {
            blesser.observe(case, implementations, &all)?;
        }
        if is_asked_to_stop() {
            return Ok(());
        }
        let summary = case.summary();
        for (mut judged, slot) in all.into_iter().zip(slots) {
            if let Some(command) = judged.has_failed().then(|| (self.reduce)(case, &judged.implementation)).flatten() {
                judged.detail = judged.detail.map(|detail| Box::new(detail.reduce(command)));
            }
            let rerun = |implementation: &str| (self.rerun)(case, implementation);
            let outcome = slot.insert(judged.into_outcome(&summary, rerun));
            if let Some(baseline) = self.baseline {
                baseline.apply(outcome, rerun);
            }
            outcome.position = position;
        }
        Ok(())
    }
}

impl<'a, Turns: Iterator<Item = Turn<'a>>> Queue<Turns> {
    fn take(&self) -> Option<Turn<'a>> {
        let turn = self.turns.lock().unwrap_or_else(PoisonError::into_inner).next();
        turn.filter(|(position, _)| *position <= self.last.load(Ordering::Relaxed) && !is_asked_to_stop())
    }
}
