//! Runs that are stopped, suspended or starved, and the reports that they leave.

use std::fs::File;
use std::os::unix::process::ExitStatusExt;
use std::process::Child;
use std::time::Duration;

use serde_json::Value;

use crate::support::{Project, eventually, is_ignored};

/// Starts the harness, and waits until a case has made the file `ready`.
fn start(project: &Project, flags: &[&str]) -> Child {
    let mut command = project.command(flags);
    command.env("TMPDIR", project.write(".tmp/keep", "").path(".tmp"));
    let harness = command.stdout(File::create(project.path("log")).unwrap()).spawn().unwrap();
    eventually("the case to start", || project.path("ready").exists());
    harness
}

fn send(signal: &str, to: impl std::fmt::Display) {
    Project::new().shell(&format!("kill -{signal} {to}")).exits(0);
}

#[test]
fn an_interrupt_shows_and_writes_what_is_known() {
    for (signal, number) in [("INT", 2), ("TERM", 15)].into_iter().filter(|&(_, number)| !is_ignored(number)) {
        let project = Project::with_sh();
        project.sh_case("a", "echo first", "stdout = ''").sh_case("b", "echo second", "stdout = ''");
        project.sh_case("c", "touch ready; sleep 30", "stdout = ''").sh_case("d", "", "stdout = ''");
        let reports = ["--report", "r.json", "--report", "r.xml", "--report", "r.tap", "--report", "r.html"];
        let flags =
            [&["-j", "1", "--timeout", "60", "--baseline", "known", "--update-baseline"], &reports[..]].concat();
        let mut harness = start(&project, &flags);
        send(signal, harness.id());
        assert_eq!(harness.wait().unwrap().signal(), Some(number));
        for (file, text) in
            [("log", "│ second"), ("r.xml", "errors=\"1\""), ("r.tap", "Bail out!"), ("r.html", "2 failed")]
        {
            let report = project.read(file);
            assert!(report.contains(text) && report.contains("interrupted, with 2 not run"), "{report}");
        }
        let json: Value = serde_json::from_str(&project.read("r.json")).unwrap();
        assert_eq!((json["results"].as_array().unwrap().len(), &json["not_run"]), (2, &2.into()));
        assert!(!project.path("known").exists());
    }
}

#[test]
fn an_interrupt_stops_a_built_in_language_and_is_no_success() {
    let project = Project::with_sh();
    project.sh_case("b", "touch ready; sleep 30", "stdout = ''");
    project.write("tests/a.toml", "lang = 'dunder'\nsource = 'while (true) {}'\nstdout = ''");
    let mut harness = start(&project, &["-j", "2", "--timeout", "30", "--report", "r.json"]);
    send("TERM", harness.id());
    harness.wait().unwrap();
    project.run(&["report", "r.json"]).exits(1).stdout_has("interrupted, with 3 not run");
    let json: Value = serde_json::from_str(&project.read("r.json")).unwrap();
    assert!(json["duration_ms"].as_f64() < Some(30_000.0), "it waited for the time limit");
}

#[test]
fn no_report_outlives_its_run() {
    let project = Project::with_sh();
    let flags = ["--cmd", "sh", "--report", "r.json"];
    project.sh_case("a", "", "stdout = ''").run(&flags).exits(0);
    project.run(&[&flags[..], &["--build", "false"]].concat()).exits(2);
    assert!(!project.path("r.json").exists());

    project.run(&flags).exits(0);
    let mut harness = start(project.sh_case("a", "touch ready; exec sleep 4", "stdout = ''"), &flags);
    harness.kill().and_then(|()| harness.wait()).unwrap();
    project.run(&["report", "r.json"]).exits(1).stdout_has("has not written its results");
}

#[test]
fn time_while_suspended_does_not_count() {
    let project = Project::with_sh();
    let source = "echo once >> tries; echo $$ > id; mv id ready; sleep 0.3; sleep 0.3";
    let mut harness = start(project.sh_case("a", source, "stdout = ''"), &["--timeout", "2"]);
    let both = format!("{} -{}", harness.id(), project.read("ready").trim());
    send("STOP", &both);
    std::thread::sleep(Duration::from_millis(2200));
    send("CONT", &both);
    assert!(harness.wait().unwrap().success(), "{}", project.read("log"));
    assert_eq!(project.read("tries"), "once\n");
}

/// There are three busy cases for each processor. Each ends at once on its second try.
#[test]
fn a_timeout_that_the_load_caused_is_tried_again_alone() {
    let project = Project::with_sh();
    let count = 3 * std::thread::available_parallelism().unwrap().get();
    let busy = "i=0; while [ $((i += 1)) -lt 30000000 ]; do :; done";
    for number in 0..count {
        let source = format!("[ -e tried-{number} ] && exit; : > tried-{number}; {busy}");
        project.sh_case(&number.to_string(), &source, "stdout = ''");
    }
    let results = project.json(&["-j", &count.to_string(), "--timeout", "1"]).exits(0).results();
    assert!(results.iter().all(|result| result["flaky"].is_null()));
}

#[test]
fn a_timeout_that_sleeps_is_not_tried_again() {
    let project = Project::with_sh();
    project.sh_case("a", "echo once >> tries; exec sleep 20", "stdout = ''");
    assert_eq!(project.json(&["--timeout", "1.5"]).statuses(), ["timeout"]);
    assert_eq!(project.read("tries"), "once\n");
}
