//! Whether standard error reports the errors that a case expects, on the lines where it expects them.

use facit_reports::visible;
use facit_suite::diagnostics::{Diagnostics, Report};
use facit_suite::pattern::Pattern;

/// The most that is quoted of a line.
const QUOTED: usize = 200;

/// The cause, if it does not.
pub(super) fn fault(expected: &Diagnostics, stderr: &[u8]) -> Option<String> {
    let lines: Vec<_> =
        stderr.split(|&byte| byte == b'\n').map(|line| line.strip_suffix(b"\r").unwrap_or(line)).collect();
    if let Some(error) = &expected.runtime_error {
        return wrong_runtime_error(expected, error, &lines);
    }
    let faults = expected.alternatives().into_iter().map(|errors| wrong_compile_errors(expected, &errors, &lines));
    faults.collect::<Option<Vec<_>>>()?.into_iter().next()
}

fn wrong_compile_errors(expected: &Diagnostics, errors: &[&Report], lines: &[&[u8]]) -> Option<String> {
    let mut missing = errors.to_vec();
    for line in lines.iter().filter(|line| !line.is_empty()) {
        let Some((number, text)) = expected.error_format.as_ref().and_then(|format| parts_of(line, format)) else {
            return Some(format!("standard error has a line that was not expected: {}", quoted(line)));
        };
        let is_this = |error: &&Report| {
            number.is_none_or(|number| number == error.line)
                && error.text.as_ref().zip(text).is_none_or(|(a, b)| a.as_bytes() == b)
        };
        if !errors.iter().any(is_this) {
            let meant = missing.iter().find(|error| Some(error.line) == number).or(missing.first());
            let instead = meant.map(|error| format!("; expected {}", in_words(error))).unwrap_or_default();
            return Some(format!("an error was not expected: {}{instead}", quoted(line)));
        }
        missing.retain(|error| !is_this(error));
    }
    missing.first().map(|error| format!("standard error lacks {}", in_words(error)))
}

fn wrong_runtime_error(expected: &Diagnostics, error: &Report, lines: &[&[u8]]) -> Option<String> {
    let is_like = |line: &[u8], format: &Option<Pattern>| format.as_ref().is_some_and(|format| format.is_match(line));
    let mut lines = lines.iter().skip_while(|line| is_like(line, &expected.error_format));
    let first = lines.next().copied().unwrap_or_default();
    if first.is_empty() || error.text.as_ref().is_some_and(|text| text.as_bytes() != first) {
        let found = if first.is_empty() { "none".to_owned() } else { quoted(first) };
        return Some(format!("expected {}, but standard error has {found}", in_words(error)));
    }
    let format = expected.trace_format.as_ref()?;
    match lines.filter(|line| !is_like(line, &expected.trace_skips)).find_map(|line| parts_of(line, format)) {
        None => Some(format!("no stack trace follows the error, to say that it is on line {}", error.line)),
        Some((Some(number), _)) if number != error.line => {
            Some(format!("the error is on line {}, but its stack trace says line {number}", error.line))
        }
        Some(_) => None,
    }
}

/// The number and the text in a line that has this format, as far as the format has them.
fn parts_of<'a>(line: &'a [u8], format: &Pattern) -> Option<(Option<usize>, Option<&'a [u8]>)> {
    let found = format.captures(line)?;
    let number = found.name("line").map(|_| Pattern::line(&found).unwrap_or(usize::MAX));
    Some((number, found.name("text").map(|text| text.as_bytes())))
}

fn in_words(error: &Report) -> String {
    let what = error.text.as_ref().map_or_else(|| "an error".to_owned(), |text| quoted(text.as_bytes()));
    format!("{what} on line {}", error.line)
}

fn quoted(line: &[u8]) -> String {
    format!("\"{}\"{}", visible(&line[..line.len().min(QUOTED)]), if line.len() > QUOTED { " (cut)" } else { "" })
}
