//! Finding the comments in a program.

use std::borrow::Cow;
use std::ops::Range;

use super::markers::{Kind, Markers};
use crate::pattern::Pattern;

/// A line of a program, without its line end.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) text: &'a [u8],
    /// From 1.
    pub(super) number: usize,
    /// Its offset in the program.
    pub(super) start: usize,
}

pub(super) struct Comment<'a> {
    pub(super) kind: Kind,
    pub(super) line: Line<'a>,
    /// In the line.
    pub(super) whole: Range<usize>,
    pub(super) text: Option<Range<usize>>,
    /// The line that it names, if it is not about its own.
    pub(super) about: Option<usize>,
    pub(super) dialect: Option<&'a [u8]>,
    pub(super) is_handled: bool,
}

/// `source` in an encoding whose comments are ASCII. Bytes that are not UTF-8 stay, since they may be its point.
pub(super) fn readable(source: &[u8]) -> Cow<'_, [u8]> {
    match source {
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => facit_language::decode(source).as_bytes().to_vec().into(),
        _ => source.into(),
    }
}

pub(super) fn lines(source: &[u8]) -> impl Iterator<Item = Line<'_>> {
    let mut start = if source.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 };
    let ends = memchr::memchr_iter(b'\n', source).chain([source.len()]);
    ends.zip(1..).map(move |(end, number)| {
        let text = &source[start..end];
        let line = Line { text: text.strip_suffix(b"\r").unwrap_or(text), number, start };
        start = end + 1;
        line
    })
}

impl Markers {
    pub(super) fn comments_on<'a>(&self, line: Line<'a>) -> impl Iterator<Item = Comment<'a>> {
        let all = self.all().filter_map(move |(kind, pattern)| Comment::find(kind, pattern, line));
        all.take(if self.one_per_line == Some(true) { 1 } else { usize::MAX })
    }

    pub(super) fn comments_in<'a>(&self, source: &'a [u8]) -> Vec<Comment<'a>> {
        lines(source).flat_map(|line| self.comments_on(line)).collect()
    }
}

impl<'a> Comment<'a> {
    pub(super) fn find(kind: Kind, pattern: &Pattern, line: Line<'a>) -> Option<Self> {
        // Finding groups costs much more than finding that there is no match.
        let found = pattern.is_match(line.text).then(|| pattern.captures(line.text))??;
        let mut whole = found.get_match().range();
        let mut text = pattern.text(&found).map(|text| text.range());
        // `.` stops at a byte that is not UTF-8.
        let stops_short = line.text[whole.end..].utf8_chunks().next().is_some_and(|rest| rest.valid().is_empty());
        if let Some(text) = text.as_mut().filter(|text| stops_short && text.end == whole.end) {
            text.end = line.text.len();
            whole.end = line.text.len();
        }
        let dialect = found.name("dialect").map(|dialect| dialect.as_bytes());
        Some(Self {
            kind,
            line,
            whole,
            text,
            about: Pattern::line(&found),
            dialect,
            is_handled: found.name("handled").is_some(),
        })
    }

    pub(super) fn bytes(&self) -> &'a [u8] {
        &self.line.text[self.text.clone().unwrap_or_default()]
    }

    pub(super) fn string(&self) -> Option<String> {
        self.text.is_some().then(|| String::from_utf8_lossy(self.bytes()).into_owned())
    }

    /// In the program, with the blanks before it.
    pub(super) fn extent(&self) -> Range<usize> {
        self.line.start + self.line.text[..self.whole.start].trim_ascii_end().len()..self.line.start + self.whole.end
    }
}

/// The texts of those `comments` that are of this kind, each with a line end.
pub(super) fn stream(comments: &[Comment], kind: Kind) -> Vec<u8> {
    let own = comments.iter().filter(|comment| comment.kind == kind);
    own.flat_map(|comment| [comment.bytes(), b"\n"]).flatten().copied().collect()
}
