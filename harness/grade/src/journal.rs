//! What has been run for one submission, kept on disk line by line so that no later run repeats it.
//!
//! It is a cache, not a stored format: whatever cannot be read is run again.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use facit_reports::{Detail, Status, Usage};
use facit_suite::error::{Error, Result};
use serde::{Deserialize, Serialize};

use super::stop::Refusal;

pub(super) struct Journal {
    path: PathBuf,
    file: File,
    verdicts: HashMap<String, Verdict>,
    pub(super) failed_build: Option<Refusal>,
    /// Whether it has been seen to start, though it may pass no case.
    pub(super) has_started: bool,
}

/// How one case went.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Verdict {
    pub(super) status: Status,
    #[serde(default)]
    pub(super) flaky: bool,
    pub(super) duration: Duration,
    #[serde(default)]
    pub(super) usage: Option<Usage>,
    /// What all its tries took of the submission's time.
    #[serde(default)]
    pub(super) cost: Duration,
    pub(super) detail: Option<Box<Detail>>,
    /// Advice that may hold for the whole submission, such as that the sandbox denied its toolchain.
    pub(super) hint: Option<String>,
}

#[derive(Serialize, Deserialize)]
enum Line {
    /// The first line: a digest of all that the later ones depend on.
    Setup(String),
    /// By the digest of the case.
    Ran(String, Verdict),
    FailedBuild(Refusal),
    Started,
}

impl Verdict {
    pub(super) fn is_timeout(&self) -> bool {
        self.status == Status::Timeout
    }
}

impl Journal {
    /// Goes on with the journal at `path` if it is of the same `setup`, and otherwise starts it anew.
    pub(super) fn open(path: &Path, setup: String, fresh: bool) -> Result<Self> {
        let text = if fresh { Vec::new() } else { fs::read(path).unwrap_or_default() };
        let mut lines = text.split(|&byte| byte == b'\n').filter_map(|line| serde_json::from_slice(line).ok());
        let resumes = matches!(lines.next(), Some(Line::Setup(earlier)) if earlier == setup);
        let file = if resumes { File::options().append(true).open(path) } else { File::create(path) };
        let file = file.map_err(|cause| Error::io("write", path, &cause))?;
        let mut journal =
            Self { path: path.to_owned(), file, verdicts: HashMap::new(), failed_build: None, has_started: false };
        if resumes {
            for line in lines {
                journal.learn(line);
            }
        } else {
            journal.append(&Line::Setup(setup))?;
        }
        Ok(journal)
    }

    pub(super) fn take(&mut self, case: &str) -> Option<Verdict> {
        self.verdicts.remove(case)
    }

    pub(super) fn record(&mut self, case: &str, verdict: &Verdict) -> Result<()> {
        self.append(&Line::Ran(case.to_owned(), verdict.clone()))
    }

    pub(super) fn record_failed_build(&mut self, refusal: &Refusal) -> Result<()> {
        self.append(&Line::FailedBuild(refusal.clone()))
    }

    pub(super) fn record_start(&mut self) -> Result<()> {
        self.append(&Line::Started)
    }

    /// Leaves nothing for the next run.
    pub(super) fn discard(&mut self) -> Result<()> {
        File::create(&self.path).map(drop).map_err(|cause| Error::io("write", &self.path, &cause))
    }

    fn learn(&mut self, line: Line) {
        match line {
            Line::Setup(_) => {}
            Line::Started => self.has_started = true,
            Line::Ran(case, verdict) => {
                self.verdicts.insert(case, verdict);
            }
            Line::FailedBuild(refusal) => self.failed_build = Some(refusal),
        }
    }

    /// The line end comes first, so that a line which a kill has cut short spoils no other.
    fn append(&mut self, line: &Line) -> Result<()> {
        let mut text = vec![b'\n'];
        let written =
            serde_json::to_writer(&mut text, line).map_err(Into::into).and_then(|()| self.file.write_all(&text));
        written
            .map_err(|cause| Error::io("write", &self.path, &cause).help("make room, and run the same command again"))
    }
}
