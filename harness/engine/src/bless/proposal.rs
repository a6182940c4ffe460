//! What a case would have to expect for its implementations to pass, if that may be recorded at all.

use facit_language::ErrorKind;
use facit_reports::{Compare, Status};
use facit_suite::write::Expectation;
use facit_suite::{Case, Content, Exit, Format};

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
        let is_complete =
            case.judges_output() || !is_case_file(case) || case.error.as_deref() == Some(ErrorKind::Limit.name());
        if is_complete && ran.iter().all(|(judged, _)| matches!(judged.status, Status::Pass | Status::Xfail)) {
            return ran.first().map(|_| Self::Keep);
        }
        // A built-in implementation knows the kind of its error, which a command does not tell.
        let model = ran.iter().find(|(_, it)| matches!(it.ending, Ending::Raised(_))).or(ran.first())?;
        Some(expectation(case, model, &ran, settings).map_or_else(Self::Refuse, Self::Change))
    }

    /// Refuses a change unless `blessed`, the case as it would be, has passed a second run at once.
    pub(super) fn confirmed_by(self, again: &[Judged], blessed: &Case, settings: &Settings) -> Self {
        let Some(judged) = again.iter().find(|it| it.status.fails_run() || it.is_flaky()) else { return self };
        let is_alike = |execution| judge::check(blessed, execution, settings).is_ok();
        Self::Refuse(match &judged.detail {
            Some(detail) if judged.execution.as_ref().is_some_and(is_alike) => detail.message().to_owned(),
            _ => {
                format!("what {} does varies from run to run; `normalize` or a pattern may help", judged.implementation)
            }
        })
    }

    /// Joins the proposals for two languages of a portable case.
    pub(super) fn and(self, other: Self, case: &Case, settings: &Settings) -> Self {
        match (self, other) {
            (Self::Refuse(a), Self::Refuse(b)) => Self::Refuse(a.min(b)),
            (refusal @ Self::Refuse(_), _) | (_, refusal @ Self::Refuse(_)) => refusal,
            (Self::Keep, Self::Keep) => Self::Keep,
            (Self::Change(a), Self::Change(b)) if agree(&a, &b, case, settings) => {
                Self::Change(if bytes(&a.stdout) <= bytes(&b.stdout) { a } else { b })
            }
            _ => Self::Refuse("its languages disagree".to_owned()),
        }
    }
}

type Ran<'a> = (&'a Judged, &'a Execution);

/// What `model` did, provided that everybody who `ran` then passes.
fn expectation(case: &Case, model: &Ran, ran: &[Ran], settings: &Settings) -> Result<Expectation, String> {
    for (judged, execution) in ran {
        check_fit(case, execution, settings).map_err(|flaw| format!("{} {flaw}", judged.implementation))?;
    }
    let expectation =
        least_change(case, model.1, settings).map_err(|flaw| format!("{} {flaw}", model.0.implementation))?;
    let blessed = expectation.applied_to(case);
    judge::check(&blessed, model.1, settings).map_err(|(_, cause)| cause)?;
    match ran.iter().find(|(_, execution)| judge::check(&blessed, execution, settings).is_err()) {
        Some((other, _)) => Err(format!("{} and {} disagree", model.0.implementation, other.implementation)),
        None => Ok(expectation),
    }
}

fn check_fit(case: &Case, execution: &Execution, settings: &Settings) -> Result<(), String> {
    let flaw = match judge::ran_to_its_end(case, execution, settings) {
        Err((Status::Crash, _)) => "crashed",
        Err((Status::Timeout, _)) => "timed out",
        Err((Status::Limit, _)) => "was stopped at a limit",
        Err((_, cause)) => return Err(format!("gave no answer: {cause}")),
        Ok(()) if matches!(execution.ending, Ending::Exceeded(_)) => "was stopped at a limit",
        Ok(()) => return Ok(()),
    };
    Err(flaw.to_owned())
}

/// Changes as little of `case` as will make `execution` pass.
fn least_change(case: &Case, execution: &Execution, settings: &Settings) -> Result<Expectation, String> {
    let mut new = Expectation::of(case);
    if case.checker.is_none() && (case.stdout.is_some() || is_case_file(case)) {
        new.stdout =
            Some(recorded("stdout", case, case.stdout.as_ref(), &execution.stdout, settings.compare_of(case))?);
    }
    if let Some(old) = &case.stderr {
        new.stderr = Some(recorded("stderr", case, Some(old), &execution.stderr, settings.stderr_compare_of(case))?);
    }
    for ((path, old), actual) in new.products.iter_mut().zip(&execution.products) {
        let actual = actual.as_ref().ok_or_else(|| format!("did not write {}", path.display()))?;
        *old = recorded("stdout", case, Some(old), actual, settings.compare_of(case))?;
    }
    let Some(status) = execution.ending.status().filter(|_| case.signal.is_none()) else { return Ok(new) };
    let exit_holds = case.exit.as_ref().is_some_and(|exit| exit.accepts(status));
    new.error = match &execution.ending {
        Ending::Raised(error) if case.error.is_some() || (!exit_holds && is_case_file(case)) => {
            Some(error.kind().name().into())
        }
        _ => case.error.clone().filter(|_| status != 0),
    };
    if !exit_holds && (case.exit.is_some() || (status != 0 && new.error.is_none())) {
        new.exit = Some(Exit::Is(status));
    }
    Ok(new)
}

/// What the key `key` must hold for `actual` to pass, kept where its `old` value is.
fn recorded(key: &str, case: &Case, old: Option<&Content>, actual: &[u8], compare: Compare) -> Result<Content, String> {
    let place = old.cloned().unwrap_or_default();
    if old.is_some_and(|old| !old.is_missing()) {
        if compare.matches(&judge::as_meant(case, &place, actual, compare), actual) {
            return Ok(place);
        }
        if compare.has_wildcards(place.bytes()) {
            return Err(format!("does not match the pattern in `{key}`, which only you can change"));
        }
    }
    compare.check(actual).map_err(|cause| format!("printed output that {cause}"))?;
    // Git on Windows checks text out with CRLF, and a diff should show only the lines that are new.
    let had_crlf = place.path().is_some() && place.bytes().ends_with(b"\r\n");
    // Otherwise lines are plain, though programs on Windows print CRLF.
    let line_end = if had_crlf { "\r\n" } else { "\n" };
    let lines = str::from_utf8(actual).ok().map(|text| text.replace("\r\n", "\n").replace('\n', line_end).into_bytes());
    let lines = lines.filter(|text| compare.matches(text, actual));
    place.replaced_by(lines.as_deref().unwrap_or(actual)).ok_or_else(|| {
        format!("printed output that is not UTF-8, which needs {key} = {{ file = \"PATH\" }} or {{ base64 = \"\" }}")
    })
}

/// Only there can a case be given keys that it lacks.
fn is_case_file(case: &Case) -> bool {
    matches!(case.file.format, Format::Toml)
}

fn agree(one: &Expectation, other: &Expectation, case: &Case, settings: &Settings) -> bool {
    let are_alike = |compare: Compare, one, other| compare.between_outputs().matches(bytes(one), bytes(other));
    one.error == other.error
        && one.exit == other.exit
        && are_alike(settings.compare_of(case), &one.stdout, &other.stdout)
        && are_alike(settings.stderr_compare_of(case), &one.stderr, &other.stderr)
}

fn bytes(content: &Option<Content>) -> &[u8] {
    content.as_ref().map_or(&[], Content::bytes)
}

#[cfg(test)]
mod tests {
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
            let execution = Execution::new(Ending::Raised(Diagnostic::new(kind, "")));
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
