//! Whether a program printed what its case expects.

use std::borrow::Cow;

use facit_reports::Compare;
use facit_suite::{Case, Content};

use super::diagnostics;
use super::ending::signal_of;
use crate::execute::{Ending, Execution};
use crate::settings::Settings;

/// A case with a checker leaves this to it.
pub(super) fn wrong_stdout(case: &Case, execution: &Execution, settings: &Settings) -> Option<String> {
    let expected = case.stdout.as_ref().filter(|_| case.checker.is_none())?;
    let remedy = if case.compare.is_some() { "compare = \"trim\"" } else { "--compare trim" };
    difference("the output", case, expected, &execution.stdout, settings.compare_of(case), remedy)
}

pub(super) fn wrong_stderr(case: &Case, execution: &Execution, settings: &Settings) -> Option<String> {
    if let Some(wanted) = case.stderr_contains.as_deref().filter(|wanted| !holds(&execution.stderr, wanted)) {
        return Some(format!("standard error lacks {wanted:?}"));
    }
    if let Some(cause) = case.diagnostics.as_ref().and_then(|expected| diagnostics::fault(expected, &execution.stderr))
    {
        return Some(cause);
    }
    let compare = settings.stderr_compare_of(case);
    difference("standard error", case, case.stderr.as_ref()?, &execution.stderr, compare, "stderr_compare = \"trim\"")
}

/// The first file that a script has not written as it should, with what that holds and what it should.
pub(super) fn wrong_product<'a>(
    case: &'a Case,
    execution: &'a Execution,
    settings: &Settings,
) -> Option<(String, &'a Content, &'a [u8])> {
    case.products().iter().zip(&execution.products).find_map(|((path, expected), actual)| {
        let name = format!("the file {}", path.display());
        let cause = match actual {
            Some(actual) => difference(&name, case, expected, actual, settings.compare_of(case), "--compare trim")?,
            None => format!("{name} was not written"),
        };
        Some((cause, expected, actual.as_deref().unwrap_or_default()))
    })
}

/// The bytes of an `expected` output, for a comparison with `actual`.
pub(crate) fn as_meant<'a>(case: &Case, expected: &'a Content, actual: &[u8], compare: Compare) -> Cow<'a, [u8]> {
    case.as_meant(expected, actual, (compare == Compare::Bytes).then_some(facit_suite::Compare::Bytes))
}

/// `remedy` is how to ignore trailing blanks.
fn difference(
    stream: &str,
    case: &Case,
    expected: &Content,
    actual: &[u8],
    compare: Compare,
    remedy: &str,
) -> Option<String> {
    if let Some(path) = expected.path().filter(|_| expected.is_missing()) {
        return Some(format!("{} is missing; --bless records it", path.display()));
    }
    let expected = as_meant(case, expected, actual, compare);
    if compare.matches(&expected, actual) {
        return None;
    }
    if matches!(compare, Compare::Exact | Compare::LineByLine) && Compare::Trim.matches(&expected, actual) {
        return Some(format!("{stream} differs only in trailing whitespace, which {remedy} ignores"));
    }
    if is_in_a_code_page(&expected, actual) {
        return Some(format!(
            "{stream} is in a code page of the system's, and not in UTF-8; have the program write UTF-8"
        ));
    }
    Some(format!("{stream} differs"))
}

/// Whether `actual` has one byte above ASCII for each such letter of `expected`, and is otherwise the same.
fn is_in_a_code_page(expected: &[u8], actual: &[u8]) -> bool {
    let (Ok(expected), Err(_)) = (str::from_utf8(expected), str::from_utf8(actual)) else { return false };
    let letters = expected.chars().filter(|&letter| letter != '\r').map(|letter| u32::from(letter).min(0x80));
    letters.eq(actual.iter().filter(|&&byte| byte != b'\r').map(|&byte| u32::from(byte).min(0x80)))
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
