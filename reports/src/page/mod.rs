//! The conformance page.

use std::io::{self, Write};

use crate::Run;

/// The conformance page of a run: one file that needs no network.
#[derive(Debug)]
pub struct Page<'a> {
    run: &'a Run,
    title: Option<String>,
    headline: Option<String>,
    notes: Vec<String>,
    withhold_hidden: bool,
}

impl<'a> Page<'a> {
    /// The page of `run`, with every case.
    pub fn new(run: &'a Run) -> Self {
        Self { run, title: None, headline: None, notes: Vec::new(), withhold_hidden: false }
    }

    /// Sets the heading, such as a student's name.
    #[must_use]
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: Some(title.into()), ..self }
    }

    /// Sets the verdict under the heading, such as `41 of 50 points (82%)`.
    #[must_use]
    pub fn headline(self, headline: impl Into<String>) -> Self {
        Self { headline: Some(headline.into()), ..self }
    }

    /// Adds a notice at the top, such as the output of a failed build. Its line breaks are kept.
    #[must_use]
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Leaves out everything about hidden cases, except how many there are, how many pass, and their points.
    #[must_use]
    pub fn withhold_hidden(self) -> Self {
        Self { withhold_hidden: true, ..self }
    }

    /// Writes the page.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let _ = (self.run, &self.title, &self.headline, self.withhold_hidden, out);
        Err(io::ErrorKind::Unsupported.into())
    }
}
