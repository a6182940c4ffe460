//! The diff of outputs that are compared word by word. Lines mean nothing there, so it shows the first wrong word.

use super::compare::{first_unequal_words, same_word, words};
use super::describe::quoted;
use super::place::Place;
use super::{Diff, Row, Side};
use crate::text::{counted, grouped, units};

pub(super) fn diff(expected: &[u8], actual: &[u8], tolerance: f64) -> Option<Diff> {
    let [left, right] = first_unequal_words(expected, actual, tolerance)?;
    let left = left.map(|word| Place::of(word, expected));
    let right = right.map(|word| Place::of(word, actual));
    let mut rows = Vec::new();
    rows.extend(left.as_ref().map(|place| place.row(Side::Expected, right.as_ref())));
    rows.extend(right.as_ref().map(|place| place.row(Side::Actual, left.as_ref())));
    rows.extend(extent(expected, actual, tolerance).map(Row::gap));
    Some(Diff { summary: summary(left, right, tolerance), rows })
}

fn summary(expected: Option<Place<'_>>, actual: Option<Place<'_>>, tolerance: f64) -> String {
    let wanted = expected.map(|place| quoted(units(place.text)));
    let Some(actual) = actual else {
        return format!("the output ends too early; expected {} next", wanted.unwrap_or_default());
    };
    let margin = if tolerance > 0.0 { format!(" (numbers may differ by {tolerance})") } else { String::new() };
    let encoding = if str::from_utf8(actual.text).is_err() { ", which is invalid UTF-8" } else { "" };
    format!(
        "{actual}: expected {}, got {}{encoding}{margin}",
        wanted.as_deref().unwrap_or("the end of the output"),
        quoted(units(actual.text)),
    )
}

/// What else differs.
fn extent(expected: &[u8], actual: &[u8], tolerance: f64) -> Option<String> {
    let wanted = words(expected).count();
    let got = words(actual).count();
    if wanted != got {
        return Some(format!("expected {}, got {}", counted(wanted, "word"), grouped(got)));
    }
    let wrong = words(expected).zip(words(actual)).filter(|(left, right)| !same_word(left, right, tolerance)).count();
    (wrong > 1).then(|| format!("cut: {} of {} differ", grouped(wrong), counted(wanted, "word")))
}
