//! Keeping an eye on how much memory and disk a command uses. What it only reserves does not count.

use std::time::{Duration, Instant};

use super::procfs::Process;
use super::tree::ProcessTree;
use crate::sandbox::Confinement;
use crate::{Excess, Launch};

/// Bytes in a second: about as fast as a few threads can fill memory.
const FILLING: f64 = 8e9;
const SOONEST: Duration = Duration::from_millis(5);
const LATEST: Duration = Duration::from_millis(100);

pub(super) struct Scales<'a> {
    launch: &'a Launch<'a>,
    /// When it is next to be weighed, from its start.
    pub(super) due: Duration,
    disk_due: Duration,
}

impl<'a> Scales<'a> {
    pub(super) fn new(launch: &'a Launch<'a>) -> Self {
        Self { launch, due: time_to_fill(launch.limits.memory), disk_due: Duration::ZERO }
    }

    pub(super) fn weigh(&mut self, tree: &ProcessTree, now: Duration) -> Option<Excess> {
        let started = Instant::now();
        let limit = self.launch.limits.memory;
        let members = tree.members();
        let Some(room) = limit.checked_sub(memory_of(&members, limit)) else { return Some(Excess::Memory(limit)) };
        self.due = now + time_to_fill(room).max(started.elapsed() * 2);
        let confinement = self.launch.confinement.filter(|_| now >= self.disk_due)?;
        let excess = confinement.excess_on_disk(&Vec::from_iter(members.iter().map(|member| member.id)));
        // A large build takes long to add up.
        self.disk_due = now + started.elapsed() * 10;
        excess
    }

    /// Once it is over, so that being quick makes no difference. `peak` is that of its largest process.
    pub(super) fn weigh_at_the_end(&self, peak: u64, duration: Duration) -> Option<Excess> {
        let limit = self.launch.limits.memory;
        let had_time = |it: &&Confinement| duration.as_secs_f64() * FILLING > it.disk_limit() as f64;
        let on_disk = || self.launch.confinement.filter(had_time)?.excess_on_disk(&[]);
        (peak > limit).then_some(Excess::Memory(limit)).or_else(on_disk)
    }
}

fn time_to_fill(bytes: u64) -> Duration {
    Duration::from_secs_f64(bytes as f64 / FILLING).clamp(SOONEST, LATEST)
}

/// The first sum is quick, but counts a page once for each process that shares it, so it stands only below `limit`.
fn memory_of(members: &[Process], limit: u64) -> u64 {
    let total = |file, fields| members.iter().map(|member| member.bytes_in(file, fields)).sum::<u64>();
    let quick = || total("status", ["RssAnon:", "RssShmem:"]);
    match quick() {
        bytes if bytes <= limit => bytes,
        _ => {
            Some(total("smaps_rollup", ["Pss_Anon:", "Pss_Shmem:"])).filter(|&shares| shares > 0).unwrap_or_else(quick)
        }
    }
}
