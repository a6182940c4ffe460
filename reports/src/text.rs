//! Making any bytes safe to show, and putting numbers into words.

use std::borrow::Cow;
use std::fmt;
use std::time::Duration;

use unicode_normalization::UnicodeNormalization;

/// A character, or a byte that is not part of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Unit {
    Char(char),
    Byte(u8),
}

impl Unit {
    /// Whether it would be unseen, act on a terminal, reorder its neighbours, or be illegal in XML.
    pub(crate) fn is_invisible(self) -> bool {
        let Self::Char(c) = self else { return true };
        c.is_control()
            || (c.is_whitespace() && c != ' ')
            || matches!(c, '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}')
            || matches!(c, '\u{2060}'..='\u{206f}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
    }

    pub(crate) fn is_blank(self) -> bool {
        matches!(self, Self::Char(' ' | '\t'))
    }
}

/// The unit itself, or its escape if it is invisible.
impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Char(c) if !self.is_invisible() => write!(f, "{c}"),
            Self::Char('\t') => f.write_str("\\t"),
            Self::Char('\n') => f.write_str("\\n"),
            Self::Char('\r') => f.write_str("\\r"),
            Self::Char(c) if c.is_ascii() => write!(f, "\\x{:02x}", u32::from(c)),
            Self::Char(c) => write!(f, "\\u{{{:x}}}", u32::from(c)),
            Self::Byte(byte) => write!(f, "\\x{byte:02x}"),
        }
    }
}

pub(crate) fn units(bytes: &[u8]) -> impl Iterator<Item = Unit> {
    bytes
        .utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars().map(Unit::Char).chain(chunk.invalid().iter().copied().map(Unit::Byte)))
}

/// `text` with every invisible character escaped, line ends and tabs too.
pub(crate) fn one_line(text: &str) -> Cow<'_, str> {
    if text.chars().any(|c| Unit::Char(c).is_invisible()) {
        Cow::Owned(text.chars().map(|c| Unit::Char(c).to_string()).collect())
    } else {
        Cow::Borrowed(text)
    }
}

/// `bytes` with every invisible character escaped, except line ends and tabs.
pub fn visible(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    let mut units = units(bytes).peekable();
    while let Some(unit) = units.next() {
        match unit {
            Unit::Char('\r') if units.peek() == Some(&Unit::Char('\n')) => {}
            Unit::Char(c) if c == '\n' || c == '\t' || !unit.is_invisible() => text.push(c),
            _ => text.push_str(&unit.to_string()),
        }
    }
    text
}

/// Prose that was wrapped over several lines, on one.
pub(crate) fn unwrapped(prose: &str) -> String {
    one_line(&prose.lines().map(str::trim).collect::<Vec<_>>().join(" ")).into_owned()
}

/// At most `limit` characters of `text`, and a mark if there were more.
pub(crate) fn shorten(text: &str, limit: usize) -> Cow<'_, str> {
    match text.char_indices().nth(limit) {
        Some((end, _)) => Cow::Owned(format!("{}… [cut]", &text[..end])),
        None => Cow::Borrowed(text),
    }
}

/// `12,345`.
pub(crate) fn grouped(number: usize) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// `1 case`, `12,345 cases`.
pub fn counted(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// `a, b, c and 2 more`.
pub fn listed(items: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 3;
    let shown: Vec<_> = items.iter().take(SHOWN).map(AsRef::as_ref).collect();
    let more = if items.len() > SHOWN { format!(" and {} more", grouped(items.len() - SHOWN)) } else { String::new() };
    shown.join(", ") + &more
}

/// `name` with its accents composed, so that it equals the same name from a file system that takes them apart.
pub fn composed(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { name.nfc().collect() }
}

/// To the microsecond, as JSON holds it. A report must read the same when it is made from that.
pub(crate) fn as_saved(duration: Duration) -> Duration {
    Duration::new(duration.as_secs(), duration.subsec_micros() * 1000)
}

/// `0.04 ms`, `12 ms`, `3.20 s`.
pub(crate) fn time(duration: Duration) -> String {
    match as_saved(duration).as_secs_f64() {
        seconds @ ..0.01 => format!("{:.2} ms", seconds * 1000.0),
        seconds @ ..1.0 => format!("{:.0} ms", seconds * 1000.0),
        seconds => format!("{seconds:.2} s"),
    }
}

/// In single quotes if it holds only double ones.
pub(crate) fn in_quotes(text: &str) -> String {
    let quote = if text.contains('"') && !text.contains('\'') { '\'' } else { '"' };
    format!("{quote}{text}{quote}")
}
