use std::fmt;

use unicode_width::UnicodeWidthStr;

use crate::{Source, Span};

/// How many characters of a long line are shown on either side of the marked place.
const CONTEXT: usize = 70;

/// Why a program stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Text that is not a program of the language.
    Syntax,
    /// An unknown variable, function or member.
    Name,
    /// A value of the wrong type.
    Type,
    /// A call with the wrong number of arguments.
    Arity,
    /// A position outside a list or string.
    Index,
    /// Integer division or remainder by zero.
    ZeroDivision,
    /// Input that has ended, or does not hold what was asked for.
    Input,
    /// Too much memory, output, recursion or nesting.
    Limit,
    /// Too much time. A program's user sees it as `limit`.
    Timeout,
    /// The user stopped the program.
    Interrupted,
    /// Standard output took no more.
    Output,
    /// The interpreter itself failed.
    Crash,
}

impl ErrorKind {
    /// The word in `error[KIND]`, and in the `error` key of a case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Name => "name",
            Self::Type => "type",
            Self::Arity => "arity",
            Self::Index => "index",
            Self::ZeroDivision => "zero-division",
            Self::Input => "input",
            Self::Limit | Self::Timeout => "limit",
            Self::Interrupted => "interrupted",
            Self::Output => "output",
            Self::Crash => "crash",
        }
    }
}

/// What stopped a program, and where. It displays as several lines of plain text, without a final line end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    hint: Option<String>,
    span: Option<Span>,
    excerpt: Option<Excerpt>,
}

/// A source line, split around the marked stretch.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Excerpt {
    file: String,
    line: usize,
    column: usize,
    before: String,
    marked: String,
    after: String,
}

impl Diagnostic {
    /// Makes a diagnostic that has no place yet.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, message: message.into(), hint: None, span: None, excerpt: None }))
    }

    /// Gives it a place, unless it has one.
    #[must_use]
    pub fn at(mut self, span: Span) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    /// Adds advice.
    #[must_use]
    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// Looks its place up in `source`, so that it shows file, line, column and the line's text.
    #[must_use]
    pub fn in_source(mut self, source: &Source) -> Self {
        self.0.excerpt = self.0.span.map(|span| Excerpt::new(source, span));
        self
    }

    /// Why the program stopped.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause, on one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Its place, if it has one.
    pub fn span(&self) -> Option<Span> {
        self.0.span
    }
}

/// The candidate that `name` is most likely a slip for, if any is close enough.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 100;
    let length = name.chars().count();
    if length > LONGEST {
        return None;
    }
    let allowed = ((length + 1) / 3).min(3);
    let wanted = name.to_lowercase();
    candidates
        .into_iter()
        .filter(|candidate| *candidate != name && candidate.chars().count().abs_diff(length) <= allowed)
        .map(|candidate| (strsim::osa_distance(&wanted, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}

impl Excerpt {
    fn new(source: &Source, span: Span) -> Self {
        let text = source.text();
        // The end of a file is shown after its last word, not on an empty line below.
        let start = text.floor_char_boundary(span.start as usize).min(text.trim_end().len());
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
        let end = text.floor_char_boundary(span.end as usize).clamp(start, line_end);
        let before = &text[line_start..start];
        let marked = &text[start..end];
        Self {
            file: visible(source.name()),
            line: text[..line_start].matches('\n').count() + 1,
            column: before.chars().count() + 1,
            before: tail(before),
            marked: head(marked),
            after: if marked.chars().nth(CONTEXT).is_some() { String::new() } else { head(&text[end..line_end]) },
        }
    }
}

fn head(text: &str) -> String {
    match text.char_indices().nth(CONTEXT) {
        Some((cut, _)) => visible(&text[..cut]) + "…",
        None => visible(text),
    }
}

fn tail(text: &str) -> String {
    match text.char_indices().nth_back(CONTEXT) {
        Some((cut, _)) => format!("…{}", visible(&text[cut..])),
        None => visible(text),
    }
}

/// Keeps a program's text from steering the terminal that shows it.
fn visible(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        match character {
            '\t' => shown.push_str("    "),
            _ if character.is_control() => shown.push_str(&format!("\\x{:02x}", u32::from(character))),
            // These reorder the rest of the line.
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => shown.extend(character.escape_unicode()),
            _ => shown.push(character),
        }
    }
    shown
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "error[{}]: {}", self.0.kind.name(), visible(&self.0.message))?;
        let mut margin = String::new();
        if let Some(Excerpt { file, line, column, before, marked, after }) = &self.0.excerpt {
            margin = " ".repeat(line.to_string().len());
            write!(f, "\n{margin}--> {file}:{line}:{column}\n{margin} |\n{line} | {before}{marked}{after}")?;
            write!(f, "\n{margin} | {}{}", " ".repeat(before.width()), "^".repeat(marked.width().max(1)))?;
        }
        match &self.0.hint {
            Some(hint) => write!(f, "\n{margin} = help: {}", visible(hint)),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Diagnostic {}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(text: &str, start: usize, end: usize) -> String {
        let error = Diagnostic::new(ErrorKind::Name, "unknown").at(Span::new(start, end));
        error.in_source(&Source::new("a.oj", text)).to_string()
    }

    #[test]
    fn marks_the_span_by_width_and_counts_columns_by_characters() {
        assert_eq!(
            shown("one\n\tå = xyz\n", 10, 13),
            "error[name]: unknown\n --> a.oj:2:6\n  |\n2 |     å = xyz\n  |         ^^^"
        );
    }

    #[test]
    fn a_long_line_is_cut_and_control_characters_are_spelled_out() {
        let text = shown(&format!("{}\x1b{}", "a".repeat(5000), "b".repeat(5000)), 5000, 5001);
        assert!(text.len() < 400 && text.contains("a\\x1bb") && text.contains(":1:5001"), "{text}");
    }

    #[test]
    fn a_character_that_reorders_the_line_is_spelled_out() {
        assert!(shown("a\u{202e}b", 0, 1).contains("a\\u{202e}b"));
    }

    #[test]
    fn suggests_only_names_that_are_close() {
        assert_eq!(nearest("totl", ["count", "total"]), Some("total"));
        assert_eq!(nearest("Total", ["total"]), Some("total"));
        assert_eq!(nearest("x", ["y", "total"]), None);
    }
}
