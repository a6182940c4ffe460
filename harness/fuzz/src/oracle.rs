//! Whether implementations differ from the built-in engines on a generated program.

use std::sync::Arc;

use facit_engine::execute::{Attempt, Ending, Execution, Implementation};
use facit_engine::in_process::guarded;
use facit_engine::settings::Settings;
use facit_language::{Diagnostic, ErrorKind, Host, Language, Limits, MemoryHost, Options, Source};
use facit_suite::error::Result;
use facit_suite::units::MIB;
use facit_suite::{Case, Content};

use super::difference::Difference;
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

impl Oracle {
    pub fn new(language: &'static dyn Language, commands: Vec<Implementation>, settings: Settings) -> Self {
        Self { language, commands, settings }
    }

    pub(super) fn has_commands(&self) -> bool {
        !self.commands.is_empty()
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
        let mut host = Metered::new(&text.stdin, options.limits, engine.checkpoints);
        let error = guarded(|| self.language.run(&Source::new("program", &text.source), &options, &mut host)).err();
        Answer { stdout: host.host.into_output(), error }
    }

    fn judge_engine(&self, engine: Engine, text: &Text, expected: Answer, actual: Answer) -> Option<Difference> {
        let name = self.language.engines()[engine.position];
        Difference::of(name.into(), &self.case(text, expected), actual.into(), &self.settings)
    }

    fn judge_commands(&self, case: &Case) -> Result<Option<Difference>> {
        for command in &self.commands {
            let Attempt::Ran(execution) = command.attempt(case, &self.settings)? else { continue };
            if let Some(difference) = Difference::of(Arc::clone(&command.name), case, execution, &self.settings) {
                return Ok(Some(difference));
            }
        }
        Ok(None)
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

/// A built-in engine has a fixed seed under the harness, so two runs of such a program would not give it away.
pub(super) fn draws_random_numbers(language: &dyn Language, program: &Case, limits: Limits) -> bool {
    let mut options = Options::default();
    options.limits = limits;
    let stdin = String::from_utf8_lossy(program.stdin_bytes());
    let mut host = Metered::new(&stdin, limits, VM.checkpoints);
    let source = Source::new("program", program.source.text().unwrap_or_default());
    let _ = guarded(|| language.run(&source, &options, &mut host));
    host.has_drawn
}

/// A host whose clock is the number of checkpoints.
struct Metered<'a> {
    host: MemoryHost<'a>,
    left: u32,
    has_drawn: bool,
}

impl<'a> Metered<'a> {
    fn new(stdin: &'a str, limits: Limits, checkpoints: u32) -> Self {
        Self { host: MemoryHost::new(stdin, limits, 0), left: checkpoints, has_drawn: false }
    }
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
        self.has_drawn = true;
        self.host.random()
    }
}
