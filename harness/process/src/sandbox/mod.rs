//! Confining a command that is not trusted. `docs/sandbox.md` says what that stops, and what it does not.

#[cfg_attr(all(target_os = "linux", feature = "sandbox"), path = "linux/mod.rs")]
#[cfg_attr(not(all(target_os = "linux", feature = "sandbox")), path = "unsupported.rs")]
mod os;

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

pub use os::check;
#[cfg(unix)]
pub(crate) use os::restore_permissions;
pub(crate) use os::{Confinement, Sandbox};

use crate::error::Result;
use crate::{MIB, Scratch};

pub const MAX_PROCESSES: u64 = 256;
pub const MAX_FILE_MIB: u64 = 256;
pub const MAX_DISK_MIB: u64 = 1024;
const WITHOUT_SANDBOX: &str = "for code that you trust, grade with --no-sandbox or test without --sandbox";

/// The means by which a command is confined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Isolation {
    Namespaces,
    Landlock,
    User,
}

impl Isolation {
    /// The strongest first.
    pub const ALL: [Self; 3] = [Self::Namespaces, Self::Landlock, Self::User];

    pub fn name(self) -> &'static str {
        ["namespaces", "landlock", "user"][self as usize]
    }
}

/// An isolation that has been tried here, and works.
#[derive(Clone, Debug)]
pub struct Offer {
    pub isolation: Isolation,
    pub keeps: Vec<&'static str>,
    pub lacks: Vec<&'static str>,
    /// The folders of toolchains that commands may read, besides the system's.
    pub admitted: Vec<PathBuf>,
    /// Folders on the `PATH` that they may not.
    pub left_out: Vec<PathBuf>,
}

/// What a confined command may touch, besides the system's folders, the toolchains, the folder that it runs in and its
/// scratch folder. The `harness` program and all other scratch folders are always hidden.
#[derive(Clone, Debug)]
pub struct Policy {
    /// By default the strongest that works.
    pub isolation: Option<Isolation>,
    /// Files and folders that it may read and run.
    pub read: Vec<PathBuf>,
    /// What it may not read, even inside a folder that it may. These need not exist yet.
    pub hide: Vec<PathBuf>,
    /// How many processes and threads it may have at once.
    pub processes: u64,
    /// Bytes in any one file.
    pub file_size: u64,
    /// Bytes in all that it writes.
    pub disk: u64,
    /// Whether what it writes in its own folder lasts.
    pub is_build: bool,
    /// Whether it may use the machine's network.
    pub has_network: bool,
    /// What a build has left in its private `/tmp` and home, for the cases to find.
    pub leftovers: Arc<OnceLock<Result<Scratch>>>,
}

impl Default for Policy {
    fn default() -> Self {
        Self {
            isolation: None,
            read: Vec::new(),
            hide: Vec::new(),
            processes: MAX_PROCESSES,
            file_size: MAX_FILE_MIB * MIB,
            disk: MAX_DISK_MIB * MIB,
            is_build: false,
            has_network: false,
            leftovers: Arc::default(),
        }
    }
}

impl Policy {
    /// The same for another implementation, which shares nothing with this one's build.
    #[must_use]
    pub fn anew(&self) -> Self {
        Self { leftovers: Arc::default(), ..self.clone() }
    }

    /// Build tools start threads for each core, and write much more than programs do.
    #[must_use]
    pub fn for_build(&self) -> Self {
        let [processes, disk] = [self.processes, self.disk].map(|limit| limit.saturating_mul(4));
        Self { is_build: true, processes, disk, ..self.clone() }
    }

    /// The same with a network.
    #[must_use]
    pub fn with_network(&self) -> Self {
        let mut policy = Self { has_network: true, ..self.clone() };
        // It is often a link into /run.
        policy.read.extend(std::fs::canonicalize("/etc/resolv.conf"));
        policy
    }
}
