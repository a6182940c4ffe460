//! The flags that adjust the sandbox, for each command that has one.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use facit_process::sandbox::{self, Isolation, MAX_DISK_MIB, MAX_FILE_MIB, MAX_PROCESSES, Policy};
use facit_reports::listed;
use facit_suite::error::Result;
use facit_suite::units::MIB;

use super::values::parse_existing_path;

#[derive(Clone, Debug, clap::Args)]
pub(crate) struct SandboxArgs {
    /// How commands are confined [default: the first that works here]
    #[arg(long, value_name = "HOW", value_parser = isolation_parser())]
    pub(crate) isolation: Option<Isolation>,
    /// Let sandboxed commands read and run what is under PATH, such as a library for the course (may repeat)
    #[arg(long, value_name = "PATH", value_parser = parse_existing_path)]
    pub(crate) allow_read: Vec<PathBuf>,
    /// Processes and threads that a sandboxed command may have at once
    #[arg(long, value_name = "N", default_value_t = MAX_PROCESSES, value_parser = clap::value_parser!(u64).range(1..))]
    pub(crate) max_processes: u64,
    /// Size of any one file that a sandboxed command writes
    #[arg(long, value_name = "MIB", default_value_t = MAX_FILE_MIB)]
    pub(crate) max_file_size: u64,
    /// Size of all that a sandboxed command writes [default: 1024, or --max-file-size if that is more]
    #[arg(long, value_name = "MIB")]
    pub(crate) max_disk: Option<u64>,
}

impl SandboxArgs {
    /// The policy for cases.
    pub(crate) fn policy(&self, hide: Vec<PathBuf>) -> Policy {
        Policy {
            isolation: self.isolation,
            read: self.allow_read.clone(),
            hide,
            processes: self.max_processes,
            file_size: self.max_file_size.saturating_mul(MIB as u64),
            disk: self.max_disk.unwrap_or(self.max_file_size.max(MAX_DISK_MIB)).saturating_mul(MIB as u64),
            ..Policy::default()
        }
    }

    /// What a run says of its sandbox: the isolation, and then the toolchains. Fails if there is none.
    pub(crate) fn account(&self) -> Result<Vec<String>> {
        let offer = sandbox::check(self.isolation)?;
        let mut lines = vec![format!("Sandbox: isolation by {}", offer.isolation.name())];
        if !offer.admitted.is_empty() {
            lines.push(format!("Toolchains admitted read-only: {}", names(&offer.admitted).join(", ")));
        }
        if !offer.left_out.is_empty() {
            lines.push(format!(
                "Left off the PATH, unless --allow-read names them: {}",
                listed(&names(&offer.left_out))
            ));
        }
        Ok(lines)
    }
}

pub(crate) fn names(paths: &[PathBuf]) -> Vec<String> {
    paths.iter().map(|path| path.display().to_string()).collect()
}

pub(crate) fn isolation_parser() -> impl TypedValueParser<Value = Isolation> {
    let named = |name: String| Isolation::ALL.into_iter().find(|it| it.name() == name).ok_or("unknown isolation");
    PossibleValuesParser::new(Isolation::ALL.map(Isolation::name)).try_map(named)
}
