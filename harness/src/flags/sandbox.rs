//! The flags that adjust the sandbox, for each command that has one.

use std::path::PathBuf;

use facit_process::sandbox::{MAX_FILE_MIB, MAX_PROCESSES, Policy};
use facit_suite::units::MIB;

use super::values::parse_existing_path;

#[derive(Clone, Debug, clap::Args)]
pub(crate) struct SandboxArgs {
    /// Let sandboxed commands read and run what is under PATH, such as a toolchain in a home folder (may repeat)
    #[arg(long, value_name = "PATH", value_parser = parse_existing_path)]
    pub(crate) allow_read: Vec<PathBuf>,
    /// Processes and threads that a sandboxed command may have at once
    #[arg(long, value_name = "N", default_value_t = MAX_PROCESSES, value_parser = clap::value_parser!(u64).range(1..))]
    pub(crate) max_processes: u64,
    /// Size of any one file that a sandboxed command writes
    #[arg(long, value_name = "MIB", default_value_t = MAX_FILE_MIB)]
    pub(crate) max_file_size: u64,
}

impl SandboxArgs {
    /// The policy for cases. A build's is the same, with its folder added to `write`.
    pub(crate) fn policy(&self, hide: Vec<PathBuf>) -> Policy {
        Policy {
            read: self.allow_read.clone(),
            hide,
            processes: self.max_processes,
            file_size: self.max_file_size.saturating_mul(MIB as u64),
            ..Policy::default()
        }
    }
}
