//! One case, with its file's defaults filled in.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use serde::Deserialize;

/// A program in one language, and what it must do. A portable case is one of these for each language, with one id.
#[derive(Clone, Debug)]
pub struct Case {
    pub id: String,
    pub lang: Arc<str>,
    pub file: Arc<CaseFile>,
    /// Which `[[case]]` table of the file it is, from 0; `None` if its keys are at the top level.
    pub table: Option<usize>,
    pub line: usize,
    pub description: Option<String>,
    pub source: String,
    pub stdin: Option<String>,
    pub stdout: Option<String>,
    pub error: Option<String>,
    pub exit: Option<i32>,
    pub stderr_contains: Option<String>,
    pub compare: Option<Compare>,
    pub tolerance: f64,
    pub mode: Mode,
    pub rules: Vec<String>,
    pub tags: Vec<String>,
    pub points: f64,
    pub hidden: bool,
    pub timeout: Option<Duration>,
    pub skip: Option<String>,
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
        self.stdout.is_some() || self.error.is_some() || self.exit.is_some() || self.stderr_contains.is_some()
    }
}

/// Where cases were read from.
#[derive(Debug)]
pub struct CaseFile {
    /// Its path from the current folder; for an embedded file, its path in the suite.
    pub path: PathBuf,
    /// The same, as reports show it.
    pub name: Arc<str>,
    pub embedded: bool,
}

/// How the source reaches the implementation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "lowercase")]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub enum Mode {
    /// It is run as a file.
    #[default]
    File,
    /// It is run as a file, and its final value is printed too.
    Value,
    /// It is typed at the prompt.
    Session,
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
}
