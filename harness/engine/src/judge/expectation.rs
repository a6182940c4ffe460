//! Whether a program did what its case expects.

use facit_language::ErrorKind;
use facit_reports::Status;
use facit_suite::Case;

use crate::execute::{Ending, Execution};
use crate::settings::Settings;

/// A failure comes with its cause in one line.
type Verdict = Result<(), (Status, String)>;

pub fn check(case: &Case, execution: &Execution, settings: &Settings) -> Verdict {
    ran_to_its_end(case, &execution.ending, settings)?;
    let cause = wrong_ending(case, execution, settings)
        .or_else(|| wrong_stdout(case, execution, settings))
        .or_else(|| wrong_stderr(case, execution));
    match cause {
        Some(cause) => Err((Status::Fail, cause)),
        None => Ok(()),
    }
}

fn ran_to_its_end(case: &Case, ending: &Ending, settings: &Settings) -> Verdict {
    let expects_limit = case.error.as_deref() == Some(ErrorKind::Limit.name());
    match ending {
        Ending::TimedOut => Err((Status::Timeout, out_of_time(case, settings))),
        Ending::Signalled(signal) => {
            Err((Status::Crash, format!("the program {}", facit_process::Ending::Signalled(*signal))))
        }
        Ending::Raised(error) if error.kind() == ErrorKind::Crash => Err((Status::Crash, error.message().to_owned())),
        _ if expects_limit => Ok(()),
        Ending::Raised(error) if error.kind() == ErrorKind::Limit => Err((Status::Limit, error.message().to_owned())),
        Ending::Exceeded(excess) => Err((Status::Limit, format!("the program {excess}"))),
        Ending::Raised(_) | Ending::Exited(_) => Ok(()),
    }
}

fn out_of_time(case: &Case, settings: &Settings) -> String {
    let seconds = settings.limits_of(case).time.unwrap_or_default().as_secs_f64();
    let remedy = if case.timeout.is_some() { "the case's `timeout`" } else { "--timeout" };
    format!("the program ran for more than {seconds} s; {remedy} raises the limit")
}

fn wrong_ending(case: &Case, execution: &Execution, settings: &Settings) -> Option<String> {
    let ending = &execution.ending;
    let expected = match (case.error.as_deref(), case.exit) {
        (Some(kind), _) if !stopped_with(kind, ending) => format!("error[{kind}]"),
        (_, Some(status)) if ending.status() != Some(status) => format!("exit status {status}"),
        (None, None) if ending.status() != Some(0) => "success".to_owned(),
        (Some(kind), _) if settings.strict_errors => return unnamed_error(kind, execution),
        _ => return None,
    };
    Some(format!("expected {expected}, but the program {}", in_words(ending)))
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
    match ending {
        Ending::Exited(0) => "succeeded".to_owned(),
        Ending::Exited(status) => format!("exited with status {status}"),
        Ending::Raised(error) => format!("stopped with error[{}]", error.kind().name()),
        Ending::Signalled(_) | Ending::TimedOut | Ending::Exceeded(_) => "was stopped".to_owned(),
    }
}

fn wrong_stdout(case: &Case, execution: &Execution, settings: &Settings) -> Option<String> {
    let matches = settings.compare_of(case).matches(case.stdout.as_ref()?.as_bytes(), &execution.stdout);
    (!matches).then(|| "the output differs".to_owned())
}

fn wrong_stderr(case: &Case, execution: &Execution) -> Option<String> {
    let wanted = case.stderr_contains.as_deref()?;
    (!holds(&execution.stderr, wanted)).then(|| format!("standard error lacks {wanted:?}"))
}

/// CRLF equals LF here as in standard output.
fn holds(stream: &[u8], text: &str) -> bool {
    let finds = |text: &str| memchr::memmem::find(stream, text.as_bytes()).is_some();
    finds(text) || finds(&text.replace('\n', "\r\n"))
}
