//! How cases are run and judged, from the flags and the configuration.

use std::num::NonZeroUsize;
use std::time::Duration;

use facit_language::Limits;

use crate::config::{Compare, Config};
use crate::error::{Error, Result};
use crate::limits::LimitArgs;
use crate::process;
use crate::suite::Case;
use crate::units::{self, MIB};

/// The stack of a thread that runs cases: what the main thread has in `harness run`, and as much again for the pool.
pub(crate) const STACK: usize = 16 * MIB;

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Running")]
pub(crate) struct SettingsArgs {
    /// How many cases run at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    pub(crate) jobs: Option<NonZeroUsize>,
    /// How output is compared, where a case does not say [default: exact]
    #[arg(long, value_name = "HOW")]
    pub(crate) compare: Option<Compare>,
    #[arg(long, help = "Where an error is expected, a command must also print error[KIND] on standard error")]
    pub(crate) strict_errors: bool,
    #[command(flatten)]
    pub(crate) limits: LimitArgs,
    /// Time for a build [default: 300]
    #[arg(long, value_name = "SECONDS", value_parser = units::parse_seconds, help_heading = "Limits")]
    pub(crate) build_timeout: Option<Duration>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    /// Time and output always have a limit.
    pub(crate) limits: Limits,
    pub(crate) build_time: Duration,
    pub(crate) compare: Compare,
    pub(crate) strict_errors: bool,
}

impl SettingsArgs {
    pub(crate) fn settings(&self, config: &Config) -> Settings {
        let mut limits = self.limits.limits();
        let configured = config.timeout.and_then(|number| units::seconds(number).ok());
        limits.time = limits.time.or(configured).or(Some(process::Limits::CASE.time));
        limits.output = limits.output.or(Some(process::Limits::CASE.output as usize));
        Settings {
            limits,
            build_time: self.build_timeout.unwrap_or(process::Limits::BUILD.time),
            compare: self.compare.or(config.compare).unwrap_or_default(),
            strict_errors: self.strict_errors,
        }
    }

    /// The threads that read and run cases.
    pub(crate) fn pool(&self) -> Result<rayon::ThreadPool> {
        let jobs = self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs).stack_size(STACK).build();
        pool.map_err(|cause| Error::new(format!("cannot start {jobs} threads: {cause}")).help("ask for fewer with -j"))
    }
}

impl Default for Settings {
    fn default() -> Self {
        SettingsArgs::default().settings(&Config::default())
    }
}

impl Settings {
    pub(crate) fn limits_of(&self, case: &Case) -> Limits {
        let mut limits = self.limits;
        limits.time = case.timeout.or(limits.time);
        limits
    }

    /// A limit that is raised for cases is raised for builds too.
    pub(crate) fn build_limits(&self) -> process::Limits {
        let (case, build) = (process::Limits::from(self.limits), process::Limits::BUILD);
        process::Limits {
            time: self.build_time,
            memory: case.memory.max(build.memory),
            output: case.output.max(build.output),
        }
    }

    pub(crate) fn compare_of(&self, case: &Case) -> facit_reports::Compare {
        match case.compare.unwrap_or(self.compare) {
            Compare::Exact => facit_reports::Compare::Exact,
            Compare::Trim => facit_reports::Compare::Trim,
            Compare::Tokens => facit_reports::Compare::Tokens { tolerance: case.tolerance },
        }
    }
}

impl From<Limits> for process::Limits {
    fn from(limits: Limits) -> Self {
        let output = limits.output.map_or(Self::CASE.output, |bytes| bytes as u64);
        Self { time: limits.time.unwrap_or(Self::CASE.time), memory: limits.memory as u64, output }
    }
}
