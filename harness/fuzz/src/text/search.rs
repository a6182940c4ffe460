//! Trying mutants, and reducing those that differ.

use std::sync::atomic::AtomicUsize;
use std::time::{Duration, Instant};

use facit_engine::progress::Progress;
use facit_suite::Case;
use facit_suite::error::Result;

use super::corpus::{Corpus, source_of};
use super::outline::{Outline, Sort};
use super::referee::{Referee, has_succeeded};
use crate::constructs::Constructs;
use crate::difference::{Difference, Verdict};
use crate::findings::Findings;
use crate::search::{Budget, Tally};

const BATCH: u64 = 8;
/// Most mutants that the reference refuses are mere garbage, so only one in this many is compared.
const REFUSALS: u64 = 4;
/// The reference gets little time, so that a tested program which runs out of its own is more than slow.
const SLACK: Duration = Duration::from_millis(50);
/// A message that has given this many cases tells of a mistake that is known.
const CASES_OF_A_MESSAGE: usize = 2;

pub struct CorpusSearch<'a> {
    pub corpus: &'a Corpus,
    pub referee: &'a Referee,
    pub seed: u64,
    pub budget: Budget,
}

impl CorpusSearch<'_> {
    pub fn run(&self, findings: &mut Findings, progress: &dyn Progress) -> Result<Tally> {
        let length = BATCH * rayon::current_num_threads() as u64;
        let examine = |number| self.examine(number);
        self.budget.spend(length, findings, progress, examine, |number, difference, end, found| {
            self.follow_up(number, difference, end, found)
        })
    }

    fn examine(&self, number: u64) -> Result<Verdict> {
        let program = self.corpus.mutant(self.seed, number);
        let time = Some(3 * self.corpus.usual_time + SLACK);
        let answer = self.referee.answer(&program, time)?;
        let is_worthwhile = |answer: &_| has_succeeded(answer) || number.is_multiple_of(REFUSALS);
        let Some(answer) = answer.filter(is_worthwhile) else { return Ok(Verdict::LeftOut) };
        Ok(match self.referee.compare(&program, &answer, None)? {
            None => Verdict::Same,
            Some(difference) if self.referee.answers_alike(&program, &answer, time)? => {
                Verdict::Differs(difference.into())
            }
            Some(_) => Verdict::LeftOut,
        })
    }

    fn follow_up(&self, number: u64, difference: Difference, end: Option<Instant>, found: &mut Findings) -> Result<()> {
        let is_known = |found: &Findings, it: &Difference| {
            let is_exhausted =
                !it.symptom.way_of_ending.is_empty() && found.count_of(&it.symptom) >= CASES_OF_A_MESSAGE;
            is_exhausted || found.suspect(&it.symptom, &constructs(&it.case)).is_some()
        };
        if is_known(found, &difference) {
            return Ok(());
        }
        let origin = format!("a mutant of {}, number {number} of seed {}", difference.case.id, self.seed);
        let difference = self.referee.reduced(difference, end, &AtomicUsize::new(0), &|_| ())?;
        if is_known(found, &difference) {
            return Ok(());
        }
        let constructs = constructs(&difference.case);
        found.add(difference, constructs, &origin)
    }
}

/// Its signs, words and sorts of literal. Reducing leaves one letter of each name that the program chose itself.
fn constructs(program: &Case) -> Constructs {
    let tokens = Outline::of(source_of(program)).tokens;
    let named = tokens.iter().filter_map(|token| match token.sort {
        Sort::Word if token.text.len() == 1 => Some("a name"),
        Sort::Number if token.text.contains('.') => Some("a fraction"),
        Sort::Number if token.text.len() > 5 => Some("a big number"),
        // Reducing puts a small number in the place of all sorts of things.
        Sort::Number => None,
        Sort::Quoted => Some("text"),
        _ => Some(token.text),
    });
    let mut constructs: Vec<_> = named.map(str::to_owned).collect();
    constructs.extend(tokens.iter().any(|token| token.sort == Sort::Word).then(|| "a name".to_owned()));
    constructs.into_iter().collect()
}
