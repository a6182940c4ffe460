//! The top of the page, which shows without a script: bars, hidden cases, and what to fix first.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::HashSet;
use std::time::Duration;

use super::tone;
use crate::causes::{self, Cause};
use crate::model::Group;
use crate::text::{counted, grouped, one_line, shorten, time, unwrapped};
use crate::{Outcome, Rule, Run, Status};

const SLOWEST: usize = 10;
const WORTH_LISTING: Duration = Duration::from_millis(1);
const CAUSES: usize = 12;
const SNIPPET_LINES: usize = 5;
const SNIPPET_COLUMNS: usize = 120;

/// A language and a bar for each of its implementations.
pub(super) struct Language<'a> {
    pub(super) id: Cow<'a, str>,
    pub(super) bars: Vec<Bar<'a>>,
}

pub(super) struct Bar<'a> {
    pub(super) implementation: Cow<'a, str>,
    pub(super) percent: String,
    pub(super) counts: String,
    pub(super) succeeded: bool,
    /// The tone and size of each part.
    pub(super) segments: Vec<(&'static str, usize)>,
}

impl<'a> Language<'a> {
    pub(super) fn all(run: &'a Run) -> Vec<Self> {
        let of = |groups: &[Group<'a>]| Self { id: one_line(groups[0].lang), bars: groups.iter().map(bar).collect() };
        run.groups().chunk_by(|left, right| left.lang == right.lang).map(of).collect()
    }
}

fn bar<'a>(group: &Group<'a>) -> Bar<'a> {
    let size = |wanted| group.tally.present().filter(|&(status, _)| tone(status) == wanted).map(|(_, size)| size).sum();
    let segments = ["good", "warn", "bad", "idle"].map(|tone| (tone, size(tone)));
    Bar {
        implementation: one_line(group.implementation),
        percent: group.tally.percent().map_or_else(|| "–".to_owned(), |percent| format!("{percent}%")),
        counts: group.tally.to_string(),
        succeeded: group.tally.failures() == 0,
        segments: segments.into_iter().filter(|&(_, size)| size > 0).collect(),
    }
}

/// All that a student is told of hidden cases.
pub(super) struct Withheld {
    pub(super) cases: String,
    pub(super) passed: String,
    pub(super) points: f64,
    pub(super) max_points: f64,
}

impl Withheld {
    pub(super) fn of(run: &Run) -> Option<Self> {
        let hidden = || run.results.iter().filter(|outcome| outcome.case.hidden && outcome.status != Status::Skip);
        let passed = || hidden().filter(|outcome| outcome.status.conforms());
        let cases: HashSet<_> = hidden().map(|outcome| (&outcome.case.id, &outcome.case.lang)).collect();
        (!cases.is_empty()).then(|| Self {
            cases: counted(cases.len(), "hidden case"),
            passed: grouped(passed().count()),
            points: points(passed()),
            max_points: points(hidden()),
        })
    }
}

fn points<'a>(outcomes: impl Iterator<Item = &'a Outcome>) -> f64 {
    (outcomes.fold(0.0, |sum, outcome| sum + outcome.case.points) * 100.0).round() / 100.0
}

/// A cause, with its shortest failing case.
pub(super) struct Advice<'a> {
    pub(super) summary: String,
    pub(super) rule: Option<BlamedRule<'a>>,
    pub(super) lang: Cow<'a, str>,
    pub(super) implementations: String,
    pub(super) case: Cow<'a, str>,
    pub(super) implementation: Cow<'a, str>,
    pub(super) snippet: String,
    pub(super) more_lines: usize,
    pub(super) cause: Cow<'a, str>,
}

pub(super) struct BlamedRule<'a> {
    pub(super) id: Cow<'a, str>,
    pub(super) text: String,
    pub(super) score: String,
}

impl<'a> Advice<'a> {
    pub(super) fn all(run: &'a Run) -> Vec<Self> {
        causes::of_run(run, CAUSES).iter().map(|cause| Self::of(cause, &run.rules)).collect()
    }

    fn of(cause: &Cause<'a>, rules: &[Rule]) -> Self {
        let (case, lang, implementation) = cause.example.key();
        let source = cause.example.detail.as_ref().map(|detail| detail.source.head(usize::MAX).0).unwrap_or_default();
        let snippet: Vec<_> = source.lines().take(SNIPPET_LINES).map(|line| shorten(line, SNIPPET_COLUMNS)).collect();
        Self {
            summary: one_line(&cause.summary).into_owned(),
            rule: cause.rule.map(|blamed| BlamedRule {
                id: one_line(blamed.id),
                text: Rule::find(rules, blamed.id, lang).map(|rule| unwrapped(&rule.text)).unwrap_or_default(),
                score: blamed.score(),
            }),
            lang: one_line(lang),
            implementations: one_line(&cause.implementations.join(", ")).into_owned(),
            case: one_line(case),
            implementation: one_line(implementation),
            more_lines: source.lines().count() - snippet.len(),
            snippet: snippet.join("\n"),
            cause: one_line(cause.example.cause()),
        }
    }
}

/// A row of the table of the slowest cases.
pub(super) struct Slow<'a> {
    pub(super) case: Cow<'a, str>,
    pub(super) lang: Cow<'a, str>,
    pub(super) implementation: Cow<'a, str>,
    pub(super) time: String,
    pub(super) cpu: String,
    pub(super) memory: String,
}

impl<'a> Slow<'a> {
    pub(super) fn all(run: &'a Run) -> Vec<Self> {
        let mut timed: Vec<_> = run.results.iter().filter(|outcome| outcome.duration >= WORTH_LISTING).collect();
        timed.sort_by_key(|outcome| Reverse(outcome.duration.as_micros()));
        timed.into_iter().take(SLOWEST).map(Self::of).collect()
    }

    fn of(outcome: &'a Outcome) -> Self {
        let (case, lang, implementation) = outcome.key();
        Self {
            case: one_line(case),
            lang: one_line(lang),
            implementation: one_line(implementation),
            time: time(outcome.duration),
            cpu: outcome.usage.map(|usage| time(usage.cpu)).unwrap_or_default(),
            memory: outcome.usage.map(|usage| format!("{:.1} MiB", usage.peak_kib as f64 / 1024.0)).unwrap_or_default(),
        }
    }
}
