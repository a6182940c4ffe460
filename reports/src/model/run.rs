//! A run and its results.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Case, Detail, Rule, Status, Tally};
use crate::text::{counted, grouped, listed, time};

/// Everything that any report needs to know of one run.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// The suite that was run.
    pub suite: Suite,
    /// The part of it that was run, if not the whole.
    pub shard: Option<Shard>,
    /// The time that the run took, by the clock on the wall.
    pub elapsed: Duration,
    /// The number of planned results that are missing because the run stopped early.
    pub not_run: usize,
    /// Whether a signal such as Ctrl-C stopped it.
    pub interrupted: bool,
    /// What is worth knowing of the run as a whole.
    pub notes: Vec<String>,
    /// The rules of the languages that were run, in the order of their `SPEC.md`.
    pub rules: Vec<Rule>,
    /// The results, in the order of the plan.
    pub results: Vec<Outcome>,
}

impl Run {
    /// A run of the named suite, as yet without results.
    pub fn new(suite: impl Into<String>) -> Self {
        Self { suite: Suite { name: suite.into(), fingerprint: String::new() }, ..Self::default() }
    }

    /// The number of results with each status.
    pub fn tally(&self) -> Tally {
        self.results.iter().map(|outcome| outcome.status).collect()
    }

    /// Whether it came to its end, with every result as expected.
    pub fn succeeded(&self) -> bool {
        !self.interrupted && !self.results.iter().any(|outcome| outcome.status.fails_run())
    }

    /// Whether it has results, and all are skips.
    pub(crate) fn checked_nothing(&self) -> bool {
        !self.results.is_empty() && !self.interrupted && self.results.iter().all(|it| it.status == Status::Skip)
    }

    /// Its notes, and what its results give cause to say.
    pub(crate) fn all_notes(&self) -> Vec<String> {
        let mut notes = self.notes.clone();
        let flaky: Vec<_> = self.results.iter().filter(|outcome| outcome.flaky).map(|it| &*it.case.id).collect();
        if !flaky.is_empty() {
            notes.push(format!(
                "{} passed only when tried again: {}",
                counted(flaky.len(), "flaky case"),
                listed(&flaky)
            ));
        }
        if self.checked_nothing() {
            let reasons = BTreeSet::from_iter(self.results.iter().map(Outcome::reason));
            notes.push(format!("every selected case is skipped: {}", listed(&Vec::from_iter(reasons))));
        }
        notes
    }

    /// `148 passed, 2 failed in 0.31 s`.
    pub(crate) fn verdict(&self) -> String {
        // The results of a class have no time of their own.
        let took = if self.elapsed.is_zero() { String::new() } else { format!(" in {}", time(self.elapsed)) };
        let mut verdict = format!("{}{took}", self.tally());
        if let Some(shard) = self.shard {
            verdict += &format!(" (shard {shard})");
        }
        if self.not_run > 0 || self.interrupted {
            let how = if self.interrupted { "interrupted" } else { "stopped early" };
            verdict += &format!("; {how}, with {} not run", grouped(self.not_run));
        }
        verdict
    }

    /// The results by language, alphabetically, and by implementation, in the order of their first results.
    pub(crate) fn groups(&self) -> Vec<Group<'_>> {
        let mut groups = Vec::new();
        let mut places = BTreeMap::new();
        for outcome in &self.results {
            let (_, lang, implementation) = outcome.key();
            let place = *places.entry((lang, implementation)).or_insert_with(|| {
                groups.push(Group { lang, implementation, tally: Tally::default(), results: Vec::new() });
                groups.len() - 1
            });
            groups[place].tally.add(outcome.status);
            groups[place].results.push(outcome);
        }
        groups.sort_by_key(|group| group.lang);
        groups
    }
}

/// The results of one implementation in one language.
#[derive(Debug)]
pub(crate) struct Group<'a> {
    pub(crate) lang: &'a str,
    pub(crate) implementation: &'a str,
    pub(crate) tally: Tally,
    pub(crate) results: Vec<&'a Outcome>,
}

/// Which suite a run is of.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default)]
#[non_exhaustive]
pub struct Suite {
    /// What to call it, such as its path.
    pub name: String,
    /// A digest of the whole plan before it was split: the cases' ids and contents, and the implementations' names.
    /// It is the same on every machine. Shards merge only if they have the same one; other runs may leave it empty.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub fingerprint: String,
}

/// One of the disjoint parts of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Shard {
    /// Which part, from 1.
    pub index: usize,
    /// How many parts there are.
    pub count: usize,
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

/// The result of one case, in one language, on one implementation. A pass allocates nothing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The case and its language.
    pub case: Arc<Case>,
    /// The implementation's name.
    pub implementation: Arc<str>,
    /// How it ended.
    pub status: Status,
    /// Whether it passed only when it was tried again.
    pub flaky: bool,
    /// How long it ran.
    pub duration: Duration,
    /// What it used, if it is a command's and the system tells.
    pub usage: Option<Usage>,
    /// In a shard, the place of the result (or of its case) in the whole plan. Merging sorts by it, stably.
    pub position: usize,
    /// Why it did not pass, or was skipped.
    pub detail: Option<Box<Detail>>,
}

/// What a command used for one case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Usage {
    /// Its processor time, and that of the children that it waited for.
    pub cpu: Duration,
    /// The most memory that one of its processes had.
    pub peak_kib: u64,
}

impl Outcome {
    /// A result without detail.
    pub fn new(case: Arc<Case>, implementation: Arc<str>, status: Status, duration: Duration) -> Self {
        Self { case, implementation, status, flaky: false, duration, usage: None, position: 0, detail: None }
    }

    /// Adds why it did not pass.
    #[must_use]
    pub fn with_detail(self, detail: Detail) -> Self {
        Self { detail: Some(Box::new(detail)), ..self }
    }

    /// Why it did not pass, in one line; empty if there is no detail.
    pub fn message(&self) -> &str {
        self.detail.as_ref().map_or("", |detail| &detail.message)
    }

    /// The message, or what the status means if there is none.
    pub(crate) fn reason(&self) -> &str {
        match (self.message(), self.status) {
            ("", Status::Pass) => "",
            ("", Status::Xpass) => "it passes, but the baseline lists it; remove it with `--update-baseline`",
            ("", status) => status.participle(),
            (message, _) => message,
        }
    }

    /// The most telling single line: the first difference where a wrong output is the fault, or else the reason.
    pub(crate) fn cause(&self) -> &str {
        let wrong_output = |detail: &&Detail| {
            matches!(self.status, Status::Fail | Status::Xfail) && detail.exit.is_none_or(|status| status == 0)
        };
        let diff = self.detail.as_deref().filter(wrong_output).and_then(Detail::first_diff);
        diff.map_or_else(|| self.reason(), |diff| &diff.summary)
    }

    /// The reason and the first difference.
    pub(crate) fn brief(&self) -> String {
        let known = if self.status == Status::Xfail { "known failure: " } else { "" };
        match self.detail.as_deref().and_then(Detail::first_diff) {
            Some(diff) => format!("{known}{}: {}", self.reason(), diff.summary),
            None => format!("{known}{}", self.reason()),
        }
    }

    /// Whether another implementation fails the same case in the same way, so that one account serves both.
    pub(crate) fn fails_like(&self, other: &Self) -> bool {
        let same_evidence = match (&self.detail, &other.detail) {
            (Some(left), Some(right)) => left.evidence() == right.evidence(),
            (left, right) => left.is_none() && right.is_none(),
        };
        self.status == other.status && self.case == other.case && same_evidence
    }

    /// What a result is known by: case, language and implementation.
    pub(crate) fn key(&self) -> (&str, &str, &str) {
        (&self.case.id, &self.case.lang, &self.implementation)
    }
}
