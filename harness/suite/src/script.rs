//! What a test has that brings its own command, as those of turnt and lit do.

use std::path::PathBuf;

use crate::content::Content;

/// Stands for the scratch folder in a script's text. No command can hold a NUL of its own.
pub const SCRATCH: &str = "\0scratch";
/// The file in the scratch folder in which a script may say which of its parts is running.
pub const PROGRESS: &str = ".step";

#[derive(Clone, Debug, Default)]
pub struct Script {
    /// The tool whose test it is, which stands for the implementation in results.
    pub tool: &'static str,
    pub shell: &'static str,
    pub text: String,
    pub dir: PathBuf,
    /// The files that it writes, each with what it must hold.
    pub products: Vec<(PathBuf, Content)>,
    pub excuse: Option<Excuse>,
    /// The same command as an implementation would have it, and the words for its `{args}`, if it can be said so.
    pub portable: Option<(String, Vec<String>)>,
}

/// How a test says that it is known to fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Excuse {
    /// lit's `XFAIL:`. A pass fails the run.
    MustFail,
    /// turnt's `todo`. The exit status must still be right.
    OutputMayDiffer,
}

impl Script {
    /// The names that scripts have as implementations.
    pub const TOOLS: [&str; 2] = ["lit", "turnt"];
}
