//! Trying programs on all threads, and following up those that differ one at a time, in the order of their numbers.
//! What is found thus does not depend on the number of threads.

use std::ops::Range;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::constructs::Constructs;
use super::oracle::{Difference, Oracle};
use super::program::Node;
use super::shrink::Shrinker;
use super::{Findings, Programs};
use crate::error::Result;
use crate::progress::Progress;

/// How many programs each thread gets at a time, without and with a command to start.
const BATCH: [u64; 2] = [512, 2];
/// How long shrinking may go on once the time for searching is up.
const GRACE: Duration = Duration::from_secs(30);

pub(crate) struct Search<'a> {
    pub(crate) programs: &'a Programs,
    pub(crate) oracle: &'a Oracle,
    pub(crate) runs: Option<u64>,
    pub(crate) time: Option<Duration>,
    pub(crate) max_findings: usize,
}

#[derive(Default)]
pub(crate) struct Tally {
    /// Programs that were compared.
    pub(crate) tried: u64,
    /// Those of them that showed a difference.
    pub(crate) differed: u64,
    /// Programs that the reference engine did not run to their end.
    pub(crate) left_out: u64,
}

enum Verdict {
    Same,
    LeftOut,
    Differs(Box<Difference>),
}

impl Search<'_> {
    pub(crate) fn run(&self, findings: &mut Findings) -> Result<Tally> {
        let (started, mut tally, mut shown) = (Instant::now(), Tally::default(), 0);
        let deadline = self.time.map(|time| started + time);
        let progress = Progress::new(self.runs.or(self.time.map(|time| time.as_secs())).unwrap_or_default() as usize);
        for batch in self.batches() {
            let (reached, differed) = (batch.end, tally.differed);
            if !self.run_batch(batch, deadline, findings, &mut tally)? {
                break;
            }
            let done = if self.runs.is_some() { reached } else { started.elapsed().as_secs() };
            progress
                .advance((done - std::mem::replace(&mut shown, done)) as usize, (tally.differed - differed) as usize);
        }
        Ok(tally)
    }

    fn batches(&self) -> impl Iterator<Item = Range<u64>> {
        let length = BATCH[usize::from(self.oracle.has_commands())] * rayon::current_num_threads() as u64;
        let end = self.runs.unwrap_or(u64::MAX);
        (0..end).step_by(length as usize).map(move |start| start..end.min(start + length))
    }

    /// Says whether the search goes on.
    fn run_batch(
        &self,
        batch: Range<u64>,
        end: Option<Instant>,
        found: &mut Findings,
        tally: &mut Tally,
    ) -> Result<bool> {
        let is_late = || end.is_some_and(|end| Instant::now() >= end);
        let examine = |number| (number == 0 || !is_late()).then(|| self.examine(&self.programs.nth(number)));
        let verdicts: Vec<_> = batch.clone().into_par_iter().map(examine).collect();
        for (number, verdict) in batch.zip(verdicts).filter_map(|(number, verdict)| Some((number, verdict?))) {
            match verdict? {
                Verdict::Same => tally.tried += 1,
                Verdict::LeftOut => tally.left_out += 1,
                Verdict::Differs(difference) => {
                    (tally.tried, tally.differed) = (tally.tried + 1, tally.differed + 1);
                    self.follow_up(number, *difference, end.map(|end| end + GRACE), found)?;
                    if is_late() || found.len() >= self.max_findings || found.are_fundamental() {
                        return Ok(false);
                    }
                }
            }
        }
        Ok(!is_late())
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
        let (mut program, dialect) = (self.programs.nth(number), self.programs.dialect);
        while let Some(known) = found.suspect(&difference.symptom, &Constructs::of(&program, dialect)) {
            known.remove_from(&mut program, dialect);
            match self.examine(&program)? {
                Verdict::Differs(remaining) if !known.is_empty() => difference = *remaining,
                _ => return Ok(()),
            }
        }
        let (program, difference) = Shrinker::new(self.oracle, dialect, program, difference).shrink(end)?;
        let constructs = Constructs::of(&program, dialect);
        if found.suspect(&difference.symptom, &constructs).is_some() {
            return Ok(());
        }
        found.add(difference, constructs, &format!("generated program {number} of seed {}", self.programs.seed))
    }
}
