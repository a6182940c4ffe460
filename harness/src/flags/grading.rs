//! The flags that `grade`, `gradescope` and `kit` share.

use std::num::NonZeroUsize;
use std::time::Duration;

use facit_grade::{Allowance, GradingOptions};
use facit_suite::config::Config;
use facit_suite::error::Result;
use facit_suite::units::MIB;

use super::recipe::RecipeArgs;
use super::sandbox::SandboxArgs;
use super::selection::{SelectionArgs, SuiteArgs};
use super::settings::SettingsArgs;
use super::values::parse_seconds;

/// Unless staff raise its limits, Gradescope allows 600 s and 768 MB, for the harness too.
const GRADESCOPE_TIME: Duration = Duration::from_secs(540);
const GRADESCOPE_MEMORY: usize = 600 * MIB;

/// The flags that bear on a mark.
#[derive(Clone, Debug, clap::Args)]
pub(crate) struct GradingArgs {
    #[command(flatten)]
    pub(crate) suite: SuiteArgs,
    #[command(flatten)]
    pub(crate) selection: SelectionArgs,
    #[arg(
        long,
        value_name = "COMMAND",
        help_heading = "Submissions",
        help = "Run this in each submission's folder, with the program's path in place of {file}, or else last \
                [default: what the submission's own harness.toml says, or else what its files suggest]"
    )]
    pub(crate) cmd: Option<String>,
    /// Run this once in each submission's folder, before its cases
    #[arg(long, value_name = "COMMAND", help_heading = "Submissions")]
    pub(crate) build: Option<String>,
    /// Run this before the build, with a network and a cache of the submission's own
    #[arg(long, value_name = "COMMAND", value_parser = parse_command, help_heading = "Submissions")]
    pub(crate) fetch: Option<String>,
    #[command(flatten, next_help_heading = "Submissions")]
    pub(crate) recipe: RecipeArgs,
    /// Take the commands from this implementation in harness.toml
    #[arg(long = "impl", value_name = "NAME", conflicts_with = "cmd", help_heading = "Submissions")]
    pub(crate) implementation: Option<String>,
    #[command(flatten)]
    pub(crate) settings: SettingsArgs,
    /// Timeouts in a row after which a submission is stopped [default: 10]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub(crate) max_timeouts: Option<NonZeroUsize>,
    /// Time for all that one submission runs; what it has earned by then counts [default: 540 on Gradescope, else none]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, help_heading = "Limits")]
    pub(crate) time_budget: Option<Duration>,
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
    pub(crate) sandbox_flags: SandboxArgs,
}

impl GradingArgs {
    pub(crate) fn allowance(&self) -> Allowance {
        Allowance { mebibytes: self.max_size, files: self.max_files }
    }

    /// The same, with limits that fit Gradescope's container where staff give none.
    pub(crate) fn for_gradescope(&self, config: &Config) -> Self {
        let mut args = self.clone();
        args.time_budget.get_or_insert(GRADESCOPE_TIME);
        if config.max_memory.is_none() && facit_process::check_memory_limit().is_ok() {
            args.settings.limits.max_memory.get_or_insert(GRADESCOPE_MEMORY);
        }
        args
    }

    pub(crate) fn options(&self, config: &Config) -> Result<GradingOptions> {
        Ok(GradingOptions {
            location: self.suite.location(config, &self.selection.langs)?,
            selection: self.selection.selection(),
            max_case_file: self.suite.max_case_file(),
            recipe: self.recipe.recipe(self.cmd.as_ref(), self.build.as_ref()),
            passed_on: self.recipe.passed_on(),
            fetch: self.fetch.clone(),
            implementation: self.implementation.clone(),
            settings: self.settings.settings(config),
            max_timeouts: self.max_timeouts,
            time_budget: self.time_budget,
            allowance: self.allowance(),
            sandbox: (!self.no_sandbox).then(|| self.sandbox_flags.policy(Vec::new())),
        })
    }
}

fn parse_command(text: &str) -> Result<String, String> {
    facit_process::Template::parse(text).map(|_| text.to_owned()).map_err(|error| error.message)
}
