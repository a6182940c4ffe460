//! The loop of an interactive session, whoever types into it.

use facit_language::{Diagnostic, ErrorKind, Flow, Host, Language, Session};

use super::panics::guarded;

/// Where a session's lines come from, and where its errors go.
pub trait Console: Host {
    /// Gets the next line, after showing `prompt` if the language prescribes one.
    fn next_line(&mut self, prompt: Option<&str>, mid_entry: bool) -> Result<Typed, Diagnostic>;

    /// Shows the error that ended an entry, or hands it back if it ends the session too.
    fn report(&mut self, error: Diagnostic) -> Result<(), Diagnostic>;
}

pub enum Typed {
    Line(String),
    /// Ctrl-C.
    Cancel,
    End,
}

pub fn converse(session: &mut dyn Session, console: &mut impl Console) -> Result<(), Diagnostic> {
    loop {
        let (outcome, is_last) = match console.next_line(session.prompt(), session.is_mid_entry())? {
            Typed::Line(line) => (guarded(|| session.feed(&line, console)), false),
            Typed::End => (guarded(|| session.finish(console)).and(Ok(Flow::Exit)), true),
            Typed::Cancel => {
                session.cancel();
                continue;
            }
        };
        match outcome {
            Ok(Flow::Exit) => return Ok(()),
            Ok(Flow::Continue) => {}
            Err(error) if matches!(error.kind(), ErrorKind::Crash | ErrorKind::Output) => return Err(error),
            Err(error) if is_last => return console.report(error),
            Err(error) => console.report(error)?,
        }
    }
}

pub fn none_in(language: &dyn Language) -> String {
    format!("{} has no interactive session", language.name())
}
