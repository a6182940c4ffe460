//! Outputs that must have the same lines, each as often, in any order.

use std::collections::HashMap;

use super::row::Window;
use super::{Compare, Diff, Row, Side, describe};
use crate::text::counted;

/// Lines shown of each output.
const SHOWN: usize = 10;

pub(super) fn matches(expected: &[u8], actual: &[u8]) -> bool {
    lines(expected).count() == lines(actual).count() && surplus(expected, actual).next().is_none()
}

pub(super) fn diff(expected: &[u8], actual: &[u8]) -> Option<Diff> {
    let missing: Vec<_> = surplus(expected, actual).collect();
    let extra: Vec<_> = surplus(actual, expected).collect();
    let summary = match (missing.first(), extra.first()) {
        (Some((_, line)), _) => format!("{} is missing, in any order", describe::line(line)),
        (None, Some((number, line))) => describe::extra_line(*number, line),
        (None, None) => return None,
    };
    let mut rows = Vec::new();
    for (side, lines, noun) in
        [(Side::Expected, missing, "more missing line"), (Side::Actual, extra, "more extra line")]
    {
        rows.extend(lines.iter().take(SHOWN).map(|(number, line)| Window::around(line, 0).row(side, *number)));
        if lines.len() > SHOWN {
            rows.push(Row::gap(format!("cut: {}", counted(lines.len() - SHOWN, noun))));
        }
    }
    Some(Diff { summary, rows })
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    Compare::Exact.lines(text).map(|line| line.text)
}

/// The lines of `text` that are left when each line of `other` has struck out one, with their numbers.
fn surplus<'a>(text: &'a [u8], other: &'a [u8]) -> impl Iterator<Item = (usize, &'a [u8])> {
    let mut counts = HashMap::<_, usize>::new();
    for line in lines(other) {
        *counts.entry(line).or_default() += 1;
    }
    (1..).zip(lines(text)).filter(move |(_, line)| match counts.get_mut(line) {
        Some(count @ 1..) => {
            *count -= 1;
            false
        }
        _ => true,
    })
}
