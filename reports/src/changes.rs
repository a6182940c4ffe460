//! What differs between two runs.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::HashMap;
#[cfg(feature = "formats")]
use std::io::{self, Write};
use std::time::Duration;

#[cfg(feature = "formats")]
use crate::formats::markdown;
use crate::text::{composed, grouped, time};
use crate::{Outcome, Run, Status};

/// A case is much slower if it takes twice as long, and this much more.
const NOTICEABLE: Duration = Duration::from_millis(100);

/// What broke and what was fixed since an earlier run. It goes by conformance, so a baseline hides neither.
#[derive(Debug)]
pub struct Changes<'a> {
    pub(crate) new: &'a Run,
    /// Passed then, and fail now.
    pub(crate) broke: Vec<&'a Outcome>,
    /// Failed then, and pass now.
    pub(crate) fixed: Vec<&'a Outcome>,
    /// Were not run then, and fail now.
    pub(crate) new_failures: Vec<&'a Outcome>,
    /// Pass both times, and take much longer now. The greatest loss is first.
    pub(crate) slower: Vec<Slower<'a>>,
    still_failing: usize,
    new_passes: usize,
    /// Were run then, and are not now.
    gone: usize,
}

#[derive(Debug)]
pub(crate) struct Slower<'a> {
    pub(crate) outcome: &'a Outcome,
    then: Duration,
    now: Duration,
}

impl<'a> Slower<'a> {
    /// By processor time where both have it, since the load on the machine sways that less.
    fn between(old: &Outcome, new: &'a Outcome) -> Option<Self> {
        let (then, now) =
            old.usage.zip(new.usage).map_or((old.duration, new.duration), |(old, new)| (old.cpu, new.cpu));
        (now / 2 >= then && now - then >= NOTICEABLE).then_some(Self { outcome: new, then, now })
    }

    /// `12 ms, now 1.20 s`.
    pub(crate) fn times(&self) -> String {
        format!("{}, now {}", time(self.then), time(self.now))
    }
}

impl<'a> Changes<'a> {
    /// Compares `new` with `old`, result by result.
    pub fn between(old: &'a Run, new: &'a Run) -> Self {
        let mut before: HashMap<_, _> = ran(old).map(|outcome| (key(outcome), outcome)).collect();
        let (broke, fixed, new_failures, slower) = Default::default();
        let mut changes = Self { new, broke, fixed, new_failures, slower, still_failing: 0, new_passes: 0, gone: 0 };
        for outcome in ran(new) {
            let earlier = before.remove(&key(outcome));
            match (earlier.map(|it| it.status.conforms()), outcome.status.conforms()) {
                (Some(true), true) => changes.slower.extend(earlier.and_then(|it| Slower::between(it, outcome))),
                (Some(true), false) => changes.broke.push(outcome),
                (Some(false), true) => changes.fixed.push(outcome),
                (Some(false), false) => changes.still_failing += 1,
                (None, true) => changes.new_passes += 1,
                (None, false) => changes.new_failures.push(outcome),
            }
        }
        changes.slower.sort_by_key(|it| Reverse(it.now - it.then));
        Self { gone: before.len(), ..changes }
    }

    /// Writes the new run in Markdown, with the changes first. It stands in place of [`crate::Format::Markdown`].
    #[cfg(feature = "formats")]
    pub fn write_markdown(&self, out: &mut dyn Write) -> io::Result<()> {
        markdown::write(self.new, Some(self), out)
    }

    /// `2 broke, 1 fixed, 4 still failing`.
    pub(crate) fn verdict(&self) -> String {
        let always = [(self.broke.len(), "broke"), (self.fixed.len(), "fixed")];
        let others = [
            (self.still_failing, "still failing"),
            (self.new_failures.len(), "new and failing"),
            (self.new_passes, "new and passing"),
            (self.slower.len(), "much slower"),
            (self.gone, "no longer run"),
        ];
        let counts = always.into_iter().chain(others.into_iter().filter(|&(count, _)| count > 0));
        counts.map(|(count, what)| format!("{} {what}", grouped(count))).collect::<Vec<_>>().join(", ")
    }
}

/// The runs may be from machines that spell the accents of a file's name differently.
fn key(outcome: &Outcome) -> (Cow<'_, str>, &str, &str) {
    let (case, lang, implementation) = outcome.key();
    (composed(case), lang, implementation)
}

fn ran(run: &Run) -> impl Iterator<Item = &Outcome> {
    run.results.iter().filter(|outcome| outcome.status != Status::Skip)
}
