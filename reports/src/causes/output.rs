//! The ways in which an output can be wrong.

use std::borrow::Cow;

use super::message;
use super::symptom::{Kind, Symptom, Vocabulary, quoted};
use crate::Detail;
use crate::text::grouped;

/// What was expected and what was printed.
fn texts(detail: &Detail) -> (Cow<'_, str>, Cow<'_, str>) {
    let expected = detail.expected.as_ref().map_or(&[][..], |expected| &expected.bytes);
    (String::from_utf8_lossy(expected), String::from_utf8_lossy(&detail.stdout.bytes))
}

/// Whether it printed only the beginning of what it should.
pub(super) fn stops_short(detail: &Detail) -> bool {
    let (expected, actual) = texts(detail);
    expected.len() > actual.len() && expected.starts_with(&*actual)
}

/// Whether it printed what it should, and then an error's message.
pub(super) fn ends_in_error(detail: &Detail) -> bool {
    let (expected, actual) = texts(detail);
    actual.strip_prefix(&*expected).and_then(|rest| rest.trim_start().lines().next()).is_some_and(message::is_alarming)
}

/// The most exact first.
pub(super) fn symptoms(detail: &Detail, vocabulary: &Vocabulary<'_>) -> Vec<Symptom> {
    let (expected, actual) = texts(detail);
    let wanted: Vec<_> = expected.lines().collect();
    let got: Vec<_> = actual.lines().collect();
    let vague = Symptom::new(Kind::Vague, "print the wrong thing");
    let is_whole = detail.stdout.omitted == 0 && detail.expected.as_ref().is_some_and(|it| it.omitted == 0);
    if !is_whole {
        return vec![vague];
    }
    let mut symptoms = surplus(&wanted, &got);
    symptoms.extend(layout(&expected, &actual));
    if symptoms.is_empty() {
        symptoms = first_difference(&wanted, &got, detail, vocabulary);
    }
    symptoms.push(vague);
    symptoms
}

/// All the right lines are there, among others.
fn surplus(wanted: &[&str], got: &[&str]) -> Vec<Symptom> {
    let mut rest = wanted.iter().peekable();
    let extra: Vec<_> = got.iter().filter(|line| rest.next_if_eq(line).is_none()).collect();
    if rest.next().is_some() || extra.is_empty() {
        return Vec::new();
    }
    let amount = if extra.len() == 1 { "one line".to_owned() } else { format!("{} lines", grouped(extra.len())) };
    let places = [(got.starts_with(wanted), ", at the end"), (got.ends_with(wanted), ", at the start")];
    let mut symptoms = Vec::new();
    for (_, place) in places.into_iter().filter(|(fits, _)| *fits) {
        symptoms.push(Symptom::new(Kind::Coincidence, format!("print {amount} too many{place}: {}", quoted(extra[0]))));
        symptoms.push(Symptom::narrow(Kind::Habit, format!("print {amount} too many{place}")));
        symptoms.push(Symptom::new(Kind::Habit, format!("print more than is expected{place}")));
    }
    symptoms.push(Symptom::new(Kind::Habit, format!("print a line that is not expected: {}", quoted(extra[0]))));
    symptoms.push(Symptom::new(Kind::Coincidence, "print more than is expected"));
    symptoms
}

/// Only the spacing or the case of letters differs.
fn layout(expected: &str, actual: &str) -> Option<Symptom> {
    let without = |text: &str, unwanted: &[char]| text.replace(unwanted, "");
    let words = if expected.strip_suffix('\n') == Some(actual) && !actual.is_empty() {
        "lack only the last line end"
    } else if expected != actual && without(expected, &[' ', '\t', '\r']) == without(actual, &[' ', '\t', '\r']) {
        "differ only in spaces"
    } else if expected != actual && without(expected, &['\n']) == without(actual, &['\n']) {
        "differ only in line ends"
    } else {
        return None;
    };
    Some(Symptom::new(Kind::Trace, words))
}

fn first_difference(wanted: &[&str], got: &[&str], detail: &Detail, vocabulary: &Vocabulary<'_>) -> Vec<Symptom> {
    let Some((&wanted, &got)) = wanted.iter().zip(got).find(|(wanted, got)| wanted != got) else {
        let words = if got.is_empty() { "print nothing" } else { "leave out the last lines" };
        return vec![Symptom::new(Kind::Coincidence, words)];
    };
    let instead = format!("print {} instead of {}", quoted(got), quoted(wanted));
    let mut symptoms = vec![Symptom::new(Kind::Coincidence, instead)];
    if wanted.to_lowercase() == got.to_lowercase() {
        symptoms.push(Symptom::new(Kind::Trace, "print the right word in the wrong case"));
    }
    if vocabulary.lacks_a_word_of(got) {
        let own = message::of_line("print", got, detail, "");
        symptoms.extend(own.into_iter().filter(|symptom| symptom.kind == Kind::Trace));
    }
    let decorated = decoration(wanted, got, "add").or_else(|| decoration(got, wanted, "leave out"));
    symptoms.extend(decorated.map(|words| Symptom::new(Kind::Trace, words)));
    symptoms
}

/// How `longer` is `line` with something around it. Digits or a minus would make it another number.
fn decoration(line: &str, longer: &str, verb: &str) -> Option<String> {
    let (before, after) = longer.split_once(line).filter(|_| !line.is_empty())?;
    let is_a_value = |text: &str| text.chars().all(|c| c.is_alphanumeric() || c == '-');
    match (before, after) {
        _ if is_a_value(before) && is_a_value(after) => None,
        ("", _) => Some(format!("{verb} {} at the end of a line", quoted(after))),
        (_, "") => Some(format!("{verb} {} at the start of a line", quoted(before))),
        _ => Some(format!("{verb} {} and {} around a line", quoted(before), quoted(after))),
    }
}
