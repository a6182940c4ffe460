//! A submission as it was found, before anything is copied.

use std::path::PathBuf;

use facit_reports::class::{Account, Student};

use crate::stop::Refusal;

/// What one student handed in.
#[derive(Debug)]
pub struct Submission {
    pub student: Student,
    pub(super) uploads: Vec<Upload>,
    /// Why it cannot be run, where that showed before it was copied.
    pub(super) refusal: Option<Refusal>,
    /// What was changed as the class was unpacked.
    pub(super) notes: Vec<String>,
}

impl Submission {
    pub(super) fn is_from_canvas(&self) -> bool {
        matches!(self.student.account, Some(Account::Canvas(_)))
    }
}

/// A folder, archive or file, and what its author called it.
#[derive(Clone, Debug)]
pub(super) struct Upload {
    pub(super) path: PathBuf,
    pub(super) name: String,
}
