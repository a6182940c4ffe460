//! Running a test that brings its own command.

use std::fs;

use facit_process::{Call, Launcher, Limits, Program, Values, Variables};
use facit_suite::error::Result;
use facit_suite::script::{PROGRESS, SCRATCH, Script};
use facit_suite::{Case, MAX_CASE_FILE, files};

use super::normalize::without_folder;
use super::{Execution, Reached};

pub(super) fn run(script: &Script, case: &Case, variables: &Variables, limits: &Limits) -> Result<Execution> {
    let launcher = Launcher::plain(&script.dir, variables)?;
    let workspace = launcher.workspace()?;
    let mut pieces = script.text.split(SCRATCH);
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        text += &facit_process::quoted_after(&text, &workspace.path().to_string_lossy());
        text += piece;
    }
    let values = Values { args: Some(&["-c".to_owned(), text]), adds_args: true, ..Values::default() };
    let call = Call { values, variables: &case.env, stdin: case.stdin_bytes(), ..Call::bare(limits) };
    let mut execution = Execution::from(Program::new(script.shell, &launcher)?.run(&workspace, &call)?);

    execution.stdout = without_folder(execution.stdout, workspace.path());
    execution.stderr = without_folder(execution.stderr, workspace.path());
    let progress = fs::read_to_string(workspace.path().join(PROGRESS)).ok();
    execution.step = progress.map(|name| Reached { name: name.trim().into(), is_early: false });
    let read = |path: &std::path::Path| files::read_within(path, MAX_CASE_FILE).ok();
    execution.products = script.products.iter().map(|(path, _)| path.is_file().then(|| read(path))?).collect();
    Ok(execution)
}
