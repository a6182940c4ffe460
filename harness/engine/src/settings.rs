//! How cases are run and judged.

use std::num::{NonZeroU32, NonZeroUsize};
use std::time::Duration;

use facit_language::Limits;
use facit_suite::config::Config;
use facit_suite::error::{Error, Result};
use facit_suite::units::{self, MIB};
use facit_suite::{Case, Compare};

/// The stack of a thread that runs cases: what the main thread has in `harness run`, and as much again for the pool.
pub const STACK: usize = 16 * MIB;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// Time and output always have a limit.
    pub limits: Limits,
    /// Whether a flag or the configuration has set the time for a case.
    pub is_time_given: bool,
    pub build_time: Duration,
    /// Bytes that a build may use, unless a case may use more.
    pub build_memory: u64,
    /// Bytes, for a command.
    pub stack: u64,
    pub compare: Compare,
    pub strict_errors: bool,
    /// More tries for a case that fails.
    pub retries: u32,
    /// Whether a runtime is started once, and forked for each case.
    pub warm: bool,
}

impl Default for Settings {
    fn default() -> Self {
        let mut limits = Limits::default();
        limits.time = Some(facit_process::Limits::CASE.time);
        limits.output = Some(facit_process::Limits::CASE.output as usize);
        Self {
            limits,
            is_time_given: false,
            build_time: facit_process::Limits::BUILD.time,
            build_memory: facit_process::Limits::BUILD.memory,
            stack: facit_process::largest_stack(facit_process::Limits::CASE.stack),
            compare: Compare::default(),
            strict_errors: false,
            retries: 0,
            warm: false,
        }
    }
}

impl Settings {
    /// The defaults, with what `config` changes.
    pub fn configured(config: &Config) -> Self {
        let mut settings = Self::default();
        if let Some(Ok(time)) = config.timeout.map(units::seconds) {
            settings.limits.time = Some(time);
            settings.is_time_given = true;
        }
        settings.compare = config.compare.unwrap_or_default();
        settings.strict_errors = config.strict_errors;
        settings.warm = config.warm;
        settings.retries = config.retries.unwrap_or_default();
        let bytes = |mebibytes: NonZeroU32| (mebibytes.get() as usize).saturating_mul(MIB);
        settings.limits.memory = config.max_memory.map_or(settings.limits.memory, bytes);
        settings.limits.output = config.max_output.map(bytes).or(settings.limits.output);
        settings.stack = config.max_stack.map_or(settings.stack, |size| bytes(size) as u64);
        settings
    }

    /// Fails if a limit has been asked for that this system cannot hold a command to.
    pub fn check_for_commands(&self) -> Result<()> {
        if self.limits.memory != Limits::default().memory {
            facit_process::check_memory_limit()?;
        }
        let largest = facit_process::largest_stack(self.stack);
        if largest < self.stack {
            let error = Error::new(format!("a command can have at most {} KiB of stack here", largest / 1024));
            return Err(error.help("lower --max-stack, or start the harness where `ulimit -Hs` is higher"));
        }
        Ok(())
    }

    pub fn limits_of(&self, case: &Case) -> Limits {
        let mut limits = self.limits;
        // Their own runners have no limits, and their commands often compile.
        if case.script.is_some() {
            let build = facit_process::Limits::BUILD;
            limits.time = if self.is_time_given { limits.time } else { Some(build.time) };
            limits.memory =
                if limits.memory == Limits::default().memory { build.memory as usize } else { limits.memory };
        }
        limits.time = case.timeout.or(limits.time);
        limits
    }

    /// Those of `limits` that a command can be held to.
    pub fn for_commands(&self, limits: Limits) -> facit_process::Limits {
        let usual = facit_process::Limits::CASE;
        facit_process::Limits {
            time: limits.time.unwrap_or(usual.time),
            memory: limits.memory as u64,
            output: limits.output.map_or(usual.output, |bytes| bytes as u64),
            stack: self.stack,
        }
    }

    /// A limit that is raised for cases is raised for builds too.
    pub fn build_limits(&self) -> facit_process::Limits {
        let case = self.for_commands(self.limits);
        let build = facit_process::Limits::BUILD;
        facit_process::Limits {
            time: self.build_time,
            memory: case.memory.max(self.build_memory),
            output: case.output.max(build.output),
            stack: self.stack,
        }
    }

    pub fn compare_of(&self, case: &Case) -> facit_reports::Compare {
        let usual = case.exact_means.filter(|_| self.compare == Compare::Exact).unwrap_or(self.compare);
        with_tolerance(case.compare.unwrap_or(usual), case.tolerance)
    }

    pub fn stderr_compare_of(&self, case: &Case) -> facit_reports::Compare {
        with_tolerance(case.stderr_compare.or(case.exact_means).unwrap_or_default(), case.tolerance)
    }

    pub fn retries_of(&self, case: &Case) -> u32 {
        case.retries.unwrap_or(self.retries)
    }
}

fn with_tolerance(compare: Compare, tolerance: f64) -> facit_reports::Compare {
    match compare {
        Compare::Exact => facit_reports::Compare::Exact,
        Compare::Trim => facit_reports::Compare::Trim,
        Compare::Tokens => facit_reports::Compare::Tokens { tolerance },
        Compare::Bytes => facit_reports::Compare::Bytes,
        Compare::LineByLine => facit_reports::Compare::LineByLine,
        Compare::Pattern => facit_reports::Compare::Pattern,
        Compare::Regex => facit_reports::Compare::Regex,
        Compare::Lines => facit_reports::Compare::Lines,
        Compare::Json => facit_reports::Compare::Json { tolerance },
    }
}

/// The threads that read and run cases: by default one for each core.
pub fn thread_pool(jobs: Option<NonZeroUsize>) -> Result<rayon::ThreadPool> {
    let jobs = jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs).stack_size(STACK).build();
    pool.map_err(|cause| Error::new(format!("cannot start {jobs} threads: {cause}")).help("ask for fewer with -j"))
}
