//! Text of any size and encoding, kept within bounds.

use std::borrow::Cow;

use base64::prelude::{BASE64_STANDARD, Engine as _};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::text::{counted, visible};

/// The most that a result keeps of one stream or source, so that a thousand floods fit in memory.
const KEPT_BYTES: usize = 32 * 1024;

/// The start of some bytes that need not be UTF-8.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(with = "Stored<'static>", inline))]
pub(crate) struct Excerpt {
    pub(crate) bytes: Vec<u8>,
    /// How many bytes followed.
    pub(crate) omitted: usize,
}

impl Excerpt {
    pub(crate) fn new(all: &[u8]) -> Self {
        let end = char_boundary(all, KEPT_BYTES);
        Self { bytes: all[..end].to_vec(), omitted: all.len() - end }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.bytes.is_empty() && self.omitted == 0
    }

    /// At most `limit` bytes of it made visible, and the number of bytes that this leaves out.
    pub(crate) fn head(&self, limit: usize) -> (String, usize) {
        let end = char_boundary(&self.bytes, limit);
        (visible(&self.bytes[..end]), self.omitted.saturating_add(self.bytes.len() - end))
    }

    /// Its head, with a last line that says what is left out, for a format that has no other place to say so.
    pub(crate) fn marked(&self, limit: usize) -> String {
        match self.head(limit) {
            (text, 0) => text,
            (text, more) => format!("{text}\n[cut: {}]", counted(more, "more byte")),
        }
    }
}

/// The last place at or before `at` that does not split a character.
fn char_boundary(bytes: &[u8], at: usize) -> usize {
    let continues = |index: usize| bytes.get(index).is_some_and(|byte| byte & 0xC0 == 0x80);
    let at = at.min(bytes.len());
    (at.saturating_sub(3)..=at).rev().find(|&index| !continues(index)).unwrap_or(at)
}

/// Text as it is stored: a plain string, unless it was cut or is not UTF-8.
#[derive(Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged, rename = "Text")]
enum Stored<'a> {
    Whole(Cow<'a, str>),
    Cut { text: Cow<'a, str>, omitted_bytes: usize },
    Binary { base64: String, omitted_bytes: usize },
}

impl Serialize for Excerpt {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = match (str::from_utf8(&self.bytes), self.omitted) {
            (Ok(text), 0) => Stored::Whole(text.into()),
            (Ok(text), omitted_bytes) => Stored::Cut { text: text.into(), omitted_bytes },
            (Err(_), omitted_bytes) => Stored::Binary { base64: BASE64_STANDARD.encode(&self.bytes), omitted_bytes },
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Excerpt {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (bytes, omitted) = match Stored::deserialize(deserializer)? {
            Stored::Whole(text) => (text.into_owned().into_bytes(), 0),
            Stored::Cut { text, omitted_bytes } => (text.into_owned().into_bytes(), omitted_bytes),
            Stored::Binary { base64, omitted_bytes } => {
                (BASE64_STANDARD.decode(base64).map_err(de::Error::custom)?, omitted_bytes)
            }
        };
        Ok(Self { bytes, omitted })
    }
}
