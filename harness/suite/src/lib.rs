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
mod choices;
pub mod config;
mod content;
pub mod diagnostics;
pub mod digest;
mod discover;
pub mod document;
pub mod error;
pub mod files;
mod ignored;
mod keys;
mod load;
mod location;
mod make;
mod names;
mod parse;
pub mod pattern;
pub mod readers;
pub mod recipe;
mod remarks;
mod rules;
pub mod schema;
pub mod script;
pub mod selection;
pub mod slots;
pub mod units;
mod values;
pub mod write;

pub use case::{Case, CaseFile, Checker, Compare, Exit, Feed, Format, Mode, RUN};
pub use content::Content;
pub use discover::walk;
pub use load::Suite;
pub use location::{Embedded, Location, Wish};
pub use make::{LoadOptions, Purpose};
pub use names::{CONFIG_FILE, OUT, PROGRAM, SPEC, is_case_file, is_suite_file};
pub use remarks::Remarks;
pub use rules::Rulebook;
pub use units::MAX_CASE_FILE;
