//! What an isolation that works here promises, in words.

use super::kernel::Kernel;
use super::toolchains::Toolchains;
use crate::error::Result;
use crate::sandbox::{Isolation, Offer};

/// Tries the `wanted` isolation, or else each until one works. Fails with the cause for each.
pub fn check(wanted: Option<Isolation>) -> Result<Offer> {
    let kernel = Kernel::get(wanted)?;
    let has_namespaces = kernel.isolation == Isolation::Namespaces;
    let is_landlock = kernel.isolation == Isolation::Landlock;
    let promises = [
        (true, "cases, results and other submissions cannot be read"),
        (kernel.isolation != Isolation::User, "only the system, the toolchains and its own folder can be read"),
        (has_namespaces, "what cannot be read is not there"),
        (true, "there is no network"),
        (has_namespaces, "it has a loopback of its own, which Gradle and .NET need"),
        (has_namespaces, "it has a /tmp and a /dev/shm of its own"),
        (true, "what a case writes is bounded, and gone after it"),
        (kernel.isolation != Isolation::User, "no other file can be written, even one that is open to all"),
        (
            !is_landlock || kernel.listener != 0 || kernel.identity.is_spare(),
            "no other file's mode or times can be changed",
        ),
        (!is_landlock || kernel.landlock > 1, "it can rename a file into another folder"),
        (true, "no other process can be signalled"),
        (!kernel.identity.shares_its_count(), "each command has its own allowance of processes"),
        (has_namespaces, "all its processes end even if the harness is killed"),
    ];
    let those = |are_kept| promises.iter().filter(|it| it.0 == are_kept).map(|it| it.1).collect();
    let Toolchains { folders, left_out, .. } = Toolchains::get();
    Ok(Offer {
        isolation: kernel.isolation,
        keeps: those(true),
        lacks: those(false),
        admitted: folders.iter().cloned().collect(),
        left_out: left_out.clone(),
    })
}
