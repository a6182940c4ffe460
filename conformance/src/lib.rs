//! The conformance suite of the built-in languages: each one's `SPEC.md`, and the cases that cite its rules.
//!
//! This crate is internal to Facit, and any release may change it. `harness export` writes the suite to a folder.

/// Every file of the suite: its path, with `/` between folders, and its contents.
pub static FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/files.rs"));
