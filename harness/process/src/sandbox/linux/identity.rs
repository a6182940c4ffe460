//! Who a command runs as. `RLIMIT_NPROC` counts all of a user's processes, and none of root's, so it bounds one
//! command only if the command is a user of its own.

use std::ffi::c_int;
use std::fs;
use std::num::NonZero;
use std::os::unix::fs::MetadataExt;

use rustix::io::Result;
use rustix::process::{Gid, Pid, Uid, geteuid, getpid};
use rustix::thread::{self, CapabilitiesSecureBits, CapabilitySet, CapabilitySets};

const NOGROUP: u32 = 65_534;

#[derive(Clone, Copy, Debug)]
pub(super) enum Identity {
    /// Root's way: a user id that nobody has, picked from a range by the command's process id.
    Stranger { first: u32, count: u32 },
    /// An ordinary user's way: a user namespace, in which the count starts anew.
    Namespace,
    /// Where namespaces are turned off, all commands share one allowance, on top of what the user has running.
    Shared { running: u64 },
}

impl Identity {
    /// Best first. Each is made only when it is asked for, since counting threads reads all of `/proc`.
    pub(super) fn candidates() -> impl Iterator<Item = Self> {
        let makers: [fn() -> Self; 2] = if geteuid().is_root() {
            [
                || Self::Stranger { first: 2_000_000_000, count: 1 << 22 },
                // A container may have 65,536 user ids and no more.
                || Self::Stranger { first: 61_000, count: 4_000 },
            ]
        } else {
            [|| Self::Namespace, || Self::Shared { running: threads_of_this_user() }]
        };
        makers.into_iter().map(|make| make())
    }

    pub(super) fn clone_flags(self) -> c_int {
        if matches!(self, Self::Namespace) { libc::CLONE_NEWUSER } else { 0 }
    }

    /// The `RLIMIT_NPROC` that allows a command `processes`.
    pub(super) fn process_limit(self, processes: u64) -> u64 {
        let Self::Shared { running } = self else { return processes };
        let cores = std::thread::available_parallelism().map_or(1, NonZero::get);
        running.saturating_add(processes.saturating_mul(cores as u64))
    }

    /// The user and group of the command that `leader` leads, where they are not the harness's.
    pub(super) fn owner(self, leader: Pid) -> Option<(Uid, Gid)> {
        let Self::Stranger { first, count } = self else { return None };
        let user = Uid::from_raw(first + leader.as_raw_pid().cast_unsigned() % count);
        Some((user, Gid::from_raw(NOGROUP)))
    }

    /// Gives up all privilege. Makes system calls only.
    ///
    /// A stranger keeps the power to pass file permissions, which leaves files to Landlock alone: the submission, the
    /// scratch folder and a toolchain in `/root` all belong to root.
    pub(super) fn assume(self) -> Result<()> {
        let Some((user, group)) = self.owner(getpid()) else { return keep_only(CapabilitySet::empty()) };
        thread::set_capabilities_secure_bits(CapabilitiesSecureBits::NO_SETUID_FIXUP)?;
        thread::set_thread_groups(&[])?;
        thread::set_thread_res_gid(group, group, group)?;
        thread::set_thread_res_uid(user, user, user)?;
        keep_only(CapabilitySet::DAC_OVERRIDE)?;
        thread::configure_capability_in_ambient_set(CapabilitySet::DAC_OVERRIDE, true)
    }
}

fn keep_only(kept: CapabilitySet) -> Result<()> {
    thread::set_capabilities(None, CapabilitySets { effective: kept, permitted: kept, inheritable: kept })
}

/// A process's `task` folder has two links more than the process has threads.
fn threads_of_this_user() -> u64 {
    let Ok(processes) = fs::read_dir("/proc") else { return 0 };
    let user = geteuid().as_raw();
    let mut threads = 0;
    for process in processes.flatten() {
        if let Ok(task) = process.path().join("task").metadata()
            && task.uid() == user
        {
            threads += task.nlink().saturating_sub(2);
        }
    }
    threads
}
