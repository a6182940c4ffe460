//! Stops a mutant that runs or grows without end.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{process, thread};

/// Processor time, not time on the clock, so that a busy machine cannot make a mutant look caught.
const TIME_FOR_A_CASE: Duration = Duration::from_secs(3);

pub(crate) struct Guard {
    has_progressed: Arc<AtomicBool>,
}

impl Guard {
    pub(crate) fn start() -> Self {
        system::cap_memory();
        let has_progressed = Arc::new(AtomicBool::new(true));
        let watched = Arc::clone(&has_progressed);
        thread::spawn(move || watch(&watched));
        Self { has_progressed }
    }

    /// Gives the next case its full time.
    pub(crate) fn restart(&self) {
        self.has_progressed.store(true, Ordering::Relaxed);
    }
}

fn watch(has_progressed: &AtomicBool) {
    let mut started = Duration::ZERO;
    loop {
        if has_progressed.swap(false, Ordering::Relaxed) {
            started = system::time_used();
        } else if system::time_used() - started > TIME_FOR_A_CASE {
            println!("a case timed out");
            process::exit(1);
        }
        thread::sleep(Duration::from_millis(50));
    }
}

#[cfg(target_os = "linux")]
mod system {
    use std::time::Duration;

    use rustix::process::{Resource, Rlimit, setrlimit};
    use rustix::time::{ClockId, clock_gettime};

    const MEMORY: u64 = 2 << 30;

    pub(super) fn cap_memory() {
        for (resource, bytes) in [(Resource::As, MEMORY), (Resource::Core, 0)] {
            setrlimit(resource, Rlimit { current: Some(bytes), maximum: Some(bytes) }).expect("a limit can be lowered");
        }
    }

    pub(super) fn time_used() -> Duration {
        clock_gettime(ClockId::ProcessCPUTime).try_into().expect("time is not negative")
    }
}

/// Elsewhere memory has no cap, and the clock stands in for processor time.
#[cfg(not(target_os = "linux"))]
mod system {
    use std::sync::LazyLock;
    use std::time::{Duration, Instant};

    pub(super) fn cap_memory() {}

    pub(super) fn time_used() -> Duration {
        static STARTED: LazyLock<Instant> = LazyLock::new(Instant::now);
        STARTED.elapsed()
    }
}
