//! The view on a terminal. Without colour, it is also the text of a failure in other formats.

mod failure;
mod pen;
mod summary;

use std::io::{self, Write};

use pen::Pen;

use crate::{Changes, Outcome, Rule, Run};

/// Writes results for a terminal or a log. The caller decides on colour, from the stream and `NO_COLOR`.
#[derive(Clone, Copy, Debug)]
pub struct Terminal {
    colour: bool,
}

impl Terminal {
    /// A view with or without colour.
    pub fn new(colour: bool) -> Self {
        Self { colour }
    }

    /// Writes a whole run: its failures (the first ones in full, the others a line each), then its summary.
    pub fn run(self, run: &Run, out: &mut dyn Write) -> io::Result<()> {
        self.write(out, |pen| {
            failure::all(pen, run.results.iter().filter(|outcome| outcome.status.fails_run()), &run.rules);
            summary::run(pen, run);
        })
    }

    /// Writes one result in full: place, rules (with their text, if among `rules`), diff, and how to run it again.
    pub fn failure(self, outcome: &Outcome, rules: &[Rule], out: &mut dyn Write) -> io::Result<()> {
        self.write(out, |pen| failure::full(pen, &[outcome], rules))
    }

    /// Writes what to fix first, a line for each language and implementation, and the verdict.
    pub fn summary(self, run: &Run, out: &mut dyn Write) -> io::Result<()> {
        self.write(out, |pen| summary::run(pen, run))
    }

    /// Writes what broke and what was fixed. It stands in place of [`Terminal::run`].
    pub fn changes(self, changes: &Changes<'_>, out: &mut dyn Write) -> io::Result<()> {
        self.write(out, |pen| {
            failure::all(pen, changes.broke.iter().chain(&changes.new_failures).copied(), &changes.new.rules);
            summary::changes(pen, changes);
            summary::run(pen, changes.new);
        })
    }

    fn write(self, out: &mut dyn Write, draw: impl FnOnce(&mut Pen)) -> io::Result<()> {
        let mut pen = Pen::new(self.colour);
        draw(&mut pen);
        out.write_all(pen.finish().as_bytes())
    }
}

/// A failure as plain text without its heading, free of control characters other than line ends.
pub(crate) fn explain(outcome: &Outcome, rules: &[Rule]) -> String {
    let mut pen = Pen::new(false);
    failure::body(&mut pen, outcome, rules);
    pen.finish()
}

/// The rows of a failure's diff as plain text, if it has one.
pub(crate) fn diff_text(outcome: &Outcome) -> Option<String> {
    let mut pen = Pen::new(false);
    failure::rows(&mut pen, &outcome.detail.as_ref()?.first_diff()?.rows);
    Some(pen.finish())
}
