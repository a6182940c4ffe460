//! Running one case on one implementation, built in or external.

mod external;

use std::sync::Arc;
use std::time::{Duration, Instant};

pub use external::{External, last_words};
use facit_language::{Diagnostic, ErrorKind, Language, Limits, Options};
use facit_process::Excess;
use facit_suite::error::Result;
use facit_suite::{Case, Mode};

use crate::in_process;
use crate::settings::Settings;

/// One way to run the programs of one language.
#[derive(Clone)]
pub struct Implementation {
    pub name: Arc<str>,
    pub kind: Kind,
}

#[derive(Clone)]
pub enum Kind {
    BuiltIn { language: &'static dyn Language, engine: usize },
    External { command: Arc<External>, extension: String },
}

/// What came of being asked to run a case.
#[derive(Debug)]
pub enum Attempt {
    Ran(Execution),
    Skipped(String),
}

/// What a program did.
#[derive(Debug)]
pub struct Execution {
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    pub ending: Ending,
    pub duration: Duration,
    /// Advice to show if it counts as failed.
    pub hint: Option<String>,
}

#[derive(Debug)]
pub enum Ending {
    Exited(i32),
    /// A built-in implementation stopped with an error.
    Raised(Diagnostic),
    Signalled(i32),
    TimedOut,
    /// A command was stopped for a limit other than time.
    Exceeded(Excess),
}

impl Implementation {
    /// One for each engine of `language`.
    pub fn all_of(language: &'static dyn Language) -> impl Iterator<Item = Self> {
        let engines = language.engines().iter().enumerate();
        engines.map(move |(engine, &name)| Self { name: name.into(), kind: Kind::BuiltIn { language, engine } })
    }

    /// Fails only if a command cannot be started at all.
    pub fn attempt(&self, case: &Case, settings: &Settings) -> Result<Attempt> {
        if let Some(reason) = &case.skip {
            return Ok(Attempt::Skipped(reason.clone()));
        }
        let limits = settings.limits_of(case);
        match &self.kind {
            Kind::BuiltIn { language, engine } => Ok(run_in_process(*language, *engine, case, limits)),
            Kind::External { .. } if case.mode != Mode::File => Ok(Attempt::Skipped(NOT_FOR_COMMANDS.to_owned())),
            Kind::External { command, extension } => command.run(case, extension, limits).map(Attempt::Ran),
        }
    }
}

const NOT_FOR_COMMANDS: &str = "a command cannot run a case of mode `value` or `session`";

/// Why no command runs `case`, if none does.
pub fn skipped_by_commands(case: &Case) -> Option<String> {
    case.skip.clone().or_else(|| (case.mode != Mode::File).then(|| NOT_FOR_COMMANDS.to_owned()))
}

fn run_in_process(language: &dyn Language, engine: usize, case: &Case, limits: Limits) -> Attempt {
    let mut options = Options::default();
    options.engine = engine;
    options.limits = limits;
    let started = Instant::now();
    in_process::capture(language, case, options).map_or_else(Attempt::Skipped, |captured| {
        let ending = Ending::of_built_in(captured.error);
        let stdout = captured.stdout.into();
        let stderr = captured.stderr.into();
        Attempt::Ran(Execution { stdout, stderr, ending, duration: started.elapsed(), hint: None })
    })
}

impl Ending {
    /// How a built-in implementation ended that stopped with `error`, or without one.
    pub fn of_built_in(error: Option<Diagnostic>) -> Self {
        match error {
            None => Self::Exited(0),
            Some(error) if error.kind() == ErrorKind::Timeout => Self::TimedOut,
            Some(error) => Self::Raised(error),
        }
    }

    /// The exit status, which for a built-in implementation is the one that `harness run` would have.
    pub fn status(&self) -> Option<i32> {
        match self {
            Self::Exited(status) => Some(*status),
            Self::Raised(_) => Some(1),
            Self::Signalled(_) | Self::TimedOut | Self::Exceeded(_) => None,
        }
    }
}
