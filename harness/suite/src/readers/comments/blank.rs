//! Taking the answers out of a program before a submission sees it.

use std::sync::LazyLock;

use super::markers::{Kind, Markers};
use super::scan::{self, Comment};
use crate::case::{Case, Exit};
use crate::content::Content;
use crate::pattern::Pattern;
use crate::readers::Reader;

impl Case {
    /// Removes the comments that hold expectations from its programs. Every line keeps its number.
    pub fn blank_answers(&mut self) {
        let patterns =
            if self.answer_comments.is_empty() { self.unnamed_answers() } else { self.answer_comments.clone() };
        if patterns.is_empty() {
            return;
        }
        for program in self.control.iter_mut().chain(self.files.values_mut()).chain([&mut self.source]) {
            if let Some(blanked) = blanked(program.bytes(), &patterns).and_then(|bytes| program.replaced_by(&bytes)) {
                *program = blanked;
            }
        }
    }

    /// Format version 1 imported tests without `answer_comments`. Such a case is known by comments that say just what it
    /// expects, so a program that merely holds such text is left alone.
    fn unnamed_answers(&self) -> Vec<Pattern> {
        static PRESETS: LazyLock<Vec<Markers>> = LazyLock::new(|| {
            [Reader::Lox, Reader::Wren].into_iter().filter_map(|it| Markers::preset(it, "//")).collect()
        });
        let source = self.source.bytes();
        if !["// expect", "// Error", "] Error"].iter().any(|it| memchr::memmem::find(source, it.as_bytes()).is_some())
        {
            return Vec::new();
        }
        let expected = self.stdout.as_ref().map(Content::bytes);
        let agrees = |markers: &Markers| {
            let lines = scan::stream(&markers.comments_in(source), Kind::Stdout);
            expected == Some(&lines) && (!lines.is_empty() || matches!(self.exit, Some(Exit::Is(65 | 70))))
        };
        if PRESETS.iter().any(agrees) { PRESETS.iter().flat_map(Markers::answers).collect() } else { Vec::new() }
    }
}

/// `None` if there is nothing to remove. Even an empty comment, or the blanks before it, would mark the line of an error.
fn blanked(source: &[u8], patterns: &[Pattern]) -> Option<Vec<u8>> {
    let source = scan::readable(source);
    let mut kept = Vec::new();
    let mut copied = None;
    for line in scan::lines(&source) {
        let extents: Vec<_> =
            patterns.iter().filter_map(|it| Comment::find(Kind::Stdout, it, line)).map(|it| it.extent()).collect();
        let Some(start) = extents.iter().map(|extent| extent.start).min() else { continue };
        kept.extend_from_slice(&source[copied.unwrap_or(0)..start]);
        copied = extents.iter().map(|extent| extent.end).max();
    }
    kept.extend_from_slice(&source[copied?..]);
    Some(kept)
}
