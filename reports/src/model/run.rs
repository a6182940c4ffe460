//! A run and its results.

use std::{fmt, sync::Arc, time::Duration};

use serde::{Deserialize, Serialize};

use super::{Case, Detail, Rule, Status, Tally};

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

    /// Whether every result is as expected.
    pub fn succeeded(&self) -> bool {
        !self.results.iter().any(|outcome| outcome.status.fails_run())
    }
}

/// Which suite a run is of.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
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
    /// How long it ran.
    pub duration: Duration,
    /// In a shard, the place of the result (or of its case) in the whole plan. Merging sorts by it, stably.
    pub position: usize,
    /// Why it did not pass, or was skipped.
    pub detail: Option<Box<Detail>>,
}

impl Outcome {
    /// A result without detail.
    pub fn new(case: Arc<Case>, implementation: Arc<str>, status: Status, duration: Duration) -> Self {
        Self { case, implementation, status, duration, position: 0, detail: None }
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

    /// What a result is known by: case, language and implementation.
    pub(crate) fn key(&self) -> (&str, &str, &str) {
        (&self.case.id, &self.case.lang, &self.implementation)
    }
}
