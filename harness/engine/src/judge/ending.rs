//! Whether a program ended as its case expects.

use facit_language::ErrorKind;
use facit_process::signal;
use facit_reports::Status;
use facit_suite::Case;

use super::Verdict;
use super::streams::holds;
use crate::execute::{Ending, Execution};
use crate::settings::Settings;

/// Fails for an ending that is no answer of the program's, and so can never be expected by mere failure or be blessed.
pub(crate) fn ran_to_its_end(case: &Case, execution: &Execution, settings: &Settings) -> Verdict {
    let subject = || execution.subject();
    let is_own_step = !execution.is_early();
    let expects_limit = case.error.as_deref() == Some(ErrorKind::Limit.name());
    match &execution.ending {
        Ending::Exited(status) if is_own_step && case.exit.as_ref().is_some_and(|exit| exit.names(*status)) => Ok(()),
        ending if is_own_step && case.signal.is_some() && signal_of(ending) == case.signal => Ok(()),
        Ending::TimedOut => Err((Status::Timeout, format!("{} {}", subject(), out_of_time(case, settings)))),
        Ending::NotStarted(cause) => Err((Status::Fail, cause.clone())),
        ending if signal_of(ending).is_some() => Err((Status::Crash, format!("{} {}", subject(), in_words(ending)))),
        Ending::Exited(status @ (126 | 127)) => {
            let meaning = if *status == 126 { "cannot be executed" } else { "was not found" };
            Err((
                Status::Fail,
                format!("{} exited with status {status}, which means that a command {meaning}", subject()),
            ))
        }
        Ending::Raised(error) if error.kind() == ErrorKind::Crash => Err((Status::Crash, error.message().to_owned())),
        Ending::Raised(error) if error.kind() == ErrorKind::Limit && !expects_limit => {
            Err((Status::Limit, error.message().to_owned()))
        }
        Ending::Exceeded(excess) if !expects_limit => Err((Status::Limit, format!("{} {excess}", subject()))),
        _ if is_own_step || may_end_at_any_step(case) => Ok(()),
        ending => Err((Status::Fail, format!("{} {}, so the program was not run", subject(), in_words(ending)))),
    }
}

/// A compiler's refusal is an error, but never the program's own status.
fn may_end_at_any_step(case: &Case) -> bool {
    case.error.is_some() && case.step.is_none() && case.exit.is_none()
}

/// The signal that killed it, or that a wrapper says killed what it had started.
pub(super) fn signal_of(ending: &Ending) -> Option<i32> {
    match ending {
        Ending::Signalled(signal) => Some(signal::as_on_unix(*signal)),
        Ending::Exited(status) => signal::reported_by(*status),
        _ => None,
    }
}

fn out_of_time(case: &Case, settings: &Settings) -> String {
    let seconds = settings.limits_of(case).time.unwrap_or_default().as_secs_f64();
    let remedy = if case.timeout.is_some() { "the case's `timeout`" } else { "--timeout" };
    format!("ran for more than {seconds} s; {remedy} raises the limit")
}

/// How `case` should end, in words, unless with success.
pub(super) fn expected(case: &Case) -> Option<String> {
    match (case.error.as_deref(), &case.exit, case.signal) {
        (_, _, Some(wanted)) => Some(signal::name(wanted).unwrap_or("a signal").to_owned()),
        (_, Some(exit), _) if !exit.accepts(0) => Some(exit.in_words()),
        (Some(kind), ..) => Some(format!("error[{kind}]")),
        _ => None,
    }
}

pub(super) fn wrong_ending(case: &Case, execution: &Execution, settings: &Settings) -> Option<String> {
    let ending = &execution.ending;
    match (unmet(case, ending), case.error.as_deref()) {
        (Some(expected), _) => Some(format!("expected {expected}, but {} {}", execution.subject(), in_words(ending))),
        (None, Some(kind)) if settings.strict_errors && case.signal.is_none() => unnamed_error(kind, execution),
        (None, _) => None,
    }
}

/// What `case` expects that `ending` is not.
pub(super) fn unmet(case: &Case, ending: &Ending) -> Option<String> {
    match (case.error.as_deref(), &case.exit, case.signal) {
        (_, _, Some(wanted)) if signal_of(ending) == Some(wanted) => None,
        (_, _, Some(_)) => expected(case),
        (Some(kind), ..) if !stopped_with(kind, ending) => Some(format!("error[{kind}]")),
        (_, Some(exit), _) if !ending.status().is_some_and(|status| exit.accepts(status)) => Some(exit.in_words()),
        (None, None, _) if ending.status() != Some(0) => Some("success".to_owned()),
        _ => None,
    }
}

fn stopped_with(kind: &str, ending: &Ending) -> bool {
    match ending {
        Ending::Raised(error) => error.kind().name() == kind,
        _ => ending.status() != Some(0),
    }
}

/// A command that the harness stopped had no chance to say why.
fn unnamed_error(kind: &str, execution: &Execution) -> Option<String> {
    let label = format!("error[{kind}]");
    let is_silent = matches!(execution.ending, Ending::Exited(_)) && !holds(&execution.stderr, &label);
    is_silent.then(|| format!("standard error lacks {label}, which --strict-errors asks for"))
}

fn in_words(ending: &Ending) -> String {
    let killed = facit_process::Ending::Signalled;
    match ending {
        Ending::Exited(0) => "succeeded".to_owned(),
        Ending::Exited(status) => match signal::reported_by(*status) {
            Some(signal) => format!("exited with status {status}, which means that a command {}", killed(signal)),
            None => format!("exited with status {status}"),
        },
        Ending::Raised(error) => format!("stopped with error[{}]", error.kind().name()),
        Ending::Signalled(signal) => killed(*signal).to_string(),
        Ending::TimedOut | Ending::Exceeded(_) | Ending::NotStarted(_) => "was stopped".to_owned(),
    }
}
