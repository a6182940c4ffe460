//! What a case would have to expect for its implementations to pass, if that may be recorded at all.

use facit_language::ErrorKind;
use facit_reports::{Compare, Status};
use facit_suite::Case;
use facit_suite::write::Expectation;

use crate::execute::{Ending, Execution};
use crate::judge::{self, Judged};
use crate::settings::Settings;

pub(super) enum Proposal {
    Keep,
    Change(Expectation),
    Refuse(String),
}

impl Proposal {
    /// `None` if no implementation ran the case.
    pub(super) fn of(case: &Case, all: &[Judged], settings: &Settings) -> Option<Self> {
        let ran: Vec<_> = all.iter().filter_map(|judged| Some((judged, judged.execution.as_ref()?))).collect();
        // How much a program prints before it reaches a limit is nobody's rule.
        let is_complete = case.stdout.is_some() || case.error.as_deref() == Some(ErrorKind::Limit.name());
        if is_complete && ran.iter().all(|(judged, _)| judged.status == Status::Pass) {
            return ran.first().map(|_| Self::Keep);
        }
        // A built-in implementation knows the kind of its error, which a command does not tell.
        let model = ran.iter().find(|(_, it)| matches!(it.ending, Ending::Raised(_))).or(ran.first())?;
        Some(expectation(case, model, &ran, settings).map_or_else(Self::Refuse, Self::Change))
    }

    /// Joins the proposals for two languages of a portable case.
    pub(super) fn and(self, other: Self, compare: Compare) -> Self {
        match (self, other) {
            (Self::Refuse(a), Self::Refuse(b)) => Self::Refuse(a.min(b)),
            (refusal @ Self::Refuse(_), _) | (_, refusal @ Self::Refuse(_)) => refusal,
            (Self::Keep, Self::Keep) => Self::Keep,
            (Self::Change(a), Self::Change(b)) if agree(&a, &b, compare) => {
                Self::Change(if a.stdout <= b.stdout { a } else { b })
            }
            _ => Self::Refuse("its languages disagree".to_owned()),
        }
    }
}

type Ran<'a> = (&'a Judged, &'a Execution);

/// What `model` did, provided that everybody who `ran` then passes.
fn expectation(case: &Case, model: &Ran, ran: &[Ran], settings: &Settings) -> Result<Expectation, String> {
    ran.iter().try_for_each(check_fit)?;
    let expectation = least_change(case, model.1, settings);
    let Expectation { stdout, error, exit } = expectation.clone();
    let blessed = Case { stdout: Some(stdout), error, exit, ..case.clone() };
    judge::check(&blessed, model.1, settings).map_err(|(_, cause)| cause)?;
    match ran.iter().find(|(_, execution)| judge::check(&blessed, execution, settings).is_err()) {
        Some((other, _)) => Err(format!("{} and {} disagree", model.0.implementation, other.implementation)),
        None => Ok(expectation),
    }
}

fn check_fit((judged, execution): &Ran) -> Result<(), String> {
    let flaw = match judged.status {
        Status::Crash => "crashed",
        Status::Timeout => "timed out",
        Status::Limit => "was stopped at a limit",
        _ if matches!(execution.ending, Ending::Exceeded(_)) => "was stopped at a limit",
        _ if str::from_utf8(&execution.stdout).is_err() => "printed output that is not UTF-8",
        _ => return Ok(()),
    };
    Err(format!("{} {flaw}", judged.implementation))
}

/// Changes as little of `case` as will make `execution` pass.
fn least_change(case: &Case, execution: &Execution, settings: &Settings) -> Expectation {
    let still_holds = |old: &String| settings.compare_of(case).matches(old.as_bytes(), &execution.stdout);
    let stdout = case.stdout.clone().filter(still_holds);
    let status = execution.ending.status();
    let error = match &execution.ending {
        Ending::Raised(error) if case.error.is_some() || case.exit != status => Some(error.kind().name().into()),
        _ => case.error.clone().filter(|_| status != Some(0)),
    };
    let exit = status.filter(|&status| case.exit.is_some() || (status != 0 && error.is_none()));
    Expectation { stdout: stdout.unwrap_or_else(|| String::from_utf8_lossy(&execution.stdout).into()), error, exit }
}

fn agree(one: &Expectation, other: &Expectation, compare: Compare) -> bool {
    one.error == other.error
        && one.exit == other.exit
        && compare.matches(one.stdout.as_bytes(), other.stdout.as_bytes())
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use facit_language::Diagnostic;
    use facit_suite::catalog::Catalog;
    use facit_suite::{Location, MAX_CASE_FILE, Suite};

    use super::*;
    use crate::execute::Attempt;

    /// What becomes of a case with `keys`, on which built-in engines stop with errors of these `kinds`.
    fn proposed(keys: &str, kinds: &[ErrorKind]) -> String {
        let folder = tempfile::tempdir().unwrap();
        let settings = Settings::default();
        std::fs::write(folder.path().join("a.toml"), format!("source = ''\n{keys}")).unwrap();
        let location = Location::inside(folder.path(), Vec::new());
        let catalog = Catalog::default().open_to(&["x".into()]);
        let case = &Suite::load(&location.unwrap(), &catalog, MAX_CASE_FILE).unwrap().cases[0];
        let judged = |&kind: &ErrorKind| {
            let ending = Ending::Raised(Diagnostic::new(kind, ""));
            let duration = Duration::ZERO;
            let execution = Execution { stdout: Vec::new(), stderr: Vec::new(), ending, duration, hint: None };
            judge::judge(case, kind.name().into(), Attempt::Ran(execution), &settings)
        };
        match Proposal::of(case, &kinds.iter().map(judged).collect::<Vec<_>>(), &settings).unwrap() {
            Proposal::Keep => "kept".to_owned(),
            Proposal::Change(expectation) => expectation.ending(),
            Proposal::Refuse(reason) => reason,
        }
    }

    #[test]
    fn the_kind_of_an_error_is_recorded_if_the_engines_agree_on_it() {
        use ErrorKind::{Crash, Limit, Name, Type};
        assert_eq!(proposed("", &[Type, Type]), "error[type]");
        assert_eq!(proposed("error = 'name'", &[Type]), "error[type]");
        assert_eq!(proposed("exit = 1", &[Type]), "exit status 1");
        assert_eq!(proposed("", &[Type, Name]), "type and name disagree");
        assert_eq!(proposed("", &[Limit]), "limit was stopped at a limit");
        assert_eq!(proposed("error = 'limit'", &[Limit]), "kept");
        assert_eq!(proposed("error = 'type'", &[Crash]), "crash crashed");
    }
}
