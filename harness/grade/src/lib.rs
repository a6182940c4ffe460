//! Grades a class: takes in its submissions, builds and runs each, and writes marks, pages and gradebooks. It must never
//! know a flag or a built-in language.
//!
//! This crate is internal to Facit, and any release may change it.

#![allow(
    missing_docs,
    reason = "the crate is internal, so an item has a comment only if its name leaves something out"
)]

mod autograder;
mod budget;
mod builder;
mod detect;
mod editable;
mod fetch;
mod gradebook;
mod intake;
mod journal;
mod kit;
mod marker;
mod obstacle;
mod options;
mod plan;
mod publish;
mod recipe;
mod runner;
mod shards;
mod sources;
mod staff;
mod stop;
mod store;
mod submission_run;
mod times;
mod way;

pub use autograder::Autograder;
pub use gradebook::{Filled, Gradebook};
pub use intake::{Allowance, ClassList, Filter, Submission};
pub use kit::Kit;
pub use marker::Marker;
pub use options::GradingOptions;
pub use plan::GradingPlan;
pub use publish::{OutFolder, Published};
pub use shards::merge_shards;
pub use staff::StaffWord;
pub use store::MarkStore;
pub use times::Metadata;
pub use way::Way;

/// A regular expression that is written in this crate.
fn pattern(text: &str) -> regex::Regex {
    regex::Regex::new(text).expect("the crate's own patterns are valid")
}
