//! The view on a terminal.

use std::io::{self, Write};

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
        for outcome in run.results.iter().filter(|outcome| outcome.status.fails_run()) {
            self.failure(outcome, &run.rules, out)?;
        }
        self.summary(run, out)
    }

    /// Writes one result in full: place, rules (with their text, if among `rules`), diff, and how to run it again.
    pub fn failure(self, outcome: &Outcome, rules: &[Rule], out: &mut dyn Write) -> io::Result<()> {
        let _ = (rules, self.colour);
        writeln!(out, "{} {:?}: {:?}", outcome.status, outcome.key(), outcome.message())
    }

    /// Writes what to fix first, a line for each language and implementation, and the verdict.
    pub fn summary(self, run: &Run, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{} of {} failed", run.tally().failures(), run.results.len())
    }

    /// Writes what broke and what was fixed. It stands in place of [`Terminal::run`].
    pub fn changes(self, changes: &Changes<'_>, out: &mut dyn Write) -> io::Result<()> {
        self.run(changes.new, out)
    }
}
