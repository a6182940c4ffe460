//! Holding implementations against a reference, on programs of which nothing else is known.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use facit_engine::execute::{Attempt, Ending, Execution, Implementation, Kind};
use facit_engine::judge;
use facit_engine::settings::Settings;
use facit_language::ErrorKind;
use facit_reports::{Outcome, telling_line};
use facit_suite::error::{Error, Result};
use facit_suite::units::MIB;
use facit_suite::{Case, Content, Exit};

use super::reduce::Reducer;
use crate::difference::{Difference, Fault};
use crate::oracle::draws_random_numbers;

/// A candidate may take so many times as long as the program that it comes from, and this much more.
const SLOWER: u32 = 4;
const REFERENCE_SLACK: Duration = Duration::from_millis(200);
const TESTED_SLACK: Duration = Duration::from_secs(1);
const GIST_WORDS: usize = 6;

pub struct Referee {
    pub reference: Implementation,
    pub tested: Vec<Implementation>,
    pub settings: Settings,
}

/// A small program on which an implementation differs from the reference.
pub struct Reduced {
    pub source: String,
    /// The result that `harness test` would give for it.
    pub outcome: Outcome,
    /// How many candidates were run.
    pub tried: usize,
    /// Whether time ran out before the edits did.
    pub is_cut_short: bool,
}

/// The times that the two sides get for a program, where those are less than the usual limit.
#[derive(Clone, Copy, Default)]
pub(super) struct Patience {
    pub(super) reference: Option<Duration>,
    pub(super) tested: Option<Duration>,
}

impl Referee {
    /// Reduces the program of `case`. `None` if no implementation differs on it. `tell` gets each improvement.
    pub fn reduce(&self, case: &Case, deadline: Option<Instant>, tell: &dyn Fn(&str)) -> Result<Option<Reduced>> {
        let source = case.source.text().ok_or_else(|| Error::new("the program is not UTF-8, so it has no tokens"))?;
        let program = program_like(case, source);
        let Some(expected) = self.answer(&program, None)? else {
            let error = Error::new("the reference does not run the program to its end: it crashes, or meets a limit");
            return Err(error.help("there is nothing to compare with; --timeout and the like raise the limits"));
        };
        if !self.answers_alike(&program, &expected, None)? {
            return Err(Error::new(
                "the reference does not run the program twice alike, so a difference proves nothing",
            ));
        }
        let Some(difference) = self.compare(&program, &expected, None)? else { return Ok(None) };
        let tried = AtomicUsize::new(0);
        let Difference { symptom, case, execution } = self.reduced(difference, deadline, &tried, tell)?;
        let took = execution.duration;
        let judged = judge::judge(&case, symptom.implementation, Attempt::Ran(execution), &self.settings);
        let outcome = Outcome::new(case.summary(), judged.implementation, judged.status, took);
        Ok(Some(Reduced {
            source: case.source.text().unwrap_or_default().to_owned(),
            outcome: outcome.with_detail(judged.detail.map(|detail| *detail).unwrap_or_default()),
            tried: tried.into_inner(),
            is_cut_short: deadline.is_some_and(|deadline| Instant::now() >= deadline),
        }))
    }

    /// The smallest program that is found to differ in the same way.
    pub(super) fn reduced(
        &self,
        start: Difference,
        deadline: Option<Instant>,
        tried: &AtomicUsize,
        tell: &dyn Fn(&str),
    ) -> Result<Difference> {
        let source = start.case.source.text().unwrap_or_default();
        let Some(expected) = self.answer(&program_like(&start.case, source), None)? else { return Ok(start) };
        let took = if start.symptom.fault == Fault::Timeout { expected.duration } else { start.execution.duration };
        let patience = Patience {
            reference: Some(SLOWER * expected.duration + REFERENCE_SLACK),
            tested: Some(SLOWER * took + TESTED_SLACK),
        };
        let same_way = |source: &str, patience: Patience| {
            let program = program_like(&start.case, source);
            let ends_alike = |answer: &Execution| way_of_ending(answer) == way_of_ending(&expected);
            // A program that only fails at its end may lose that end, if the difference lies before it.
            let may_end_well = |answer: &Execution| start.symptom.fault.precedes_the_end() && has_succeeded(answer);
            let answer =
                self.answer(&program, patience.reference).ok()?.filter(|it| ends_alike(it) || may_end_well(it))?;
            let difference = self.compare(&program, &answer, patience.tested).ok()??;
            let is_same = difference.symptom == start.symptom;
            (is_same && self.answers_alike(&program, &answer, patience.reference).ok()?).then_some(difference)
        };
        let test = |source: &str| {
            tried.fetch_add(1, Ordering::Relaxed);
            same_way(source, patience).is_some()
        };
        let smallest = Reducer::new(source, &test, deadline).reduce(tell);
        // With all its time, a program that seemed to hang may come to an end.
        let confirmed = same_way(&smallest, Patience::default());
        Ok(confirmed.unwrap_or(start))
    }

    /// What the reference does with `program`, unless it does not come to an end of its own.
    pub(super) fn answer(&self, program: &Case, time: Option<Duration>) -> Result<Option<Execution>> {
        let Attempt::Ran(execution) = self.reference.attempt(program, &self.within(time))? else { return Ok(None) };
        let is_an_answer = match &execution.ending {
            Ending::Exited(status) => !(126..160).contains(status),
            Ending::Raised(error) => !matches!(error.kind(), ErrorKind::Limit | ErrorKind::Crash),
            _ => false,
        };
        Ok(is_an_answer.then_some(execution))
    }

    /// Whether the reference gives `answer` again, which it does not if the program reads the clock or rolls dice.
    pub(super) fn answers_alike(&self, program: &Case, answer: &Execution, time: Option<Duration>) -> Result<bool> {
        if let Kind::BuiltIn { language, .. } = self.reference.kind {
            return Ok(!draws_random_numbers(language, program, self.within(time).limits));
        }
        Ok(self.answer(program, time)?.is_some_and(|again| are_alike(&again, answer)))
    }

    /// The first implementation that does not do as `answer` says.
    pub(super) fn compare(
        &self,
        program: &Case,
        answer: &Execution,
        time: Option<Duration>,
    ) -> Result<Option<Difference>> {
        let case = self.expecting(program, answer);
        for implementation in &self.tested {
            let Attempt::Ran(execution) = implementation.attempt(&case, &self.within(time))? else { continue };
            let name = Arc::clone(&implementation.name);
            if let Some(mut difference) = Difference::of(name, &case, execution, &self.settings) {
                if difference.symptom.fault.has_a_message() {
                    difference.symptom.way_of_ending = way_of_ending(&difference.execution);
                }
                // One that reports errors, but exits with 0, would give a case for every error that there is.
                if difference.symptom.fault == Fault::MissedError && !difference.execution.stderr.is_empty() {
                    difference.symptom.way_of_ending = "with a message".to_owned();
                }
                return Ok(Some(difference));
            }
        }
        Ok(None)
    }

    fn expecting(&self, program: &Case, answer: &Execution) -> Case {
        let mut case = program.clone();
        case.stdout = Some(answer.stdout.clone().into());
        match &answer.ending {
            Ending::Raised(error) => case.error = Some(error.kind().name().to_owned()),
            Ending::Exited(status @ 1..) => case.exit = Some(Exit::Is(*status)),
            _ => {}
        }
        case
    }

    fn within(&self, time: Option<Duration>) -> Settings {
        let mut settings = self.settings;
        if let Some(time) = time {
            settings.limits.time = Some(settings.limits.time.map_or(time, |usual| usual.min(time)));
            settings.limits.output = settings.limits.output.map(|usual| usual.min(4 * MIB));
        }
        settings
    }
}

/// A case that runs `source` in the way of `model`, and expects nothing.
pub(super) fn program_like(model: &Case, source: &str) -> Case {
    Case { line: 1, points: 1.0, ..model.running(Content::from(source.to_owned())) }
}

pub(super) fn has_succeeded(execution: &Execution) -> bool {
    execution.ending.status() == Some(0)
}

pub(super) fn are_alike(one: &Execution, other: &Execution) -> bool {
    one.stdout == other.stdout && one.ending.status() == other.ending.status()
}

/// The status, and the first words of the message that do not come from the program.
fn way_of_ending(execution: &Execution) -> String {
    if has_succeeded(execution) {
        return String::new();
    }
    let line = telling_line(&String::from_utf8_lossy(&execution.stderr)).unwrap_or_default();
    let mut words: Vec<_> = line.split_whitespace().collect();
    // The last is often a name.
    words.truncate(words.len().saturating_sub(1).max(2));
    words.retain(|word| !word.contains(|c: char| c.is_ascii_digit() || "'\"`‘“/\\".contains(c)));
    words.truncate(GIST_WORDS);
    format!("{:?} {}", execution.ending.status(), words.join(" "))
}
