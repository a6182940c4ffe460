//! Shortening a text for as long as a test holds of it.

use std::collections::HashSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use facit_suite::digest::Digest;

use super::outline::{Edit, Outline, Sort, applied};
use super::{line_edits, token_edits};

type Pass = fn(&Outline<'_>) -> Vec<Edit>;

/// A stage is tried only when those before it have nothing more to give, since its steps are smaller.
const STAGES: [&[Pass]; 4] = [
    &[line_edits::comments, line_edits::statements],
    &[line_edits::unwrapped, token_edits::inlined, token_edits::calls_inlined, token_edits::brackets],
    &[token_edits::literals, line_edits::any_lines, token_edits::runs],
    &[line_edits::tidied],
];

/// Says whether a candidate still shows what is being looked for.
pub(super) type Test<'a> = &'a (dyn Fn(&str) -> bool + Sync);

pub(super) struct Reducer<'a> {
    test: Test<'a>,
    deadline: Option<Instant>,
    text: String,
    /// The digests of the candidates that did not pass.
    refused: Mutex<HashSet<String>>,
}

impl<'a> Reducer<'a> {
    /// `test` must hold of `text`.
    pub(super) fn new(text: &str, test: Test<'a>, deadline: Option<Instant>) -> Self {
        Self { test, deadline, text: text.to_owned(), refused: Mutex::default() }
    }

    /// The result does not depend on the number of threads. `tell` gets each improvement.
    pub(super) fn reduce(mut self, tell: &dyn Fn(&str)) -> String {
        let mut stage = 0;
        while stage < STAGES.len() {
            let gains = STAGES[stage].iter().filter(|&&pass| self.exhaust(pass, tell)).count();
            stage = if gains > 0 { 0 } else { stage + 1 };
        }
        self.exhaust(token_edits::renamed, tell);
        self.text
    }

    /// Goes once through the edits of `pass`, and says whether any was kept.
    fn exhaust(&mut self, pass: Pass, tell: &dyn Fn(&str)) -> bool {
        let mut has_gained = false;
        let mut from = 0;
        while !self.is_late() {
            let edits = pass(&Outline::of(&self.text));
            let Some(found) = self.first_that_holds(&edits, from) else { break };
            self.text = applied(&self.text, &edits[found]);
            tell(&self.text);
            has_gained = true;
            // What lay before it has just been refused, though in a longer program.
            from = found;
        }
        has_gained
    }

    /// Each thread takes the next edit that is untried, until one before it has held.
    fn first_that_holds(&self, edits: &[Edit], from: usize) -> Option<usize> {
        let next = AtomicUsize::new(from);
        let best = AtomicUsize::new(edits.len());
        let bulk_now = bulk(&self.text);
        rayon::broadcast(|_| {
            loop {
                let position = next.fetch_add(1, Ordering::Relaxed);
                if position >= best.load(Ordering::Relaxed) || self.is_late() {
                    break;
                }
                let candidate = applied(&self.text, &edits[position]);
                if bulk(&candidate) < bulk_now && self.holds(&candidate) {
                    best.fetch_min(position, Ordering::Relaxed);
                }
            }
        });
        Some(best.into_inner()).filter(|&best| best < edits.len())
    }

    fn holds(&self, candidate: &str) -> bool {
        let digest = Digest::of(&candidate).to_string();
        let refused = || self.refused.lock().expect("no thread panics with it");
        if refused().contains(&digest) {
            return false;
        }
        let holds = (self.test)(candidate);
        if !holds {
            refused().insert(digest);
        }
        holds
    }

    fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}

/// Every step lessens this, so that reducing ends. A word counts for more than a literal, which needs nothing else.
fn bulk(text: &str) -> (usize, usize, usize, String) {
    let outline = Outline::of(text);
    let words = outline.tokens.iter().filter(|token| token.sort == Sort::Word).count();
    (outline.tokens.len() + words, outline.lines.len(), text.len(), text.to_owned())
}
