//! Measuring the time that counts against a limit.

use std::time::{Duration, Instant};

use rustix::time::{ClockId, clock_gettime};

/// A thread that wakes this much too late has been suspended, as by Ctrl-Z or a paused container.
const TOO_LATE: Duration = Duration::from_millis(200);

/// Counts the time on the clock, less that in which the harness was suspended.
pub(super) struct Stopwatch {
    counted: Duration,
    last_lap: Instant,
}

impl Stopwatch {
    pub(super) fn start() -> Self {
        Self { counted: Duration::ZERO, last_lap: Instant::now() }
    }

    /// Counts the time since the last lap, which should have been at most `planned`, and gives the total.
    pub(super) fn lap(&mut self, planned: Duration) -> Duration {
        let now = Instant::now();
        let passed = now - self.last_lap;
        self.last_lap = now;
        self.counted += if passed > planned + TOO_LATE { planned } else { passed };
        self.counted
    }

    /// As of the last lap.
    pub(super) fn elapsed(&self) -> Duration {
        self.counted
    }
}

/// The processor time that this thread has had, where that is known.
pub fn thread_time() -> Option<Duration> {
    clock_gettime(ClockId::ThreadCPUTime).try_into().ok()
}
