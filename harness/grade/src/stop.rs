//! Why marking does not go on, and whose fault that is.

use std::io;
use std::path::Path;
use std::sync::LazyLock;

use facit_process::Finished;
use facit_reports::class::first_error_among;
use facit_reports::counted;
use facit_suite::error::{Error, describe};
use regex::Regex;
use serde::{Deserialize, Serialize};

/// How much of a failed build's output is kept: lines from its first error on, lines at its end, and bytes of a line.
const FIRST_LINES: usize = 30;
const LAST_LINES: usize = 10;
const LINE_BYTES: usize = 400;

#[derive(Debug)]
pub(crate) enum Stop {
    /// This submission cannot go on. Its row says why, and the class goes on.
    Submission(Refusal),
    /// Something is wrong with this machine, for which no student shall lose points.
    Class(Error),
}

/// Why the cases of a submission, or the rest of them, are not run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Refusal {
    pub(crate) note: String,
    /// What a build printed.
    pub(crate) log: String,
    /// Whether the cause lies in the submission, so that what it has earned is its mark.
    pub(crate) is_graded: bool,
    /// For the student's table in the configuration: what would mend it, or what staff can start from.
    pub(crate) keys: String,
}

impl Refusal {
    pub(crate) fn new(note: impl Into<String>) -> Self {
        Self { note: note.into(), log: String::new(), is_graded: true, keys: String::new() }
    }

    pub(crate) fn not_graded(note: impl Into<String>) -> Self {
        Self { is_graded: false, ..Self::new(note) }
    }

    pub(crate) fn too_many_timeouts(timeouts: usize, left: usize) -> Self {
        let timeouts = counted(timeouts, "timeout");
        let left = counted(left, "case");
        Self::new(format!("stopped after {timeouts} in a row, with {left} left (--max-timeouts raises the limit)"))
    }

    pub(crate) fn out_of_time(left: usize) -> Self {
        Self::new(format!("ran out of time, with {} left (--time-budget raises the limit)", counted(left, "case")))
    }

    /// The scratch folder has another name in every run, and means nothing to a student.
    pub(crate) fn without_path(self, folder: &Path) -> Self {
        let folder = folder.to_string_lossy();
        let [note, log] = [self.note, self.log].map(|text| text.replace(&*folder, "."));
        Self { note, log, ..self }
    }
}

/// Both streams of a command.
pub(crate) fn output_of(finished: &Finished) -> String {
    let texts = [&finished.stdout, &finished.stderr].map(|stream| String::from_utf8_lossy(stream));
    // Some tools colour their output whatever they are told.
    static COLOURS: LazyLock<Regex> = LazyLock::new(|| crate::pattern(r"\x1b\[[\d;]*[mK]"));
    COLOURS.replace_all(&Vec::from_iter(texts.iter().flat_map(|text| text.lines())).join("\n"), "").into_owned()
}

/// What is worth reading of `output`: its first error, which often causes the rest, and its end.
pub(crate) fn excerpt(output: &str) -> String {
    let lines: Vec<_> = output.trim_matches('\n').lines().collect();
    let end = lines.len().saturating_sub(LAST_LINES);
    let start = first_error_among(&lines).unwrap_or(end).saturating_sub(2).min(end.saturating_sub(FIRST_LINES));
    let pause = end.min(start + FIRST_LINES);
    let show = |line: &&str| match line.floor_char_boundary(LINE_BYTES) {
        cut if cut < line.len() => format!("  | {}…", &line[..cut]),
        _ => format!("  | {line}"),
    };
    let gap = |count: usize| (count > 0).then(|| format!("  ({} left out)", counted(count, "line")));
    let mut shown = Vec::from_iter(gap(start));
    shown.extend(lines[start..pause].iter().map(show));
    shown.extend(gap(end - pause));
    shown.extend(lines[end..].iter().map(show));
    shown.join("\n")
}

impl Stop {
    pub(crate) fn refused(note: impl Into<String>) -> Self {
        Self::Submission(Refusal::new(note))
    }

    pub(crate) fn not_graded(note: impl Into<String>) -> Self {
        Self::Submission(Refusal::not_graded(note))
    }

    pub(crate) fn copying(name: &str, cause: &io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded | io::ErrorKind::ReadOnlyFilesystem => {
                let error = Error::new(format!("cannot copy {name} to a scratch folder: {}", describe(cause)));
                Self::Class(error.help("make room, or set TMPDIR to another folder, and run the same command again"))
            }
            _ => Self::not_graded(format!("cannot copy {name}: {}; mend that, or `exclude` it", describe(cause))),
        }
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
