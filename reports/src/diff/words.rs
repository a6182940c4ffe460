//! Marks the words in which two lines differ.

use std::ops::Range;

use similar::{Algorithm, DiffTag, capture_diff_slices};

use super::row::{Window, is_long};
use crate::text::{Unit, units};

/// In a longer change only the differing characters are marked, or one wrong digit in a thousand would be lost.
const LONG_CHANGE: usize = 24;

/// Two lines that stand in each other's place, with their differences marked.
pub(super) struct Pair {
    pub(super) expected: Window,
    pub(super) actual: Window,
    /// The number of columns that they have in common at the start.
    pub(super) column: usize,
}

impl Pair {
    pub(super) fn new(expected: &[u8], actual: &[u8]) -> Self {
        let column = common_length(units(expected), units(actual));
        let cut = is_long(expected) || is_long(actual);
        let [expected, actual] = [expected, actual].map(|line| Window::of(line, column, cut));
        let mut pair = Self { expected, actual, column };
        for [left, right] in pair.changes() {
            pair.expected.mark(left);
            pair.actual.mark(right);
        }
        pair
    }

    fn changes(&self) -> Vec<[Range<usize>; 2]> {
        let left = &self.expected.units;
        let right = &self.actual.units;
        let left_words = split(left);
        let right_words = split(right);
        let mut steps = capture_diff_slices(Algorithm::Myers, &left_words, &right_words);
        // What one window has at its end may lie just past the other's.
        let cut = self.expected.is_cut_short() && self.actual.is_cut_short();
        if cut && steps.iter().filter(|step| step.tag() != DiffTag::Equal).count() > 1 {
            steps.pop();
        }
        let changed = steps.iter().filter(|step| step.tag() != DiffTag::Equal);
        changed
            .map(|step| [columns(&left_words, step.old_range()), columns(&right_words, step.new_range())])
            .map(|ranges| narrow(left, right, ranges))
            .collect()
    }
}

/// Words and numbers, and every other character by itself.
fn split(line: &[Unit]) -> Vec<&[Unit]> {
    line.chunk_by(|&left, &right| in_word(left) && in_word(right)).collect()
}

pub(super) fn in_word(unit: Unit) -> bool {
    matches!(unit, Unit::Char(c) if c.is_alphanumeric() || matches!(c, '_' | '.' | '-' | '+'))
}

fn columns(words: &[&[Unit]], range: Range<usize>) -> Range<usize> {
    let before = |index: usize| words[..index].iter().map(|word| word.len()).sum();
    before(range.start)..before(range.end)
}

fn narrow(left: &[Unit], right: &[Unit], ranges: [Range<usize>; 2]) -> [Range<usize>; 2] {
    let left = &left[ranges[0].clone()];
    let right = &right[ranges[1].clone()];
    if left.len().max(right.len()) <= LONG_CHANGE {
        return ranges;
    }
    let head = common_length(left.iter(), right.iter());
    let tail = common_length(left[head..].iter().rev(), right[head..].iter().rev());
    ranges.map(|range| range.start + head..range.end - tail)
}

fn common_length<T: PartialEq>(left: impl Iterator<Item = T>, right: impl Iterator<Item = T>) -> usize {
    left.zip(right).take_while(|(left, right)| left == right).count()
}
