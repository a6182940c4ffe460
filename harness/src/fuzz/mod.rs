//! Generating programs, finding those on which implementations differ, and shrinking them to cases.
//!
//! A [`Dialect`](grammar::Dialect) says how one language is written, as a table of typed rules. All else is shared.

mod constructs;
mod dialects;
mod findings;
mod generate;
mod grammar;
mod oracle;
mod program;
mod render;
mod search;
mod shrink;
#[cfg(test)]
mod tests;

pub(crate) use findings::Findings;
pub(crate) use generate::Programs;
pub(crate) use oracle::Oracle;
pub(crate) use search::{Search, Tally};
