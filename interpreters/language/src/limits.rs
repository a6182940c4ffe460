use std::time::Duration;

use crate::{Diagnostic, ErrorKind};

const MIB: usize = 1 << 20;

/// What a program may use. The [`Host`](crate::Host) enforces time and output, and the interpreter the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Running time; none by default.
    pub time: Option<Duration>,
    /// Bytes of output; none by default.
    pub output: Option<usize>,
    /// Bytes of memory.
    pub memory: usize,
    /// Calls in progress.
    pub depth: usize,
    /// Levels of nesting in the source.
    pub nesting: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { time: None, output: None, memory: 1024 * MIB, depth: 100_000, nesting: 500 }
    }
}

impl Limits {
    /// Fails if a program that has run for `elapsed` is out of time.
    pub fn check_time(&self, elapsed: Duration) -> Result<(), Diagnostic> {
        match self.time {
            Some(limit) if elapsed >= limit => Err(Diagnostic::new(
                ErrorKind::Timeout,
                format!("the program ran for more than {} s; --timeout raises the limit", limit.as_secs_f64()),
            )),
            _ => Ok(()),
        }
    }

    /// Fails if `written` bytes are too much output.
    pub fn check_output(&self, written: usize) -> Result<(), Diagnostic> {
        match self.output {
            Some(limit) if written > limit => Err(Diagnostic::new(
                ErrorKind::Limit,
                format!(
                    "the program printed more than {} MiB; --max-output raises the limit",
                    limit as f64 / MIB as f64
                ),
            )),
            _ => Ok(()),
        }
    }
}
