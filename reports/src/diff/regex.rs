//! Outputs that a regular expression must match as a whole.

use std::borrow::Cow;

use regex::bytes::Regex;
use regex_syntax::ast::Ast;
use regex_syntax::ast::parse::Parser;

use super::describe::quoted;
use super::place::Place;
use super::{Diff, Side};
use crate::text::units;

/// Compiles a user's regular expression, or says in one line what is wrong with it.
pub fn compile(pattern: &str) -> Result<Regex, String> {
    Regex::new(pattern).map_err(|error| {
        // The crate draws the pattern on several lines, and ends in the cause.
        let text = error.to_string();
        let cause = text.lines().last().unwrap_or_default().trim_start_matches("error: ");
        let column = Parser::new().parse(pattern).err().map(|error| error.span().start);
        let place = column.map(|at| format!(" at its line {}, column {}", at.line, at.column)).unwrap_or_default();
        format!("is no regular expression: {cause}{place}")
    })
}

pub(super) fn whole(pattern: &[u8]) -> Result<Regex, String> {
    let pattern = with_lf(pattern);
    let pattern = str::from_utf8(&pattern).map_err(|_| "is not UTF-8, as a regular expression must be")?;
    anchored(pattern, r"\z")
}

pub(super) fn matches(pattern: &[u8], actual: &[u8]) -> bool {
    whole(pattern).is_ok_and(|regex| regex.is_match(&with_lf(actual)))
}

/// Shows where the longest start of the pattern that matches comes to an end.
pub(super) fn diff(pattern: &[u8], actual: &[u8]) -> Option<Diff> {
    if matches(pattern, actual) {
        return None;
    }
    let pattern = with_lf(pattern);
    let pattern = &*String::from_utf8_lossy(&pattern);
    let actual = &*with_lf(actual);
    let reach = |cut: usize| Some(anchored(&pattern[..cut], "").ok()?.find(actual)?.end());
    let cuts = cuts(pattern);
    let cut = cuts[..cuts.partition_point(|&cut| reach(cut).is_some())].last().copied().unwrap_or(0);
    let offset = reach(cut).unwrap_or(0);
    let wanted = Place::of(&pattern.as_bytes()[cut..], pattern.as_bytes());
    let got = Place::of(&actual[offset..], actual);
    let summary = format!(
        "{got}: expected {}, got {}",
        in_words(&wanted, cut == pattern.len(), "a match of "),
        in_words(&got, offset == actual.len(), "")
    );
    Some(Diff { summary, rows: vec![wanted.row(Side::Expected, None), got.row(Side::Actual, None)] })
}

fn in_words(place: &Place, is_at_end: bool, prefix: &str) -> String {
    match place.text {
        _ if is_at_end => "the end of the output".to_owned(),
        b"" => "the end of the line".to_owned(),
        text => format!("{prefix}{}", quoted(units(text))),
    }
}

fn anchored(pattern: &str, end: &str) -> Result<Regex, String> {
    let Ok(parsed) = Parser::new().parse_with_comments(pattern) else { return compile(pattern) };
    // Under `(?x)`, a final comment would take in the bracket.
    let ends_in_comment = parsed.comments.last().is_some_and(|comment| comment.span.end.offset == pattern.len());
    compile(&format!(r"\A(?:{pattern}{}){end}", if ends_in_comment { "\n" } else { "" }))
}

/// The offsets, rising, at which `pattern` can be cut and still be one.
fn cuts(pattern: &str) -> Vec<usize> {
    match &Parser::new().parse(pattern) {
        Ok(Ast::Concat(all)) => all.asts.iter().map(|item| item.span().end.offset).collect(),
        _ => vec![pattern.len()],
    }
}

fn with_lf(text: &[u8]) -> Cow<'_, [u8]> {
    let mut kept = Vec::new();
    let mut copied = 0;
    for at in memchr::memmem::find_iter(text, b"\r\n") {
        kept.extend_from_slice(&text[copied..at]);
        copied = at + 1;
    }
    if copied == 0 {
        return text.into();
    }
    kept.extend_from_slice(&text[copied..]);
    kept.into()
}
