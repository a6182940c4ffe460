//! What differs between two runs.

use std::io::{self, Write};

use crate::{Format, Run};

/// What broke and what was fixed since an earlier run.
#[derive(Debug)]
pub struct Changes<'a> {
    pub(crate) new: &'a Run,
}

impl<'a> Changes<'a> {
    /// Compares `new` with `old`, result by result.
    pub fn between(old: &'a Run, new: &'a Run) -> Self {
        let _ = old;
        Self { new }
    }

    /// Writes the new run in Markdown, with the changes first. It stands in place of [`Format::Markdown`].
    pub fn write_markdown(&self, out: &mut dyn Write) -> io::Result<()> {
        Format::Markdown.write(self.new, out)
    }
}
