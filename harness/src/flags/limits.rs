//! The flags that limit a program.

use std::time::Duration;

use facit_language::Limits;

use super::values::{parse_mebibytes, parse_seconds};

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Limits")]
pub(crate) struct LimitArgs {
    /// Time for a program [default: 5 for a case, otherwise no limit]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    pub(crate) timeout: Option<Duration>,
    /// Memory for a program or command [default: 1024]
    #[arg(long, value_name = "MIB", value_parser = parse_mebibytes)]
    pub(crate) max_memory: Option<usize>,
    /// Output of a program [default: 8 for a case, otherwise no limit]
    #[arg(long, value_name = "MIB", value_parser = parse_mebibytes)]
    pub(crate) max_output: Option<usize>,
    /// Calls in progress, in a built-in language [default: 100000]
    #[arg(long, value_name = "CALLS")]
    pub(crate) max_depth: Option<usize>,
    /// Nesting in source, in a built-in language [default: 500]
    #[arg(long, value_name = "LEVELS")]
    pub(crate) max_nesting: Option<usize>,
}

impl LimitArgs {
    /// `limits`, with what the flags change.
    pub(crate) fn applied_to(&self, mut limits: Limits) -> Limits {
        limits.time = self.timeout.or(limits.time);
        limits.output = self.max_output.or(limits.output);
        limits.memory = self.max_memory.unwrap_or(limits.memory);
        limits.depth = self.max_depth.unwrap_or(limits.depth);
        limits.nesting = self.max_nesting.unwrap_or(limits.nesting);
        limits
    }
}
