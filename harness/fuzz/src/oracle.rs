//! Whether implementations differ on a program, and in what way.

use std::sync::Arc;

use facit_engine::execute::{Attempt, Ending, Execution, Implementation};
use facit_engine::in_process::guarded;
use facit_engine::judge;
use facit_engine::settings::Settings;
use facit_language::{Diagnostic, ErrorKind, Host, Language, Limits, MemoryHost, Options, Source};
use facit_reports::Status;
use facit_suite::error::Result;
use facit_suite::units::MIB;
use facit_suite::{Case, Content};

use super::render::Text;

/// An engine, and how many of its checkpoints a program may pass. Counting them gives the same verdict on any machine.
#[derive(Clone, Copy)]
struct Engine {
    position: usize,
    checkpoints: u32,
}

const VM: Engine = Engine { position: 0, checkpoints: 500 };
const TREE: Engine = Engine { position: 1, checkpoints: 60 };

/// Holds `vm`, and then each command, against `tree`.
pub struct Oracle {
    language: &'static dyn Language,
    commands: Vec<Implementation>,
    settings: Settings,
}

/// What a built-in engine did.
pub(super) struct Answer {
    pub(super) stdout: String,
    pub(super) error: Option<Diagnostic>,
}

pub(super) struct Difference {
    pub(super) symptom: Symptom,
    /// The program, with what it should have done.
    pub(super) case: Case,
    pub(super) execution: Execution,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Symptom {
    pub(super) implementation: Arc<str>,
    pub(super) fault: Fault,
}

/// The first thing that went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    WrongOutput,
    /// It stopped with an error where the program goes on.
    Stopped,
    /// It went on where the program stops, or named another error.
    MissedError,
    Crash,
    Timeout,
    Limit,
}

impl Oracle {
    pub fn new(language: &'static dyn Language, commands: Vec<Implementation>, settings: Settings) -> Self {
        Self { language, commands, settings }
    }

    pub(super) fn has_commands(&self) -> bool {
        !self.commands.is_empty()
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// What `tree` does, unless the text is no program or outgrows its limits.
    pub(super) fn reference(&self, text: &Text) -> Option<Answer> {
        let answer = self.run(TREE, text);
        (!matches!(answer.kind(), Some(ErrorKind::Syntax | ErrorKind::Limit | ErrorKind::Timeout))).then_some(answer)
    }

    /// The first implementation that does not give `reference`. Fails only if a command cannot be started.
    pub(super) fn compare(&self, text: &Text, reference: Answer) -> Result<Option<Difference>> {
        let answer = self.run(VM, text);
        if reference.kind() == Some(ErrorKind::Crash) {
            return Ok(self.judge_engine(TREE, text, answer, reference));
        }
        if (&answer.stdout, answer.kind()) != (&reference.stdout, reference.kind()) {
            return Ok(self.judge_engine(VM, text, reference, answer));
        }
        if self.has_commands() { self.judge_commands(&self.case(text, reference)) } else { Ok(None) }
    }

    #[cfg(test)]
    pub(super) fn run_reference(&self, text: &Text) -> Answer {
        self.run(TREE, text)
    }

    fn run(&self, engine: Engine, text: &Text) -> Answer {
        let mut options = Options::default();
        options.engine = engine.position;
        options.limits = small_limits();
        let mut host = Metered { host: MemoryHost::new(&text.stdin, options.limits, 0), left: engine.checkpoints };
        let error = guarded(|| self.language.run(&Source::new("program", &text.source), &options, &mut host)).err();
        Answer { stdout: host.host.into_output(), error }
    }

    fn judge_engine(&self, engine: Engine, text: &Text, expected: Answer, actual: Answer) -> Option<Difference> {
        let name = self.language.engines()[engine.position];
        self.judge(name.into(), &self.case(text, expected), actual.into())
    }

    fn judge_commands(&self, case: &Case) -> Result<Option<Difference>> {
        for command in &self.commands {
            let Attempt::Ran(execution) = command.attempt(case, &self.settings)? else { continue };
            if let Some(difference) = self.judge(Arc::clone(&command.name), case, execution) {
                return Ok(Some(difference));
            }
        }
        Ok(None)
    }

    /// By the judge of `harness test`, so that the saved case fails there too.
    fn judge(&self, implementation: Arc<str>, case: &Case, execution: Execution) -> Option<Difference> {
        let fault = match judge::check(case, &execution, &self.settings).err()?.0 {
            Status::Crash => Fault::Crash,
            Status::Timeout => Fault::Timeout,
            Status::Limit => Fault::Limit,
            _ => first_fault(case, &execution),
        };
        Some(Difference { symptom: Symptom { implementation, fault }, case: case.clone(), execution })
    }

    fn case(&self, text: &Text, expected: Answer) -> Case {
        let error = expected.kind().map(|kind| kind.name().to_owned());
        Case {
            lang: self.language.id().into(),
            line: 1,
            source: text.source.clone().into(),
            stdin: Some(text.stdin.clone()).filter(|stdin| !stdin.is_empty()).map(Content::from),
            stdout: Some(expected.stdout.into()),
            stderr_contains: error.as_ref().filter(|_| self.settings.strict_errors).map(|it| format!("error[{it}]")),
            error,
            points: 1.0,
            ..Case::default()
        }
    }
}

/// Far above what a generated program needs, and low enough that a runaway made by shrinking ends at once.
fn small_limits() -> Limits {
    let mut limits = Limits::default();
    limits.memory = 16 * MIB;
    limits.output = Some(MIB / 4);
    limits.depth = 200;
    limits
}

fn first_fault(case: &Case, execution: &Execution) -> Fault {
    let expected = case.stdout.as_ref().and_then(Content::text).unwrap_or_default();
    let actual = String::from_utf8_lossy(&execution.stdout).replace("\r\n", "\n");
    if case.error.is_some() && actual.starts_with(expected) {
        Fault::MissedError
    } else if execution.ending.status() != Some(0) && expected.starts_with(&actual) {
        Fault::Stopped
    } else {
        Fault::WrongOutput
    }
}

impl Symptom {
    /// Whether one fault could cause both. A wrong value may well lead to an error.
    pub(super) fn accounts_for(&self, other: &Self) -> bool {
        let follows = (self.fault, other.fault) == (Fault::WrongOutput, Fault::Stopped);
        self.implementation == other.implementation && (self.fault == other.fault || follows)
    }
}

impl Fault {
    /// As part of a file name.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::WrongOutput => "wrong-output",
            Self::Stopped => "stops-early",
            Self::MissedError => "missed-error",
            Self::Crash => "crash",
            Self::Timeout => "timeout",
            Self::Limit => "limit",
        }
    }
}

impl Answer {
    pub(super) fn kind(&self) -> Option<ErrorKind> {
        self.error.as_ref().map(Diagnostic::kind)
    }
}

impl From<Answer> for Execution {
    fn from(Answer { stdout, error }: Answer) -> Self {
        let stderr = error.as_ref().map(|error| error.to_string().into()).unwrap_or_default();
        Self { stdout: stdout.into(), stderr, ..Self::new(Ending::of_built_in(error)) }
    }
}

/// A host whose clock is the number of checkpoints.
struct Metered<'a> {
    host: MemoryHost<'a>,
    left: u32,
}

impl Host for Metered<'_> {
    fn write(&mut self, text: &str) -> Result<(), Diagnostic> {
        self.host.write(text)
    }

    fn read_line(&mut self) -> Result<Option<String>, Diagnostic> {
        self.host.read_line()
    }

    fn checkpoint(&mut self) -> Result<(), Diagnostic> {
        let out_of_time = || Diagnostic::new(ErrorKind::Timeout, "the program ran for too long");
        self.left = self.left.checked_sub(1).ok_or_else(out_of_time)?;
        Ok(())
    }

    fn random(&mut self) -> u64 {
        self.host.random()
    }
}
