//! When a submission was handed in, by each source that may know.

mod git;
mod gradescope;
mod moodle;

pub(crate) use git::last_commit;
pub use gradescope::Metadata;
pub(crate) use moodle::parse as parse_moodle_time;
