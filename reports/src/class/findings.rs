//! What staff can learn from a whole class. It is gathered from one submission at a time, and keeps little of each.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use super::{Grade, Marked};
use crate::causes::{self, Symptom};
use crate::{Case, Outcome, Rule, Status};

/// How much of an output or a program the staff page quotes.
const QUOTED_BYTES: usize = 600;
/// A case is suspect if at least this share of those who tried it fail.
const SUSPECT_SHARE: f64 = 0.8;
/// A rule that fails fewer than one in this many of its cases is mostly kept, and not worth a lecture.
const MOSTLY_KEPT: usize = 5;

/// Students are known by their place in `grades`.
#[derive(Debug, Default)]
pub struct Findings {
    pub(super) grades: Vec<Grade>,
    /// The name of each student's page.
    pub(super) pages: Vec<String>,
    /// For each student, the cases passed of each topic. It is empty for one who is not graded.
    pub(super) topics: Vec<BTreeMap<String, Score>>,
    /// The number of students who pass some case, and so have a program that runs at all.
    pub(super) running: usize,
    cases: BTreeMap<(String, Arc<str>), CaseRecord>,
    /// Each with its language.
    mistakes: BTreeMap<(Mistake, Arc<str>), Makers>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Score {
    pub(super) passed: usize,
    pub(super) total: usize,
}

/// How the class did on one case.
#[derive(Debug)]
pub(super) struct CaseRecord {
    pub(super) case: Arc<Case>,
    pub(super) tried: usize,
    pub(super) failed: usize,
    pub(super) source: String,
    pub(super) expected: Option<String>,
    /// By a hash of the output.
    answers: HashMap<u64, WrongAnswer>,
}

/// Those who gave one wrong answer to one case.
#[derive(Debug, Default)]
pub(super) struct WrongAnswer {
    pub(super) students: Vec<usize>,
    /// Kept only once a second student has given it.
    pub(super) stdout: String,
    pub(super) cause: String,
}

/// A cause that several students may share.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mistake {
    Habit(Symptom),
    Rule(String),
}

/// Those who make one mistake.
#[derive(Debug)]
pub(super) struct Makers {
    pub(super) students: Vec<usize>,
    pub(super) example: Arc<Case>,
    /// The number of failures that it explains, in the whole class.
    explained: usize,
}

/// Students who give the same wrong answers, and the cases in which they do.
pub(super) struct Alike<'a> {
    pub(super) students: &'a [usize],
    pub(super) cases: Vec<(&'a CaseRecord, &'a WrongAnswer)>,
}

impl Findings {
    /// Takes in one more submission, whose own page is `page`.
    pub fn add(&mut self, marked: &Marked, page: String) {
        let student = self.grades.len();
        let counts = |outcome: &&Outcome| marked.grade.is_graded() && outcome.status != Status::Skip;
        let results: Vec<_> = marked.run.results.iter().filter(counts).collect();
        // One who passes nothing says nothing about any one rule or case.
        if marked.grade.passed > 0 {
            self.running += 1;
            self.add_causes(student, &results, &marked.run.rules);
        }
        for outcome in results.iter().filter(|outcome| outcome.status != Status::Error) {
            let key = (outcome.case.id.clone(), outcome.case.lang.clone());
            let record = self.cases.entry(key).or_insert_with(|| CaseRecord::new(&outcome.case));
            record.add(student, outcome, marked.grade.passed > 0);
        }
        self.topics.push(by_topic(&results));
        self.grades.push(marked.grade.clone());
        self.pages.push(page);
    }

    pub fn grades(&self) -> &[Grade] {
        &self.grades
    }

    /// The names of those who handed in the same code, a group at a time.
    pub fn same_code(&self) -> Vec<Vec<&str>> {
        let mut groups = BTreeMap::<&str, Vec<&str>>::new();
        for grade in self.grades.iter().filter(|grade| !grade.digest.is_empty()) {
            groups.entry(&grade.digest).or_default().push(&grade.student.name);
        }
        let mut groups: Vec<_> = groups.into_values().filter(|names| names.len() > 1).collect();
        groups.sort();
        groups
    }

    /// Those that most students make first.
    pub(super) fn common_mistakes(&self) -> Vec<(&(Mistake, Arc<str>), &Makers)> {
        let mut mistakes: Vec<_> = self.mistakes.iter().collect();
        mistakes.sort_by_key(|(_, makers)| (Reverse(makers.students.len()), Reverse(makers.explained)));
        mistakes
    }

    /// The cases that nearly everybody fails, the worst first.
    pub(super) fn suspect_cases(&self) -> Vec<&CaseRecord> {
        let is_suspect = |record: &&CaseRecord| record.failed > 1 && record.failing_share() >= SUSPECT_SHARE;
        let mut cases: Vec<_> = self.cases.values().filter(is_suspect).collect();
        cases.sort_by(|a, b| b.failing_share().total_cmp(&a.failing_share()));
        cases
    }

    /// The groups that one comment could serve, the largest first.
    pub(super) fn groups(&self) -> Vec<Alike<'_>> {
        let mut groups = BTreeMap::<&[usize], Vec<_>>::new();
        for record in self.cases.values() {
            for answer in record.answers.values().filter(|answer| answer.students.len() > 1) {
                groups.entry(&answer.students).or_default().push((record, answer));
            }
        }
        let mut groups: Vec<_> = groups.into_iter().map(|(students, cases)| Alike { students, cases }).collect();
        groups.iter_mut().for_each(Alike::put_examples_first);
        groups.sort_by_key(|group| Reverse((group.students.len(), group.cases.len())));
        groups
    }

    fn add_causes(&mut self, student: usize, results: &[&Outcome], rules: &[Rule]) {
        for cause in causes::find(results, rules) {
            let mistake = match (cause.habit, cause.rule) {
                (Some(habit), _) => Mistake::Habit(habit),
                (None, Some(rule)) if rule.failing * MOSTLY_KEPT >= rule.judged => Mistake::Rule(rule.id.to_owned()),
                _ => continue,
            };
            let example = &cause.example.case;
            let new = || Makers { students: Vec::new(), explained: 0, example: example.clone() };
            let makers = self.mistakes.entry((mistake, example.lang.clone())).or_insert_with(new);
            if makers.students.last() != Some(&student) {
                makers.students.push(student);
            }
            makers.explained += cause.count;
        }
    }
}

fn by_topic(results: &[&Outcome]) -> BTreeMap<String, Score> {
    let mut topics = BTreeMap::<String, Score>::new();
    for outcome in results {
        let score = topics.entry(outcome.case.topic().into()).or_default();
        score.total += 1;
        score.passed += usize::from(outcome.status.conforms());
    }
    topics
}

impl Alike<'_> {
    /// The shortest case of each topic, beginning with the topic that has the most.
    fn put_examples_first(&mut self) {
        self.cases.sort_by_key(|(record, _)| record.source.len());
        let mut topics = BTreeMap::<_, Vec<_>>::new();
        for case in self.cases.drain(..) {
            topics.entry(case.0.case.topic()).or_default().push(case);
        }
        let mut topics = Vec::from_iter(topics.into_values());
        topics.sort_by_key(|cases| Reverse(cases.len()));
        self.cases
            .extend(topics.iter().map(|cases| cases[0]).chain(topics.iter().flat_map(|cases| &cases[1..]).copied()));
    }
}

impl CaseRecord {
    fn new(case: &Arc<Case>) -> Self {
        Self { case: case.clone(), tried: 0, failed: 0, source: String::new(), expected: None, answers: HashMap::new() }
    }

    fn add(&mut self, student: usize, outcome: &Outcome, counts: bool) {
        self.tried += usize::from(counts);
        let Some(detail) = outcome.detail.as_ref().filter(|_| !outcome.status.conforms()) else { return };
        self.failed += usize::from(counts);
        if self.source.is_empty() {
            self.source = detail.source.marked(QUOTED_BYTES);
            self.expected = detail.expected.as_ref().map(|expected| expected.marked(QUOTED_BYTES));
        }
        // Programs that stop before they print anything have all sorts of reasons.
        let succeeded = detail.exit == Some(0);
        if outcome.status == Status::Fail && (succeeded || !detail.stdout.is_empty()) {
            let mut hasher = DefaultHasher::new();
            (&detail.stdout.bytes, detail.stdout.omitted, succeeded).hash(&mut hasher);
            let answer = self.answers.entry(hasher.finish()).or_default();
            answer.students.push(student);
            if answer.students.len() == 2 {
                answer.stdout = detail.stdout.marked(QUOTED_BYTES);
                answer.cause = outcome.cause().to_owned();
            }
        }
    }

    fn failing_share(&self) -> f64 {
        self.failed as f64 / self.tried.max(1) as f64
    }

    /// The wrong answer that most students give, if several give one.
    pub(super) fn usual_answer(&self) -> Option<&WrongAnswer> {
        let shared = self.answers.values().filter(|answer| answer.students.len() > 1);
        shared.max_by_key(|answer| (answer.students.len(), Reverse(answer.students[0])))
    }
}
