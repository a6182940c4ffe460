//! Gathers lines into entries, and runs each in one live run.

use facit_language::{Flow, Host, Options, Session, Source, Span};

use crate::front::{Input, LateBranch};
use crate::run::{Run, shielded};
use crate::{FrontEnd, Outcome};

pub(crate) struct LineSession<F> {
    front_end: F,
    run: Run,
    /// All that has been typed, since an error may lie in a function of an earlier entry.
    source: Source,
    /// Where the current entry starts.
    start: usize,
}

impl<F: FrontEnd> LineSession<F> {
    pub(crate) fn new(options: &Options) -> Self {
        Self {
            front_end: F::default(),
            run: Run::new(options, F::RULES),
            source: Source::new("<session>", ""),
            start: 0,
        }
    }

    /// Runs the current entry, or waits if it is only the beginning of one and more may come.
    fn attempt(&mut self, more_may_come: bool, host: &mut dyn Host) -> Outcome<()> {
        let text = self.source.text();
        let start = std::mem::replace(&mut self.start, text.len());
        shielded::<F, _>(&self.source, || {
            let input = Input { text, start, limits: self.run.limits, globals: &self.run.store.stack };
            match self.front_end.entry(input) {
                Ok(unit) => self.run.execute(unit, host),
                Err(error) if error.is_unfinished && more_may_come => {
                    self.start = start;
                    Ok(())
                }
                Err(error) => match late_branch::<F>(&text[start..]) {
                    Some(branch) if more_may_come && is_unfinished::<F>(branch, input) => {
                        self.start = start;
                        Ok(())
                    }
                    Some(branch) => Err(error.diagnostic.with_hint(branch.advice)),
                    None => Err(error.diagnostic),
                },
            }
        })
    }
}

fn late_branch<F: FrontEnd>(entry: &str) -> Option<&'static LateBranch> {
    let first_word = entry.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next()?;
    F::LATE_BRANCHES.iter().find(|branch| branch.words.contains(&first_word))
}

/// Whether the branch that `entry` begins goes on in the next line, which must then not run as an entry of its own.
fn is_unfinished<F: FrontEnd>(branch: &LateBranch, entry: Input<'_>) -> bool {
    let text = format!("{} {}", branch.after, &entry.text[entry.start..]);
    let whole = Input { text: &text, start: 0, globals: &[], ..entry };
    let is_at_the_end = |span: Span| span.start as usize >= text.trim_end().len();
    F::default()
        .entry(whole)
        .is_err_and(|error| error.is_unfinished || error.diagnostic.span().is_some_and(is_at_the_end))
}

impl<F: FrontEnd> Session for LineSession<F> {
    fn prompt(&self) -> Option<&str> {
        F::PROMPT
    }

    fn is_mid_entry(&self) -> bool {
        self.start < self.source.text().len()
    }

    fn feed(&mut self, line: &str, host: &mut dyn Host) -> Outcome<Flow> {
        if !self.is_mid_entry() && F::EXITS.contains(&line.trim_matches([' ', '\t'])) {
            host.write(F::FAREWELL)?;
            return Ok(Flow::Exit);
        }
        self.source.push(&format!("{line}\n"));
        self.attempt(true, host)?;
        Ok(Flow::Continue)
    }

    fn cancel(&mut self) {
        self.start = self.source.text().len();
    }

    fn finish(&mut self, host: &mut dyn Host) -> Outcome<()> {
        let outcome = if self.is_mid_entry() { self.attempt(false, host) } else { Ok(()) };
        host.write(F::FAREWELL).and(outcome)
    }
}
