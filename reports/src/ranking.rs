//! What to fix first: the rules that best explain an implementation's failures.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use crate::{Outcome, Run, Status};

/// A rule that fails fewer than one in this many of its cases is mostly kept, and explains little.
const MOSTLY_KEPT: usize = 5;

/// A rule that an implementation seems to break.
#[derive(Debug)]
pub(crate) struct Suspect<'a> {
    pub(crate) rule: &'a str,
    /// The implementations of which this is true, with the same figures.
    pub(crate) implementations: Vec<&'a str>,
    /// The number of its cases that fail.
    pub(crate) failing: usize,
    /// The number of its cases that were judged.
    pub(crate) judged: usize,
    /// The number of failures that it explains and no rule before it does.
    pub(crate) explains: usize,
    /// The shortest of those.
    pub(crate) example: &'a Outcome,
    pub(crate) strength: Strength,
}

/// How well a rule explains failures. The fields are in the order in which they decide.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Strength {
    /// Whether it fails more than an odd one of its cases.
    pub(crate) is_telling: bool,
    /// Ochiai's coefficient, less the factor that all rules share.
    score: f64,
}

impl Strength {
    fn compare(self, other: Self) -> Ordering {
        self.partial_cmp(&other).unwrap_or(Ordering::Equal)
    }
}

/// The suspects of every language and implementation of a run, the strongest first.
pub(crate) fn of_run(run: &Run, limit: usize) -> Vec<Suspect<'_>> {
    if !run.results.iter().any(|outcome| outcome.status.breaks_rules()) {
        return Vec::new();
    }
    let mut rankings: Vec<_> = run.groups().iter().map(|group| rank(&group.results, limit).into_iter()).collect();
    let mut all = Vec::<Suspect<'_>>::new();
    // Merging the rankings, rather than sorting them together, keeps the order within each.
    while let Some(suspect) = next_best(&mut rankings) {
        match all.iter_mut().find(|known| known.is_same_finding(&suspect)) {
            Some(known) => known.implementations.extend(suspect.implementations),
            None => all.push(suspect),
        }
    }
    all.truncate(limit);
    all
}

fn next_best<'a>(rankings: &mut [std::vec::IntoIter<Suspect<'a>>]) -> Option<Suspect<'a>> {
    let heads = rankings.iter_mut().rev().filter_map(|ranking| Some((ranking.as_slice().first()?.strength, ranking)));
    heads.max_by(|a, b| a.0.compare(b.0))?.1.next()
}

impl Suspect<'_> {
    fn is_same_finding(&self, other: &Self) -> bool {
        (self.rule, self.failing, self.judged) == (other.rule, other.failing, other.judged)
            && self.example.case == other.example.case
    }
}

/// Ranks the rules for the results of one implementation in one language.
///
/// A rule scores by the Ochiai coefficient of fault localisation: high if its cases fail, and the failures are its
/// cases. The failures of the best rule are then set aside, so that rules which only share cases with it drop out.
pub(crate) fn rank<'a>(results: &[&'a Outcome], limit: usize) -> Vec<Suspect<'a>> {
    let mut rules = evidence(results);
    let mut suspects = Vec::new();
    while suspects.len() < limit
        && let Some((&rule, best)) = rules.iter().rev().max_by(|a, b| a.1.strength().compare(b.1.strength()))
        && let Some(&example) = best.unexplained.iter().min_by_key(|outcome| source_length(outcome))
    {
        let failing = best.failing;
        let judged = best.failing + best.passing;
        let explains = best.unexplained.len();
        let implementations = vec![&*example.implementation];
        suspects.push(Suspect { rule, implementations, failing, judged, explains, example, strength: best.strength() });
        for evidence in rules.values_mut() {
            evidence.unexplained.retain(|outcome| !outcome.case.rules.iter().any(|id| id == rule));
        }
    }
    suspects
}

#[derive(Default)]
struct Evidence<'a> {
    passing: usize,
    failing: usize,
    unexplained: Vec<&'a Outcome>,
}

impl Evidence<'_> {
    fn strength(&self) -> Strength {
        let failing = self.unexplained.len();
        let judged = (failing + self.passing).max(1);
        Strength { is_telling: failing * MOSTLY_KEPT >= judged, score: failing as f64 / (judged as f64).sqrt() }
    }
}

fn evidence<'a>(results: &[&'a Outcome]) -> BTreeMap<&'a str, Evidence<'a>> {
    let mut rules = BTreeMap::<_, Evidence<'_>>::new();
    for &outcome in results.iter().filter(|outcome| !matches!(outcome.status, Status::Skip | Status::Error)) {
        for rule in &outcome.case.rules {
            let evidence = rules.entry(rule.as_str()).or_default();
            if outcome.status.conforms() {
                evidence.passing += 1;
            } else {
                evidence.failing += 1;
                evidence.unexplained.push(outcome);
            }
        }
    }
    rules
}

fn source_length(outcome: &Outcome) -> usize {
    let source = outcome.detail.as_ref().map(|detail| &detail.source).filter(|source| !source.is_empty());
    source.map_or(usize::MAX, |source| source.bytes.len().saturating_add(source.omitted))
}
