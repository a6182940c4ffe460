//! JUnit XML: a suite for each language and implementation.

use std::io::{self, Write};

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use crate::model::{Excerpt, Group};
use crate::terminal::explain;
use crate::text::one_line;
use crate::{Outcome, Run, Status};

/// Of each stream. GitLab refuses a file of 30 MB.
const STREAM_BYTES: usize = 4096;

pub(super) fn write(run: &Run, out: &mut impl Write) -> io::Result<()> {
    let mut report = Report::new(&*one_line(&run.suite.name));
    report.set_time(run.elapsed).add_test_suites(run.groups().iter().map(|group| suite(group, run)));
    let xml = report.to_string().map_err(io::Error::other)?;
    drop(report);
    // The same text to a parser, but no command to GitHub Actions when this goes to its log.
    for line in xml.lines() {
        let line = if line.trim_start().starts_with("::") { &line.replacen(':', "&#58;", 1) } else { line };
        writeln!(out, "{}", line.replace("##[", "##&#91;"))?;
    }
    Ok(())
}

fn suite(group: &Group<'_>, run: &Run) -> TestSuite {
    // Jenkins splits this at its last dot into package and class.
    let name = one_line(&format!("{}.{}", group.lang, group.implementation)).into_owned();
    let mut suite = TestSuite::new(&name);
    suite.set_time(group.results.iter().fold(Default::default(), |sum, outcome| outcome.duration.saturating_add(sum)));
    suite.add_test_cases(group.results.iter().map(|outcome| case(outcome, &name, run)));
    suite
}

fn case(outcome: &Outcome, class: &str, run: &Run) -> TestCase {
    let mut case = TestCase::new(&*one_line(&outcome.case.id), status(outcome, run));
    case.set_classname(class).set_time(outcome.duration);
    if !outcome.case.file.is_empty() {
        case.extra.insert("file".into(), (&*one_line(&outcome.case.file)).into());
    }
    if let Some(detail) = outcome.detail.as_ref().filter(|_| outcome.status.fails_run()) {
        case.system_out = stream(&detail.stdout).map(Into::into);
        case.system_err = stream(&detail.stderr).map(Into::into);
    }
    case
}

fn status(outcome: &Outcome, run: &Run) -> TestCaseStatus {
    let mut status = match outcome.status {
        Status::Pass => return TestCaseStatus::success(),
        Status::Skip | Status::Xfail => TestCaseStatus::skipped(),
        Status::Error => TestCaseStatus::non_success(NonSuccessKind::Error),
        _ => TestCaseStatus::non_success(NonSuccessKind::Failure),
    };
    let message = one_line(&outcome.brief()).into_owned();
    let text = if outcome.status.fails_run() { explain(outcome, &run.rules) } else { message.clone() };
    status.set_type(outcome.status.name()).set_message(message).set_description(text);
    status
}

fn stream(text: &Excerpt) -> Option<String> {
    // quick-junit drops tabs.
    (!text.is_empty()).then(|| text.marked(STREAM_BYTES).replace('\t', "\\t"))
}
