//! Patterns, in which a line `...` stands for any lines and `[..]` for any text in a line.
//!
//! The lines between two `...` are a block. Each block takes the first place where it fits, which leaves the most room
//! for the later ones, so no choice is ever taken back.

use std::ops::Range;

use memchr::memmem;

use super::compare::Line;
use super::describe::{self, quoted};
use super::place::Place;
use super::{Compare, Diff, Row, Side};
use crate::text::{grouped, units};

const ANY_LINES: &[u8] = b"...";
const ANY_TEXT: &[u8] = b"[..]";
/// Lines shown before the one that does not fit.
const CONTEXT: usize = 2;

pub(super) fn has_wildcards(pattern: &[u8]) -> bool {
    memmem::find(pattern, ANY_TEXT).is_some() || Compare::Exact.lines(pattern).any(|line| line.text == ANY_LINES)
}

pub(super) fn matches(pattern: &[u8], actual: &[u8]) -> bool {
    Matcher::new(pattern, actual).first_misfit().is_none()
}

pub(super) fn diff(pattern: &[u8], actual: &[u8]) -> Option<Diff> {
    let matcher = Matcher::new(pattern, actual);
    let (at_pattern, at_actual) = match matcher.first_misfit()? {
        Misfit::At(at_pattern, at_actual) => (at_pattern, at_actual),
        Misfit::Nowhere(block, from) => match matcher.nearest_fit(&block, from) {
            Some(parting) => parting,
            None => return Some(matcher.not_found(block.start, from)),
        },
    };
    let (summary, places) = matcher.explain(at_pattern, at_actual);
    let context = at_actual.saturating_sub(CONTEXT)..at_actual.min(matcher.lines.len());
    let mut rows: Vec<_> = context.map(|index| Row::plain(index + 1, matcher.lines[index].text)).collect();
    for ((side, whole), piece) in [(Side::Expected, pattern), (Side::Actual, actual)].into_iter().zip(places) {
        rows.extend(piece.map(|piece| Place::of(piece, whole).row(side, None)));
    }
    Some(Diff { summary, rows })
}

struct Matcher<'a> {
    source: &'a [u8],
    actual: &'a [u8],
    pattern: Vec<PatternLine<'a>>,
    lines: Vec<Line<'a>>,
}

struct PatternLine<'a> {
    line: Line<'a>,
    /// The text before the first `[..]`, or all of it.
    head: &'a [u8],
    /// The text after each.
    pieces: Vec<&'a [u8]>,
}

/// In indexes of lines.
enum Misfit {
    /// These lines of the pattern and the output must fit, and do not. Either may be past the end.
    At(usize, usize),
    /// This block fits nowhere from this line of the output on.
    Nowhere(Range<usize>, usize),
}

impl<'a> Matcher<'a> {
    fn new(source: &'a [u8], actual: &'a [u8]) -> Self {
        let pattern = Compare::Exact.lines(source).map(PatternLine::new).collect();
        Self { source, actual, pattern, lines: Compare::Exact.lines(actual).collect() }
    }

    fn first_misfit(&self) -> Option<Misfit> {
        let gaps = (0..self.pattern.len()).filter(|&index| self.pattern[index].line.text == ANY_LINES);
        let mut start = 0;
        let mut next = 0;
        for end in gaps.chain([self.pattern.len()]) {
            let block = start..end;
            let is_last = end == self.pattern.len();
            let place = match (start, is_last) {
                (0, _) => 0,
                (_, true) => self.lines.len().saturating_sub(block.len()).max(next),
                (_, false) => match self.find(&block, next) {
                    Some(place) => place,
                    None => return Some(Misfit::Nowhere(block, next)),
                },
            };
            let fitting = self.fitting(&block, place);
            next = place + fitting;
            if fitting < block.len() || (is_last && next < self.lines.len()) {
                return Some(Misfit::At(start + fitting, next));
            }
            start = end + 1;
        }
        let last = self.pattern.last().filter(|last| last.line.text != ANY_LINES)?;
        (last.line.ended != self.lines.last()?.ended).then(|| Misfit::At(self.pattern.len() - 1, next - 1))
    }

    /// How many lines of `block` fit the output from the line `place` on.
    fn fitting(&self, block: &Range<usize>, place: usize) -> usize {
        let pairs = self.pattern[block.clone()].iter().zip(&self.lines[place..]);
        pairs.take_while(|(pattern, line)| pattern.misfit(line.text).is_none()).count()
    }

    fn find(&self, block: &Range<usize>, from: usize) -> Option<usize> {
        if block.is_empty() {
            return Some(from);
        }
        // The line that failed last is tried first, or a long block would be walked again at each line of a flood.
        let mut hardest = 0;
        (from..=self.lines.len().checked_sub(block.len())?).find(|&place| {
            if self.pattern[block.start + hardest].misfit(self.lines[place + hardest].text).is_some() {
                return false;
            }
            hardest = self.fitting(block, place);
            hardest == block.len()
        })
    }

    /// Where `block` parts from the output, at the place where most of its start fits.
    fn nearest_fit(&self, block: &Range<usize>, from: usize) -> Option<(usize, usize)> {
        let mut best = None;
        let mut length = 0;
        let mut from = from;
        while let Some(place) = self.find(&(block.start..block.start + length + 1), from) {
            length = self.fitting(block, place);
            best = Some((block.start + length, place + length));
            from = place + 1;
        }
        best
    }

    fn not_found(&self, at_pattern: usize, from: usize) -> Diff {
        let wanted = self.pattern[at_pattern].line.text;
        let after = if from == 0 { String::new() } else { format!(" after line {}", grouped(from)) };
        let summary = format!("no line{after} fits {}", describe::line(wanted));
        let mut rows = vec![Place::of(wanted, self.source).row(Side::Expected, None)];
        // The line that fits furthest is most likely the one that was meant.
        let progress = |line: &&Line| self.pattern[at_pattern].progress(line.text);
        let nearest = self.lines[from..].iter().rev().max_by_key(progress);
        rows.extend(nearest.map(|line| Place::of(&line.text[progress(&line)..], self.actual).row(Side::Actual, None)));
        Diff { summary, rows }
    }

    /// The difference in words, and the pieces of the pattern and the output to mark.
    fn explain(&self, at_pattern: usize, at_actual: usize) -> (String, [Option<&'a [u8]>; 2]) {
        let number = at_actual + 1;
        let (pattern, line) = match (self.pattern.get(at_pattern), self.lines.get(at_actual)) {
            (Some(pattern), Some(line)) => (pattern, line),
            (Some(PatternLine { line, .. }), None) => {
                return (describe::early_end(number, line.text), [Some(line.text), None]);
            }
            (None, line) => {
                let text = line.map(|line| line.text);
                return (describe::extra_line(number, text.unwrap_or_default()), [None, text]);
            }
        };
        let Some((piece, from)) = pattern.misfit(line.text) else {
            let fault = if line.ended { "unexpected final newline" } else { "missing final newline" };
            return (format!("line {}: {fault}", grouped(number)), [None, Some(&line.text[line.text.len()..])]);
        };
        let rest = &line.text[from..];
        if piece.as_ptr() == pattern.head.as_ptr() {
            let shown = if pattern.pieces.is_empty() { pattern.line.text } else { piece };
            let summary = describe::pair(number, &Line { text: shown, ..*line }, line);
            let same = common_start(piece, rest);
            return (summary, [Some(&piece[same..]), Some(&rest[same..])]);
        }
        let is_last = pattern.pieces.last().is_some_and(|last| last.as_ptr() == piece.as_ptr());
        let fault = if is_last { "the line does not end in" } else { "the rest of the line lacks" };
        (format!("{}: {fault} {}", Place::of(rest, self.actual), quoted(units(piece))), [Some(piece), Some(rest)])
    }
}

impl<'a> PatternLine<'a> {
    fn new(line: Line<'a>) -> Self {
        let mut rest = line.text;
        let mut pieces = Vec::new();
        while let Some(at) = memmem::rfind(rest, ANY_TEXT) {
            pieces.push(&rest[at + ANY_TEXT.len()..]);
            rest = &rest[..at];
        }
        pieces.reverse();
        Self { line, head: rest, pieces }
    }

    /// The first piece that `text` lacks, and the offset from which it was sought.
    fn misfit(&self, text: &[u8]) -> Option<(&'a [u8], usize)> {
        let Some((last, middle)) = self.pieces.split_last() else {
            return (text != self.head).then_some((self.head, 0));
        };
        if !text.starts_with(self.head) {
            return Some((self.head, 0));
        }
        let mut from = self.head.len();
        for piece in middle {
            let Some(at) = memmem::find(&text[from..], piece) else { return Some((piece, from)) };
            from += at + piece.len();
        }
        (!text[from..].ends_with(last)).then_some((last, from))
    }

    /// How many bytes of `text` fit.
    fn progress(&self, text: &[u8]) -> usize {
        self.misfit(text).map_or(text.len(), |(piece, from)| from + common_start(piece, &text[from..]))
    }
}

/// In bytes, and never inside a character.
fn common_start(left: &[u8], right: &[u8]) -> usize {
    let same = left.iter().zip(right).take_while(|(left, right)| left == right).count();
    (0..=same).rev().find(|&at| right.get(at).is_none_or(|byte| byte & 0xC0 != 0x80)).unwrap_or(0)
}
