//! Leaving the verdict on an output to a command of the suite's.

use std::path::Path;

use facit_process::{Call, Ending, Finished, Launcher, Program, Values, Variables};
use facit_reports::{Status, visible};
use facit_suite::error::{Error, Result};
use facit_suite::{Case, Checker, Content, PROGRAM};

use super::Verdict;
use crate::execute::Execution;
use crate::execute::normalize::without_folder;
use crate::settings::Settings;

/// Also says whether the checker ran out of time for want of a processor.
pub(super) fn check(checker: &Checker, case: &Case, execution: &Execution, settings: &Settings) -> (Verdict, bool) {
    let fault = |cause: String| (Status::Error, format!("{}: the checker {cause}", case.place()));
    let finished = match run(checker, case, execution, settings) {
        Ok(finished) => finished,
        Err(error) => return (Err(fault(format!("did not run: {}", error.on_one_line()))), false),
    };
    let printed = visible(&[&*finished.stdout, &finished.stderr].concat());
    let words = if printed.trim().is_empty() { String::new() } else { format!(": {}", printed.trim()) };
    let verdict = match finished.ending {
        Ending::Exited(0) => Ok(()),
        Ending::Exited(1) => Err((Status::Fail, format!("the checker refuses the output{words}"))),
        ending => Err(fault(format!("`{}` {ending}{words}", checker.command))),
    };
    (verdict, finished.was_starved)
}

/// The copies are made only now and in a folder of their own, so the program that is judged cannot have changed them.
fn run(checker: &Checker, case: &Case, execution: &Execution, settings: &Settings) -> Result<Finished, Error> {
    let launcher = Launcher::plain(&checker.dir, &Variables::new())?;
    let program = Program::new(&checker.command, &launcher)?;
    let mut workspace = launcher.workspace()?;
    let extension = case.source.path().and_then(Path::extension).unwrap_or((*case.lang).as_ref());
    let file = workspace.save(&Path::new(PROGRAM).with_added_extension(extension), case.source.bytes(), false)?;
    let stdin = workspace.save(
        "stdin".as_ref(),
        if case.feeds_source() { case.source.bytes() } else { case.stdin_bytes() },
        false,
    )?;
    let expected = workspace.save(
        "expected".as_ref(),
        &case.as_meant(case.stdout.as_ref().unwrap_or(&Content::default()), &execution.stdout, case.compare),
        false,
    )?;
    let actual = workspace.save("actual".as_ref(), &execution.stdout, false)?;
    let paths = [("{file}", &*file), ("{stdin}", &stdin), ("{expected}", &expected), ("{actual}", &actual)];
    let limits = settings.for_commands(settings.limits_of(case));
    let values = Values { paths: &paths, ..Values::default() };
    let mut finished = program.run(&workspace, &Call { values, stdin: &execution.stdout, ..Call::bare(&limits) })?;
    finished.stdout = without_folder(finished.stdout, workspace.path());
    finished.stderr = without_folder(finished.stderr, workspace.path());
    Ok(finished)
}
