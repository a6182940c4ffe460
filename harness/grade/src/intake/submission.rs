//! A submission as it was found, before anything is copied.

use std::path::PathBuf;

use facit_reports::class::Student;

/// What one student handed in.
#[derive(Debug)]
pub struct Submission {
    pub student: Student,
    pub(super) uploads: Vec<Upload>,
    /// Why it cannot be graded, where that showed before it was copied.
    pub(super) refusal: Option<String>,
}

/// A folder, archive or file, and what its author called it.
#[derive(Clone, Debug)]
pub(super) struct Upload {
    pub(super) path: PathBuf,
    pub(super) name: String,
}
