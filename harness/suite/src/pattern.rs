//! A regular expression that a user has written.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Deref;
use std::sync::{Arc, Mutex, PoisonError};

use regex::bytes::{Captures, Regex};
use serde::Deserialize;

#[derive(Clone, Deserialize)]
#[serde(try_from = "String")]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(with = "String", inline))]
pub struct Pattern(Arc<Regex>);

impl Pattern {
    /// The group named `text`, or else the first that has no name.
    pub fn text<'a>(&self, found: &Captures<'a>) -> Option<regex::bytes::Match<'a>> {
        found.name("text").or_else(|| found.get(self.capture_names().skip(1).position(|name| name.is_none())? + 1))
    }

    /// The number in the group named `line`.
    pub fn line(found: &Captures) -> Option<usize> {
        str::from_utf8(found.name("line")?.as_bytes()).ok()?.parse().ok()
    }
}

/// Each is compiled once, since all the cases that were imported from one suite have the same few.
impl TryFrom<String> for Pattern {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        static COMPILED: Mutex<BTreeMap<String, Pattern>> = Mutex::new(BTreeMap::new());
        let mut compiled = COMPILED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = compiled.get(&text) {
            return Ok(known.clone());
        }
        let regex = facit_reports::compile_regex(&text).map_err(|cause| format!("`{text}` {cause}"))?;
        Ok(compiled.entry(text).or_insert(Self(Arc::new(regex))).clone())
    }
}

impl Deref for Pattern {
    type Target = Regex;

    fn deref(&self) -> &Regex {
        &self.0
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}
