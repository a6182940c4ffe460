//! A command and all that it starts, and how none of them outlives its case or the harness.
//!
//! A command leads a process group, which one signal ends. A process that has left the group is still found: the
//! command adopts orphans while it lives, and the harness adopts them after that. So a child of the harness that is
//! in no live command's group is a stray from a command that is over.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, Once, PoisonError, RwLock};
use std::{fs, io, thread};

use rustix::io::retry_on_intr;
use rustix::process::{self, Pid, Signal, WaitId, WaitIdOptions, WaitOptions};

use super::signals::{self, STOP_SIGNALS};
use super::spawn::Child;
use crate::{Ending, scratch};

const PEEK: WaitIdOptions = WaitIdOptions::EXITED.union(WaitIdOptions::NOHANG).union(WaitIdOptions::NOWAIT);

/// The groups of the commands that are running.
static LIVE: Mutex<Vec<Pid>> = Mutex::new(Vec::new());
/// The groups of the harness and of the children that it had before its first command.
static INNOCENT: Mutex<Vec<Pid>> = Mutex::new(Vec::new());
/// Shared while a command is started but not yet in `LIVE`, when it would look like a stray.
static STARTING: RwLock<()> = RwLock::new(());
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub(super) struct ProcessTree {
    leader: Pid,
    ended: bool,
}

impl ProcessTree {
    pub(super) fn found(start: impl FnOnce() -> io::Result<Child>) -> io::Result<(Self, Child)> {
        clean_up_at_the_end();
        let _starting = STARTING.read().unwrap_or_else(PoisonError::into_inner);
        let child = start()?;
        lock(&LIVE).push(child.pid);
        Ok((Self { leader: child.pid, ended: false }, child))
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

    /// Kills whatever is left, and says how the leader ended. Looking for strays reads all of `/proc`, so it is done
    /// only on suspicion, and once more when the harness ends.
    pub(super) fn end(&mut self, suspect_strays: bool) -> io::Result<Ending> {
        self.ended = true;
        self.signal(Signal::KILL);
        let _ = process::kill_process(self.leader, Signal::KILL);
        let waited = retry_on_intr(|| process::waitpid(Some(self.leader), WaitOptions::empty()));
        let had_children = self.reap_group();
        lock(&LIVE).retain(|&leader| leader != self.leader);
        if suspect_strays || had_children {
            let _no_starts = STARTING.write().unwrap_or_else(PoisonError::into_inner);
            kill_strays();
        }
        pause_if_interrupted();
        let (_, status) = waited?.ok_or(io::ErrorKind::NotFound)?;
        let signalled = Ending::Signalled(status.terminating_signal().unwrap_or_default());
        Ok(status.exit_status().map_or(signalled, Ending::Exited))
    }

    /// `RLIMIT_DATA` binds each process alone, and does not count shared memory.
    pub(super) fn holds_more_than(&self, bytes: u64) -> bool {
        let members: Vec<_> = processes().filter(|process| process.group == Some(self.leader)).collect();
        let total = |file, fields| members.iter().map(|member| bytes_in(member.id, file, fields)).sum::<u64>();
        // The first sum is quick, but counts a page once for each process that shares it.
        total("status", ["RssAnon:", "RssShmem:"]) > bytes && {
            let shares = total("smaps_rollup", ["Pss_Anon:", "Pss_Shmem:"]);
            shares == 0 || shares > bytes
        }
    }

    fn reap_group(&self) -> bool {
        let reap = || retry_on_intr(|| process::waitid(WaitId::Pgid(Some(self.leader)), WaitIdOptions::EXITED));
        std::iter::from_fn(|| reap().ok()).count() > 0
    }
}

impl Drop for ProcessTree {
    fn drop(&mut self) {
        if !self.ended {
            let _ = self.end(true);
        }
    }
}

/// Never returns once Ctrl-C is ending the harness. Call it before recording a failure that the clean-up could have
/// caused, such as a scratch folder that is gone.
pub fn pause_if_interrupted() {
    while INTERRUPTED.load(Ordering::SeqCst) {
        thread::park();
    }
}

/// Arranges that commands and scratch folders go when the harness exits or is told to stop.
pub(crate) fn clean_up_at_the_end() {
    static ARRANGED: Once = Once::new();
    ARRANGED.call_once(|| {
        *lock(&INNOCENT) = children().iter().filter_map(|child| child.group).collect();
        signals::keep_statuses();
        let _ = process::set_child_subreaper(Some(Pid::INIT));
        signals::at_exit(clean_up);
        let wanted = STOP_SIGNALS.into_iter().filter(|&signal| !signals::is_ignored(signal));
        if let Ok(mut signals) = signal_hook::iterator::Signals::new(wanted) {
            thread::spawn(move || signals.forever().for_each(stop));
        }
    });
}

fn stop(signal: c_int) {
    clean_up();
    let _ = signal_hook::low_level::emulate_default_handler(signal);
}

extern "C" fn clean_up() {
    INTERRUPTED.store(true, Ordering::SeqCst);
    // Never released: nothing may start from here on. A second caller waits here for the first to end the process.
    std::mem::forget(STARTING.write());
    for leader in std::mem::take(&mut *lock(&LIVE)) {
        let _ = process::kill_process_group(leader, Signal::KILL);
        let _ = retry_on_intr(|| process::waitpid(Some(leader), WaitOptions::empty()));
    }
    kill_strays();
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

struct Process {
    id: Pid,
    parent: Option<Pid>,
    group: Option<Pid>,
}

impl Process {
    fn read(id: Pid) -> Option<Self> {
        let stat = fs::read(format!("/proc/{id}/stat")).ok()?;
        // The name before these fields may hold anything.
        let fields = str::from_utf8(stat.rsplit(|&byte| byte == b')').next()?).ok()?;
        let mut ids = fields.split_whitespace().skip(1).map(parse_id);
        Some(Self { id, parent: ids.next()?, group: ids.next()? })
    }
}

fn children() -> Vec<Process> {
    if process::waitid(WaitId::All, PEEK).is_err() {
        return Vec::new();
    }
    let harness = Some(process::getpid());
    processes().filter(|process| process.parent == harness).collect()
}

fn processes() -> impl Iterator<Item = Process> {
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    entries.filter_map(|entry| Process::read(parse_id(entry.file_name().to_str()?)?))
}

fn parse_id(text: &str) -> Option<Pid> {
    Pid::from_raw(text.parse::<i32>().ok()?.max(0))
}

/// The sum of two `NAME: N kB` lines in a file that describes a process.
fn bytes_in(id: Pid, file: &str, fields: [&str; 2]) -> u64 {
    let text = fs::read(format!("/proc/{id}/{file}")).unwrap_or_default();
    let kibibytes = |line: &str| {
        let value = fields.iter().find_map(|field| line.strip_prefix(field))?;
        value.split_whitespace().next()?.parse::<u64>().ok()
    };
    String::from_utf8_lossy(&text).lines().filter_map(kibibytes).sum::<u64>() * 1024
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
