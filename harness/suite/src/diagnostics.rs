//! The errors that a case must report, by line.

use serde::Deserialize;

use crate::pattern::Pattern;

/// What standard error must report. Without a `runtime_error`, it may hold only `errors` and empty lines.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Diagnostics {
    /// The compile errors, in any order.
    pub errors: Vec<Report>,
    /// How a compile error is printed, with the groups `line` and `text`. Such lines may precede a run-time error.
    pub error_format: Option<Pattern>,
    /// The errors of any one of these pass.
    pub dialects: Vec<String>,
    /// Its text is the first line of standard error.
    pub runtime_error: Option<Report>,
    /// How a line of a stack trace is printed, with the group `line`. The first must have the run-time error's line.
    pub trace_format: Option<Pattern>,
    /// Lines of a stack trace that do not count.
    pub trace_skips: Option<Pattern>,
}

/// An error on a line of the program.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Report {
    pub line: usize,
    /// Without it, any text will do.
    pub text: Option<String>,
    /// The one dialect that reports it, if not all do.
    pub dialect: Option<String>,
}

impl Diagnostics {
    /// The sets of compile errors that pass, of which there is at least one.
    pub fn alternatives(&self) -> Vec<Vec<&Report>> {
        let of = |dialect: &String| {
            self.errors.iter().filter(|error| error.dialect.as_ref().is_none_or(|own| own == dialect)).collect()
        };
        if self.dialects.is_empty() {
            vec![self.errors.iter().collect()]
        } else {
            self.dialects.iter().map(of).collect()
        }
    }
}
