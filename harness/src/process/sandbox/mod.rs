//! Confining a command that is not trusted. `docs/sandbox.md` says what that stops, and what it does not.

#[cfg_attr(target_os = "linux", path = "linux/mod.rs")]
#[cfg_attr(not(target_os = "linux"), path = "unsupported.rs")]
mod os;

use std::path::PathBuf;

pub(crate) use os::{Cell, Sandbox, check};

const MAX_PROCESSES: u64 = 256;
const MAX_FILE_MIB: u64 = 256;
const WITHOUT_SANDBOX: &str =
    "use Linux 6.2 or later; or, for code that you trust, grade with --no-sandbox or test without --sandbox";

/// What a confined command may touch, besides the system's folders, the folder that it runs in and its scratch folder.
/// The `harness` program and all other scratch folders are always hidden.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Policy {
    /// Files and folders that it may read and run.
    pub(crate) read: Vec<PathBuf>,
    /// Folders that it may change, and read whole: its own, during a build.
    pub(crate) write: Vec<PathBuf>,
    /// What it may not read, even inside a folder that it may. These need not exist yet.
    pub(crate) hide: Vec<PathBuf>,
    /// How many processes and threads it may have at once.
    pub(crate) processes: u64,
    /// Bytes in any one file.
    pub(crate) file_size: u64,
}

/// The flags that adjust the sandbox, for each command that has one.
#[derive(Clone, Debug, clap::Args)]
#[group(id = "sandbox-flags")]
pub(crate) struct Flags {
    /// Let sandboxed commands read and run what is under PATH, such as a toolchain in a home folder (may repeat)
    #[arg(long, value_name = "PATH", value_parser = existing_path)]
    allow_read: Vec<PathBuf>,
    /// Processes and threads that a sandboxed command may have at once
    #[arg(long, value_name = "N", default_value_t = MAX_PROCESSES, value_parser = clap::value_parser!(u64).range(1..))]
    max_processes: u64,
    /// Size of any one file that a sandboxed command writes
    #[arg(long, value_name = "MIB", default_value_t = MAX_FILE_MIB)]
    max_file_size: u64,
}

impl Flags {
    /// Each flag by name, with its value unless that is the default.
    pub(crate) fn given(&self) -> impl Iterator<Item = (&'static str, Option<String>)> {
        let limits =
            [("max-processes", self.max_processes, MAX_PROCESSES), ("max-file-size", self.max_file_size, MAX_FILE_MIB)];
        let limits = limits.map(|(flag, limit, usual)| (flag, (limit != usual).then(|| limit.to_string())));
        self.allow_read.iter().map(|path| ("allow-read", Some(path.to_string_lossy().into_owned()))).chain(limits)
    }

    /// The policy for cases. A build's is the same, with its folder added to `write`.
    pub(crate) fn policy(&self, hide: Vec<PathBuf>) -> Policy {
        let file_size = self.max_file_size.saturating_mul(super::MIB);
        Policy { read: self.allow_read.clone(), write: Vec::new(), hide, processes: self.max_processes, file_size }
    }
}

fn existing_path(text: &str) -> Result<PathBuf, String> {
    std::fs::metadata(text).map(|_| text.into()).map_err(|cause| crate::error::describe(&cause))
}
