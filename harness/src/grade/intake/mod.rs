//! Finding a class's submissions however they arrived, and copying each to a scratch folder.

mod archive;
mod bulk;
mod names;
mod roster;
mod stage;
mod tree;

use std::path::PathBuf;

use facit_reports::class::Student;
pub(crate) use names::{first_free, portable};
pub(crate) use roster::Roster;
pub(super) use stage::{FOLDER, Staged, stage};

/// What one student handed in.
#[derive(Debug)]
pub(crate) struct Submission {
    pub(crate) student: Student,
    uploads: Vec<Upload>,
    /// Why it cannot be graded, where that showed before it was copied.
    refusal: Option<String>,
}

/// A folder, archive or file, and what its author called it.
#[derive(Clone, Debug)]
struct Upload {
    path: PathBuf,
    name: String,
}

/// How large a submission may be once it is unpacked.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Allowance {
    pub(crate) mebibytes: u64,
    pub(crate) files: u64,
}
