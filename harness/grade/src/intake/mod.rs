//! Finding a class's submissions however they arrived, and copying each to a scratch folder.

mod allowance;
mod archive;
mod bulk;
mod class_list;
mod disk;
mod links;
mod names;
mod stage;
mod submission;
mod tree;

pub use allowance::Allowance;
pub use class_list::ClassList;
pub(crate) use names::{first_free, portable};
pub(super) use stage::{FOLDER, Staged, stage};
pub use submission::Submission;
