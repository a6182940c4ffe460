//! Processes that borrow the harness's memory, as `posix_spawn`'s do. A fork would copy its page tables for every case.
//!
//! Such a process may make system calls and nothing else: no allocation, no lock, no panic.

#![allow(unsafe_code, reason = "there is no safe interface to `clone`")]

use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;
use std::os::fd::{FromRawFd, OwnedFd};
use std::sync::atomic::{AtomicBool, Ordering};
use std::{ptr, thread};

use rustix::io::{Errno, Result};
use rustix::process::{self, Pid, Signal};

use crate::os::reaping::{last_errno, reap};
use crate::os::signals;

const STACK_SIZE: usize = 64 * 1024;

pub(super) struct Stack(Box<[MaybeUninit<u128>]>);

/// A child that has called `execve`, or has ended.
pub(super) struct Started {
    pub(super) pid: Pid,
    /// Readable once the process has ended. Linux has it from 5.3.
    pub(super) pidfd: Option<OwnedFd>,
    pub(super) outcome: Result<()>,
}

struct Job<'a> {
    work: &'a mut dyn FnMut() -> Result<()>,
    outcome: Result<()>,
}

impl Stack {
    pub(super) fn new() -> Self {
        Self(Box::new_uninit_slice(STACK_SIZE / size_of::<u128>()))
    }

    fn top(&mut self) -> *mut c_void {
        self.0.as_mut_ptr_range().end.cast()
    }
}

/// Does `work` in a new process, while this thread is suspended. The caller reaps it.
pub(super) fn start(stack: &mut Stack, flags: c_int, work: &mut dyn FnMut() -> Result<()>) -> Result<Started> {
    let mut job = Job { work, outcome: Ok(()) };
    let mut pidfd: c_int = -1;
    let mut clone = |flags: c_int| {
        let flags = flags | libc::CLONE_VM | libc::CLONE_VFORK | libc::SIGCHLD;
        // SAFETY: `CLONE_VFORK` suspends this thread until the child has left our memory, so `stack` and `job` outlive
        // their use and have one user at a time. `work` keeps to system calls, and no signal handler can run in it.
        let pid = unsafe { libc::clone(do_job, stack.top(), flags, ptr::from_mut(&mut job).cast(), &raw mut pidfd) };
        Pid::from_raw(pid.max(0)).ok_or_else(last_errno)
    };
    let mask = signals::block_all();
    let pid =
        clone(flags | libc::CLONE_PIDFD).or_else(|errno| if errno == Errno::INVAL { clone(flags) } else { Err(errno) });
    signals::set_mask(&mask);
    let pid = pid?;
    // SAFETY: the kernel has just opened this descriptor for us.
    Ok(Started { pid, pidfd: (pidfd >= 0).then(|| unsafe { OwnedFd::from_raw_fd(pidfd) }), outcome: job.outcome })
}

extern "C" fn do_job(job: *mut c_void) -> c_int {
    // SAFETY: `start` passes its `&mut Job`, and does not run again before this process is gone from its memory.
    let job = unsafe { &mut *job.cast::<Job>() };
    job.outcome = (job.work)();
    0
}

/// Does `work` in a process that ends with it, for what a thread must not do, such as changing its user or its
/// namespaces. The descriptors that it opens are the harness's.
pub(crate) fn apart(work: &mut dyn FnMut() -> Result<()>) -> Result<()> {
    let started = start(&mut Stack::new(), libc::CLONE_FILES, work)?;
    if reap(started.pid)?.status == 0 { started.outcome } else { Err(Errno::INTR) }
}

/// A process that only keeps namespaces alive. It ends when this is dropped, or with the harness.
pub(crate) struct Sleeper {
    stack: Stack,
    is_asleep: Box<AtomicBool>,
    harness: Pid,
    pid: Option<Pid>,
}

impl Sleeper {
    pub(crate) fn new() -> Self {
        Self { stack: Stack::new(), is_asleep: Box::default(), harness: process::getpid(), pid: None }
    }

    pub(crate) fn pid(&self) -> Option<Pid> {
        self.pid
    }

    /// Call it once, and then [`Self::settle`], within [`apart`]. It is the harness's child, and has no zombies.
    pub(crate) fn start(&mut self) -> Result<()> {
        let flags = libc::CLONE_VM | libc::CLONE_FILES | libc::CLONE_PARENT | libc::SIGCHLD;
        // SAFETY: ignoring a signal runs none of our code. `sleep` has all signals blocked, and touches only its stack
        // and the flag, neither of which is freed or moved before `drop` has reaped it.
        let pid = unsafe {
            libc::signal(libc::SIGCHLD, libc::SIG_IGN);
            libc::clone(sleep, self.stack.top(), flags, self.is_asleep.as_ptr().cast())
        };
        self.pid = Some(Pid::from_raw(pid.max(0)).ok_or_else(last_errno)?);
        Ok(())
    }

    /// Makes sure that it has not missed the harness's death.
    pub(crate) fn settle(&self) -> Result<()> {
        let Some(pid) = self.pid else { return Ok(()) };
        while !self.is_asleep.load(Ordering::Acquire) && process::getppid() == Some(self.harness) {
            thread::yield_now();
        }
        if process::getppid() == Some(self.harness) { Ok(()) } else { process::kill_process(pid, Signal::KILL) }
    }
}

impl Drop for Sleeper {
    fn drop(&mut self) {
        if let Some(pid) = self.pid {
            let _ = process::kill_process(pid, Signal::KILL);
            let _ = reap(pid);
        }
    }
}

extern "C" fn sleep(is_asleep: *mut c_void) -> c_int {
    let _ = process::set_parent_process_death_signal(Some(Signal::KILL));
    // SAFETY: `Sleeper::start` passes its flag.
    unsafe { AtomicBool::from_ptr(is_asleep.cast()) }.store(true, Ordering::Release);
    loop {
        rustix::event::pause();
    }
}
