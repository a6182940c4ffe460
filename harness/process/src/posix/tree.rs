//! A command and all that it starts, and how none of them outlives its case or the harness.
//!
//! A command leads a process group, which one signal ends. On Linux a process that has left the group is still found: the
//! command adopts orphans while it lives, and the harness adopts them after that. So a child of the harness that is
//! in no live command's group is a stray from a command that is over.

use std::ffi::c_int;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::sync::{Mutex, MutexGuard, Once, PoisonError, RwLock};
use std::time::Duration;
use std::{io, thread};

use rustix::io::retry_on_intr;
use rustix::process::{self, Pid, Signal, WaitId, WaitIdOptions, WaitOptions};

use super::child::{Child, Sleeper};
use super::procfs::Process;
use super::reaping::{self, Reaped};
use super::signals::{self, STOP_SIGNALS};
use crate::{Ending, is_asked_to_stop, pause_if_interrupted, scratch, stopping};

const PEEK: WaitIdOptions = WaitIdOptions::EXITED.union(WaitIdOptions::NOHANG).union(WaitIdOptions::NOWAIT);

/// The groups of the commands that are running.
static LIVE: Mutex<Vec<Pid>> = Mutex::new(Vec::new());
/// The groups of the harness and of the children that it had before its first command.
static INNOCENT: Mutex<Vec<Pid>> = Mutex::new(Vec::new());
/// Shared while a command is started but not yet in `LIVE`, when it would look like a stray.
static STARTING: RwLock<()> = RwLock::new(());

pub(super) struct ProcessTree {
    leader: Pid,
    /// In a pid namespace, the process with which all others end.
    init: Option<Sleeper>,
    /// Whether a sandbox keeps all its processes in the group.
    is_one_group: bool,
    ended: bool,
}

impl ProcessTree {
    pub(super) fn found(is_confined: bool, start: impl FnOnce() -> io::Result<Child>) -> io::Result<(Self, Child)> {
        clean_up_at_the_end();
        let _starting = STARTING.read().unwrap_or_else(PoisonError::into_inner);
        let mut child = start()?;
        lock(&LIVE).push(child.pid);
        let init = child.init.take();
        let tree = Self { leader: child.pid, is_one_group: is_confined && init.is_none(), init, ended: false };
        if is_asked_to_stop() {
            tree.signal(Signal::KILL);
        }
        Ok((tree, child))
    }

    pub(super) fn leader(&self) -> Pid {
        self.leader
    }

    pub(super) fn leader_has_ended(&self) -> bool {
        !matches!(process::waitid(WaitId::Pid(self.leader), PEEK), Ok(None))
    }

    /// The leader is not reaped before its last signal, so its id cannot have passed to another process.
    pub(super) fn signal(&self, signal: Signal) {
        let _ = process::kill_process_group(self.leader, signal);
    }

    /// Kills whatever is left, and says how the leader ended and what it used. Looking for strays reads all of `/proc`,
    /// so it is done only on suspicion, and once more when the harness ends.
    pub(super) fn end(&mut self, suspect_strays: bool) -> io::Result<(Ending, Reaped)> {
        self.ended = true;
        self.signal(Signal::KILL);
        let _ = process::kill_process(self.leader, Signal::KILL);
        let reaped = reaping::reap(self.leader);
        let has_no_strays = self.init.take().is_some();
        let had_children = self.reap_group();
        lock(&LIVE).retain(|&leader| leader != self.leader);
        if !has_no_strays && (suspect_strays || had_children) {
            let _no_starts = STARTING.write().unwrap_or_else(PoisonError::into_inner);
            kill_strays();
        }
        pause_if_interrupted();
        let reaped = reaped?;
        Ok((ending_of(reaped.status), reaped))
    }

    /// Whether it has had less of the `elapsed` time on a processor than it wanted. One that sleeps wants none.
    pub(super) fn is_starved(&self, elapsed: Duration) -> bool {
        let members = self.members();
        if members.is_empty() && !cfg!(target_os = "linux") {
            // Nothing tells, so it gets the benefit of the doubt.
            return true;
        }
        let threads: Vec<_> = members.iter().flat_map(Process::threads).collect();
        let had: Duration = members.iter().map(|member| member.processor_time).sum();
        let waited: Duration = threads.iter().map(|thread| thread.waited).sum();
        let wants_more = had < elapsed.mul_f64(0.9) && threads.iter().any(|thread| thread.is_ready);
        wants_more || waited > elapsed / 10
    }

    pub(super) fn members(&self) -> Vec<Process> {
        if self.is_one_group {
            return Process::all().filter(|process| process.group == Some(self.leader)).collect();
        }
        let adopted =
            self.init.iter().filter_map(Sleeper::pid).flat_map(|it| Process::with_descendants(it).into_iter().skip(1));
        Process::with_descendants(self.leader).into_iter().chain(adopted).collect()
    }

    fn reap_group(&self) -> bool {
        let reap = || retry_on_intr(|| process::waitid(WaitId::Pgid(Some(self.leader)), WaitIdOptions::EXITED));
        std::iter::from_fn(|| reap().ok()).count() > 0
    }
}

/// `status` is as `wait` gives it.
pub(super) fn ending_of(status: c_int) -> Ending {
    let status = ExitStatus::from_raw(status);
    status.code().map_or(Ending::Signalled(status.signal().unwrap_or_default()), Ending::Exited)
}

impl Drop for ProcessTree {
    fn drop(&mut self) {
        if !self.ended {
            let _ = self.end(true);
        }
    }
}

/// Arranges that commands and scratch folders go when the harness exits or is told to stop.
pub(crate) fn clean_up_at_the_end() {
    static ARRANGED: Once = Once::new();
    ARRANGED.call_once(|| {
        *lock(&INNOCENT) = children().iter().filter_map(|child| child.group).collect();
        signals::keep_statuses();
        #[cfg(target_os = "linux")]
        let _ = process::set_child_subreaper(Some(Pid::INIT));
        signals::at_exit(clean_up);
        let wanted = STOP_SIGNALS.into_iter().filter(|&signal| !signals::is_ignored(signal));
        if let Ok(mut signals) = signal_hook::iterator::Signals::new(wanted) {
            thread::spawn(move || signals.forever().for_each(stopping::take));
        }
    });
}

pub(crate) fn kill_commands() {
    for &leader in lock(&LIVE).iter() {
        let _ = process::kill_process_group(leader, Signal::KILL);
    }
}

/// Cleans up, and ends the harness by `signal`.
pub(crate) fn stop(signal: c_int) {
    clean_up();
    let _ = signal_hook::low_level::emulate_default_handler(signal);
}

extern "C" fn clean_up() {
    stopping::begin_the_end();
    // Never released: nothing may start from here on. A second caller waits here for the first to end the process.
    std::mem::forget(STARTING.write());
    for leader in std::mem::take(&mut *lock(&LIVE)) {
        let _ = process::kill_process_group(leader, Signal::KILL);
        let _ = retry_on_intr(|| process::waitpid(Some(leader), WaitOptions::empty()));
    }
    // A pid namespace ends with its first process, which is in the harness's own group.
    for init in children().into_iter().filter(Process::is_first_of_a_namespace) {
        let _ = process::kill_process(init.id, Signal::KILL);
        let _ = retry_on_intr(|| process::waitid(WaitId::Pid(init.id), WaitIdOptions::EXITED | WaitIdOptions::NOWAIT));
    }
    kill_strays();
    crate::sandbox::restore_permissions();
    scratch::remove_all();
}

/// Each round hands the children of the killed to the harness. The caller keeps commands from starting.
fn kill_strays() {
    loop {
        // Copied first: a command that ends during the search must not be taken for a stray.
        let mut spared = lock(&LIVE).clone();
        spared.extend(lock(&INNOCENT).iter());
        let own_group = Process::read(process::getpid()).and_then(|harness| harness.group);
        let mut strays = children();
        strays.retain(|child| child.group != own_group && child.group.is_some_and(|group| !spared.contains(&group)));
        strays.retain(|stray| !spared.contains(&stray.id) && process::kill_process(stray.id, Signal::KILL).is_ok());
        if strays.is_empty() {
            return;
        }
        for stray in strays {
            let _ = retry_on_intr(|| process::waitpid(Some(stray.id), WaitOptions::empty()));
        }
    }
}

fn children() -> Vec<Process> {
    if process::waitid(WaitId::All, PEEK).is_err() {
        return Vec::new();
    }
    let harness = Some(process::getpid());
    Process::all().filter(|process| process.parent == harness).collect()
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
