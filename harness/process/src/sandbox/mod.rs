//! Confining a command that is not trusted. `docs/sandbox.md` says what that stops, and what it does not.

#[cfg_attr(all(target_os = "linux", feature = "sandbox"), path = "linux/mod.rs")]
#[cfg_attr(not(all(target_os = "linux", feature = "sandbox")), path = "unsupported.rs")]
mod os;

use std::path::PathBuf;

pub use os::check;
pub(crate) use os::{Confinement, Sandbox};

pub const MAX_PROCESSES: u64 = 256;
pub const MAX_FILE_MIB: u64 = 256;
const WITHOUT_SANDBOX: &str =
    "use Linux 6.2 or later; or, for code that you trust, grade with --no-sandbox or test without --sandbox";

/// What a confined command may touch, besides the system's folders, the folder that it runs in and its scratch folder.
/// The `harness` program and all other scratch folders are always hidden.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Policy {
    /// Files and folders that it may read and run.
    pub read: Vec<PathBuf>,
    /// Folders that it may change, and read whole: its own, during a build.
    pub write: Vec<PathBuf>,
    /// What it may not read, even inside a folder that it may. These need not exist yet.
    pub hide: Vec<PathBuf>,
    /// How many processes and threads it may have at once.
    pub processes: u64,
    /// Bytes in any one file.
    pub file_size: u64,
}

impl Default for Policy {
    fn default() -> Self {
        Self {
            read: Vec::new(),
            write: Vec::new(),
            hide: Vec::new(),
            processes: MAX_PROCESSES,
            file_size: MAX_FILE_MIB * crate::MIB,
        }
    }
}
