//! The evidence for a result that is not a pass.

use serde::{Deserialize, Serialize};

use super::Excerpt;
use crate::diff::{Compare, Diff};
use crate::text::shorten;

const MESSAGE_CHARACTERS: usize = 1000;

/// Why a case did not pass. Give it whole outputs: it takes the diff from them, and keeps only their starts.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default)]
pub struct Detail {
    /// The cause in one line, or the reason for a skip.
    pub(crate) message: String,
    /// The step at which it ended, if the implementation has several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) step: Option<String>,
    /// The program.
    #[serde(skip_serializing_if = "Excerpt::is_empty")]
    pub(crate) source: Excerpt,
    /// Its input.
    #[serde(skip_serializing_if = "Excerpt::is_empty")]
    pub(crate) stdin: Excerpt,
    /// The output that it was compared with.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) expected: Option<Excerpt>,
    /// The implementation that printed `expected`, where the case itself expects no output.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) expected_from: Option<String>,
    /// What it printed.
    #[serde(skip_serializing_if = "Excerpt::is_empty")]
    pub(crate) stdout: Excerpt,
    /// How `stdout` differs from `expected`, taken before either was cut.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) diff: Option<Diff>,
    /// What it wrote to standard error.
    #[serde(skip_serializing_if = "Excerpt::is_empty")]
    pub(crate) stderr: Excerpt,
    /// What that was compared with.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) expected_stderr: Option<Excerpt>,
    /// How `stderr` differs from `expected_stderr`, taken before either was cut.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) stderr_diff: Option<Diff>,
    /// Its exit status.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) exit: Option<i32>,
    /// The signal that killed it, or on Windows the negative code of an exception.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) signal: Option<i32>,
    /// How it should have ended, unless with success: `error[syntax]`, `exit status 65`, `SIGABRT`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) expected_ending: Option<String>,
    /// Whether it did end in that way.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) ends_as_expected: bool,
    /// Whether all this is of the case's control, and not of its own program.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) is_control: bool,
    /// Where implementations disagree, who gave which answer.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) answers: Vec<Answer>,
    /// The shell command that runs just this case again.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) rerun: Option<String>,
    /// For a long program, the shell command that shortens it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) reduce: Option<String>,
}

impl Detail {
    /// Starts with the cause in one line (`the output differs`), or the reason for a skip.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: shorten(&message.into(), MESSAGE_CHARACTERS).into_owned(), ..Self::default() }
    }

    /// The cause, or the reason for a skip.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Adds the program.
    #[must_use]
    pub fn source(self, source: &str) -> Self {
        self.source_bytes(source.as_bytes())
    }

    /// Adds a program that need not be text.
    #[must_use]
    pub fn source_bytes(self, source: &[u8]) -> Self {
        Self { source: Excerpt::new(source), ..self }
    }

    /// Adds the name of the step at which the case ended.
    #[must_use]
    pub fn step(self, name: impl Into<String>) -> Self {
        Self { step: Some(name.into()), ..self }
    }

    /// Adds the program's input.
    #[must_use]
    pub fn stdin(self, stdin: &[u8]) -> Self {
        Self { stdin: Excerpt::new(stdin), ..self }
    }

    /// Adds what the program printed, where there is nothing to compare it with.
    #[must_use]
    pub fn stdout(self, stdout: &[u8]) -> Self {
        Self { stdout: Excerpt::new(stdout), ..self }
    }

    /// Adds what the program should have printed and what it did, with a diff if they differ under `compare`.
    #[must_use]
    pub fn compared(self, expected: &[u8], actual: &[u8], compare: Compare) -> Self {
        let diff = Diff::new(expected, actual, compare);
        Self { expected: Some(Excerpt::new(expected)), diff, ..self.stdout(actual) }
    }

    /// Says that the expected output is another implementation's, as the case gives none.
    #[must_use]
    pub fn expected_from(self, implementation: impl Into<String>) -> Self {
        Self { expected_from: Some(implementation.into()), ..self }
    }

    /// Adds what the program wrote to standard error.
    #[must_use]
    pub fn stderr(self, stderr: &[u8]) -> Self {
        Self { stderr: Excerpt::new(stderr), ..self }
    }

    /// Adds what it should have written there and what it did, with a diff if they differ under `compare`.
    #[must_use]
    pub fn compared_stderr(self, expected: &[u8], actual: &[u8], compare: Compare) -> Self {
        let stderr_diff = Diff::new(expected, actual, compare);
        Self { expected_stderr: Some(Excerpt::new(expected)), stderr_diff, ..self.stderr(actual) }
    }

    /// Adds the exit status.
    #[must_use]
    pub fn exit(self, status: i32) -> Self {
        Self { exit: Some(status), ..self }
    }

    /// Adds the number of the signal that killed the program.
    #[must_use]
    pub fn signal(self, signal: i32) -> Self {
        Self { signal: Some(signal), ..self }
    }

    /// Adds how the program should have ended, where that is not with success, and whether it did.
    #[must_use]
    pub fn expected_ending(self, ending: impl Into<String>, is_met: bool) -> Self {
        Self { expected_ending: Some(ending.into()), ends_as_expected: is_met, ..self }
    }

    /// Says that the program is the case's control.
    #[must_use]
    pub fn of_control(self) -> Self {
        Self { is_control: true, ..self }
    }

    /// Adds who disagrees with whom: one answer for each group of implementations that agree.
    #[must_use]
    pub fn answers(self, answers: Vec<Answer>) -> Self {
        Self { answers, ..self }
    }

    /// Adds the shell command that runs just this case again.
    #[must_use]
    pub fn rerun(self, command: impl Into<String>) -> Self {
        Self { rerun: Some(command.into()), ..self }
    }

    /// Adds the shell command that shortens the program.
    #[must_use]
    pub fn reduce(self, command: impl Into<String>) -> Self {
        Self { reduce: Some(command.into()), ..self }
    }

    /// How the program ended, if that is known.
    pub(crate) fn ending(&self) -> Option<String> {
        let signal = self.signal.map(|signal| match signal {
            ..0 => format!("exception 0x{signal:08X}"),
            _ => format!("killed by signal {signal}"),
        });
        signal.or_else(|| self.exit.map(|status| format!("exit status {status}")))
    }

    /// The diff of standard output, or else that of standard error.
    pub(crate) fn first_diff(&self) -> Option<&Diff> {
        self.diff.as_ref().or(self.stderr_diff.as_ref())
    }

    /// All that the program did.
    pub(crate) fn evidence(&self) -> impl PartialEq {
        (&self.message, &self.stdout, &self.diff, &self.stderr, &self.step, self.exit, self.signal)
    }
}

/// What a group of implementations agree on, where others answer otherwise.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default)]
pub struct Answer {
    /// Their names.
    pub(crate) implementations: Vec<String>,
    /// What they printed.
    pub(crate) stdout: Excerpt,
    /// How they ended, in words, unless with success.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) ending: Option<String>,
}

impl Answer {
    /// These implementations printed `stdout`; `ending` says how they ended (`error[type]`), unless with success.
    pub fn new(implementations: Vec<String>, stdout: &[u8], ending: Option<String>) -> Self {
        Self { implementations, stdout: Excerpt::new(stdout), ending }
    }
}
