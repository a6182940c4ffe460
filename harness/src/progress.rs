//! A progress bar, shown only on a terminal.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicUsize, Ordering};

use indicatif::{ProgressBar, ProgressStyle};

/// Erases itself when dropped.
pub(crate) struct Progress {
    bar: Option<ProgressBar>,
    failures: AtomicUsize,
}

impl Progress {
    pub(crate) fn new(total: usize) -> Self {
        const TEMPLATE: &str = "[{bar:30}] {pos}/{len}, {eta} left{msg}";
        let style = || ProgressStyle::with_template(TEMPLATE).ok().map(|style| style.progress_chars("=> "));
        let style = io::stderr().is_terminal().then(style).flatten();
        let bar = style.map(|style| ProgressBar::new(total as u64).with_style(style)).inspect(ProgressBar::tick);
        Self { bar, failures: AtomicUsize::new(0) }
    }

    /// Counts `done` more, `failures` among them.
    pub(crate) fn advance(&self, done: usize, failures: usize) {
        let Some(bar) = &self.bar else { return };
        bar.inc(done as u64);
        if failures > 0 {
            bar.set_message(format!(", {} failed", self.failures.fetch_add(failures, Ordering::Relaxed) + failures));
        }
    }

    /// Takes out of the total what turns out to need no work, which would make the time left seem short.
    pub(crate) fn discount(&self, spared: usize) {
        self.bar.iter().for_each(|bar| bar.dec_length(spared as u64));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
