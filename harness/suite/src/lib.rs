//! What a case is, and how cases, configuration and baselines are read from files and written back. It must never know
//! a flag, a built-in language, or how a case is judged.
//!
//! This crate is internal to Facit, and any release may change it.

#![allow(
    missing_docs,
    reason = "the crate is internal, so an item has a comment only if its name leaves something out"
)]

pub mod baseline;
mod case;
pub mod catalog;
pub mod config;
pub mod digest;
mod discover;
pub mod document;
pub mod error;
pub mod files;
pub mod import;
mod keys;
mod load;
mod location;
mod names;
mod parse;
mod rules;
pub mod schema;
pub mod selection;
pub mod slots;
pub mod units;
pub mod write;

pub use case::{Case, CaseFile, Compare, Mode};
pub use discover::walk;
pub use load::Suite;
pub use location::{Embedded, Location};
pub use names::{CONFIG_FILE, SPEC, is_case_file, is_suite_file};
pub use rules::Rulebook;
pub use units::MAX_CASE_FILE;
