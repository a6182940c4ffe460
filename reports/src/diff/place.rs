//! A piece of an output, and where it stands.

use std::fmt;

use super::row::Window;
use super::{Row, Side};
use crate::text::{grouped, units};

pub(super) struct Place<'a> {
    /// The piece, as far as its first line goes.
    pub(super) text: &'a [u8],
    line: &'a [u8],
    number: usize,
    column: usize,
}

impl<'a> Place<'a> {
    /// `piece` is a slice of `whole`.
    pub(super) fn of(piece: &[u8], whole: &'a [u8]) -> Self {
        let offset = piece.as_ptr().addr() - whole.as_ptr().addr();
        let start = memchr::memrchr(b'\n', &whole[..offset]).map_or(0, |newline| newline + 1);
        let end = memchr::memchr(b'\n', &whole[offset..]).map_or(whole.len(), |length| offset + length);
        let line = whole[start..end].strip_suffix(b"\r").unwrap_or(&whole[start..end]);
        Self {
            text: &whole[offset..(start + line.len()).clamp(offset, offset + piece.len())],
            line,
            number: memchr::memchr_iter(b'\n', &whole[..start]).count() + 1,
            column: units(&whole[start..offset]).count(),
        }
    }

    /// Its line, with the piece marked. A long line is cut around where the piece parts from `other`.
    pub(super) fn row(&self, side: Side, other: Option<&Self>) -> Row {
        let same = other.map_or(0, |other| units(self.text).zip(units(other.text)).take_while(|(a, b)| a == b).count());
        let mut window = Window::around(self.line, self.column + same);
        let end = self.column + units(self.text).count();
        window.mark(self.column.saturating_sub(window.start)..end - window.start);
        window.row(side, self.number)
    }
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", grouped(self.number), grouped(self.column + 1))
    }
}
