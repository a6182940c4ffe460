//! The flags that `grade` and `gradescope` share.

use std::num::NonZeroUsize;

use super::intake::Allowance;
use crate::catalog::Catalog;
use crate::config::Config;
use crate::error::Result;
use crate::process::sandbox;
use crate::selection::{Selection, SuiteArgs};
use crate::settings::SettingsArgs;
use crate::suite::{Location, Suite};

/// The flags that bear on a mark.
#[derive(Clone, Debug, clap::Args)]
pub(crate) struct ExamArgs {
    #[command(flatten)]
    pub(crate) suite: SuiteArgs,
    #[command(flatten)]
    pub(crate) selection: Selection,
    #[arg(
        long,
        value_name = "COMMAND",
        help_heading = "Submissions",
        help = "Run this in each submission's folder, with the program's path in place of {file}, or else last \
                [default: what the submission's own harness.toml says]"
    )]
    pub(crate) cmd: Option<String>,
    /// Run this once in each submission's folder, before its cases
    #[arg(long, value_name = "COMMAND", help_heading = "Submissions")]
    pub(crate) build: Option<String>,
    /// Take the command and the build from this implementation in harness.toml
    #[arg(long = "impl", value_name = "NAME", conflicts_with = "cmd", help_heading = "Submissions")]
    pub(crate) implementation: Option<String>,
    #[command(flatten)]
    pub(crate) settings: SettingsArgs,
    /// Timeouts in a row after which a submission is stopped [default: 10]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub(crate) max_timeouts: Option<NonZeroUsize>,
    /// The size of a submission, unpacked
    #[arg(long, value_name = "MIB", default_value_t = 512, help_heading = "Limits")]
    pub(crate) max_size: u64,
    /// The number of files in a submission
    #[arg(long, value_name = "N", default_value_t = 50_000, help_heading = "Limits")]
    pub(crate) max_files: u64,
    /// Let submissions do all that you can do, such as read the suite and change your files
    #[arg(long, help_heading = "Sandbox")]
    pub(crate) no_sandbox: bool,
    /// Confine builds and cases (the default)
    #[arg(long, conflicts_with = "no_sandbox", hide = true)]
    sandbox: bool,
    #[command(flatten, next_help_heading = "Sandbox")]
    pub(crate) sandbox_flags: sandbox::Flags,
}

impl ExamArgs {
    pub(crate) fn allowance(&self) -> Allowance {
        Allowance { mebibytes: self.max_size, files: self.max_files }
    }

    pub(super) fn catalog(&self, config: &Config) -> Catalog {
        config.catalog().open_to(&self.selection.langs)
    }

    /// Every case at `location`, whether selected or not.
    pub(super) fn whole_suite(&self, location: &Location, config: &Config) -> Result<Suite> {
        Suite::load(location, &self.catalog(config), self.suite.max_case_file())
    }
}
