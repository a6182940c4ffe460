//! One case, with its file's defaults filled in.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use facit_process::Variables;
use serde::Deserialize;

use crate::content::Content;
use crate::document::Document;
use crate::error::Error;
use crate::files;

/// The name of the step that an implementation's `command` is.
pub const RUN: &str = "run";

/// A program in one language, and what it must do. A portable case is one of these for each language, with one id.
#[derive(Clone, Debug, Default)]
pub struct Case {
    pub id: String,
    pub lang: Arc<str>,
    pub file: Arc<CaseFile>,
    /// Which `[[case]]` table of the file it is, from 0; `None` if its keys are at the top level.
    pub table: Option<usize>,
    pub line: usize,
    pub description: Option<String>,

    pub source: Content,
    pub control: Option<Content>,
    /// By their names beside the source.
    pub files: BTreeMap<String, Content>,
    pub stdin: Option<Content>,
    pub args: Vec<String>,
    pub env: Variables,
    pub mode: Mode,
    pub step: Option<String>,

    pub stdout: Option<Content>,
    pub stderr: Option<Content>,
    pub error: Option<String>,
    pub exit: Option<Exit>,
    pub signal: Option<i32>,
    pub stderr_contains: Option<String>,
    pub compare: Option<Compare>,
    pub stderr_compare: Option<Compare>,
    pub tolerance: f64,
    pub checker: Option<String>,

    pub rules: Vec<String>,
    pub tags: Vec<String>,
    pub points: f64,
    pub hidden: bool,
    pub timeout: Option<Duration>,
    pub retries: Option<u32>,
    pub skip: Option<String>,
    /// By implementation, a reason not to run it there.
    pub skip_on: BTreeMap<String, String>,
}

impl Case {
    /// What a report says of it.
    pub fn summary(&self) -> Arc<facit_reports::Case> {
        let mut summary = facit_reports::Case::new(self.id.clone(), Arc::clone(&self.lang));
        summary.file = Arc::clone(&self.file.name);
        summary.line = u32::try_from(self.line).unwrap_or_default();
        summary.description = self.description.clone();
        summary.points = self.points;
        summary.hidden = self.hidden;
        summary.rules = self.rules.clone();
        summary.tags = self.tags.clone();
        Arc::new(summary)
    }

    /// `FILE:LINE`.
    pub fn place(&self) -> String {
        format!("{}:{}", self.file.path.display(), self.line)
    }

    /// Whether both come from one table, as the languages of a portable case do.
    pub fn is_written_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.file, &other.file) && self.table == other.table
    }

    /// Whether it says anything of what must happen, beyond that implementations agree.
    pub fn has_expectation(&self) -> bool {
        let of_streams = self.judges_output() || self.stderr.is_some() || self.stderr_contains.is_some();
        of_streams || self.error.is_some() || self.exit.is_some() || self.signal.is_some() || self.step.is_some()
    }

    /// Whether one implementation's output can be judged by itself. If not, all are compared with each other.
    pub fn judges_output(&self) -> bool {
        self.stdout.is_some() || self.checker.is_some()
    }

    /// Whether a program that exits with 0 may pass it.
    pub fn expects_success(&self) -> bool {
        self.error.is_none() && self.signal.is_none() && self.exit.as_ref().is_none_or(|exit| exit.names(0))
    }

    pub fn stdin_bytes(&self) -> &[u8] {
        self.stdin.as_ref().map_or(&[], Content::bytes)
    }

    /// The reason not to run it on this implementation, if there is one.
    pub fn skipped_on(&self, implementation: &str) -> Option<&String> {
        self.skip.as_ref().or_else(|| self.skip_on.get(implementation))
    }

    /// Its own file, and all that it names.
    pub fn made_from(&self) -> Vec<PathBuf> {
        [vec![self.file.path.clone()], self.named_files()].concat()
    }

    /// The files that its keys name, its checker's among them.
    pub fn named_files(&self) -> Vec<PathBuf> {
        let optional = [&self.control, &self.stdin, &self.stdout, &self.stderr].into_iter().flatten();
        let contents = optional.chain([&self.source]).chain(self.files.values());
        contents.filter_map(Content::path).map(Path::to_owned).chain(self.checker_files()).collect()
    }

    /// Those that its checker names by a relative path, and so are no tools of the machine's.
    pub fn checker_files(&self) -> Vec<PathBuf> {
        let checker = self.checker.as_deref().and_then(|command| facit_process::Template::parse(command).ok());
        let named = checker.map(|checker| checker.files_named(self.file.folder())).unwrap_or_default();
        named.into_iter().filter(|path| path.starts_with(self.file.folder())).collect()
    }

    /// For a digest: the keys that bear on a verdict and that format version 1 lacks. `None` if it has none of them,
    /// so that what a journal knows of such a case still holds.
    pub fn newer_keys(&self) -> Option<String> {
        let of = |case: &Self| {
            let given = (&case.control, &case.files, &case.args, &case.env, &case.step, case.retries, &case.skip_on);
            format!("{given:?} {:?}", (&case.stderr, case.stderr_compare, case.signal, &case.checker))
        };
        let own = of(self);
        (own != of(&Self::default())).then(|| format!("{own} {}", self.tolerance))
    }

    /// Puts `error` on the line of its key `key`, or else on its first.
    #[cold]
    pub fn blame(&self, key: &str, error: Error) -> Error {
        match files::read_with_lf(&self.file.path) {
            Ok(text) => Document { path: &self.file.path, text: &text }.blame_case(self.table, key, error),
            Err(_) => error.located(&self.file.path, self.line),
        }
    }
}

/// Where cases were read from.
#[derive(Debug, Default)]
pub struct CaseFile {
    /// Its path from the current folder; for an embedded file, its path in the suite.
    pub path: PathBuf,
    /// The same, as reports show it.
    pub name: Arc<str>,
    pub embedded: bool,
}

impl CaseFile {
    /// Where the paths in it start.
    pub fn folder(&self) -> &Path {
        files::folder_of(&self.path)
    }
}

/// The exit statuses that a case accepts.
#[derive(Clone, PartialEq, Eq)]
pub enum Exit {
    Is(i32),
    AnyOf(Vec<i32>),
    Nonzero,
}

impl Exit {
    /// Whether it has this very number.
    pub fn names(&self, status: i32) -> bool {
        match self {
            Self::Is(only) => *only == status,
            Self::AnyOf(all) => all.contains(&status),
            Self::Nonzero => false,
        }
    }

    pub fn accepts(&self, status: i32) -> bool {
        self.names(status) || (*self == Self::Nonzero && status != 0)
    }

    /// As in "expected exit status 1 or 2".
    pub fn in_words(&self) -> String {
        match self {
            Self::Is(only) => format!("exit status {only}"),
            Self::AnyOf(all) => format!("exit status {}", Vec::from_iter(all.iter().map(i32::to_string)).join(" or ")),
            Self::Nonzero => "a nonzero exit status".to_owned(),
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
}
