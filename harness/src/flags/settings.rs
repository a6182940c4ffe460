//! The flags that say how cases are run and judged.

use std::num::NonZeroUsize;
use std::time::Duration;

use facit_engine::settings::{self, Settings};
use facit_suite::Compare;
use facit_suite::config::Config;
use facit_suite::error::Result;

use super::limits::LimitArgs;
use super::values::{parse_mebibytes, parse_seconds};

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Running")]
pub(crate) struct SettingsArgs {
    /// How many cases run at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    pub(crate) jobs: Option<NonZeroUsize>,
    /// How output is compared, where a case does not say [default: exact]
    #[arg(long, value_name = "HOW")]
    pub(crate) compare: Option<CompareArg>,
    #[arg(long, help = "Where an error is expected, a command must also print error[KIND] on standard error")]
    pub(crate) strict_errors: bool,
    /// More tries for a case that fails, where it does not say; a late pass is marked as flaky [default: 0]
    #[arg(long, value_name = "N")]
    pub(crate) retries: Option<u32>,
    /// Start Python or Ruby once, and fork it for each case; a failure is confirmed by a cold start
    #[arg(long)]
    pub(crate) warm: bool,
    #[command(flatten)]
    pub(crate) limits: LimitArgs,
    /// Time for a build [default: 300]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, help_heading = "Limits")]
    pub(crate) build_timeout: Option<Duration>,
    /// Stack for a command [default: 8]
    #[arg(long, value_name = "MIB", value_parser = parse_mebibytes, help_heading = "Limits")]
    pub(crate) max_stack: Option<usize>,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub(crate) enum CompareArg {
    /// Every character counts, but CRLF equals LF
    Exact,
    /// Also ignores trailing blanks and final empty lines
    Trim,
    /// Words are equal, and numbers within the case's `tolerance`
    Tokens,
    /// Every byte counts, so CRLF is not LF
    Bytes,
    #[value(help = "A line `...` stands for any lines, and `[..]` for any text in a line")]
    Pattern,
    /// A regular expression for the whole stream
    Regex,
    /// The same lines, in any order
    Lines,
    /// Equal JSON values, with numbers within the case's `tolerance`
    Json,
    /// As `exact`, but the last line need not end in a newline
    LineByLine,
}

impl SettingsArgs {
    pub(crate) fn settings(&self, config: &Config) -> Settings {
        let configured = Settings::configured(config);
        Settings {
            limits: self.limits.applied_to(configured.limits),
            is_time_given: self.limits.timeout.is_some() || configured.is_time_given,
            build_time: self.build_timeout.unwrap_or(configured.build_time),
            build_memory: configured.build_memory,
            stack: self.max_stack.map_or(configured.stack, |bytes| bytes as u64),
            compare: self.compare.map_or(configured.compare, Compare::from),
            strict_errors: self.strict_errors || configured.strict_errors,
            retries: self.retries.unwrap_or(configured.retries),
            warm: self.warm || configured.warm,
        }
    }

    pub(crate) fn pool(&self) -> Result<rayon::ThreadPool> {
        settings::thread_pool(self.jobs)
    }
}

impl From<CompareArg> for Compare {
    fn from(flag: CompareArg) -> Self {
        match flag {
            CompareArg::Exact => Self::Exact,
            CompareArg::Trim => Self::Trim,
            CompareArg::Tokens => Self::Tokens,
            CompareArg::Bytes => Self::Bytes,
            CompareArg::Pattern => Self::Pattern,
            CompareArg::Regex => Self::Regex,
            CompareArg::Lines => Self::Lines,
            CompareArg::Json => Self::Json,
            CompareArg::LineByLine => Self::LineByLine,
        }
    }
}
