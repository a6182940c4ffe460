//! Whether a program printed what its case expects.

use facit_reports::Compare;
use facit_suite::{Case, Content};

use super::ending::signal_of;
use crate::execute::{Ending, Execution};
use crate::settings::Settings;

/// A case with a checker leaves this to it.
pub(super) fn wrong_stdout(case: &Case, execution: &Execution, settings: &Settings) -> Option<String> {
    let expected = case.stdout.as_ref().filter(|_| case.checker.is_none())?;
    let remedy = if case.compare.is_some() { "compare = \"trim\"" } else { "--compare trim" };
    difference("the output", expected, &execution.stdout, settings.compare_of(case), remedy)
}

pub(super) fn wrong_stderr(case: &Case, execution: &Execution, settings: &Settings) -> Option<String> {
    if let Some(wanted) = case.stderr_contains.as_deref().filter(|wanted| !holds(&execution.stderr, wanted)) {
        return Some(format!("standard error lacks {wanted:?}"));
    }
    let compare = settings.stderr_compare_of(case);
    difference("standard error", case.stderr.as_ref()?, &execution.stderr, compare, "stderr_compare = \"trim\"")
}

/// `remedy` is how to ignore trailing blanks.
fn difference(stream: &str, expected: &Content, actual: &[u8], compare: Compare, remedy: &str) -> Option<String> {
    if let Some(path) = expected.path().filter(|_| expected.is_missing()) {
        return Some(format!("{} is missing; --bless records it", path.display()));
    }
    if compare.matches(expected.bytes(), actual) {
        return None;
    }
    if compare == Compare::Exact && Compare::Trim.matches(expected.bytes(), actual) {
        return Some(format!("{stream} differs only in trailing whitespace, which {remedy} ignores"));
    }
    Some(format!("{stream} differs"))
}

/// Advice for a program that was killed with less printed than is expected. Output to a pipe is buffered, though at a
/// terminal the same program shows each line.
pub(super) fn lost_output(case: &Case, execution: &Execution) -> Option<&'static str> {
    let was_killed = signal_of(&execution.ending).is_some() || matches!(execution.ending, Ending::TimedOut);
    let expected = case.stdout.as_ref()?.bytes();
    let is_short = expected.len() > execution.stdout.len() && expected.starts_with(&execution.stdout);
    (was_killed && is_short && !execution.is_early()).then_some("output that was not flushed by then is lost")
}

/// CRLF equals LF here as in standard output.
pub(super) fn holds(stream: &[u8], text: &str) -> bool {
    let finds = |text: &str| memchr::memmem::find(stream, text.as_bytes()).is_some();
    finds(text) || finds(&text.replace('\n', "\r\n"))
}
