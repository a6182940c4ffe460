//! One row of a diff or a listing.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::text::{Unit, grouped, units};

/// A longer line is cut.
const WHOLE_COLUMNS: usize = 160;
/// What a cut line keeps in all, and before the place of interest.
const CUT_COLUMNS: usize = 90;
const LEAD_COLUMNS: usize = 40;

/// A line of output, or a gap where lines are left out.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Row {
    pub(crate) side: Side,
    /// Its number, from 1: in the expected output if only that has it, otherwise in the actual one. 0 for a gap.
    pub(crate) line: usize,
    /// Its text.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) parts: Vec<Part>,
    /// What is not content: which columns a cut line shows, a missing newline, or what a gap holds.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) note: Option<String>,
}

/// Which output has a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Side {
    Both,
    Expected,
    Actual,
    Gap,
}

/// A stretch of a line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Part {
    pub(crate) text: String,
    /// Whether the other output differs here.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) changed: bool,
    /// Whether the text stands for something invisible, as `\xff` does.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) escape: bool,
}

impl Row {
    pub(crate) fn gap(note: String) -> Self {
        Self { side: Side::Gap, line: 0, parts: Vec::new(), note: Some(note) }
    }

    /// A line with nothing marked.
    pub(crate) fn plain(line: usize, text: &[u8]) -> Self {
        Window::around(text, 0).row(Side::Both, line)
    }

    pub(super) fn add_note(&mut self, note: &str) {
        self.note = Some(self.note.take().map_or_else(|| note.to_owned(), |first| format!("{first}; {note}")));
    }
}

/// The columns of a line that are shown.
pub(super) struct Window {
    pub(super) units: Vec<Unit>,
    /// The number of columns before it.
    pub(super) start: usize,
    /// The number of columns in the whole line.
    length: usize,
    changed: Vec<bool>,
}

impl Window {
    /// All of a short line, or the part of a long one around `column` (from 0).
    pub(super) fn around(line: &[u8], column: usize) -> Self {
        Self::of(line, column, is_long(line))
    }

    pub(super) fn of(line: &[u8], column: usize, cut: bool) -> Self {
        let (start, width) = if cut { (column.saturating_sub(LEAD_COLUMNS), CUT_COLUMNS) } else { (0, WHOLE_COLUMNS) };
        let shown: Vec<_> = units(line).skip(start).take(width).collect();
        Self { changed: vec![false; shown.len()], units: shown, start, length: units(line).count() }
    }

    pub(super) fn is_cut_short(&self) -> bool {
        self.start + self.units.len() < self.length
    }

    /// Marks the shown part of a range of `units` as changed.
    pub(super) fn mark(&mut self, range: Range<usize>) {
        for changed in self.changed.iter_mut().take(range.end).skip(range.start) {
            *changed = true;
        }
    }

    pub(super) fn row(&self, side: Side, line: usize) -> Row {
        let note = (self.units.len() < self.length).then(|| {
            let [first, last, all] = [self.start + 1, self.start + self.units.len(), self.length].map(grouped);
            format!("cut: columns {first} to {last} of {all}")
        });
        Row { side, line, parts: self.parts(), note }
    }

    fn parts(&self) -> Vec<Part> {
        let trailing_blanks = match self.is_cut_short() {
            true => self.units.len(),
            false => self.units.iter().rposition(|unit| !unit.is_blank()).map_or(0, |last| last + 1),
        };
        let mut parts = Vec::<Part>::new();
        for (index, (&unit, &changed)) in self.units.iter().zip(&self.changed).enumerate() {
            let (text, escape) = match unit {
                Unit::Char(' ') if changed && index >= trailing_blanks => ("·".to_owned(), true),
                _ => (unit.to_string(), unit.is_invisible()),
            };
            match parts.last_mut() {
                Some(last) if (last.changed, last.escape) == (changed, escape) => last.text.push_str(&text),
                _ => parts.push(Part { text, changed, escape }),
            }
        }
        parts
    }
}

pub(super) fn is_long(line: &[u8]) -> bool {
    line.len() > WHOLE_COLUMNS && units(line).nth(WHOLE_COLUMNS).is_some()
}
