//! The diff of outputs that are compared line by line.

use std::ops::Range;

use similar::{Algorithm, DiffOp, DiffTag, capture_diff_slices, group_diff_ops};

use super::compare::Line;
use super::row::Window;
use super::words::Pair;
use super::{Compare, Diff, Row, Side, describe};
use crate::text::counted;

/// Equal lines shown around a change.
const CONTEXT: usize = 2;
/// Lines of each output that are aligned, from just before the first difference. This bounds the time.
const ALIGNED: usize = 400;
/// Lines of each output shown for one change.
const SHOWN: usize = 10;
/// No further change is begun after this many rows.
const ROWS: usize = 36;

pub(super) fn diff(expected: &[u8], actual: &[u8], compare: Compare) -> Option<Diff> {
    if compare.matches(expected, actual) {
        return None;
    }
    let equal = compare.lines(expected).zip(compare.lines(actual)).take_while(|(left, right)| left == right).count();
    let skipped = equal.saturating_sub(CONTEXT);
    let [left, right] = [expected, actual].map(|text| Stretch::new(compare.lines(text), skipped));
    let mut table = Table { expected: &left, actual: &right, skipped, rows: Vec::new() };
    let steps = table.align();
    let summary = table.summary(&steps, equal - skipped);
    let (left_shown, right_shown) = table.fill(steps);
    if !compare.lines(expected).skip(left_shown).eq(compare.lines(actual).skip(right_shown)) {
        table.rows.push(Row::gap("cut: more differences follow".to_owned()));
    }
    Some(Diff { summary, rows: table.rows })
}

/// The lines of one output that are aligned.
struct Stretch<'a> {
    lines: Vec<Line<'a>>,
    /// How many follow them.
    rest: usize,
}

impl<'a> Stretch<'a> {
    fn new(lines: impl Iterator<Item = Line<'a>>, skipped: usize) -> Self {
        let mut lines = lines.skip(skipped);
        Self { lines: lines.by_ref().take(ALIGNED).collect(), rest: lines.count() }
    }

    /// The end of `range`, taking one that reaches the end of the stretch to go on to the end of the output.
    fn end_of(&self, range: &Range<usize>) -> usize {
        range.end + if range.end == self.lines.len() && !range.is_empty() { self.rest } else { 0 }
    }
}

struct Table<'a> {
    expected: &'a Stretch<'a>,
    actual: &'a Stretch<'a>,
    /// The number of equal lines before the stretches.
    skipped: usize,
    rows: Vec<Row>,
}

impl Table<'_> {
    fn align(&self) -> Vec<DiffOp> {
        let mut steps = align(&self.expected.lines, &self.actual.lines);
        // What one stretch has at its end may lie just past the other's.
        let cut = self.expected.rest > 0 || self.actual.rest > 0;
        if cut && steps.iter().filter(|step| is_change(step)).count() > 1 {
            steps.pop_if(|step| is_change(step));
        }
        steps
    }

    /// Describes the first difference, which is at index `first` of both stretches.
    fn summary(&self, steps: &[DiffOp], first: usize) -> String {
        let number = self.skipped + first + 1;
        let tag = steps.iter().find(|step| is_change(step)).map(|step| step.tag());
        match (self.expected.lines.get(first), self.actual.lines.get(first)) {
            (Some(line), None) => describe::early_end(number, line.text),
            (Some(line), Some(_)) if tag == Some(DiffTag::Delete) => describe::missing_line(number, line.text),
            (Some(expected), Some(actual)) if tag != Some(DiffTag::Insert) => describe::pair(number, expected, actual),
            (_, line) => describe::extra_line(number, line.map_or(b"", |line| line.text)),
        }
    }

    /// Adds the rows, and returns how many lines of each output they account for.
    fn fill(&mut self, steps: Vec<DiffOp>) -> (usize, usize) {
        let mut shown = (0, 0);
        let mut next_equal = 0;
        for step in group_diff_ops(steps, CONTEXT).into_iter().flatten() {
            let (tag, left, right) = step.as_tag_tuple();
            if self.rows.len() >= ROWS {
                break;
            } else if tag == DiffTag::Equal {
                self.add_equal(self.skipped + right.start..self.skipped + right.end, next_equal);
                shown = (left.end, right.end);
            } else {
                shown = (self.expected.end_of(&left), self.actual.end_of(&right));
                self.add_change(left, right.clone());
            }
            next_equal = self.skipped + right.end;
        }
        (self.skipped + shown.0, self.skipped + shown.1)
    }

    /// Adds these lines of the actual output, of which those before `next` have rows already.
    fn add_equal(&mut self, range: Range<usize>, next: usize) {
        if range.start > next {
            self.rows.push(Row::gap(counted(range.start - next, "equal line")));
        }
        self.rows.extend(range.map(|index| Row::plain(index + 1, self.actual.lines[index - self.skipped].text)));
    }

    fn add_change(&mut self, left: Range<usize>, right: Range<usize>) {
        let expected = &self.expected.lines[left.clone()];
        let actual = &self.actual.lines[right.clone()];
        let pairs = expected.iter().zip(actual).take(SHOWN).map(|(left, right)| Pair::new(left.text, right.text));
        let (left_windows, right_windows) = pairs.map(|pair| (pair.expected, pair.actual)).unzip();
        self.add_side(Side::Expected, left, left_windows);
        self.add_side(Side::Actual, right, right_windows);
    }

    /// Adds one side of a change; `paired` has those of its lines that have a partner on the other side.
    fn add_side(&mut self, side: Side, range: Range<usize>, paired: Vec<Window>) {
        let (stretch, noun) = match side {
            Side::Expected => (self.expected, "more expected line"),
            _ => (self.actual, "more actual line"),
        };
        let mut paired = paired.into_iter();
        for index in range.clone().take(SHOWN) {
            let line = stretch.lines[index];
            let mut row = paired.next().unwrap_or_else(|| unpaired(line)).row(side, self.skipped + index + 1);
            if !line.ended {
                row.add_note("no newline at the end");
            }
            self.rows.push(row);
        }
        match stretch.end_of(&range) - range.start - range.len().min(SHOWN) {
            0 => {}
            more => self.rows.push(Row::gap(format!("cut: {}", counted(more, noun)))),
        }
    }
}

/// Line for line where that is nearly as short as the shortest script. A program's wrong value often equals one of
/// its neighbours, and the shortest script would then call one line missing and another extra.
fn align(expected: &[Line<'_>], actual: &[Line<'_>]) -> Vec<DiffOp> {
    let cost = |steps: &[DiffOp]| -> usize {
        steps.iter().filter(|step| is_change(step)).map(|step| step.old_range().len() + step.new_range().len()).sum()
    };
    let shortest = capture_diff_slices(Algorithm::Myers, expected, actual);
    let in_step = line_for_line(expected, actual);
    if 2 * cost(&in_step) <= 3 * cost(&shortest) { in_step } else { shortest }
}

fn line_for_line(expected: &[Line<'_>], actual: &[Line<'_>]) -> Vec<DiffOp> {
    let indexes: Vec<_> = (0..expected.len().max(actual.len())).collect();
    let same = |&index: &usize| expected.get(index) == actual.get(index);
    let step = |run: &[usize]| {
        let old_index = run[0];
        let new_index = run[0];
        let [old_len, new_len] = [expected, actual].map(|lines| run.len().min(lines.len() - run[0]));
        match same(&run[0]) {
            true => DiffOp::Equal { old_index, new_index, len: run.len() },
            false => DiffOp::Replace { old_index, old_len, new_index, new_len },
        }
    };
    indexes.chunk_by(|left, right| same(left) == same(right)).map(step).collect()
}

fn is_change(step: &DiffOp) -> bool {
    step.tag() != DiffTag::Equal
}

fn unpaired(line: Line<'_>) -> Window {
    let mut window = Window::around(line.text, 0);
    window.mark(0..usize::MAX);
    window
}
