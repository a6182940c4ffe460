//! What to fix first. Failures are grouped by how they fail, and only then is a rule blamed.

mod blame;
mod message;
mod output;
mod symptom;

use std::collections::{BTreeMap, HashSet};

use self::blame::{Failure, Record, Subject};
pub use self::message::telling_line;
pub(crate) use self::symptom::Symptom;
use self::symptom::{Kind, Vocabulary};
use crate::text::counted;
use crate::{Outcome, Rule, Run};

/// The most causes that are looked for in the results of one implementation in one language.
pub(crate) const MOST: usize = 20;
/// What is left of a rule's failures says little once a cause before it has named that rule.
const NAMED_BEFORE: f64 = 0.25;
const PER_CASE: f64 = 0.1;

/// Failures that one mistake seems to explain.
#[derive(Debug)]
pub(crate) struct Cause<'a> {
    /// The implementations of which this is true, with the same figures.
    pub(crate) implementations: Vec<&'a str>,
    /// A sentence that begins with `count`.
    pub(crate) summary: String,
    /// The number of its failures. No failure has two causes.
    pub(crate) count: usize,
    /// The shortest of them.
    pub(crate) example: &'a Outcome,
    pub(crate) rule: Option<Blamed<'a>>,
    /// What its failures share, if other implementations may well have that too.
    pub(crate) habit: Option<Symptom>,
    score: f64,
}

/// A rule that an implementation seems to break.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Blamed<'a> {
    pub(crate) id: &'a str,
    /// The number of cases that cite it and fail, for whatever cause.
    pub(crate) failing: usize,
    pub(crate) judged: usize,
}

impl Blamed<'_> {
    /// `fails 3 of 4 cases`.
    pub(crate) fn score(&self) -> String {
        format!("fails {} of {}", crate::text::grouped(self.failing), counted(self.judged, "case"))
    }
}

/// The causes of every language and implementation of a run, the most telling first.
pub(crate) fn of_each(run: &Run) -> Vec<Cause<'_>> {
    if !run.results.iter().any(|outcome| outcome.status.breaks_rules()) {
        return Vec::new();
    }
    let mut all: Vec<_> = run.groups().iter().flat_map(|group| find(&group.results, &run.rules)).collect();
    all.sort_by(|a, b| b.score.total_cmp(&a.score));
    all
}

/// The first of [`of_each`], with one entry for what is true of several implementations.
pub(crate) fn of_run(run: &Run, limit: usize) -> Vec<Cause<'_>> {
    let mut all = Vec::<Cause<'_>>::new();
    // Each implementation's first cause comes before any second one, or the worst would fill the list.
    let mut seen = HashSet::new();
    let (firsts, others): (Vec<_>, Vec<_>) =
        of_each(run).into_iter().partition(|cause| seen.insert(cause.implementations[0]));
    for cause in firsts.into_iter().chain(others) {
        if let Some(known) = all.iter_mut().find(|known| known.is_same_finding(&cause)) {
            known.implementations.extend(cause.implementations);
        } else if all.len() < limit {
            all.push(cause);
        }
    }
    all
}

/// The causes in the results of one implementation in one language, the most telling first.
pub(crate) fn find<'a>(results: &[&'a Outcome], rules: &[Rule]) -> Vec<Cause<'a>> {
    let failed: Vec<_> = results.iter().copied().filter(|outcome| outcome.status.breaks_rules()).collect();
    let vocabulary = Vocabulary::of(&failed);
    let failures = Failure::all(&failed, |outcome| symptom::all_of(outcome, &vocabulary));
    let mut left: Vec<_> = failures.iter().collect();
    let record = Record::new(results, &left);
    let mut causes = Vec::new();
    while causes.len() < MOST
        && let Some(symptom) = commonest_symptom(&left)
    {
        let members: Vec<_> = left.extract_if(.., |failure| failure.symptoms.contains(symptom)).collect();
        causes.push(Cause::of_symptom(symptom, &members, &record, rules));
    }
    for _ in 0..MOST {
        let Some((subject, score)) = record.likeliest(&left, |_| true) else { break };
        let members: Vec<_> = left.extract_if(.., |failure| failure.is_of(subject)).collect();
        causes.push(Cause::of_subject(subject, score, &members, &record));
    }
    if record.is_muddled() {
        // There are many mistakes, and the one that costs most is to be mended first.
        for cause in &mut causes {
            cause.score += PER_CASE * cause.count as f64;
        }
    }
    in_order(causes)
}

/// The symptom that makes the largest group of `failures`, among those that tell of a cause.
fn commonest_symptom<'f>(failures: &[&'f Failure<'_>]) -> Option<&'f Symptom> {
    let mut counts = BTreeMap::<&Symptom, usize>::new();
    for symptom in failures.iter().flat_map(|failure| &failure.symptoms) {
        *counts.entry(symptom).or_default() += 1;
    }
    let groups = counts.into_iter().filter(|(symptom, count)| symptom.makes_a_group_of(*count));
    groups.max_by_key(|(symptom, count)| (symptom.appeal(*count), symptom.is_narrow)).map(|(symptom, _)| symptom)
}

fn in_order(mut causes: Vec<Cause<'_>>) -> Vec<Cause<'_>> {
    causes.sort_by(|a, b| b.score.total_cmp(&a.score));
    let mut named = HashSet::new();
    for cause in &mut causes {
        if cause.rule.is_some_and(|rule| !named.insert(rule.id)) {
            cause.score *= NAMED_BEFORE;
        }
    }
    causes.sort_by(|a, b| b.score.total_cmp(&a.score));
    causes.truncate(MOST);
    causes
}

impl<'a> Cause<'a> {
    fn of_symptom(symptom: &Symptom, members: &[&Failure<'a>], record: &Record<'a>, rules: &[Rule]) -> Self {
        let is_habit = symptom.kind == Kind::Habit;
        let is_shared =
            |subject: Subject<'_>| rules.iter().any(|it| it.lang.is_none() && subject == Subject::Rule(&it.id));
        let is_central = |subject| matches!(subject, Subject::Rule(_)) && blame::most_are_of(subject, members);
        let blamed = if is_habit {
            // A habit shows in the cases of all sorts of rules, and is the fault of none of them.
            record.likeliest(members, is_central).or_else(|| blame::of_the_shortest(members, is_shared))
        } else if record.is_muddled() {
            record.likeliest(members, is_central)
        } else {
            record.likeliest(members, |subject| matches!(subject, Subject::Rule(_)))
        };
        let mut cause = Self::new(members, blamed.map(|(subject, _)| subject), record, "");
        cause.score = blame::weight_of_group(members, blamed.map_or(0.0, |(_, score)| score));
        cause.habit = is_habit.then(|| symptom.clone());
        cause
    }

    fn of_subject(subject: Subject<'a>, score: f64, members: &[&Failure<'a>], record: &Record<'a>) -> Self {
        let place = match subject {
            Subject::Topic(topic) if !topic.is_empty() => format!(" in {topic}"),
            _ => String::new(),
        };
        Self { score: blame::weight_of_group(members, score), ..Self::new(members, Some(subject), record, &place) }
    }

    fn new(members: &[&Failure<'a>], subject: Option<Subject<'a>>, record: &Record<'a>, place: &str) -> Self {
        let example = blame::example(members, subject);
        Self {
            implementations: vec![&example.outcome.implementation],
            summary: summary(members, example, place),
            count: members.len(),
            example: example.outcome,
            rule: subject.and_then(|subject| record.blamed(subject)),
            habit: None,
            score: 0.0,
        }
    }

    fn is_same_finding(&self, other: &Self) -> bool {
        (&self.summary, self.rule, &self.example.case) == (&other.summary, other.rule, &other.example.case)
    }
}

/// Says the most that holds of all `members`, and what `example` does if that is little.
fn summary(members: &[&Failure<'_>], example: &Failure<'_>, place: &str) -> String {
    let cases = format!("{}{place}", counted(members.len(), "case"));
    let shared = example.symptoms.iter().find(|&it| members.iter().all(|member| member.symptoms.contains(it)));
    let own = example.symptoms.first().map_or_else(|| "fails".to_owned(), |symptom| symptom.of(1));
    match shared {
        Some(shared) if shared.kind != Kind::Vague => format!("{cases} {}", shared.of(members.len())),
        _ if members.len() == 1 => format!("{cases} {own}"),
        _ if example.symptoms.len() < 2 => format!("{cases} {}", shared.map_or("fail".into(), |it| it.of(2))),
        _ => format!("{cases} {}; the shortest {own}", shared.map_or("fail".into(), |it| it.of(2))),
    }
}
