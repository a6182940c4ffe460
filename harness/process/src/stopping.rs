//! What becomes of Ctrl-C and its like. The system's own module listens for them, and does the ending.

use std::sync::atomic::{AtomicBool, AtomicI32, Ordering};
use std::thread;

use crate::os;

static IS_ENDING: AtomicBool = AtomicBool::new(false);
/// The signal that a [`DeferredStop`] holds back, or one of the two values below.
static DEFERRED: AtomicI32 = AtomicI32::new(NOT_DEFERRING);
const NOT_DEFERRING: i32 = -1;
const NO_SIGNAL_YET: i32 = 0;

/// While one lives, Ctrl-C and its like end only the commands, so that what is known by then can be reported. The
/// harness ends by that signal when this is dropped, or at once on another signal.
pub struct DeferredStop(());

impl DeferredStop {
    pub fn begin() -> Self {
        os::clean_up_at_the_end();
        DEFERRED.store(NO_SIGNAL_YET, Ordering::SeqCst);
        Self(())
    }
}

impl Drop for DeferredStop {
    fn drop(&mut self) {
        if let Err(signal) = DEFERRED.compare_exchange(NO_SIGNAL_YET, NOT_DEFERRING, Ordering::SeqCst, Ordering::SeqCst)
        {
            os::stop(signal);
        }
    }
}

/// Whether a [`DeferredStop`] holds back a signal. What a command has done since then means nothing.
pub fn is_asked_to_stop() -> bool {
    DEFERRED.load(Ordering::SeqCst) > NO_SIGNAL_YET
}

/// Never returns once Ctrl-C is ending the harness. Call it before recording a failure that the clean-up could have
/// caused, such as a scratch folder that is gone.
pub fn pause_if_interrupted() {
    while IS_ENDING.load(Ordering::SeqCst) {
        thread::park();
    }
}

/// `signal` is above 0.
pub(crate) fn take(signal: i32) {
    match DEFERRED.compare_exchange(NO_SIGNAL_YET, signal, Ordering::SeqCst, Ordering::SeqCst) {
        Ok(_) => os::kill_commands(),
        Err(_) => os::stop(signal),
    }
}

pub(crate) fn begin_the_end() {
    IS_ENDING.store(true, Ordering::SeqCst);
}
