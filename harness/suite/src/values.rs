//! The values of a case's keys that may be written in several ways. Each has a visitor of its own, since serde says of
//! an untagged enum only that nothing matched.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use base64::Engine as _;
use base64::prelude::BASE64_STANDARD_NO_PAD;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::case::Exit;
use crate::content::Content;

const FORMS: &[&str] = &["file", "base64"];
const CONTENT: &str = "a string, { file = \"PATH\" } or { base64 = \"…\" }";

/// Content as it is written.
#[derive(Clone, Debug)]
pub(crate) enum Given {
    Text(String),
    Bytes(Vec<u8>),
    File(PathBuf),
    /// What a reader has found.
    Read(Content),
}

impl From<Vec<u8>> for Given {
    fn from(bytes: Vec<u8>) -> Self {
        String::from_utf8(bytes).map_or_else(|fault| Self::Bytes(fault.into_bytes()), Self::Text)
    }
}

/// The `control` of a case.
#[derive(Clone, Debug)]
pub(crate) enum Control {
    One(Given),
    ByLanguage(BTreeMap<String, Given>),
}

struct GivenVisitor;
struct ControlVisitor;
struct ExitVisitor;

impl<'de> Deserialize<'de> for Given {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(GivenVisitor)
    }
}

impl<'de> Visitor<'de> for GivenVisitor {
    type Value = Given;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(CONTENT)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Given, E> {
        self.visit_string(text.to_owned())
    }

    fn visit_string<E: de::Error>(self, text: String) -> Result<Given, E> {
        Ok(Given::Text(text))
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Given, A::Error> {
        let mut table = BTreeMap::<String, String>::deserialize(MapAccessDeserializer::new(map))?;
        if let Some(unknown) = table.keys().find(|key| !FORMS.contains(&key.as_str())) {
            return Err(de::Error::unknown_field(unknown, FORMS));
        }
        match table.pop_first().filter(|_| table.is_empty()) {
            Some((form, text)) => in_form(&form, &text),
            None => Err(de::Error::custom("give either `file` or `base64`")),
        }
    }
}

fn in_form<E: de::Error>(form: &str, text: &str) -> Result<Given, E> {
    if form == "file" {
        return Ok(Given::File(text.into()));
    }
    // Tools wrap base 64 into lines, and some leave its padding out.
    let digits: String = text.split_whitespace().collect();
    let bytes = BASE64_STANDARD_NO_PAD.decode(digits.trim_end_matches('='));
    bytes.map(Given::Bytes).map_err(|cause| E::custom(format!("this is not base 64: {cause}")))
}

impl<'de> Deserialize<'de> for Control {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ControlVisitor)
    }
}

impl<'de> Visitor<'de> for ControlVisitor {
    type Value = Control;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{CONTENT}, or a table of those by language")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Control, E> {
        GivenVisitor.visit_str(text).map(Control::One)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Control, A::Error> {
        let table = BTreeMap::<String, Given>::deserialize(MapAccessDeserializer::new(map))?;
        match table.first_key_value() {
            Some((form, Given::Text(text))) if table.len() == 1 && FORMS.contains(&form.as_str()) => {
                in_form(form, text).map(Control::One)
            }
            _ => Ok(Control::ByLanguage(table)),
        }
    }
}

impl<'de> Deserialize<'de> for Exit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ExitVisitor)
    }
}

impl<'de> Visitor<'de> for ExitVisitor {
    type Value = Exit;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a whole number, a list of them, \"nonzero\" or \"either\"")
    }

    fn visit_i64<E: de::Error>(self, status: i64) -> Result<Exit, E> {
        i32::try_from(status).map(Exit::Is).map_err(|_| E::custom(format!("{status} is too large for an exit status")))
    }

    fn visit_u64<E: de::Error>(self, status: u64) -> Result<Exit, E> {
        self.visit_i64(status.try_into().unwrap_or(i64::MAX))
    }

    fn visit_str<E: de::Error>(self, word: &str) -> Result<Exit, E> {
        match word {
            "nonzero" => Ok(Exit::Nonzero),
            "either" => Ok(Exit::Either),
            _ => Err(E::invalid_type(de::Unexpected::Str(word), &self)),
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Exit, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(list)).map(Exit::AnyOf)
    }
}
