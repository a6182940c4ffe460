//! From what implementations did to the status of a case.

mod agreement;
mod expectation;

use std::sync::Arc;
use std::time::Duration;

use facit_reports::{Detail, Outcome, Status};
use facit_suite::Case;
use facit_suite::error::Result;

pub use self::expectation::check;
use crate::execute::{Attempt, Ending, Execution, Implementation};
use crate::settings::Settings;

/// One implementation's attempt at a case, and what it is worth.
pub struct Judged {
    pub implementation: Arc<str>,
    pub status: Status,
    /// Why it did not pass.
    pub detail: Option<Box<Detail>>,
    /// `None` if it was skipped.
    pub execution: Option<Execution>,
}

/// Runs `case` on each of `implementations` and judges them, against each other too if it has no `stdout`.
pub fn run_case(case: &Case, implementations: &[Implementation], settings: &Settings) -> Result<Vec<Judged>> {
    let run = |it: &Implementation| Ok(judge(case, Arc::clone(&it.name), it.attempt(case, settings)?, settings));
    let mut all = implementations.iter().map(run).collect::<Result<Vec<_>>>()?;
    if case.stdout.is_none() {
        agreement::check(case, &mut all, settings);
    }
    Ok(all)
}

/// Judges one attempt by what the case expects. [`run_case`] has the last word on a case without `stdout`.
pub fn judge(case: &Case, implementation: Arc<str>, attempt: Attempt, settings: &Settings) -> Judged {
    let execution = match attempt {
        Attempt::Ran(execution) => execution,
        Attempt::Skipped(reason) => {
            let detail = Some(Box::new(Detail::new(reason)));
            return Judged { implementation, status: Status::Skip, detail, execution: None };
        }
    };
    let (status, detail) = match check(case, &execution, settings) {
        Ok(()) => (Status::Pass, None),
        Err((status, cause)) => (status, Some(Box::new(evidence(cause, case, &execution, settings)))),
    };
    Judged { implementation, status, detail, execution: Some(execution) }
}

fn evidence(cause: String, case: &Case, execution: &Execution, settings: &Settings) -> Detail {
    let stdin = case.stdin.as_deref().unwrap_or_default().as_bytes();
    let cause = execution.hint.as_ref().map(|hint| format!("{cause}; {hint}")).unwrap_or(cause);
    let detail = Detail::new(cause).source(&case.source).stdin(stdin).stderr(&execution.stderr);
    let detail = match &case.stdout {
        Some(expected) => detail.compared(expected.as_bytes(), &execution.stdout, settings.compare_of(case)),
        None => detail.stdout(&execution.stdout),
    };
    match (&execution.ending, execution.ending.status()) {
        (Ending::Signalled(signal), _) => detail.signal(*signal),
        (_, Some(status)) => detail.exit(status),
        (_, None) => detail,
    }
}

impl Judged {
    /// The result for reports. `rerun` is asked for a command only if there is something to look into.
    pub fn into_outcome(self, case: &Arc<facit_reports::Case>, rerun: impl FnOnce(&str) -> String) -> Outcome {
        let duration = self.execution.map_or(Duration::ZERO, |execution| execution.duration);
        let outcome = Outcome::new(Arc::clone(case), Arc::clone(&self.implementation), self.status, duration);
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
