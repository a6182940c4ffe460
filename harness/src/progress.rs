//! A progress bar, shown only on a terminal.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicUsize, Ordering};

use facit_engine::progress::Progress;
use indicatif::ProgressStyle;

const TEMPLATE: &str = "[{bar:30}] {pos}/{len}, {eta} left{msg}";

/// Erases itself when dropped.
pub(crate) struct ProgressBar {
    bar: Option<indicatif::ProgressBar>,
    failures: AtomicUsize,
}

impl ProgressBar {
    pub(crate) fn new(total: usize) -> Self {
        Self { bar: draw(total), failures: AtomicUsize::new(0) }
    }

    /// Takes the bar away while `print` runs.
    pub(crate) fn above<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }
}

fn draw(total: usize) -> Option<indicatif::ProgressBar> {
    if !io::stderr().is_terminal() {
        return None;
    }
    let style = ProgressStyle::with_template(TEMPLATE).ok()?.progress_chars("=> ");
    let bar = indicatif::ProgressBar::new(total as u64).with_style(style);
    bar.tick();
    Some(bar)
}

impl Progress for ProgressBar {
    fn advance(&self, done: usize, failures: usize) {
        let Some(bar) = &self.bar else { return };
        bar.inc(done as u64);
        if failures > 0 {
            let before = self.failures.fetch_add(failures, Ordering::Relaxed);
            bar.set_message(format!(", {} failed", before + failures));
        }
    }

    /// Counting them as done would make the time left seem short.
    fn discount(&self, spared: usize) {
        if let Some(bar) = &self.bar {
            bar.dec_length(spared as u64);
        }
    }
}

impl Drop for ProgressBar {
    fn drop(&mut self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }
}
