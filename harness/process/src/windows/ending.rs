//! How commands and scratch folders go when the harness exits, or gets Ctrl-C.

#![allow(unsafe_code, reason = "there is no safe interface to console handlers, error modes or `atexit`")]

use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};

use windows_sys::Win32::Foundation::STATUS_CONTROL_C_EXIT;
use windows_sys::Win32::System::Console::{CTRL_BREAK_EVENT, CTRL_C_EVENT, SetConsoleCtrlHandler};
use windows_sys::Win32::System::Diagnostics::Debug::{SEM_FAILCRITICALERRORS, SEM_NOGPFAULTERRORBOX, SetErrorMode};

use super::job::Job;
use crate::{scratch, stopping};

/// What Unix calls Ctrl-C.
const SIGINT: i32 = 2;

unsafe extern "C" {
    safe fn atexit(function: extern "C" fn()) -> i32;
}

/// The jobs of the commands that are running.
pub(super) fn live() -> MutexGuard<'static, Vec<Arc<Job>>> {
    static LIVE: Mutex<Vec<Arc<Job>>> = Mutex::new(Vec::new());
    LIVE.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn clean_up_at_the_end() {
    static ARRANGED: Once = Once::new();
    ARRANGED.call_once(|| {
        atexit(clean_up);
        // SAFETY: the handler is safe code that lives as long as the process. Commands inherit the mode, and so a
        // missing DLL or a crash opens no dialogue box.
        unsafe {
            SetConsoleCtrlHandler(Some(on_event), 1);
            SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX);
        }
    });
}

/// Runs on a thread of its own. After any other event, such as that the window closes, the process ends at once.
extern "system" fn on_event(event: u32) -> i32 {
    if matches!(event, CTRL_C_EVENT | CTRL_BREAK_EVENT) {
        stopping::take(SIGINT)
    } else {
        stop(SIGINT)
    }
    1
}

pub(crate) fn kill_commands() {
    live().iter().for_each(|job| job.kill());
}

/// Cleans up, and ends the harness as Ctrl-C does.
pub(crate) fn stop(_signal: i32) {
    clean_up();
    std::process::exit(STATUS_CONTROL_C_EXIT);
}

extern "C" fn clean_up() {
    static DONE: Once = Once::new();
    DONE.call_once(|| {
        stopping::begin_the_end();
        let jobs = live();
        jobs.iter().for_each(|job| job.end());
        scratch::remove_all();
        // Never released: nothing may start from here on.
        std::mem::forget(jobs);
    });
}
