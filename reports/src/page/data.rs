//! What the page's script is given; `templates/page/types.d.ts` is the other side. A passing case is a short tuple
//! of indexes, which keeps 100,000 of them small. All text has its invisible characters escaped.

use std::borrow::Cow;
use std::collections::HashMap;

use serde::Serialize;

use super::tone;
use crate::diff::Diff;
use crate::model::{Excerpt, Group};
use crate::text::{one_line, time, unwrapped, visible};
use crate::{Answer, Case, Detail, Outcome, Rule, Run, Status};

const SOURCE_BYTES: usize = 32 * 1024;
const STREAM_BYTES: usize = 4 * 1024;
/// Stands for the status where an implementation has no result.
const ABSENT: u8 = b'-';

#[derive(Serialize)]
pub(super) struct Data<'a> {
    /// The name and tone of each status.
    statuses: [(Status, &'static str); Status::ALL.len()],
    languages: Vec<Language<'a>>,
    /// The topics, files, rule ids and tags that cases refer to.
    names: Vec<Cow<'a, str>>,
}

#[derive(Serialize)]
struct Language<'a> {
    id: Cow<'a, str>,
    implementations: Vec<Cow<'a, str>>,
    /// The id and text of each rule.
    rules: Vec<(Cow<'a, str>, String)>,
    cases: Vec<Entry<'a>>,
}

/// A case: its id up to the last slash and after it, a digit for the status on each implementation, file, line, rules,
/// tags, and what most cases lack.
#[derive(Serialize)]
struct Entry<'a>(
    usize,
    Cow<'a, str>,
    String,
    usize,
    u32,
    Vec<usize>,
    Vec<usize>,
    #[serde(skip_serializing_if = "Option::is_none")] Option<Box<Extra<'a>>>,
);

#[derive(Serialize)]
struct Extra<'a> {
    description: Option<String>,
    points: f64,
    hidden: bool,
    source: Option<Text>,
    stdin: Option<Text>,
    /// For each implementation.
    evidence: Vec<Option<Evidence<'a>>>,
}

#[derive(Serialize)]
struct Evidence<'a> {
    reason: String,
    cause: Cow<'a, str>,
    time: String,
    step: Option<Cow<'a, str>>,
    ending: Option<String>,
    diff: Option<&'a Diff>,
    expected: Option<Text>,
    expected_from: Option<Cow<'a, str>>,
    stdout: Option<Text>,
    stderr: Option<Text>,
    stderr_diff: Option<&'a Diff>,
    expected_stderr: Option<Text>,
    /// Who gave it, what they printed, and how they ended.
    answers: Vec<(String, Option<Text>, Option<Cow<'a, str>>)>,
    rerun: Option<Cow<'a, str>>,
    reduce: Option<Cow<'a, str>>,
}

/// The head of some text, and the number of bytes left out.
type Text = (String, usize);

impl<'a> Data<'a> {
    pub(super) fn of(run: &'a Run) -> Self {
        let mut names = Names::default();
        let groups = run.groups();
        let by_language = groups.chunk_by(|left, right| left.lang == right.lang);
        let languages = by_language.map(|groups| language(groups, &run.rules, &mut names)).collect();
        Self { statuses: Status::ALL.map(|status| (status, tone(status))), languages, names: names.list }
    }
}

#[derive(Default)]
struct Names<'a> {
    list: Vec<Cow<'a, str>>,
    indexes: HashMap<&'a str, usize>,
}

impl<'a> Names<'a> {
    fn index(&mut self, name: &'a str) -> usize {
        *self.indexes.entry(name).or_insert_with(|| {
            self.list.push(one_line(name));
            self.list.len() - 1
        })
    }

    fn indexes(&mut self, names: &'a [String]) -> Vec<usize> {
        names.iter().map(|name| self.index(name)).collect()
    }
}

fn language<'a>(groups: &[Group<'a>], rules: &'a [Rule], names: &mut Names<'a>) -> Language<'a> {
    let id = groups[0].lang;
    let own = rules.iter().filter(|rule| rule.lang.as_deref() == Some(id));
    let rules = own.chain(rules.iter().filter(|rule| rule.lang.is_none()));
    Language {
        id: one_line(id),
        implementations: groups.iter().map(|group| one_line(group.implementation)).collect(),
        rules: rules.map(|rule| (one_line(&rule.id), unwrapped(&rule.text))).collect(),
        cases: by_case(groups).iter().map(|(case, results)| entry(case, results, names)).collect(),
    }
}

/// Each case with its result on each implementation.
fn by_case<'a>(groups: &[Group<'a>]) -> Vec<(&'a Case, Vec<Option<&'a Outcome>>)> {
    let mut cases = Vec::new();
    let mut places = HashMap::new();
    for (column, group) in groups.iter().enumerate() {
        for &outcome in &group.results {
            let place = *places.entry(&outcome.case.id).or_insert_with(|| {
                cases.push((&*outcome.case, vec![None; groups.len()]));
                cases.len() - 1
            });
            cases[place].1[column] = Some(outcome);
        }
    }
    cases
}

fn entry<'a>(case: &'a Case, results: &[Option<&'a Outcome>], names: &mut Names<'a>) -> Entry<'a> {
    let (folder, name) = case.id.split_at(case.id.rfind('/').map_or(0, |slash| slash + 1));
    let digits = results.iter().map(|result| char::from(result.map_or(ABSENT, |outcome| b'0' + outcome.status as u8)));
    let folder = names.index(folder);
    let file = names.index(&case.file);
    let rules = names.indexes(&case.rules);
    let tags = names.indexes(&case.tags);
    Entry(folder, one_line(name), digits.collect(), file, case.line, rules, tags, extra(case, results))
}

fn extra<'a>(case: &'a Case, results: &[Option<&'a Outcome>]) -> Option<Box<Extra<'a>>> {
    let not_passed = || results.iter().map(|result| result.filter(|outcome| outcome.status != Status::Pass));
    if not_passed().all(|result| result.is_none()) && case.description.is_none() && case.points == 1.0 && !case.hidden {
        return None;
    }
    let details = || not_passed().flatten().filter_map(|outcome| outcome.detail.as_deref());
    Some(Box::new(Extra {
        description: case.description.as_deref().map(unwrapped),
        points: case.points,
        hidden: case.hidden,
        source: details().find_map(|detail| text(&detail.source, SOURCE_BYTES)),
        stdin: details().find_map(|detail| stream(&detail.stdin)),
        evidence: not_passed().map(|result| result.map(evidence)).collect(),
    }))
}

fn evidence(outcome: &Outcome) -> Evidence<'_> {
    let detail = outcome.detail.as_deref();
    Evidence {
        reason: visible(outcome.reason().as_bytes()),
        cause: one_line(outcome.cause()),
        time: time(outcome.duration),
        step: detail.and_then(|detail| detail.step.as_deref()).map(one_line),
        ending: detail.and_then(Detail::ending),
        diff: detail.and_then(|detail| detail.diff.as_ref()),
        expected: detail.and_then(|detail| stream(detail.expected.as_ref()?)),
        expected_from: detail.and_then(|detail| detail.expected_from.as_deref()).map(one_line),
        stdout: detail.and_then(|detail| stream(&detail.stdout)),
        stderr: detail.and_then(|detail| stream(&detail.stderr)),
        stderr_diff: detail.and_then(|detail| detail.stderr_diff.as_ref()),
        expected_stderr: detail.and_then(|detail| stream(detail.expected_stderr.as_ref()?)),
        answers: detail.iter().flat_map(|detail| &detail.answers).map(answer).collect(),
        rerun: detail.and_then(|detail| detail.rerun.as_deref()).map(one_line),
        reduce: detail.and_then(|detail| detail.reduce.as_deref()).map(one_line),
    }
}

fn answer(answer: &Answer) -> (String, Option<Text>, Option<Cow<'_, str>>) {
    let names = one_line(&answer.implementations.join(", ")).into_owned();
    (names, stream(&answer.stdout), answer.ending.as_deref().map(one_line))
}

fn stream(excerpt: &Excerpt) -> Option<Text> {
    text(excerpt, STREAM_BYTES)
}

fn text(excerpt: &Excerpt, limit: usize) -> Option<Text> {
    (!excerpt.is_empty()).then(|| excerpt.head(limit))
}
