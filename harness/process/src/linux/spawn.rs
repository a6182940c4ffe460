//! Starting a process with its limits already in force.
//!
//! `posix_spawn` cannot set limits, and `pre_exec` makes the standard library fork, which copies the harness's page
//! tables for every case. So this does what `posix_spawn` does: the child borrows the harness's memory, while the
//! calling thread is suspended, until it calls `execve`. In that time it may make system calls and nothing else: no
//! allocation, no lock, no panic.

#![allow(unsafe_code, reason = "there is no safe interface to `clone`")]

use std::convert::Infallible;
use std::ffi::{CString, OsStr, OsString, c_char, c_int, c_void};
use std::mem::MaybeUninit;
use std::os::fd::{FromRawFd, OwnedFd};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::time::Duration;
use std::{io, ptr, thread};

use rustix::io::Errno;
use rustix::process::{self, Pid, Resource, Rlimit, Signal, WaitOptions};

use super::signals;
use crate::Launch;

const STACK_SIZE: usize = 64 * 1024;

/// `NAME=VALUE` strings.
#[derive(Debug)]
pub(crate) struct Environment(Vec<CString>);

impl Environment {
    pub(crate) fn new(variables: impl IntoIterator<Item = (OsString, OsString)>) -> Self {
        let entry = |(mut name, value): (OsString, OsString)| {
            name.extend([OsStr::new("="), &value]);
            CString::new(name.into_vec()).ok()
        };
        Self(variables.into_iter().filter_map(entry).collect())
    }
}

pub(super) struct Child {
    pub(super) pid: Pid,
    /// Readable once the process has ended. Linux has it from 5.3.
    pub(super) pidfd: Option<OwnedFd>,
    pub(super) listener: Option<OwnedFd>,
}

/// What the child needs, made beforehand, and what it reports.
struct Plan<'a> {
    launch: &'a Launch<'a>,
    streams: &'a [OwnedFd; 3],
    executable: CString,
    dir: CString,
    argv: Vec<*const c_char>,
    envp: Vec<*const c_char>,
    listener: Option<OwnedFd>,
    failure: Option<Errno>,
}

pub(super) fn spawn(launch: &Launch, streams: &[OwnedFd; 3]) -> io::Result<Child> {
    let c_string = |text: &OsStr| CString::new(text.as_bytes());
    let words = launch.words.iter().map(|word| c_string(word)).collect::<Result<Vec<_>, _>>()?;
    let executable = c_string(launch.executable.as_ref())?;
    let dir = c_string(launch.dir.as_ref())?;
    let argv = pointers(&words);
    let envp = pointers(&launch.environment.0);
    let mut plan = Plan { launch, streams, executable, dir, argv, envp, listener: None, failure: None };
    // A program that was just written is busy while another thread's child still holds a copy of its descriptor.
    for _ in 0..200 {
        match start(&mut plan) {
            Err(Errno::TXTBSY) => thread::sleep(Duration::from_millis(5)),
            started => return Ok(started?),
        }
    }
    Err(Errno::TXTBSY.into())
}

fn pointers(strings: &[CString]) -> Vec<*const c_char> {
    strings.iter().map(|string| string.as_ptr()).chain([ptr::null()]).collect()
}

fn start(plan: &mut Plan) -> Result<Child, Errno> {
    let (pid, pidfd) = match clone(plan, libc::CLONE_PIDFD) {
        Err(Errno::INVAL) => clone(plan, 0)?,
        cloned => cloned?,
    };
    let child = Child { pid, pidfd, listener: plan.listener.take() };
    let Some(failure) = plan.failure.take() else { return Ok(child) };
    let _ = rustix::io::retry_on_intr(|| process::waitpid(Some(pid), WaitOptions::empty()));
    Err(failure)
}

fn clone(plan: &mut Plan, flags: c_int) -> Result<(Pid, Option<OwnedFd>), Errno> {
    let sandbox_flags = plan.launch.confinement.map_or(0, |confinement| confinement.clone_flags());
    let flags = flags | sandbox_flags | libc::CLONE_VM | libc::CLONE_VFORK | libc::SIGCHLD;
    let mut stack = [MaybeUninit::<u128>::uninit(); STACK_SIZE / 16];
    let mut pidfd: c_int = -1;
    let mask = signals::block_all();
    // SAFETY: `CLONE_VFORK` suspends this thread until the child has left our memory, so `stack` and `plan` outlive
    // their use and have one user at a time. `child` keeps to system calls, and no signal handler can run in it.
    let pid = unsafe {
        libc::clone(child, stack.as_mut_ptr_range().end.cast(), flags, ptr::from_mut(plan).cast(), &raw mut pidfd)
    };
    let failure = last_errno();
    signals::set_mask(&mask);
    let pid = Pid::from_raw(pid.max(0)).ok_or(failure)?;
    // SAFETY: the kernel has just opened this descriptor for us.
    Ok((pid, (pidfd >= 0).then(|| unsafe { OwnedFd::from_raw_fd(pidfd) })))
}

extern "C" fn child(plan: *mut c_void) -> c_int {
    // SAFETY: `clone` passes its `&mut Plan`, and does not run again before this process is gone from its memory.
    let plan = unsafe { &mut *plan.cast::<Plan>() };
    let Err(failure) = become_the_command(plan);
    plan.failure = Some(failure);
    127
}

fn become_the_command(plan: &mut Plan) -> Result<Infallible, Errno> {
    process::chdir(plan.dir.as_c_str())?;
    lower_limit(Resource::Core, 0)?;
    lower_limit(Resource::Data, plan.launch.limits.memory)?;
    // A session of its own has no terminal to read from or type into.
    process::setsid()?;
    if let Some(confinement) = plan.launch.confinement {
        confinement.enter(plan.launch.limits.time, &mut plan.listener)?;
    }
    rustix::stdio::dup2_stdin(&plan.streams[0])?;
    rustix::stdio::dup2_stdout(&plan.streams[1])?;
    rustix::stdio::dup2_stderr(&plan.streams[2])?;
    // Both help to leave no survivors, and neither is worth refusing to run for.
    let _ = process::set_child_subreaper(Some(Pid::INIT));
    let _ = process::set_parent_process_death_signal(Some(Signal::KILL));
    signals::restore_defaults();
    // SAFETY: both lists end in a null pointer, and point to strings that `spawn` keeps alive.
    unsafe { libc::execve(plan.executable.as_ptr(), plan.argv.as_ptr(), plan.envp.as_ptr()) };
    Err(last_errno())
}

/// Lowers the hard limit too, so that the program cannot raise it again.
pub(crate) fn lower_limit(resource: Resource, value: u64) -> Result<(), Errno> {
    let value = Some(process::getrlimit(resource).maximum.map_or(value, |maximum| maximum.min(value)));
    process::setrlimit(resource, Rlimit { current: value, maximum: value })
}

pub(crate) fn last_errno() -> Errno {
    Errno::from_io_error(&io::Error::last_os_error()).unwrap_or(Errno::IO)
}
