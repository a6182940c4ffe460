//! Says in words what the first difference is, above all where the eye cannot see it.

use unicode_normalization::UnicodeNormalization;

use super::compare::Line;
use super::row::Window;
use super::words::{Pair, in_word};
use crate::text::{Unit, grouped, units};

/// The most that is quoted of a word or a line.
const QUOTED: usize = 40;

pub(super) fn early_end(number: usize, expected: &[u8]) -> String {
    match number {
        1 => format!("nothing was printed; expected {}", line(expected)),
        _ => format!("the output ends after line {}; expected {} next", grouped(number - 1), line(expected)),
    }
}

pub(super) fn missing_line(number: usize, expected: &[u8]) -> String {
    format!("line {}: {} is missing", grouped(number), line(expected))
}

pub(super) fn extra_line(number: usize, actual: &[u8]) -> String {
    let encoding = if str::from_utf8(actual).is_err() { ", and is invalid UTF-8" } else { "" };
    format!("line {}: {} was not expected{encoding}", grouped(number), line(actual))
}

pub(super) fn pair(number: usize, expected: &Line<'_>, actual: &Line<'_>) -> String {
    if expected.text == actual.text {
        let fault = if expected.ended { "missing final newline" } else { "unexpected final newline" };
        return format!("line {}: {fault}", grouped(number));
    }
    let pair = Pair::new(expected.text, actual.text);
    let index = pair.column - pair.actual.start;
    let [wanted, got] = [&pair.expected, &pair.actual].map(|window| window.units.get(index).copied());
    let fault = invisible(expected.text, actual.text, wanted, got).unwrap_or_else(|| {
        let start = word_start(&pair, index, [wanted, got]);
        let [left, right] = [&pair.expected, &pair.actual].map(|window| word(window, start, index));
        format!("expected {left}, got {right}{}", subtlety(expected.text, actual.text, wanted, got))
    });
    format!("line {}, column {}: {fault}", grouped(number), grouped(pair.column + 1))
}

/// Names a difference that cannot be seen; `wanted` and `got` are the first units that differ.
fn invisible(expected: &[u8], actual: &[u8], wanted: Option<Unit>, got: Option<Unit>) -> Option<String> {
    let carriage_return = [wanted, got].contains(&Some(Unit::Char('\r')));
    if expected.trim_ascii_end() == actual.trim_ascii_end() && !carriage_return {
        return Some(format!("{} trailing whitespace", if got.is_some() { "unexpected" } else { "missing" }));
    }
    let [wanted_name, got_name] = [wanted, got].map(|unit| unit.filter(|unit| unit.is_invisible()).map(name));
    match (wanted_name, got_name) {
        (None, None) => None,
        (Some(wanted), Some(got)) => Some(format!("expected {wanted}, got {got}")),
        (Some(wanted), None) => Some(format!("expected {wanted}, got {}", character(got))),
        (None, Some(got)) => Some(format!("expected {}, got {got}", character(wanted))),
    }
}

fn name(unit: Unit) -> String {
    let name = match unit {
        Unit::Byte(_) => "invalid UTF-8",
        Unit::Char('\0') => "a NUL",
        Unit::Char('\t') => "a tab",
        Unit::Char('\r') => "a carriage return, CR",
        Unit::Char('\x1b') => "an escape code, ESC",
        Unit::Char('\u{a0}') => "a no-break space",
        Unit::Char('\u{feff}') => "a byte-order mark",
        Unit::Char(c) if c.is_control() => "a control character",
        Unit::Char(c) if c.is_whitespace() => "an unusual space",
        Unit::Char(_) => "an invisible character",
    };
    format!("{name} ({unit})")
}

fn character(unit: Option<Unit>) -> String {
    match unit {
        None => "the end of the line".to_owned(),
        Some(Unit::Char(' ')) => "a space".to_owned(),
        Some(unit) => crate::text::in_quotes(&unit.to_string()),
    }
}

/// Where the word starts that holds the first difference, at `index`.
fn word_start(pair: &Pair, index: usize, first: [Option<Unit>; 2]) -> usize {
    if !first.into_iter().flatten().any(in_word) {
        return index;
    }
    index - pair.actual.units[..index].iter().rev().take_while(|&&unit| in_word(unit)).count()
}

fn word(window: &Window, start: usize, index: usize) -> String {
    let end = index + window.units[index..].iter().take_while(|&&unit| in_word(unit)).count();
    match end - start {
        1..=QUOTED => quoted(window.units[start..end].iter().copied()),
        // No word, or one so long that the character says more.
        _ => character(window.units.get(index).copied()),
    }
}

/// A remark on a difference that is easy to overlook.
fn subtlety(expected: &[u8], actual: &[u8], wanted: Option<Unit>, got: Option<Unit>) -> String {
    let unspaced = |text| units(text).filter(|unit| !unit.is_blank());
    match (wanted, got) {
        _ if expected.eq_ignore_ascii_case(actual) => " (only upper and lower case differ)".to_owned(),
        _ if unspaced(expected).eq(unspaced(actual)) => " (only the spacing differs)".to_owned(),
        _ if are_equivalent(expected, actual) => " (only the Unicode form of accents differs)".to_owned(),
        (Some(Unit::Char(wanted)), Some(Unit::Char(got))) if !(wanted.is_ascii() && got.is_ascii()) => {
            format!(" (U+{:04X} where U+{:04X} belongs)", u32::from(got), u32::from(wanted))
        }
        _ => String::new(),
    }
}

/// Whether they are the same text, as NFC and NFD may spell it.
fn are_equivalent(expected: &[u8], actual: &[u8]) -> bool {
    let (Ok(expected), Ok(actual)) = (str::from_utf8(expected), str::from_utf8(actual)) else { return false };
    expected.nfd().eq(actual.nfd())
}

pub(super) fn line(text: &[u8]) -> String {
    match text.trim_ascii() {
        _ if text.is_empty() => "an empty line".to_owned(),
        b"" => "a line of whitespace".to_owned(),
        _ => quoted(units(text)),
    }
}

/// The mark of a cut stands outside the quotes.
pub(super) fn quoted(mut units: impl Iterator<Item = Unit>) -> String {
    let text: String = units.by_ref().take(QUOTED).map(|unit| unit.to_string()).collect();
    format!("{}{}", crate::text::in_quotes(&text), if units.next().is_some() { " (cut)" } else { "" })
}
