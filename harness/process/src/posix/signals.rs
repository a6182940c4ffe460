//! How this process takes signals, and what it does as it exits.
#![allow(unsafe_code, reason = "`rustix` leaves masks, dispositions and `atexit` to the C library")]

use std::ffi::c_int;
use std::mem::MaybeUninit;
use std::ptr;

pub(super) const STOP_SIGNALS: [c_int; 4] = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT];

/// Whether the harness was started with `signal` ignored, as under `nohup`.
pub(super) fn is_ignored(signal: c_int) -> bool {
    let mut action = MaybeUninit::<libc::sigaction>::zeroed();
    // SAFETY: this only reads the action, into a structure for which zeroes are valid.
    unsafe {
        libc::sigaction(signal, ptr::null(), action.as_mut_ptr());
        action.assume_init().sa_sigaction == libc::SIG_IGN
    }
}

/// Makes sure that the statuses of children are kept, which they are not if `SIGCHLD` is ignored.
pub(super) fn keep_statuses() {
    if is_ignored(libc::SIGCHLD) {
        // SAFETY: the default action runs none of our code.
        unsafe { libc::signal(libc::SIGCHLD, libc::SIG_DFL) };
    }
}

pub(super) fn at_exit(function: extern "C" fn()) {
    // SAFETY: `function` is safe code that lives as long as the process.
    unsafe { libc::atexit(function) };
}

/// Undoes the harness's handlers, and its ignoring of `SIGPIPE` and `SIGCHLD`. Makes system calls only.
#[cfg(target_os = "linux")]
pub(super) fn restore_defaults() {
    for signal in STOP_SIGNALS.into_iter().chain([libc::SIGPIPE, libc::SIGCHLD]) {
        // SAFETY: the default action runs none of our code.
        unsafe { libc::signal(signal, libc::SIG_DFL) };
    }
    set_mask(&signal_set(libc::sigemptyset));
}

/// Returns the mask that the thread had.
#[cfg(target_os = "linux")]
pub(super) fn block_all() -> libc::sigset_t {
    set_mask(&signal_set(libc::sigfillset))
}

/// Returns the mask that the thread had.
#[cfg(target_os = "linux")]
pub(super) fn set_mask(mask: &libc::sigset_t) -> libc::sigset_t {
    let mut old = signal_set(libc::sigemptyset);
    // SAFETY: both point to valid sets.
    unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, mask, &mut old) };
    old
}

#[cfg(target_os = "linux")]
fn signal_set(fill: unsafe extern "C" fn(*mut libc::sigset_t) -> c_int) -> libc::sigset_t {
    let mut set = MaybeUninit::zeroed();
    // SAFETY: zeroes are a valid set, and `fill` writes within it.
    unsafe {
        fill(set.as_mut_ptr());
        set.assume_init()
    }
}
