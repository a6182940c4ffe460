//! The keys of a case that choose among a few ways.

use std::fmt;

use serde::Deserialize;

/// The exit statuses that a case accepts.
#[derive(Clone, PartialEq, Eq)]
pub enum Exit {
    Is(i32),
    AnyOf(Vec<i32>),
    Nonzero,
    /// Success or an error, but no crash.
    Either,
}

impl Exit {
    /// Whether it has this very number.
    pub fn names(&self, status: i32) -> bool {
        match self {
            Self::Is(only) => *only == status,
            Self::AnyOf(all) => all.contains(&status),
            Self::Nonzero | Self::Either => false,
        }
    }

    pub fn accepts(&self, status: i32) -> bool {
        self.names(status) || *self == Self::Either || (*self == Self::Nonzero && status != 0)
    }

    /// As in "expected exit status 1 or 2".
    pub fn in_words(&self) -> String {
        match self {
            Self::Is(only) => format!("exit status {only}"),
            Self::AnyOf(all) => format!("exit status {}", Vec::from_iter(all.iter().map(i32::to_string)).join(" or ")),
            Self::Nonzero => "a nonzero exit status".to_owned(),
            Self::Either => "any exit status".to_owned(),
        }
    }
}

/// As in a case file. Journals store digests of this.
impl fmt::Debug for Exit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Is(only) => only.fmt(f),
            Self::AnyOf(all) => all.fmt(f),
            Self::Nonzero => "nonzero".fmt(f),
            Self::Either => "either".fmt(f),
        }
    }
}

/// How the source reaches the implementation.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(from = "String")]
pub enum Mode {
    /// It is run as a file.
    #[default]
    File,
    /// It is run as a file, and its final value is printed too.
    Value,
    /// It is typed at the prompt.
    Session,
    /// One that only an implementation defines.
    Other(Box<str>),
}

impl Mode {
    /// The names of those that every suite knows.
    pub const STANDARD: [&str; 3] = ["file", "value", "session"];

    pub fn name(&self) -> &str {
        match self {
            Self::File => "file",
            Self::Value => "value",
            Self::Session => "session",
            Self::Other(name) => name,
        }
    }
}

impl From<String> for Mode {
    fn from(name: String) -> Self {
        let standard = [Self::File, Self::Value, Self::Session].into_iter().find(|mode| mode.name() == name);
        standard.unwrap_or_else(|| Self::Other(name.into()))
    }
}

/// How output is compared with what is expected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "lowercase")]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub enum Compare {
    /// Every character counts, but CRLF equals LF
    #[default]
    Exact,
    /// Also ignores trailing blanks and final empty lines
    Trim,
    /// Words are equal, and numbers within the case's `tolerance`
    Tokens,
    /// Every byte counts, so CRLF is not LF
    Bytes,
    /// A line `...` stands for any lines, and `[..]` for any text in a line
    Pattern,
    /// A regular expression for the whole stream
    Regex,
    /// The same lines, in any order
    Lines,
    /// Equal JSON values, with numbers within the case's `tolerance`
    Json,
    /// As `exact`, but the last line need not end in a newline
    #[serde(rename = "line-by-line")]
    LineByLine,
}

impl Compare {
    pub fn name(self) -> &'static str {
        ["exact", "trim", "tokens", "bytes", "pattern", "regex", "lines", "json", "line-by-line"][self as usize]
    }
}

/// How a command gets the source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub enum Feed {
    /// As the path of a file.
    #[default]
    File,
    /// On standard input.
    Stdin,
}
