//! Finding a class's submissions however they arrived, and copying each to a scratch folder.

mod aliases;
mod allowance;
mod archive;
mod bulk;
mod class_list;
mod compressed;
mod digests;
mod disk;
mod expected;
mod filter;
mod links;
mod names;
mod repairs;
mod stage;
mod submission;
mod tree;

pub use allowance::Allowance;
pub use class_list::ClassList;
pub(crate) use disk::{is_executable, is_plain_file, make_executable};
pub(crate) use expected::Expected;
pub use filter::Filter;
pub(crate) use names::{first_free, is_document, is_vendored, name_of, portable};
pub(crate) use stage::{Staged, stage, unpack_only};
pub use submission::Submission;
pub(crate) use tree::was_made_here;
