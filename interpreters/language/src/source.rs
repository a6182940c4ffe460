use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

/// Reads bytes as text: UTF-8 with or without a byte-order mark, UTF-16 with one, and otherwise Windows-1252.
///
/// Line ends are left as they are.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((UTF_8, 0));
    let body = &bytes[mark..];
    if encoding != UTF_8 {
        return encoding.decode_without_bom_handling(body).0;
    }
    std::str::from_utf8(body).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(body).0, Cow::Borrowed)
}

/// The text of a program, in which every line ends in LF alone, and the name that diagnostics give it.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
}

impl Source {
    /// Takes text with any line ends, and with or without a byte-order mark.
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        let mut source = Self { name: name.into(), text: String::new() };
        source.push(text.strip_prefix('\u{feff}').unwrap_or(text));
        source
    }

    /// Takes the bytes of a file, in any encoding that [`decode`] reads.
    pub fn from_bytes(name: impl Into<String>, bytes: &[u8]) -> Self {
        Self::new(name, &decode(bytes))
    }

    /// Adds more text at the end, as a session does.
    pub fn push(&mut self, text: &str) {
        if text.contains('\r') {
            self.text.push_str(&text.replace("\r\n", "\n").replace('\r', "\n"));
        } else {
            self.text.push_str(text);
        }
    }

    /// The name of the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text, to which spans refer.
    pub fn text(&self) -> &str {
        &self.text
    }
}

/// A stretch of a [`Source`], in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    /// The offset of the first byte.
    pub start: u32,
    /// The offset just past the last byte.
    pub end: u32,
}

impl Span {
    /// The stretch from `start` up to `end`.
    pub fn new(start: usize, end: usize) -> Self {
        let offset = |at| u32::try_from(at).unwrap_or(u32::MAX);
        Self { start: offset(start), end: offset(end) }
    }

    /// The smallest stretch that covers both.
    #[must_use]
    pub fn to(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let utf16 = |order: fn(u16) -> [u8; 2]| "\u{feff}å€\r\nö".encode_utf16().flat_map(order).collect::<Vec<_>>();
        for bytes in [
            "å€\nö".as_bytes(),
            "\u{feff}å€\r\nö".as_bytes(),
            b"\xe5\x80\r\xf6",
            &utf16(u16::to_le_bytes),
            &utf16(u16::to_be_bytes),
        ] {
            assert_eq!(Source::from_bytes("a", bytes).text(), "å€\nö");
        }
    }
}
