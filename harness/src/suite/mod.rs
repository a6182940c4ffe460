//! Finding and reading cases.

mod case;

use std::path::PathBuf;

pub(crate) use case::{Case, Compare};

/// Cases in their fixed order: by file, then by place in the file, then by language.
#[derive(Debug, Default)]
pub(crate) struct Suite {
    /// The folders at which ids start; none for the embedded suite.
    pub(crate) roots: Vec<PathBuf>,
    pub(crate) cases: Vec<Case>,
}
