//! Starting a process with its limits already in force, which `posix_spawn` cannot do.

#![allow(unsafe_code, reason = "there is no safe interface to `execve` that does not allocate")]

use std::ffi::{CString, OsStr, c_char};
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::time::Duration;
use std::{io, ptr, thread};

use rustix::io::{Errno, Result};
use rustix::process::{self, Pid, Resource, Signal};

use super::borrow::{self, Sleeper, Stack, Started};
use crate::Launch;
use crate::os::child::{Child, lower_limit, set_stack};
use crate::os::reaping::last_errno;
use crate::os::{reaping, signals};

/// What the child needs, made beforehand, and what it reports.
struct Plan<'a> {
    launch: &'a Launch<'a>,
    streams: &'a [OwnedFd; 3],
    executable: CString,
    dir: CString,
    argv: Vec<*const c_char>,
    envp: Vec<*const c_char>,
    listener: Option<OwnedFd>,
}

pub(in crate::os) fn spawn(launch: &Launch, streams: &[OwnedFd; 3]) -> io::Result<Child> {
    let c_string = |text: &OsStr| CString::new(text.as_bytes());
    let words = launch.words.iter().map(|word| c_string(word)).collect::<std::result::Result<Vec<_>, _>>()?;
    let executable = c_string(launch.executable.as_ref())?;
    let dir = c_string(launch.dir.as_ref())?;
    let argv = pointers(&words);
    let envp = pointers(&launch.environment.0);
    let mut plan = Plan { launch, streams, executable, dir, argv, envp, listener: None };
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

fn start(plan: &mut Plan) -> Result<Child> {
    let confinement = plan.launch.confinement;
    // It starts with the harness's own descriptors, so that the listener which it opens is the harness's.
    let flags = if confinement.is_some() { libc::CLONE_FILES } else { 0 };
    let mut stack = Stack::new();
    let mut start = |more| borrow::start(&mut stack, flags | more, &mut || become_the_command(plan));
    let mut init = None;
    let Started { pid, pidfd, outcome } = match confinement.filter(|it| it.has_namespaces()) {
        None => start(0)?,
        // Only a process's children are in the pid namespace that it makes, so a go-between starts both.
        Some(confinement) => {
            let init = init.insert(Sleeper::new());
            let mut started = Err(Errno::INTR);
            let joined = borrow::apart(&mut || {
                confinement.join_namespaces()?;
                init.start()?;
                started = start(libc::CLONE_PARENT | libc::CLONE_NEWNS);
                init.settle()
            });
            started.map_err(|errno| joined.err().unwrap_or(errno))?
        }
    };
    let listener = plan.listener.take();
    outcome.inspect_err(|_| _ = reaping::reap(pid))?;
    Ok(Child { pid, pidfd, listener, init })
}

/// Returns only if it fails.
fn become_the_command(plan: &mut Plan) -> Result<()> {
    lower_limit(Resource::Core, 0)?;
    set_stack(plan.launch.limits.stack);
    // A session of its own has no terminal to read from or type into.
    process::setsid()?;
    if let Some(confinement) = plan.launch.confinement {
        confinement.enter(plan.launch.limits.time, plan.streams, &mut plan.listener)?;
    }
    process::chdir(plan.dir.as_c_str())?;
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
