//! Trying programs on all threads, and following up those that differ one at a time, in the order of their numbers.
//! What is found thus does not depend on the number of threads.

use std::ops::Range;
use std::time::{Duration, Instant};

use facit_engine::progress::Progress;
use facit_suite::error::Result;
use rayon::prelude::*;

use super::constructs::Constructs;
use super::findings::Findings;
use super::generate::Programs;
use super::oracle::{Difference, Oracle};
use super::program::Node;
use super::shrink::Shrinker;

/// How many programs each thread gets at a time, without and with a command to start.
const BATCH: [u64; 2] = [512, 2];
/// How long shrinking may go on once the time for searching is up.
const GRACE: Duration = Duration::from_secs(30);

pub struct Search<'a> {
    pub programs: &'a Programs,
    pub oracle: &'a Oracle,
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
    /// Programs that the reference engine did not run to their end.
    pub left_out: u64,
}

enum Verdict {
    Same,
    LeftOut,
    Differs(Box<Difference>),
}

impl Search<'_> {
    /// How far its progress goes: in programs if their number is given, and otherwise in seconds.
    pub fn extent(&self) -> usize {
        self.runs.or(self.time.map(|time| time.as_secs())).unwrap_or_default() as usize
    }

    pub fn run(&self, findings: &mut Findings, progress: &dyn Progress) -> Result<Tally> {
        let started = Instant::now();
        let deadline = self.time.map(|time| started + time);
        let mut tally = Tally::default();
        let mut shown = 0;
        for batch in self.batches() {
            let reached = batch.end;
            let differed_before = tally.differed;
            if !self.run_batch(batch, deadline, findings, &mut tally)? {
                break;
            }
            let done = if self.runs.is_some() { reached } else { started.elapsed().as_secs() };
            progress.advance((done - shown) as usize, (tally.differed - differed_before) as usize);
            shown = done;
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
                    tally.tried += 1;
                    tally.differed += 1;
                    self.follow_up(number, *difference, end.map(|end| end + GRACE), found)?;
                    if is_late() || found.count() >= self.max_findings || found.are_fundamental() {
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
        let mut program = self.programs.nth(number);
        let dialect = self.programs.dialect;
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
