//! Grades a class: takes in its submissions, builds and runs each, and writes marks, pages and gradebooks. It must never
//! know a flag or a built-in language.
//!
//! This crate is internal to Facit, and any release may change it.

#![allow(
    missing_docs,
    reason = "the crate is internal, so an item has a comment only if its name leaves something out"
)]

mod autograder;
mod gradebook;
mod intake;
mod journal;
mod marker;
mod options;
mod plan;
mod publish;
mod recipe;
mod shards;
mod stop;
mod store;
mod submission_run;

pub use autograder::Autograder;
pub use gradebook::{Filled, Gradebook};
pub use intake::{Allowance, ClassList, Submission};
pub use marker::Marker;
pub use options::GradingOptions;
pub use plan::GradingPlan;
pub use publish::OutFolder;
pub use shards::merge_shards;
pub use store::MarkStore;
