//! Running a case on a built-in implementation.

use std::fmt::Write;
use std::path::Path;

use facit_language::{Diagnostic, ErrorKind, Host, Language, MemoryHost, Options, Source};
use facit_suite::{Case, Content, Mode};

use super::panics::guarded;
use super::session::{self, Console, Typed};
use super::watched::WatchedHost;

/// Every case draws the same random numbers.
const SEED: u64 = 0;

/// What a program did.
pub(crate) struct Captured {
    pub stdout: String,
    pub stderr: String,
    pub error: Option<Diagnostic>,
    pub was_starved: bool,
}

/// Fails, with the reason, if the language cannot run a case of this mode.
pub(crate) fn capture(language: &dyn Language, case: &Case, mut options: Options) -> Result<Captured, String> {
    options.print_value = case.mode == Mode::Value;
    let source = match (&case.source, case.source.path().and_then(Path::file_name)) {
        (content, Some(name)) => Source::from_bytes(name.to_string_lossy(), content.bytes()),
        (Content::Text(text), None) => Source::new(["case.", language.extension()].concat(), text),
        (content, None) => Source::from_bytes(["case.", language.extension()].concat(), content.bytes()),
    };
    let stdin = String::from_utf8_lossy(case.stdin_bytes());
    let mut host = WatchedHost::new(MemoryHost::new(&stdin, options.limits, SEED));
    let mut stderr = String::new();
    let outcome = if case.mode == Mode::Session {
        let lines = source.text().lines();
        let has_input = case.stdin.is_some();
        let mut script = Script { host: &mut host, lines, has_input, stderr: &mut stderr, stopped: false };
        let session =
            guarded(|| Ok(language.session(&options))).transpose().ok_or_else(|| session::none_in(language))?;
        session.and_then(|mut session| session::converse(&mut *session, &mut script))
    } else {
        guarded(|| language.run(&source, &options, &mut host))
    };
    let error = outcome.err();
    if let Some(error) = &error {
        note(&mut stderr, error);
    }
    let was_starved = error.as_ref().is_some_and(|error| error.kind() == ErrorKind::Timeout) && host.is_starved();
    Ok(Captured { stdout: host.host.into_output(), stderr, error, was_starved })
}

fn note(stderr: &mut String, error: &Diagnostic) {
    let _ = writeln!(stderr, "{error}");
}

/// Types a case's source into a session.
struct Script<'a, 'input> {
    host: &'a mut WatchedHost<'input>,
    lines: std::str::Lines<'a>,
    /// Whether the case has a `stdin`. If not, the program reads the next typed line, as it would at a terminal.
    has_input: bool,
    stderr: &'a mut String,
    /// Whether the case's time or output has run out, which ends more than an entry.
    stopped: bool,
}

impl Host for Script<'_, '_> {
    fn write(&mut self, text: &str) -> Result<(), Diagnostic> {
        self.host.write(text).inspect_err(|_| self.stopped = true)
    }

    fn read_line(&mut self) -> Result<Option<String>, Diagnostic> {
        if self.has_input { self.host.read_line() } else { Ok(self.lines.next().map(str::to_owned)) }
    }

    fn checkpoint(&mut self) -> Result<(), Diagnostic> {
        self.host.checkpoint().inspect_err(|_| self.stopped = true)
    }

    fn random(&mut self) -> u64 {
        self.host.random()
    }
}

impl Console for Script<'_, '_> {
    fn next_line(&mut self, prompt: Option<&str>, _mid_entry: bool) -> Result<Typed, Diagnostic> {
        self.checkpoint()?;
        self.write(prompt.unwrap_or_default())?;
        Ok(self.lines.next().map_or(Typed::End, |line| Typed::Line(line.to_owned())))
    }

    fn report(&mut self, error: Diagnostic) -> Result<(), Diagnostic> {
        if self.stopped {
            return Err(error);
        }
        note(self.stderr, &error);
        Ok(())
    }
}
