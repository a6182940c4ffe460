//! Saving a file again in the encoding that it had.

use std::collections::HashMap;
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    Utf8 { marked: bool },
    Utf16 { big_endian: bool },
    Windows1252,
}

impl Encoding {
    /// The one in which [`facit_language::decode`] reads `bytes`.
    pub(super) fn of(bytes: &[u8]) -> Self {
        match bytes {
            [0xff, 0xfe, ..] => Self::Utf16 { big_endian: false },
            [0xfe, 0xff, ..] => Self::Utf16 { big_endian: true },
            _ if str::from_utf8(bytes).is_err() => Self::Windows1252,
            _ => Self::Utf8 { marked: bytes.starts_with("\u{feff}".as_bytes()) },
        }
    }

    pub(super) fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::Utf8 { marked } => [if marked { "\u{feff}" } else { "" }, text].concat().into_bytes(),
            Self::Utf16 { big_endian } => {
                let order = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(order).collect()
            }
            Self::Windows1252 => to_windows_1252(text),
        }
    }

    /// Whether any character can be written as it is.
    pub(super) fn is_unicode(self) -> bool {
        self != Self::Windows1252
    }
}

/// A character that the encoding lacks becomes `?`.
fn to_windows_1252(text: &str) -> Vec<u8> {
    let all_bytes: Vec<u8> = (0..=u8::MAX).collect();
    let byte_of: HashMap<char, u8> = facit_language::decode(&all_bytes).chars().zip(0..=u8::MAX).collect();
    text.chars().map(|character| byte_of.get(&character).copied().unwrap_or(b'?')).collect()
}
