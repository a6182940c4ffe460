//! Waiting for a process, and learning what it used.

#![allow(unsafe_code, reason = "there is no safe interface to `wait4`")]

use std::ffi::c_int;
use std::io;
use std::time::Duration;

use rustix::io::{Errno, Result};
use rustix::process::Pid;

use crate::Usage;

/// How a process ended.
pub(super) struct Reaped {
    pub(super) status: c_int,
    /// The most bytes that it, or a child that it waited for, had in memory. 0 if that is not known.
    pub(super) peak: u64,
    pub(super) usage: Usage,
}

pub(super) fn reap(pid: Pid) -> Result<Reaped> {
    let mut status = 0;
    // SAFETY: the structures are all integers, and the calls write within them.
    let (theirs, ours) = unsafe {
        let [mut theirs, mut ours] = std::mem::zeroed::<[libc::rusage; 2]>();
        while libc::wait4(pid.as_raw_pid(), &raw mut status, 0, &raw mut theirs) < 0 {
            if last_errno() != Errno::INTR {
                return Err(last_errno());
            }
        }
        libc::getrusage(libc::RUSAGE_SELF, &raw mut ours);
        (theirs, ours.ru_maxrss as u64 * 1024)
    };
    let time = |it: libc::timeval| Duration::from_secs(it.tv_sec as u64) + Duration::from_micros(it.tv_usec as u64);
    let processor = time(theirs.ru_utime) + time(theirs.ru_stime);
    if !cfg!(target_os = "linux") {
        // Memory has no limit there.
        let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
        return Ok(Reaped { status, peak: 0, usage: Usage { processor, peak: theirs.ru_maxrss as u64 * unit } });
    }
    let counted = theirs.ru_maxrss as u64 * 1024;
    // The kernel counts the memory that it borrowed as its own. Below that, the pages that it touched tell more.
    let touched = theirs.ru_minflt as u64 * rustix::param::page_size() as u64;
    let peak = if counted > ours + ours / 8 { counted } else { counted.min(touched) };
    let usage = Usage { processor, peak };
    Ok(Reaped { status, peak: if counted > 2 * ours { counted } else { 0 }, usage })
}

pub(crate) fn last_errno() -> Errno {
    Errno::from_io_error(&io::Error::last_os_error()).unwrap_or(Errno::IO)
}
