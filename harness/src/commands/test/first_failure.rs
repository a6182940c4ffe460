//! Showing the first failure while the other cases still run.

use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use facit_engine::progress::Progress;
use facit_reports::{Outcome, Rule};

use crate::output;
use crate::progress::ProgressBar;

/// A run that ends sooner shows all its failures anyway.
const QUICK: Duration = Duration::from_millis(300);

struct Telling<'a> {
    bar: &'a ProgressBar,
    /// Taken by the first failure.
    first: Mutex<Option<Sender<Outcome>>>,
    /// Keeps the channel open until the run is over.
    _open: Sender<Outcome>,
}

/// Does `run`, and meanwhile prints its first failure above `bar`.
pub(super) fn shown_during<T>(bar: &ProgressBar, rules: &[Rule], run: impl FnOnce(&dyn Progress) -> T) -> T {
    let (sender, failures) = mpsc::channel();
    let due = Instant::now() + QUICK;
    thread::scope(|scope| {
        scope.spawn(move || show(&failures, due, bar, rules));
        run(&Telling { bar, first: Mutex::new(Some(sender.clone())), _open: sender })
    })
}

fn show(failures: &Receiver<Outcome>, due: Instant, bar: &ProgressBar, rules: &[Rule]) {
    let Ok(first) = failures.recv() else { return };
    let wait = due.saturating_duration_since(Instant::now()).max(QUICK / 10);
    if matches!(failures.recv_timeout(wait), Err(RecvTimeoutError::Timeout)) {
        let _ = bar.above(|| {
            output::print(|out| {
                output::terminal().failure(&first, rules, out)?;
                writeln!(out, "\nThe other cases are still running.\n")
            })
        });
    }
}

impl Progress for Telling<'_> {
    fn advance(&self, done: usize, failures: usize) {
        self.bar.advance(done, failures);
    }

    fn discount(&self, spared: usize) {
        self.bar.discount(spared);
    }

    fn failed(&self, outcome: &Outcome) {
        if let Some(sender) = self.first.lock().ok().and_then(|mut first| first.take()) {
            let _ = sender.send(outcome.clone());
        }
    }
}
