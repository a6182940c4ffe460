//! From what implementations did to the status of a case.

pub(crate) mod agreement;
mod checker;
mod diagnostics;
mod ending;
mod streams;

use std::sync::Arc;
use std::time::Duration;

use facit_reports::{Detail, Outcome, Status, Usage};
use facit_suite::script::Excuse;
use facit_suite::{Case, Exit};

pub(crate) use self::ending::ran_to_its_end;
pub(crate) use self::streams::as_meant;
use crate::execute::{Attempt, Ending, Execution};
use crate::settings::Settings;

/// A failure comes with its cause.
type Verdict = Result<(), (Status, String)>;

/// One implementation's attempt at a case, and what it is worth.
pub struct Judged {
    pub implementation: Arc<str>,
    pub status: Status,
    /// Why it did not pass.
    pub detail: Option<Box<Detail>>,
    /// `None` if it was skipped.
    pub execution: Option<Execution>,
    /// Whether an earlier try failed.
    pub is_retry: bool,
    /// Whether it, or its control or checker, ran out of time for want of a processor.
    pub was_starved: bool,
}

/// Whether `execution` meets what `case` itself says. This runs nothing, so a checker and a control have no part in it.
pub fn check(case: &Case, execution: &Execution, settings: &Settings) -> Verdict {
    ran_to_its_end(case, execution, settings)?;
    let cause = ending::wrong_ending(case, execution, settings)
        .or_else(|| streams::wrong_stdout(case, execution, settings))
        .or_else(|| streams::wrong_stderr(case, execution, settings))
        .or_else(|| Some(streams::wrong_product(case, execution, settings)?.0));
    cause.map_or(Ok(()), |cause| Err((Status::Fail, cause)))
}

/// Judges one attempt by what the case expects, and by its checker.
pub fn judge(case: &Case, implementation: Arc<str>, attempt: Attempt, settings: &Settings) -> Judged {
    let mut judged = Judged {
        implementation,
        status: Status::Pass,
        detail: None,
        execution: None,
        is_retry: false,
        was_starved: false,
    };
    let execution = match attempt {
        Attempt::Ran(execution) => execution,
        Attempt::Skipped(reason) => {
            return Judged { status: Status::Skip, detail: Some(Box::new(Detail::new(reason))), ..judged };
        }
    };
    judged.was_starved = execution.was_starved;
    let mut verdict = check(case, &execution, settings);
    if let (Ok(()), Some(own)) = (&verdict, &case.checker) {
        (verdict, judged.was_starved) = checker::check(own, case, &execution, settings);
    }
    if let Err((status, cause)) = excused(verdict, case, &execution, settings) {
        judged.status = status;
        judged.detail = Some(Box::new(evidence(cause, case, &execution, settings)));
    }
    judged.execution = Some(execution);
    judged
}

/// `verdict`, as it stands for a test that says itself that it fails.
fn excused(verdict: Verdict, case: &Case, execution: &Execution, settings: &Settings) -> Verdict {
    let has_right_status = || ending::wrong_ending(case, execution, settings).is_none();
    match (case.script.as_ref().and_then(|script| script.excuse), verdict) {
        (Some(Excuse::MustFail), Ok(())) => {
            Err((Status::Xpass, "it passes, but its XFAIL: says that it fails".to_owned()))
        }
        (Some(Excuse::MustFail), Err((Status::Fail | Status::Crash, cause))) => Err((Status::Xfail, cause)),
        (Some(Excuse::OutputMayDiffer), Err((Status::Fail, cause))) if has_right_status() => {
            Err((Status::Xfail, cause))
        }
        (_, verdict) => verdict,
    }
}

/// Has `attempt` run the case, and its control if it passes, and judges them.
pub fn judge_with_control<E>(
    case: &Case,
    implementation: Arc<str>,
    attempt: impl Fn(&Case) -> Result<Attempt, E>,
    settings: &Settings,
) -> Result<Judged, E> {
    let mut judged = judge(case, implementation, attempt(case)?, settings);
    let Some(control) = control_of(case).filter(|_| judged.status == Status::Pass) else { return Ok(judged) };
    if let Attempt::Ran(execution) = attempt(&control)?
        && let Err((_, cause)) = check(&control, &execution, settings)
    {
        let cause = format!("the `control`, which has no fault, fails too, so the error proves nothing: {cause}");
        judged.status = Status::Fail;
        judged.detail = Some(Box::new(evidence(cause, &control, &execution, settings).of_control()));
        judged.was_starved = execution.was_starved;
    }
    Ok(judged)
}

/// A case that asks only that the control succeeds.
fn control_of(case: &Case) -> Option<Case> {
    let control = case.running(case.control.clone()?);
    Some(Case { file: Arc::clone(&case.file), timeout: case.timeout, exit: Some(Exit::Is(0)), ..control })
}

fn evidence(mut cause: String, case: &Case, execution: &Execution, settings: &Settings) -> Detail {
    for hint in execution.hint.as_deref().into_iter().chain(streams::lost_output(case, execution)) {
        cause.extend(["; ", hint]);
    }
    let mut detail = Detail::new(cause).source_bytes(case.source.bytes()).stdin(case.stdin_bytes());
    // What is expected of the program says nothing of a compiler that failed before it.
    let is_comparable = !execution.is_early() || ran_to_its_end(case, execution, settings).is_ok();
    let stdout =
        case.stdout.as_ref().filter(|_| is_comparable && case.checker.is_none()).map(|it| (it, &*execution.stdout));
    let product = streams::wrong_product(case, execution, settings)
        .filter(|_| streams::wrong_stdout(case, execution, settings).is_none());
    let compare = settings.compare_of(case);
    detail = match product.map(|(_, expected, actual)| (expected, actual)).or(stdout) {
        Some((expected, actual)) => detail.compared(&as_meant(case, expected, actual, compare), actual, compare),
        None => detail.stdout(&execution.stdout),
    };
    let compare = settings.stderr_compare_of(case);
    detail = match case.stderr.as_ref().filter(|_| is_comparable) {
        Some(expected) => {
            detail.compared_stderr(&as_meant(case, expected, &execution.stderr, compare), &execution.stderr, compare)
        }
        None => detail.stderr(&execution.stderr),
    };
    if let Some(expected) = ending::expected(case) {
        detail = detail.expected_ending(expected, ending::unmet(case, &execution.ending).is_none());
    }
    if let Some(step) = &execution.step {
        detail = detail.step(&*step.name);
    }
    match (&execution.ending, execution.ending.status()) {
        (Ending::Signalled(signal), _) => detail.signal(*signal),
        (_, Some(status)) => detail.exit(status),
        (_, None) => detail,
    }
}

impl Judged {
    /// Whether another try could turn out better. An `error` is the suite's fault, and the same each time.
    pub fn has_failed(&self) -> bool {
        matches!(self.status, Status::Fail | Status::Timeout | Status::Limit | Status::Crash)
    }

    pub fn is_flaky(&self) -> bool {
        self.is_retry && self.status == Status::Pass
    }

    /// What a command used.
    pub fn usage(&self) -> Option<Usage> {
        let usage = self.execution.as_ref()?.usage?;
        Some(Usage { cpu: usage.processor, peak_kib: usage.peak / 1024 })
    }

    /// The result for reports. `rerun` is asked for a command only if there is something to look into.
    pub fn into_outcome(self, case: &Arc<facit_reports::Case>, rerun: impl FnOnce(&str) -> String) -> Outcome {
        let duration = self.execution.as_ref().map_or(Duration::ZERO, |execution| execution.duration);
        let mut outcome = Outcome::new(Arc::clone(case), Arc::clone(&self.implementation), self.status, duration);
        outcome.flaky = self.is_flaky();
        outcome.usage = self.usage();
        match self.detail {
            Some(detail) if self.status == Status::Skip => outcome.with_detail(*detail),
            Some(detail) => outcome.with_detail(detail.rerun(rerun(&self.implementation))),
            None => outcome,
        }
    }
}

#[cfg(test)]
mod tests {
    use facit_language::{Diagnostic, Host, Language, Options, Source};
    use facit_suite::catalog::Catalog;
    use facit_suite::{Location, MAX_CASE_FILE, Suite};

    use super::*;
    use crate::execute::Implementation;
    use crate::tries::run_case;

    /// Its second engine panics.
    struct Brittle;

    impl Language for Brittle {
        fn id(&self) -> &str {
            "brittle"
        }

        fn extension(&self) -> &str {
            "b"
        }

        fn engines(&self) -> &[&str] {
            &["sound", "broken"]
        }

        fn run(&self, source: &Source, options: &Options, host: &mut dyn Host) -> Result<(), Diagnostic> {
            assert!(options.engine == 0, "out of order");
            host.write(source.text())
        }
    }

    #[test]
    fn a_panic_is_a_crash_of_that_engine_alone() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("a.toml"), "lang = 'brittle'\nsource = 'hej'\nstdout = 'hej'").unwrap();
        let location = Location::inside(folder.path(), Vec::new()).unwrap();
        let case = &Suite::load(&location, &Catalog::of(&[&Brittle]), MAX_CASE_FILE).unwrap().cases[0];
        let engines: Vec<_> = Implementation::all_of(&Brittle).collect();
        let all = run_case(case, &engines, &Settings::default()).unwrap();
        let outcomes: Vec<_> = all.into_iter().map(|it| it.into_outcome(&case.summary(), str::to_owned)).collect();
        assert_eq!([outcomes[0].status, outcomes[1].status], [Status::Pass, Status::Crash]);
        assert!(outcomes[1].message().ends_with("out of order"), "{}", outcomes[1].message());
    }
}
