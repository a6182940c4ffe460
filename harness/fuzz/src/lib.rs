//! Generates programs, finds those on which implementations differ, and shrinks them to cases. It must never know a
//! flag or the inside of an interpreter: of a language it knows only how its programs are written.
//!
//! A `Dialect` says that for one language, as a table of typed rules. All else is shared. Any other language is
//! left to `text`, which mutates and reduces programs without a grammar.
//!
//! This crate is internal to Facit, and any release may change it.

#![allow(
    missing_docs,
    reason = "the crate is internal, so an item has a comment only if its name leaves something out"
)]

mod constructs;
mod dialects;
mod difference;
mod findings;
mod generate;
mod grammar;
mod oracle;
mod program;
mod render;
mod search;
mod shrink;
mod template;
#[cfg(test)]
mod tests;
mod text;

pub use findings::Findings;
pub use generate::Programs;
pub use oracle::Oracle;
pub use search::{Budget, Search, Tally};
pub use text::{Corpus, CorpusSearch, Reduced, Referee};
