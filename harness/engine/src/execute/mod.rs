//! Running one case on one implementation, built in or external.

mod external;
pub(crate) mod normalize;
mod pipeline;
mod placement;
mod script;
mod warming;

use std::sync::Arc;
use std::time::{Duration, Instant};

pub use external::{External, last_words};
use facit_language::{Diagnostic, ErrorKind, Language, Limits, Options};
use facit_process::{Excess, Finished, Start, Usage, Variables};
use facit_suite::error::Result;
use facit_suite::{Case, Mode, RUN};
pub use pipeline::{Pipeline, lacks_mode, unfit_for_commands};
pub use placement::Placement;

use crate::in_process;
use crate::judge::{Judged, judge_with_control};
use crate::settings::Settings;

/// One way to run the programs of one language.
#[derive(Clone)]
pub struct Implementation {
    pub name: Arc<str>,
    pub kind: Kind,
}

#[derive(Clone)]
pub enum Kind {
    BuiltIn {
        language: &'static dyn Language,
        engine: usize,
    },
    External {
        command: Arc<External>,
        extension: String,
    },
    /// Whatever command the case brings, with these variables.
    Script(Variables),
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
    /// What each of the files held that its script was to write, if it did.
    pub products: Vec<Option<Vec<u8>>>,
    pub ending: Ending,
    pub duration: Duration,
    /// Of a command, where the system tells.
    pub usage: Option<Usage>,
    /// Advice to show if it counts as failed.
    pub hint: Option<String>,
    /// The step that all this is of, if the implementation has several.
    pub step: Option<Reached>,
    /// Whether it ran out of time for want of a processor.
    pub was_starved: bool,
}

/// The last step that was run.
#[derive(Debug)]
pub struct Reached {
    pub name: Arc<str>,
    /// Whether the case was meant to go further.
    pub is_early: bool,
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
    /// A step could not be started, for this reason.
    NotStarted(String),
}

impl Implementation {
    /// One for each engine of `language`.
    pub fn all_of(language: &'static dyn Language) -> impl Iterator<Item = Self> {
        let engines = language.engines().iter().enumerate();
        engines.map(move |(engine, &name)| Self { name: name.into(), kind: Kind::BuiltIn { language, engine } })
    }

    pub fn is_command(&self) -> bool {
        matches!(self.kind, Kind::External { .. })
    }

    /// Runs `case`, and its control, and judges them. Fails only if a command cannot be started at all.
    pub fn judged(&self, case: &Case, settings: &Settings) -> Result<Judged> {
        let judge =
            |start| judge_with_control(case, Arc::clone(&self.name), |it| self.run(it, settings, start), settings);
        match &self.kind {
            Kind::External { command, .. } if settings.warm => command.pipeline()?.judged(case, settings, judge),
            _ => judge(Start::Cold),
        }
    }

    /// Fails only if a command cannot be started at all.
    pub fn attempt(&self, case: &Case, settings: &Settings) -> Result<Attempt> {
        self.run(case, settings, Start::Cold)
    }

    fn run(&self, case: &Case, settings: &Settings, start: Start) -> Result<Attempt> {
        if let Some(reason) = case.skipped_on(&self.name) {
            return Ok(Attempt::Skipped(reason.clone()));
        }
        let limits = settings.limits_of(case);
        match &self.kind {
            Kind::BuiltIn { language, engine } => Ok(run_in_process(*language, *engine, case, limits)),
            Kind::External { command, extension } => {
                Ok(command.pipeline()?.attempt(case, extension, &settings.for_commands(limits), start)?)
            }
            Kind::Script(variables) => match &case.script {
                Some(own) => script::run(own, case, variables, &settings.for_commands(limits)).map(Attempt::Ran),
                None => Ok(Attempt::Skipped("it brings no command".to_owned())),
            },
        }
    }
}

fn run_in_process(language: &dyn Language, engine: usize, case: &Case, limits: Limits) -> Attempt {
    if let Some(reason) = unfit_for_built_ins(case) {
        return Attempt::Skipped(reason);
    }
    let mut options = Options::default();
    options.engine = engine;
    options.limits = limits;
    let started = Instant::now();
    in_process::capture(language, case, options).map_or_else(Attempt::Skipped, |captured| {
        Attempt::Ran(Execution {
            stdout: captured.stdout.into(),
            stderr: captured.stderr.into(),
            duration: started.elapsed(),
            was_starved: captured.was_starved,
            ..Execution::new(Ending::of_built_in(captured.error))
        })
    })
}

fn unfit_for_built_ins(case: &Case) -> Option<String> {
    let keys = [
        (matches!(case.mode, Mode::Other(_)), "this `mode`"),
        (case.step.as_ref().is_some_and(|step| step != RUN), "this `step`"),
        (case.signal.is_some(), "a `signal`"),
        (!case.args.is_empty(), "`args`"),
        (!case.env.is_empty(), "`env`"),
        (!case.files.is_empty(), "`files`"),
    ];
    let (_, key) = keys.into_iter().find(|(is_given, _)| *is_given)?;
    Some(format!("only a command can run a case with {key}"))
}

impl Execution {
    /// One that printed nothing and took no time.
    pub fn new(ending: Ending) -> Self {
        Self {
            stdout: Vec::new(),
            stderr: Vec::new(),
            products: Vec::new(),
            ending,
            duration: Duration::ZERO,
            usage: None,
            hint: None,
            step: None,
            was_starved: false,
        }
    }

    /// Whether it stopped at a step before the case's own.
    pub fn is_early(&self) -> bool {
        self.step.as_ref().is_some_and(|step| step.is_early)
    }

    /// What to call it in a message.
    pub(crate) fn subject(&self) -> String {
        match &self.step {
            Some(step) if *step.name != *RUN => format!("the step `{}`", step.name),
            _ => "the program".to_owned(),
        }
    }
}

impl From<Finished> for Execution {
    fn from(Finished { ending, stdout, stderr, duration, usage, hint, was_starved }: Finished) -> Self {
        let ending = match ending {
            facit_process::Ending::Exited(status) => Ending::Exited(status),
            facit_process::Ending::Signalled(signal) => Ending::Signalled(signal),
            facit_process::Ending::TimedOut(_) => Ending::TimedOut,
            facit_process::Ending::Exceeded(excess) => Ending::Exceeded(excess),
        };
        Self { stdout, stderr, duration, usage, hint, was_starved, ..Self::new(ending) }
    }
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
            Self::Signalled(_) | Self::TimedOut | Self::Exceeded(_) | Self::NotStarted(_) => None,
        }
    }
}
