//! Pairs cases with implementations, runs them and judges what they did. It must never know a flag, a file format or a
//! built-in language.
//!
//! This crate is internal to Facit, and any release may change it.

#![allow(
    missing_docs,
    reason = "the crate is internal, so an item has a comment only if its name leaves something out"
)]

pub mod bless;
pub mod execute;
pub mod in_process;
pub mod judge;
pub mod plan;
pub mod progress;
pub mod runner;
pub mod settings;
pub mod shard;
pub mod tries;
pub mod validate;
