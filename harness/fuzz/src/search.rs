//! Trying programs on all threads, and following up those that differ one at a time, in the order of their numbers.
//! What is found thus does not depend on the number of threads.

use std::time::{Duration, Instant};

use facit_engine::progress::Progress;
use facit_suite::error::Result;
use rayon::prelude::*;

use super::constructs::Constructs;
use super::difference::{Difference, Verdict};
use super::findings::Findings;
use super::generate::Programs;
use super::oracle::Oracle;
use super::program::Node;
use super::shrink::Shrinker;

/// How many programs each thread gets at a time, without and with a command to start.
const BATCH: [u64; 2] = [512, 2];
/// How long shrinking may go on once the time for searching is up.
const GRACE: Duration = Duration::from_secs(30);

pub struct Search<'a> {
    pub programs: &'a Programs,
    pub oracle: &'a Oracle,
    pub budget: Budget,
}

/// When a search ends.
#[derive(Clone, Copy)]
pub struct Budget {
    pub runs: Option<u64>,
    pub time: Option<Duration>,
    pub max_findings: usize,
}

#[derive(Default)]
pub struct Tally {
    /// Programs that were compared.
    pub tried: u64,
    /// Those of them that showed a difference.
    pub differed: u64,
    /// Programs that had no right answer to compare with.
    pub left_out: u64,
}

impl Budget {
    /// How far its progress goes: in programs if their number is given, and otherwise in seconds.
    pub fn extent(&self) -> usize {
        self.runs.or(self.time.map(|time| time.as_secs())).unwrap_or_default() as usize
    }

    /// Has all threads `examine` programs by their numbers, `length` at a time. Each difference then goes to `follow_up`,
    /// in the order of the numbers, with the time by which it must be shrunk.
    pub(super) fn spend(
        &self,
        length: u64,
        found: &mut Findings,
        progress: &dyn Progress,
        examine: impl Fn(u64) -> Result<Verdict> + Sync,
        follow_up: impl Fn(u64, Difference, Option<Instant>, &mut Findings) -> Result<()>,
    ) -> Result<Tally> {
        let started = Instant::now();
        let deadline = self.time.map(|time| started + time);
        let is_late = || deadline.is_some_and(|deadline| Instant::now() >= deadline);
        let in_time = |number| (number == 0 || !is_late()).then(|| (number, examine(number)));
        let end = self.runs.unwrap_or(u64::MAX);
        let mut tally = Tally::default();
        let mut shown = 0;
        for start in (0..end).step_by(length as usize) {
            let reached = end.min(start + length);
            let differed_before = tally.differed;
            let verdicts: Vec<_> = (start..reached).into_par_iter().filter_map(in_time).collect();
            for (number, verdict) in verdicts {
                let Some(difference) = tally.count(verdict?) else { continue };
                follow_up(number, difference, deadline.map(|deadline| deadline + GRACE), found)?;
                if is_late() || found.count() >= self.max_findings || found.are_fundamental() {
                    return Ok(tally);
                }
            }
            if is_late() {
                break;
            }
            let done = if self.runs.is_some() { reached } else { started.elapsed().as_secs() };
            progress.advance((done - shown) as usize, (tally.differed - differed_before) as usize);
            shown = done;
        }
        Ok(tally)
    }
}

impl Tally {
    /// Gives the difference, if `verdict` has one.
    fn count(&mut self, verdict: Verdict) -> Option<Difference> {
        match verdict {
            Verdict::Same => self.tried += 1,
            Verdict::LeftOut => self.left_out += 1,
            Verdict::Differs(difference) => {
                self.tried += 1;
                self.differed += 1;
                return Some(*difference);
            }
        }
        None
    }
}

impl Search<'_> {
    pub fn run(&self, findings: &mut Findings, progress: &dyn Progress) -> Result<Tally> {
        let length = BATCH[usize::from(self.oracle.has_commands())] * rayon::current_num_threads() as u64;
        let examine = |number| self.examine(&self.programs.nth(number));
        self.budget.spend(length, findings, progress, examine, |number, difference, end, found| {
            self.follow_up(number, difference, end, found)
        })
    }

    fn examine(&self, program: &Node) -> Result<Verdict> {
        let text = program.render();
        let Some(reference) = self.oracle.reference(&text) else { return Ok(Verdict::LeftOut) };
        Ok(self.oracle.compare(&text, reference)?.map_or(Verdict::Same, |it| Verdict::Differs(Box::new(it))))
    }

    /// Takes the known faults out of the program, at one run each, and shrinks it only if it still differs.
    fn follow_up(
        &self,
        number: u64,
        mut difference: Difference,
        end: Option<Instant>,
        found: &mut Findings,
    ) -> Result<()> {
        let mut program = self.programs.nth(number);
        let dialect = self.programs.dialect;
        while let Some(known) = found.suspect(&difference.symptom, &Constructs::of(&program, dialect)) {
            if !known.remove_from(&mut program, dialect) {
                return Ok(());
            }
            match self.examine(&program)? {
                Verdict::Differs(remaining) => difference = *remaining,
                _ => return Ok(()),
            }
        }
        let (program, difference) = Shrinker::new(self.oracle, dialect, program, difference).shrink(end)?;
        if found.suspect(&difference.symptom, &Constructs::of(&program, dialect)).is_some() {
            return Ok(());
        }
        let constructs = Constructs::essential(&program, dialect);
        found.add(difference, constructs, &format!("generated program {number} of seed {}", self.programs.seed))
    }
}
