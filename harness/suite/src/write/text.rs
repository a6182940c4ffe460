//! Writing a case as TOML that people can read, and that reads back as exactly the same text.

use std::fmt::{self, Write};

use toml_writer::{ToTomlValue, TomlStringBuilder};

/// The text of a case file, key by key: `CaseText::default().text("source", program).text("error", "syntax")`.
#[derive(Clone, Debug, Default)]
pub struct CaseText(String);

impl CaseText {
    pub fn comment(mut self, comment: &str) -> Self {
        for line in crate::error::Printable(comment).to_string().lines() {
            let _ = writeln!(self.0, "# {line}");
        }
        self
    }

    /// Leaves the key out if there is no value.
    pub fn text<'a>(self, key: &str, value: impl Into<Option<&'a str>>) -> Self {
        self.key(key, value.into().map(string))
    }

    pub(super) fn key(mut self, key: &str, value: Option<impl fmt::Display>) -> Self {
        if let Some(value) = value {
            let _ = writeln!(self.0, "{key} = {value}");
        }
        self
    }
}

impl fmt::Display for CaseText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// `text` as a TOML string: verbatim between `'''` if it has several lines and nothing that needs an escape.
pub fn string(text: &str) -> String {
    let builder = TomlStringBuilder::new(text);
    let verbatim = builder.as_ml_literal().filter(|_| text.contains('\n'));
    verbatim.unwrap_or_else(|| builder.as_default()).to_toml_value()
}

/// `text` as a TOML string of one line, in ASCII.
pub(super) fn plain_string(text: &str) -> String {
    let escape = |character: char| match u32::from(character) {
        0..0x80 => character.to_string(),
        code @ 0x80..0x1_0000 => format!("\\u{code:04X}"),
        code => format!("\\U{code:08X}"),
    };
    TomlStringBuilder::new(text).as_basic().to_toml_value().chars().map(escape).collect()
}
