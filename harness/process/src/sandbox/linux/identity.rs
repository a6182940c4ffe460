//! Who a command runs as. `RLIMIT_NPROC` counts all of a user's processes, and none of root's, so it bounds one
//! command only if the command is a user of its own.

use std::collections::BTreeSet;
use std::num::NonZero;
use std::os::unix::fs::MetadataExt;
use std::sync::{Mutex, PoisonError};
use std::{fs, io};

use rustix::io::Result;
use rustix::process::{Gid, Uid, geteuid};
use rustix::thread::{self, CapabilitiesSecureBits, CapabilitySet, CapabilitySets};

use crate::sandbox::Isolation;

pub(super) const NOGROUP: u32 = 65_534;
/// Ids that nobody has: the first, and how many. A container may have 65,536 ids and no more.
const SPARE_RANGES: [(u32, u32); 2] = [(2_000_000_000, 1 << 27), (61_000, 4_000)];

static LENT: Mutex<BTreeSet<u32>> = Mutex::new(BTreeSet::new());

#[derive(Clone, Copy, Debug)]
pub(super) struct Identity {
    /// Root's way: an id from this range.
    spare: Option<(u32, u32)>,
    /// An ordinary user's way: a user namespace, in which the count starts anew from Linux 5.14.
    pub(super) has_namespace: bool,
    /// Otherwise all commands share one allowance, on top of this many threads that the user has running.
    running: Option<u64>,
}

/// A spare id, which no other command of this run has.
#[derive(Debug)]
pub(super) struct Lease(pub(super) u32);

impl Identity {
    /// Best first.
    pub(super) fn candidates(isolation: Isolation) -> Vec<Self> {
        let mut all = Vec::new();
        let needs_namespace = isolation == Isolation::Namespaces;
        // Root needs a user namespace only where it may not mount.
        for has_namespace in [false, true].into_iter().filter(|&it| geteuid().is_root() && (needs_namespace || !it)) {
            all.extend(SPARE_RANGES.map(|range| Self { spare: Some(range), has_namespace, running: None }));
        }
        if isolation != Isolation::User && !is_real_root() {
            all.push(Self { spare: None, has_namespace: true, running: None });
            all.push(Self { spare: None, has_namespace: needs_namespace, running: Some(threads_of_this_user()) });
        }
        all
    }

    pub(super) fn is_spare(self) -> bool {
        self.spare.is_some()
    }

    pub(super) fn shares_its_count(self) -> bool {
        self.running.is_some()
    }

    /// The `RLIMIT_NPROC` that allows a command `processes`.
    pub(super) fn process_limit(self, processes: u64) -> u64 {
        let Some(running) = self.running else { return processes };
        let cores = std::thread::available_parallelism().map_or(1, NonZero::get) as u64;
        // The harness has some helpers for each command.
        running.saturating_add(processes.saturating_add(4).saturating_mul(cores))
    }

    /// `None` if commands are the harness's own user.
    pub(super) fn lease(self) -> io::Result<Option<Lease>> {
        let Some((first, count)) = self.spare else { return Ok(None) };
        // Two runs at once start far apart.
        let start = std::process::id().wrapping_mul(257) % count;
        let mut lent = LENT.lock().unwrap_or_else(PoisonError::into_inner);
        let free = (0..count).map(|step| first + (start + step) % count).find(|&id| lent.insert(id));
        free.map(|id| Some(Lease(id))).ok_or_else(|| io::Error::other("every spare user id is in use; lower -j"))
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        LENT.lock().unwrap_or_else(PoisonError::into_inner).remove(&self.0);
    }
}

/// Gives up all privilege, or becomes a spare user who has only the `kept`. Makes system calls only.
pub(super) fn assume(spare: Option<(Uid, Gid)>, kept: CapabilitySet) -> Result<()> {
    let Some((user, group)) = spare else { return keep_only(CapabilitySet::empty()) };
    if !kept.is_empty() {
        thread::set_capabilities_secure_bits(CapabilitiesSecureBits::NO_SETUID_FIXUP)?;
    }
    thread::set_thread_groups(&[])?;
    thread::set_thread_res_gid(group, group, group)?;
    thread::set_thread_res_uid(user, user, user)?;
    keep_only(kept)?;
    kept.iter().try_for_each(|one| thread::configure_capability_in_ambient_set(one, true))
}

fn keep_only(kept: CapabilitySet) -> Result<()> {
    thread::set_capabilities(None, CapabilitySets { effective: kept, permitted: kept, inheritable: kept })
}

/// Not one who only seems so, in a user namespace.
fn is_real_root() -> bool {
    let map = fs::read_to_string("/proc/self/uid_map").unwrap_or_default();
    geteuid().is_root() && map.split_whitespace().nth(1).is_none_or(|outside| outside == "0")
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
