//! The ways in which an implementation can differ from what is right.

use std::sync::Arc;

use facit_engine::execute::Execution;
use facit_engine::judge;
use facit_engine::settings::Settings;
use facit_reports::Status;
use facit_suite::{Case, Content};

/// What came of trying one program.
pub(super) enum Verdict {
    Same,
    /// It has no right answer to compare with.
    LeftOut,
    Differs(Box<Difference>),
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
    /// Its status and the gist of its message, where those are needed to tell two faults apart.
    pub(super) way_of_ending: String,
}

/// The first thing that went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    WrongOutput,
    /// It stopped with an error where the program goes on.
    Stopped,
    /// It went on where the program stops, or named another error.
    MissedError,
    /// It stopped where the program does, with another exit status.
    WrongStatus,
    Crash,
    Timeout,
    Limit,
}

impl Difference {
    /// By the judge of `harness test`, so that the saved case fails there too.
    pub(super) fn of(implementation: Arc<str>, case: &Case, execution: Execution, settings: &Settings) -> Option<Self> {
        let fault = match judge::check(case, &execution, settings).err()?.0 {
            Status::Crash => Fault::Crash,
            Status::Timeout => Fault::Timeout,
            Status::Limit => Fault::Limit,
            _ => first_fault(case, &execution),
        };
        let symptom = Symptom { implementation, fault, way_of_ending: String::new() };
        Some(Self { symptom, case: case.clone(), execution })
    }
}

fn first_fault(case: &Case, execution: &Execution) -> Fault {
    let expected = case.stdout.as_ref().and_then(Content::text).unwrap_or_default().replace("\r\n", "\n");
    let actual = String::from_utf8_lossy(&execution.stdout).replace("\r\n", "\n");
    let has_failed = execution.ending.status() != Some(0);
    if case.exit.is_some() && has_failed && actual == expected {
        Fault::WrongStatus
    } else if (case.error.is_some() || case.exit.is_some()) && actual.starts_with(&expected) {
        Fault::MissedError
    } else if has_failed && expected.starts_with(&actual) {
        Fault::Stopped
    } else {
        Fault::WrongOutput
    }
}

impl Symptom {
    /// Whether one fault could cause both. A wrong value may well lead to an error.
    pub(super) fn accounts_for(&self, other: &Self) -> bool {
        let follows = (self.fault, other.fault) == (Fault::WrongOutput, Fault::Stopped);
        self == other || (self.implementation == other.implementation && follows)
    }
}

impl Fault {
    /// As part of a file name.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::WrongOutput => "wrong-output",
            Self::Stopped => "stops-early",
            Self::MissedError => "missed-error",
            Self::WrongStatus => "wrong-status",
            Self::Crash => "crash",
            Self::Timeout => "timeout",
            Self::Limit => "limit",
        }
    }

    /// Whether the implementation stopped, and may have said why.
    pub(super) fn has_a_message(self) -> bool {
        matches!(self, Self::Stopped | Self::WrongStatus | Self::Crash)
    }

    /// Whether it shows before the place at which the program should end.
    pub(super) fn precedes_the_end(self) -> bool {
        !matches!(self, Self::MissedError | Self::WrongStatus)
    }
}
