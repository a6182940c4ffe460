use std::borrow::Cow;

/// What Windows-1252 has at 0x80 to 0x9f. Its other bytes are their own code points.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}', '\u{90}', '‘', '’',
    '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

/// Reads bytes as text: UTF-8 with or without a byte-order mark, UTF-16 with one, and otherwise Windows-1252.
///
/// Line ends are left as they are.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    // `encoding_rs` does this too, but would add seven crates to the build of everybody who implements a language.
    let body = match bytes {
        [0xff, 0xfe, body @ ..] => return from_utf16(body, u16::from_le_bytes).into(),
        [0xfe, 0xff, body @ ..] => return from_utf16(body, u16::from_be_bytes).into(),
        [0xef, 0xbb, 0xbf, body @ ..] | body => body,
    };
    match str::from_utf8(body) {
        Ok(text) => text.into(),
        Err(_) => body.iter().copied().map(from_windows_1252).collect(),
    }
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (pairs, odd_byte) = bytes.as_chunks();
    let characters = char::decode_utf16(pairs.iter().copied().map(unit));
    let mut text: String = characters.map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
    if !odd_byte.is_empty() {
        text.push(char::REPLACEMENT_CHARACTER);
    }
    text
}

fn from_windows_1252(byte: u8) -> char {
    match byte {
        0x80..=0x9f => WINDOWS_1252[usize::from(byte - 0x80)],
        _ => char::from(byte),
    }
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

    #[test]
    fn windows_1252_has_its_own_quotes_and_broken_utf16_is_marked() {
        assert_eq!(decode(b"\x93a\x94\x96\x9f\x81\xff"), "“a”–Ÿ\u{81}ÿ");
        assert_eq!(decode(b"\xff\xfea\0\0\xd8b\0c"), "a\u{fffd}b\u{fffd}");
    }
}
