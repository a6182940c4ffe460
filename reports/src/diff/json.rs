//! Outputs that must be equal as JSON values. Values are kept as slices of the text, which gives each its line and
//! leaves a long integer all its digits.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::compare::same_word;
use super::describe::quoted;
use super::place::Place;
use super::{Diff, Side};
use crate::text::{counted, grouped, shorten, units};

/// Each level reads its text once more, so this bounds the time.
const DEEPEST: usize = 1000;
const PATH_CHARACTERS: usize = 200;

pub(super) fn check(expected: &[u8]) -> Result<(), String> {
    values(expected).map(drop).map_err(|error| format!("is not JSON: {error}"))
}

pub(super) fn diff(expected: &[u8], actual: &[u8], tolerance: f64) -> Option<Diff> {
    let wanted = values(expected).unwrap_or_default();
    let got = match values(actual) {
        Ok(got) => got,
        Err(error) => return Some(not_json(actual, &error)),
    };
    let difference = first_difference(&wanted, &got, tolerance)?;
    let wanted = difference.wanted.map(|value| Place::of(value.get().as_bytes(), expected));
    let got = difference.got.map(|value| Place::of(value.get().as_bytes(), actual));
    let mut rows = Vec::new();
    rows.extend(wanted.as_ref().map(|place| place.row(Side::Expected, got.as_ref())));
    rows.extend(got.as_ref().map(|place| place.row(Side::Actual, wanted.as_ref())));
    let summary = format!("at {}: {}", shorten(&difference.path, PATH_CHARACTERS), difference.in_words(tolerance));
    Some(Diff { summary, rows })
}

/// A stream may hold several values, as JSON Lines does.
fn values(text: &[u8]) -> serde_json::Result<Vec<&RawValue>> {
    let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
    serde_json::Deserializer::from_slice(text).into_iter().collect()
}

fn not_json(actual: &[u8], error: &serde_json::Error) -> Diff {
    let line = actual.split(|&byte| byte == b'\n').nth(error.line().saturating_sub(1));
    let from_fault = line.map(|line| &line[error.column().saturating_sub(1).min(line.len())..]);
    let rows = from_fault.map(|piece| Place::of(piece, actual).row(Side::Actual, None));
    Diff { summary: format!("this is not JSON: {error}"), rows: rows.into_iter().collect() }
}

/// What each side has at one path.
struct Pair<'a> {
    path: String,
    depth: usize,
    wanted: Option<&'a RawValue>,
    got: Option<&'a RawValue>,
}

fn first_difference<'a>(wanted: &[&'a RawValue], got: &[&'a RawValue], tolerance: f64) -> Option<Pair<'a>> {
    let root = Pair { path: "$".to_owned(), depth: 0, wanted: wanted.first().copied(), got: got.first().copied() };
    let mut pending = if wanted.len().max(got.len()) > 1 { root.items(wanted, got, "value ") } else { vec![root] };
    pending.reverse();
    while let Some(pair) = pending.pop() {
        match pair.parts(tolerance) {
            Some(parts) => pending.extend(parts.into_iter().rev()),
            None => return Some(pair),
        }
    }
    None
}

impl<'a> Pair<'a> {
    /// The inner pairs that are not written alike, or `None` if the values differ whatever those hold.
    fn parts(&self, tolerance: f64) -> Option<Vec<Self>> {
        let (wanted, got) = match (self.wanted, self.got) {
            (Some(wanted), Some(got)) => (wanted.get(), got.get()),
            (None, None) => return Some(Vec::new()),
            _ => return None,
        };
        let is_equal = match (wanted.as_bytes()[0], got.as_bytes()[0]) {
            _ if wanted == got => true,
            _ if self.depth > DEEPEST => false,
            (b'[', b'[') => return Some(self.items(&parse::<Vec<_>>(wanted)?, &parse::<Vec<_>>(got)?, "")),
            (b'{', b'{') => return Some(self.members(parse(wanted)?, parse(got)?)),
            (b'"', b'"') => parse::<String>(wanted)? == parse::<String>(got)?,
            _ => same_word(wanted.as_bytes(), got.as_bytes(), tolerance),
        };
        is_equal.then(Vec::new)
    }

    /// Up to the first that one side lacks.
    fn items(&self, wanted: &[&'a RawValue], got: &[&'a RawValue], label: &str) -> Vec<Self> {
        let item = |index: usize| {
            let step =
                || if label.is_empty() { format!("[{index}]") } else { format!(" ({label}{})", grouped(index + 1)) };
            self.part(step, wanted.get(index).copied(), got.get(index).copied())
        };
        (0..=wanted.len().min(got.len())).filter_map(item).collect()
    }

    fn members(&self, wanted: BTreeMap<String, &'a RawValue>, mut got: BTreeMap<String, &'a RawValue>) -> Vec<Self> {
        let mut parts = Vec::new();
        for (key, value) in wanted {
            parts.extend(self.part(|| step_to(&key), Some(value), got.remove(&key)));
        }
        parts.extend(got.into_iter().take(1).filter_map(|(key, value)| self.part(|| step_to(&key), None, Some(value))));
        parts
    }

    fn part(&self, step: impl Fn() -> String, wanted: Option<&'a RawValue>, got: Option<&'a RawValue>) -> Option<Self> {
        let differs = wanted.map(RawValue::get) != got.map(RawValue::get);
        differs.then(|| Self { path: self.path.clone() + &step(), depth: self.depth + 1, wanted, got })
    }

    fn in_words(&self, tolerance: f64) -> String {
        let is_number = |value: &RawValue| value.get().parse::<f64>().is_ok();
        match (self.wanted, self.got) {
            _ if self.depth > DEEPEST => format!("values below {DEEPEST} levels must be written alike"),
            (Some(wanted), Some(got)) if tolerance > 0.0 && is_number(wanted) && is_number(got) => {
                format!("expected {}, got {} (numbers may differ by {tolerance})", name(wanted), name(got))
            }
            (Some(wanted), Some(got)) => format!("expected {}, got {}", name(wanted), name(got)),
            (Some(wanted), None) => format!("{} is missing", name(wanted)),
            (None, got) => format!("{} was not expected", got.map(name).unwrap_or_default()),
        }
    }
}

fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Option<T> {
    serde_json::from_str(text).ok()
}

fn step_to(key: &str) -> String {
    let is_plain = !key.is_empty() && key.chars().all(|character| character.is_alphanumeric() || character == '_');
    if is_plain { format!(".{key}") } else { format!("[{}]", quoted(units(key.as_bytes()))) }
}

fn name(value: &RawValue) -> String {
    let text = value.get();
    match text.as_bytes() {
        [b'{', ..] => "an object".to_owned(),
        [b'[', ..] => format!("a list of {}", counted(parse::<Vec<&RawValue>>(text).map_or(0, |it| it.len()), "item")),
        [b'"', inside @ .., b'"'] => quoted(units(inside)),
        _ => shorten(text, 40).into_owned(),
    }
}
