//! The time that one submission has in all.

use std::cell::Cell;
use std::time::{Duration, Instant};

use facit_engine::tries;

/// Only its own work counts, and not its waiting for others.
pub(crate) struct Budget {
    pub(crate) limit: Option<Duration>,
    spent: Cell<Duration>,
}

impl Budget {
    pub(crate) fn new(limit: Option<Duration>) -> Self {
        Self { limit, spent: Cell::default() }
    }

    pub(crate) fn spent(&self) -> Duration {
        self.spent.get()
    }

    pub(crate) fn left(&self) -> Duration {
        self.limit.map_or(Duration::MAX, |limit| limit.saturating_sub(self.spent()))
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.left().is_zero()
    }

    pub(crate) fn charge(&self, time: Duration) {
        self.spent.set(self.spent() + time);
    }

    /// Does `work` beside that of other submissions.
    pub(crate) fn sharing<T>(&self, work: impl FnOnce() -> T) -> T {
        tries::sharing(|| self.timed(work))
    }

    /// Does `work` while nothing else runs.
    pub(crate) fn alone<T>(&self, work: impl FnOnce() -> T) -> T {
        tries::alone(|| self.timed(work))
    }

    fn timed<T>(&self, work: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let result = work();
        self.charge(started.elapsed());
        result
    }
}
