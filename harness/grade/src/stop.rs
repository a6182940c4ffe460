//! Why marking does not go on, and whose fault that is.

use std::io;
use std::path::Path;

use facit_engine::execute;
use facit_process::{Ending, Finished};
use facit_reports::counted;
use facit_suite::error::{Error, describe};
use serde::{Deserialize, Serialize};

#[derive(Debug)]
pub(super) enum Stop {
    /// Something is wrong with the submission. Its row says what, and the class goes on.
    Submission(Refusal),
    /// Something is wrong with this machine, for which no student shall lose points.
    Class(Error),
}

/// Why the cases of a submission, or the rest of them, are not run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Refusal {
    pub(super) note: String,
    /// What a build printed.
    pub(super) log: String,
}

impl Refusal {
    pub(super) fn new(note: String) -> Self {
        Self { note, log: String::new() }
    }

    pub(super) fn too_many_timeouts(timeouts: usize, left: usize) -> Self {
        let timeouts = counted(timeouts, "timeout");
        let left = counted(left, "case");
        Self::new(format!("stopped after {timeouts} in a row, with {left} left (--max-timeouts raises the limit)"))
    }

    pub(super) fn failed_build(command: &str, finished: &Finished) -> Self {
        let timed_out = matches!(finished.ending, Ending::TimedOut(_));
        let advice = if timed_out { Some("--build-timeout raises the limit") } else { finished.hint.as_deref() };
        let advice = advice.map(|advice| format!("; {advice}")).unwrap_or_default();
        let log = execute::last_words(finished).trim_start_matches('\n').to_owned();
        Self { note: format!("build failed: `{command}` {}{advice}", finished.ending), log }
    }

    /// The scratch folder has another name in every run, and means nothing to a student.
    pub(super) fn without_path(self, folder: &Path) -> Self {
        let folder = folder.to_string_lossy();
        let [note, log] = [self.note, self.log].map(|text| text.replace(&*folder, "."));
        Self { note, log }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::new(error.on_one_line())
    }
}

impl Stop {
    pub(super) fn refused(note: impl Into<String>) -> Self {
        Self::Submission(Refusal::new(note.into()))
    }

    pub(super) fn copying(name: &str, cause: &io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded | io::ErrorKind::ReadOnlyFilesystem => {
                let error = Error::new(format!("cannot copy {name} to a scratch folder: {}", describe(cause)));
                Self::Class(error.help("make room, or set TMPDIR to another folder, and run the same command again"))
            }
            _ => Self::refused(format!("cannot copy {name}: {}", describe(cause))),
        }
    }

    /// A command that the system will not start is the student's fault. A scratch folder that cannot be made is not.
    pub(super) fn not_started(error: facit_process::Error) -> Self {
        if error.is_fault_of_command { Refusal::from(Error::from(error)).into() } else { Self::Class(error.into()) }
    }
}

impl From<Refusal> for Stop {
    fn from(refusal: Refusal) -> Self {
        Self::Submission(refusal)
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Class(error)
    }
}
