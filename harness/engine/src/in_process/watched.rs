//! A host that notices Ctrl-C, and whether its program gets the processor.

use std::time::{Duration, Instant};

use facit_language::{Diagnostic, ErrorKind, Host, MemoryHost};
use facit_process::{is_asked_to_stop, thread_time};

pub(super) struct WatchedHost<'a> {
    pub(super) host: MemoryHost<'a>,
    /// The clock and the thread's processor time at the first checkpoint. Most programs end before one.
    since: Option<(Instant, Option<Duration>)>,
}

impl<'a> WatchedHost<'a> {
    pub(super) fn new(host: MemoryHost<'a>) -> Self {
        Self { host, since: None }
    }

    /// Such a program never waits, so any time that it was not running was taken from it. In doubt, it was.
    pub(super) fn is_starved(&self) -> bool {
        let Some((started, Some(before))) = self.since else { return true };
        let had = thread_time().unwrap_or_default().saturating_sub(before);
        had < started.elapsed().mul_f64(0.9) || had < Duration::from_millis(1)
    }
}

impl Host for WatchedHost<'_> {
    fn write(&mut self, text: &str) -> Result<(), Diagnostic> {
        self.host.write(text)
    }

    fn read_line(&mut self) -> Result<Option<String>, Diagnostic> {
        self.host.read_line()
    }

    fn checkpoint(&mut self) -> Result<(), Diagnostic> {
        self.since.get_or_insert_with(|| (Instant::now(), thread_time()));
        if is_asked_to_stop() {
            return Err(Diagnostic::new(ErrorKind::Timeout, "the run was interrupted"));
        }
        self.host.checkpoint()
    }

    fn random(&mut self) -> u64 {
        self.host.random()
    }
}
