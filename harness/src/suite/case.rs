//! One case, with its file's defaults filled in.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use serde::Deserialize;

use crate::config::Compare;

/// A program in one language, and what it must do. A portable case is one of these for each language, with one id.
#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub(crate) id: String,
    pub(crate) lang: Arc<str>,
    pub(crate) file: Arc<CaseFile>,
    /// Which `[[case]]` table of the file it is, from 0; `None` if its keys are at the top level.
    pub(crate) table: Option<usize>,
    pub(crate) line: usize,
    pub(crate) description: Option<String>,
    pub(crate) source: String,
    pub(crate) stdin: Option<String>,
    pub(crate) stdout: Option<String>,
    pub(crate) error: Option<String>,
    pub(crate) exit: Option<i32>,
    pub(crate) stderr_contains: Option<String>,
    pub(crate) compare: Option<Compare>,
    pub(crate) tolerance: f64,
    pub(crate) mode: Mode,
    pub(crate) rules: Vec<String>,
    pub(crate) tags: Vec<String>,
    pub(crate) points: f64,
    pub(crate) hidden: bool,
    pub(crate) timeout: Option<Duration>,
    pub(crate) skip: Option<String>,
}

impl Case {
    /// What a report says of it.
    pub(crate) fn summary(&self) -> Arc<facit_reports::Case> {
        let mut summary = facit_reports::Case::new(self.id.clone(), Arc::clone(&self.lang));
        summary.file = Arc::clone(&self.file.name);
        summary.line = u32::try_from(self.line).unwrap_or_default();
        (summary.description, summary.points, summary.hidden) = (self.description.clone(), self.points, self.hidden);
        (summary.rules, summary.tags) = (self.rules.clone(), self.tags.clone());
        Arc::new(summary)
    }

    /// `FILE:LINE`.
    pub(crate) fn place(&self) -> String {
        format!("{}:{}", self.file.path.display(), self.line)
    }

    /// Whether both come from one table, as the languages of a portable case do.
    pub(crate) fn is_written_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.file, &other.file) && self.table == other.table
    }

    /// Whether it says anything of what must happen, beyond that implementations agree.
    pub(crate) fn has_expectation(&self) -> bool {
        self.stdout.is_some() || self.error.is_some() || self.exit.is_some() || self.stderr_contains.is_some()
    }
}

/// Where cases were read from.
#[derive(Debug)]
pub(crate) struct CaseFile {
    /// Its path from the current folder; for an embedded file, its path in the suite.
    pub(crate) path: PathBuf,
    /// The same, as reports show it.
    pub(crate) name: Arc<str>,
    pub(crate) embedded: bool,
}

/// How the source reaches the implementation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "lowercase")]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) enum Mode {
    /// It is run as a file.
    #[default]
    File,
    /// It is run as a file, and its final value is printed too.
    Value,
    /// It is typed at the prompt.
    Session,
}
