//! Which rule some failures point at. A short program uses little besides the rule that it is about, so it says most.

use std::collections::{BTreeMap, HashSet};

use super::{Blamed, Symptom};
use crate::{Case, Outcome, Status};

/// How fast a failure's weight falls as its program outgrows the shortest that fails.
const STEEPNESS: i32 = 3;
/// What even the longest failure weighs, so that many of them count for something.
const LEAST_WEIGHT: f64 = 0.03;
/// The share of its weight that a failure gives to a rule that its case merely uses.
const IN_PASSING: f64 = 0.25;
/// The size of a program that was not kept.
const UNKNOWN_SIZE: f64 = 1000.0;

/// What a case is filed under: its rules, or its folder if it has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Subject<'a> {
    Rule(&'a str),
    Topic(&'a str),
}

/// Each with its share in the case: 1 for the one that it is about.
fn subjects(case: &Case) -> impl Iterator<Item = (Subject<'_>, f64)> {
    let share = |id: &String| match &case.about {
        Some(about) if about == id => 1.0,
        Some(_) => IN_PASSING,
        None => (case.rules.len() as f64).sqrt().recip(),
    };
    let topic = case.rules.is_empty().then(|| (Subject::Topic(case.topic()), 1.0));
    case.rules.iter().map(move |id| (Subject::Rule(id), share(id))).chain(topic)
}

pub(super) struct Failure<'a> {
    pub(super) outcome: &'a Outcome,
    /// The most exact first.
    pub(super) symptoms: Vec<Symptom>,
    size: f64,
    /// 1 for the shortest.
    weight: f64,
}

impl<'a> Failure<'a> {
    pub(super) fn all(failed: &[&'a Outcome], symptoms: impl Fn(&Outcome) -> Vec<Symptom>) -> Vec<Self> {
        let sizes: Vec<_> = failed.iter().map(|outcome| size(outcome)).collect();
        let least = sizes.iter().copied().fold(f64::INFINITY, f64::min);
        let failure = |(&outcome, size): (&&'a Outcome, f64)| {
            let weight = (least / size).powi(STEEPNESS).max(LEAST_WEIGHT);
            // A control lacks the fault that its case is about, so it fails for the sake of something else.
            let is_control = outcome.detail.as_ref().is_some_and(|detail| detail.is_control);
            let weight = if is_control { weight * IN_PASSING } else { weight };
            Self { outcome, symptoms: symptoms(outcome), size, weight }
        };
        failed.iter().zip(sizes).map(failure).collect()
    }

    pub(super) fn is_of(&self, subject: Subject<'_>) -> bool {
        subjects(&self.outcome.case).any(|(own, _)| own == subject)
    }

    fn is_about(&self, subject: Subject<'_>) -> bool {
        subjects(&self.outcome.case).any(|own| own == (subject, 1.0))
    }
}

/// Between the number of words and signs in its program, and the number of different ones.
fn size(outcome: &Outcome) -> f64 {
    let Some(source) = outcome.detail.as_ref().map(|detail| &detail.source).filter(|it| !it.is_empty()) else {
        return UNKNOWN_SIZE;
    };
    let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
    let pieces = source.bytes.chunk_by(|a, b| is_letter(a) && is_letter(b));
    let tokens: Vec<_> = pieces.filter(|piece| !piece[0].is_ascii_whitespace()).collect();
    let different = HashSet::<_>::from_iter(&tokens).len();
    ((1 + source.omitted + tokens.len()) as f64 * (1 + different) as f64).sqrt()
}

/// What some failures say against one subject.
#[derive(Default)]
struct Evidence {
    /// The weight of the shortest.
    heaviest: f64,
    /// That of all, but kinder to the long ones.
    sum: f64,
    count: usize,
    /// Whether any does more than use it.
    is_direct: bool,
    /// Whether any is about it alone.
    is_the_subject: bool,
}

impl Evidence {
    fn strength(&self) -> f64 {
        self.heaviest * self.sum * (self.count as f64).powf(0.6) * if self.is_direct { 1.0 } else { IN_PASSING }
    }
}

fn evidence<'a>(failures: &[&Failure<'a>]) -> BTreeMap<Subject<'a>, Evidence> {
    let mut all = BTreeMap::<_, Evidence>::new();
    for failure in failures {
        for (subject, share) in subjects(&failure.outcome.case) {
            let evidence = all.entry(subject).or_default();
            evidence.heaviest = evidence.heaviest.max(failure.weight * share);
            evidence.sum += failure.weight.powf(0.25) * share;
            evidence.count += 1;
            evidence.is_direct |= share > IN_PASSING;
            evidence.is_the_subject |= share == 1.0;
        }
    }
    all
}

/// How the cases of each subject went.
pub(super) struct Record<'a> {
    subjects: BTreeMap<Subject<'a>, Counts>,
    all: Counts,
    /// Of all failures.
    evidence: BTreeMap<Subject<'a>, Evidence>,
}

#[derive(Clone, Copy, Default)]
struct Counts {
    judged: usize,
    failing: usize,
    /// The same two, with less for the cases that merely use it.
    judged_share: f64,
    failing_share: f64,
}

impl Counts {
    fn add(&mut self, outcome: &Outcome, share: f64) {
        self.judged += 1;
        self.judged_share += share;
        if outcome.status.breaks_rules() {
            self.failing += 1;
            self.failing_share += share;
        }
    }
}

impl<'a> Record<'a> {
    pub(super) fn new(results: &[&'a Outcome], failures: &[&Failure<'a>]) -> Self {
        let mut record = Self { subjects: BTreeMap::new(), all: Counts::default(), evidence: evidence(failures) };
        for outcome in results.iter().filter(|outcome| !matches!(outcome.status, Status::Skip | Status::Error)) {
            record.all.add(outcome, 1.0);
            for (subject, share) in subjects(&outcome.case) {
                record.subjects.entry(subject).or_default().add(outcome, share);
            }
        }
        record
    }

    /// Whether so much fails that a rule's cases may well fail for the sake of another.
    pub(super) fn is_muddled(&self) -> bool {
        3 * self.all.failing > self.all.judged
    }

    /// The subject that best explains `failures`, among those that are `allowed`, and its score. One mistake shows in
    /// several ways, so what all the other failures say of a subject counts as much.
    pub(super) fn likeliest(
        &self,
        failures: &[&Failure<'a>],
        allowed: impl Fn(Subject<'a>) -> bool,
    ) -> Option<(Subject<'a>, f64)> {
        let scored = evidence(failures).into_iter().filter(|(subject, _)| allowed(*subject)).map(|(subject, here)| {
            let Counts { failing_share, judged_share, .. } = self.subjects[&subject];
            // A fault may spoil one corner of a wide rule. So where a failure is about it, the share that fails counts little.
            let spread = (failing_share / judged_share).powf(if here.is_the_subject { 0.25 } else { 1.0 });
            (subject, ((here.strength() * self.evidence[&subject].strength()).sqrt() * spread).sqrt())
        });
        scored.rev().max_by(|a, b| a.1.total_cmp(&b.1))
    }

    pub(super) fn blamed(&self, subject: Subject<'a>) -> Option<Blamed<'a>> {
        let Subject::Rule(id) = subject else { return None };
        let Counts { failing, judged, .. } = self.subjects[&subject];
        Some(Blamed { id, failing, judged })
    }
}

/// The score of a cause of `members`, whose likeliest rule has `rule_score`.
pub(super) fn weight_of_group(members: &[&Failure<'_>], rule_score: f64) -> f64 {
    rule_score + LEAST_WEIGHT * members.len() as f64
}

pub(super) fn most_are_of(subject: Subject<'_>, failures: &[&Failure<'_>]) -> bool {
    2 * failures.iter().filter(|failure| failure.is_of(subject)).count() >= failures.len()
}

/// The shortest of `members` that is about `subject`, or else the shortest.
pub(super) fn example<'f, 'a>(members: &[&'f Failure<'a>], subject: Option<Subject<'_>>) -> &'f Failure<'a> {
    let rank = |failure: &&Failure<'_>| {
        let bytes = failure.outcome.detail.as_ref().map(|detail| detail.source.bytes.len());
        (!subject.is_some_and(|subject| failure.is_about(subject)), failure.size.to_bits(), bytes)
    };
    members.iter().copied().min_by_key(rank).expect("a cause has a failure")
}

/// What the shortest of `failures` is about, among those that are about something `allowed`, and its weight.
pub(super) fn of_the_shortest<'a>(
    failures: &[&Failure<'a>],
    allowed: impl Fn(Subject<'a>) -> bool,
) -> Option<(Subject<'a>, f64)> {
    let direct = evidence(failures).into_iter().filter(|(subject, it)| it.is_direct && allowed(*subject));
    direct.map(|(subject, it)| (subject, it.heaviest)).rev().max_by(|a, b| a.1.total_cmp(&b.1))
}
