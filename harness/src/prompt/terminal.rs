//! The host of a program that a person runs: the real streams and the real clock.

use std::io::{self, BufRead, IsTerminal, Read, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use facit_language::{Diagnostic, ErrorKind, Host, Limits};
use facit_suite::error::{Printable, describe};

pub(crate) struct TerminalHost {
    limits: Limits,
    random: fastrand::Rng,
    started: Instant,
    written: usize,
    /// Whether whoever read standard output has left, as `head` does.
    abandoned: bool,
    /// Set by Ctrl-C, in a session.
    pub(super) interrupted: Arc<AtomicBool>,
}

impl TerminalHost {
    pub(crate) fn new(limits: Limits, seed: Option<u64>) -> Self {
        // The standard library keys its hashes from the system's random source.
        let seed = seed.unwrap_or_else(|| std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), ()));
        let random = fastrand::Rng::with_seed(seed);
        let started = Instant::now();
        Self { limits, random, started, written: 0, abandoned: false, interrupted: Arc::default() }
    }

    /// Shows the error that a program ended with, and says whether all is well. That its reader has left is no error.
    pub(crate) fn conclude(&self, outcome: Result<(), Diagnostic>) -> bool {
        match outcome {
            Err(error) if !self.abandoned => {
                show(&error);
                false
            }
            _ => true,
        }
    }

    /// Gives the next entry of a session its full time and output.
    pub(super) fn restart(&mut self) {
        self.started = Instant::now();
        self.written = 0;
        self.interrupted.store(false, Ordering::Relaxed);
    }

    /// Runs `wait`, which waits for a person, without charging the program for the time.
    pub(super) fn off_the_clock<T>(&mut self, wait: impl FnOnce() -> T) -> T {
        let before = Instant::now();
        let outcome = wait();
        self.started += before.elapsed();
        outcome
    }

    pub(super) fn emit(&mut self, text: &str) -> Result<(), Diagnostic> {
        let mut out = io::stdout().lock();
        out.write_all(text.as_bytes()).and_then(|()| out.flush()).map_err(|cause| {
            self.abandoned = cause.kind() == io::ErrorKind::BrokenPipe;
            Diagnostic::new(ErrorKind::Output, format!("cannot write to standard output: {}", describe(&cause)))
        })
    }
}

impl Host for TerminalHost {
    fn write(&mut self, text: &str) -> Result<(), Diagnostic> {
        let room = self.limits.output.map_or(usize::MAX, |limit| limit.saturating_sub(self.written));
        self.written += text.len();
        self.emit(&text[..text.floor_char_boundary(room)])?;
        self.limits.check_output(self.written)
    }

    fn read_line(&mut self) -> Result<Option<String>, Diagnostic> {
        let mut line = Vec::new();
        let most = self.limits.memory;
        let read = self.off_the_clock(|| io::stdin().lock().take(most as u64).read_until(b'\n', &mut line));
        match read {
            Ok(0) => Ok(None),
            Ok(length) if length < most => {
                let body = line.strip_suffix(b"\n").map_or(&*line, |body| body.strip_suffix(b"\r").unwrap_or(body));
                Ok(Some(facit_language::decode(body).into_owned()))
            }
            Ok(_) => {
                Err(Diagnostic::new(ErrorKind::Limit, "a line of input is too long; --max-memory raises the limit"))
            }
            Err(cause) => Err(unreadable(&describe(&cause))),
        }
    }

    fn checkpoint(&mut self) -> Result<(), Diagnostic> {
        if self.interrupted.load(Ordering::Relaxed) {
            return Err(interrupted());
        }
        self.limits.check_time(self.started.elapsed())
    }

    fn random(&mut self) -> u64 {
        self.random.u64(..)
    }

    fn wait(&mut self, duration: Duration) -> Result<(), Diagnostic> {
        const NAP: Duration = Duration::from_millis(20);
        let began = Instant::now();
        while let Some(left) = duration.checked_sub(began.elapsed()).filter(|_| io::stdout().is_terminal()) {
            std::thread::sleep(left.min(NAP));
            self.checkpoint()?;
        }
        Ok(())
    }

    fn clear_screen(&mut self) -> Result<(), Diagnostic> {
        if io::stdout().is_terminal() { self.emit("\x1b[H\x1b[2J") } else { Ok(()) }
    }

    fn show_picture(&mut self, name: &str) -> Result<(), Diagnostic> {
        if !io::stdout().is_terminal() {
            return Ok(());
        }
        self.emit(&format!("[picture: {}]\n", Printable(&Path::new("images").join(name).to_string_lossy())))
    }
}

pub(super) fn interrupted() -> Diagnostic {
    Diagnostic::new(ErrorKind::Interrupted, "stopped by Ctrl-C")
}

pub(super) fn unreadable(cause: &str) -> Diagnostic {
    Diagnostic::new(ErrorKind::Input, format!("cannot read standard input: {cause}"))
}

/// Shows a program's error on standard error.
pub(super) fn show(error: &Diagnostic) {
    let _ = io::stderr().write_all(format!("{error}\n").as_bytes());
}
