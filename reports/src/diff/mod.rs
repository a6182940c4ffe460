//! Whether two outputs differ, and where. A diff is bounded in size and takes time in proportion to the outputs.

mod compare;
mod describe;
mod json;
mod lines;
mod pattern;
mod place;
pub(crate) mod regex;
mod row;
mod tokens;
mod unordered;
mod words;

pub use compare::Compare;
pub(crate) use row::{Row, Side};
use serde::{Deserialize, Serialize};

/// How an output differs from the expected one, ready to show.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Diff {
    /// The first difference, in words.
    pub(crate) summary: String,
    /// The lines that differ, with a few around them.
    pub(crate) rows: Vec<Row>,
}

impl Diff {
    /// Whether its rows have every line of `actual`.
    pub(crate) fn shows_all_of(&self, actual: &[u8]) -> bool {
        let shown = self.rows.iter().filter(|row| matches!(row.side, Side::Both | Side::Actual)).count();
        shown >= Compare::Exact.lines(actual).count()
    }

    /// Nothing if the outputs match under `compare`.
    pub(crate) fn new(expected: &[u8], actual: &[u8], compare: Compare) -> Option<Self> {
        match compare {
            Compare::Exact | Compare::Trim | Compare::Bytes | Compare::LineByLine => {
                lines::diff(expected, actual, compare)
            }
            Compare::Tokens { tolerance } => tokens::diff(expected, actual, tolerance),
            Compare::Pattern => pattern::diff(expected, actual),
            Compare::Regex => regex::diff(expected, actual),
            Compare::Lines => unordered::diff(expected, actual),
            Compare::Json { tolerance } => json::diff(expected, actual, tolerance),
        }
    }
}
