//! Programs that are huge, or never end, in every language and on both engines: none may panic, abort or hang.

mod dialect;
mod growth;
mod size;

use crate::support::{Project, Ran};

/// Generous, since no test here is about speed.
const ROOMY: &str = "--timeout 120 --max-memory 1024";

/// Runs `source` on each engine, after the shell's `setup`.
fn run_after(setup: &str, language: &str, source: &str, flags: &str) -> [Ran; 2] {
    // Shown if the test fails.
    println!("{language}: {source:.200}");
    let project = Project::new();
    project.write("program", source);
    ["vm", "tree"]
        .map(|engine| project.shell(&format!("{setup}harness run program --lang {language} --engine {engine} {flags}")))
}

#[track_caller]
fn prints(language: &str, source: &str, line: impl std::fmt::Display) {
    for ran in run_after("", language, source, ROOMY) {
        assert_eq!(ran.exits(0).stdout, format!("{line}\n"));
    }
}

/// Checks that the program is stopped, with a message that has `cause` in it.
#[track_caller]
fn stops(language: &str, source: &str, flags: &str, cause: &str) {
    for ran in run_after("", language, source, flags) {
        ran.exits(1).stderr_has("error[limit]").stderr_has(cause);
    }
}
