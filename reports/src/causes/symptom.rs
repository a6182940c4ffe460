//! How a case fails, in words that other failures may share.

use std::collections::HashSet;

use super::{message, output};
use crate::text::{one_line, shorten};
use crate::{Detail, Outcome, Status};

const QUOTED_CHARACTERS: usize = 120;

/// Something that a failing case does, such as "print one line too many, at the end".
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Symptom {
    /// In the plural. It begins with a verb whose singular ends in `s`.
    words: String,
    pub(super) kind: Kind,
    /// Whether it is a special case of a later symptom of the same failure.
    pub(super) is_narrow: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    /// A way of printing or of ending, whatever the program does.
    Habit,
    /// The mark of one mistake, such as the message of a crash.
    Trace,
    /// Worth saying, but unrelated mistakes may lead to it.
    Coincidence,
    /// Hardly more than that it fails.
    Vague,
}

impl Symptom {
    pub(super) fn new(kind: Kind, words: impl Into<String>) -> Self {
        Self { words: words.into(), kind, is_narrow: false }
    }

    pub(super) fn narrow(kind: Kind, words: impl Into<String>) -> Self {
        Self { is_narrow: true, ..Self::new(kind, words) }
    }

    /// The words for `count` cases or students.
    pub(crate) fn of(&self, count: usize) -> String {
        match self.words.split_once(' ') {
            Some((verb, rest)) if count == 1 => format!("{verb}s {rest}"),
            _ => self.words.clone(),
        }
    }

    /// Whether `count` failures that have it are likely to have one cause.
    pub(super) fn makes_a_group_of(&self, count: usize) -> bool {
        match self.kind {
            Kind::Habit => count >= 4,
            Kind::Trace => count >= 2,
            Kind::Coincidence | Kind::Vague => false,
        }
    }

    /// A narrow symptom is preferred to its wider one if it has half of its cases.
    pub(super) fn appeal(&self, count: usize) -> usize {
        if self.is_narrow { 2 * count } else { count }
    }
}

/// The words that the failing programs hold or should print. Any other that is printed is the implementation's own.
pub(super) struct Vocabulary<'a>(HashSet<&'a str>);

impl<'a> Vocabulary<'a> {
    pub(super) fn of(failed: &[&'a Outcome]) -> Self {
        let details = failed.iter().filter_map(|outcome| outcome.detail.as_deref());
        let texts = details.flat_map(|detail| [&detail.source, &detail.stdin].into_iter().chain(&detail.expected));
        Self(texts.flat_map(|text| text.bytes.utf8_chunks()).flat_map(|chunk| words(chunk.valid())).collect())
    }

    pub(super) fn lacks_a_word_of(&self, line: &str) -> bool {
        words(line).any(|word| word.len() > 1 && word.starts_with(char::is_alphabetic) && !self.0.contains(word))
    }
}

pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// A long text loses its middle, since a message often ends with what was found.
pub(super) fn quoted(text: &str) -> String {
    let characters: Vec<_> = one_line(text).chars().collect();
    let Some(surplus) = characters.len().checked_sub(QUOTED_CHARACTERS).filter(|&surplus| surplus > 0) else {
        return crate::text::in_quotes(&String::from_iter(characters));
    };
    let (head, rest) = characters.split_at(QUOTED_CHARACTERS / 2);
    crate::text::in_quotes(&format!("{} … {}", String::from_iter(head), String::from_iter(&rest[surplus..])))
}

/// The symptoms of a failure, the most exact first.
pub(super) fn all_of(outcome: &Outcome, vocabulary: &Vocabulary<'_>) -> Vec<Symptom> {
    let Some(detail) = outcome.detail.as_deref() else { return Vec::new() };
    let said = || message::symptoms(detail, &outcome.case);
    let ends_right = detail.ends_as_expected || (detail.exit == Some(0) && detail.expected_ending.is_none());
    match outcome.status {
        Status::Timeout => vec![Symptom::new(Kind::Trace, "run out of time")],
        Status::Limit | Status::Crash => [said(), vec![verdict(Kind::Trace, detail)]].concat(),
        _ if detail.exit.is_none() && detail.diff.is_none() => vec![verdict(Kind::Trace, detail)],
        _ if ends_right && detail.diff.is_some() => wrong_output(detail, said(), vocabulary),
        _ if ends_right => wrong_remarks(detail),
        _ if detail.exit == Some(0) => no_error(detail),
        _ => wrong_error(detail, said(), vocabulary),
    }
}

fn verdict(kind: Kind, detail: &Detail) -> Symptom {
    Symptom::new(kind, format!("fail because {}", shorten(&one_line(&detail.message), QUOTED_CHARACTERS)))
}

/// It ends as it should, but prints something else.
fn wrong_output(detail: &Detail, said: Vec<Symptom>, vocabulary: &Vocabulary<'_>) -> Vec<Symptom> {
    let expects_silence = detail.expected.as_ref().is_some_and(|expected| expected.is_empty());
    let mut symptoms = Vec::new();
    if expects_silence && detail.expected_ending.as_deref() == Some("error[syntax]") && !output::ends_in_error(detail) {
        symptoms.push(Symptom::narrow(Kind::Habit, "print output before a syntax error"));
    }
    // An error that comes too early, or that does not show in the exit status.
    if output::stops_short(detail) {
        symptoms.extend(said);
    }
    symptoms.extend(output::symptoms(detail, vocabulary));
    symptoms
}

/// It ends and prints as it should, so standard error or a checker has failed it.
fn wrong_remarks(detail: &Detail) -> Vec<Symptom> {
    match (&detail.expected_ending, &detail.stderr_diff) {
        (Some(_), _) if !detail.stderr.is_empty() => {
            vec![Symptom::new(Kind::Habit, "differ only in the wording of errors"), verdict(Kind::Coincidence, detail)]
        }
        (Some(_), _) => vec![Symptom::new(Kind::Habit, "stop as expected, but with nothing on standard error")],
        (None, Some(_)) => vec![Symptom::new(Kind::Habit, "differ only on standard error")],
        (None, None) => vec![verdict(Kind::Coincidence, detail)],
    }
}

/// It exits with 0, and should not.
fn no_error(detail: &Detail) -> Vec<Symptom> {
    let expected = one_line(detail.expected_ending.as_deref().unwrap_or("an error"));
    if output::ends_in_error(detail) || (detail.diff.is_none() && !detail.stderr.is_empty()) {
        return vec![Symptom::new(Kind::Habit, "report an error, but exit with status 0")];
    }
    vec![
        Symptom::new(Kind::Coincidence, format!("succeed where {expected} is expected")),
        Symptom::new(Kind::Coincidence, "succeed where an error is expected"),
    ]
}

/// It fails where it should succeed, or with another status or kind of error.
fn wrong_error(detail: &Detail, said: Vec<Symptom>, vocabulary: &Vocabulary<'_>) -> Vec<Symptom> {
    let status = detail.exit.unwrap_or_default();
    let prints_right = detail.diff.is_none() && detail.expected.is_some();
    match &detail.expected_ending {
        Some(expected) if prints_right && !expected.starts_with("error[") => {
            let words = format!("differ only in the exit status: {status}, where {} is expected", one_line(expected));
            vec![Symptom::narrow(Kind::Habit, words), Symptom::new(Kind::Habit, "differ only in the exit status")]
        }
        None if prints_right && said.is_empty() => vec![
            Symptom::narrow(Kind::Habit, format!("differ only in the exit status: {status}, where 0 is expected")),
            Symptom::new(Kind::Habit, "differ only in the exit status"),
        ],
        _ if said.is_empty() => {
            let mut symptoms = output::symptoms(detail, vocabulary);
            symptoms.retain(|symptom| symptom.kind == Kind::Trace);
            symptoms.push(Symptom::new(Kind::Trace, format!("exit with status {status} and no message")));
            symptoms
        }
        _ => [said, vec![Symptom::new(Kind::Vague, "stop with an error")]].concat(),
    }
}
