//! `--watch`.

use std::fs::File;
use std::process::Child;
use std::time::Duration;

use crate::support::{Project, eventually};

/// The harness, with its output in a file in the very folder that it watches.
struct Watching<'a> {
    project: &'a Project,
    harness: Child,
    runs: usize,
}

impl<'a> Watching<'a> {
    fn start(project: &'a Project, flags: &[&str]) -> Self {
        let log = File::create(project.path("log")).unwrap();
        let mut command = project.command(&[&["--watch", "--timeout", "60"], flags].concat());
        command.env("TMPDIR", project.write(".tmp/keep", "").path(".tmp"));
        Self { project, harness: command.stderr(log.try_clone().unwrap()).stdout(log).spawn().unwrap(), runs: 0 }
    }

    /// Waits for one more run, which prints `text`, and sees that no other follows.
    #[track_caller]
    fn runs_once(&mut self, text: &str) {
        self.runs += 1;
        let runs = || self.project.read("log").split("Watching for changes").map(String::from).collect::<Vec<_>>();
        eventually("a run", || runs().len() > self.runs);
        std::thread::sleep(Duration::from_millis(700));
        let runs = runs();
        assert!(runs.len() == self.runs + 1 && !runs[self.runs].contains("Changed"), "{runs:#?}");
        assert!(runs[self.runs - 1].contains(text), "{runs:#?}");
    }
}

impl Drop for Watching<'_> {
    fn drop(&mut self) {
        self.harness.kill().and_then(|()| self.harness.wait()).unwrap();
    }
}

#[test]
fn it_builds_and_runs_after_each_change_and_never_for_its_own() {
    let project = Project::new();
    let config = "suite = ['tests']\n[language.sh]\n[implementation.mine]\nbuild = 'cp source.sh built.sh'\ncommand = 'sh built.sh'";
    project.write("harness.toml", config).write("source.sh", "date >> trace; printf a").write("trace", "");
    let mut watching = Watching::start(project.sh_case("a", "", "stdout = 'a'"), &["--report", "out/run.json"]);
    watching.runs_once("1 passed");
    project.write("source.sh", "date >> trace; printf b");
    watching.runs_once("1 failed");
    project.sh_case("more/b", "", "stdot = 'b'");
    watching.runs_once("unknown key");
    project.sh_case("more/b", "", "stdout = 'b'").write(".git/index", "").write("source.sh~", "");
    watching.runs_once("1 passed");
    project.write("harness.toml", config.replace("mine", "renamed"));
    watching.runs_once("renamed");
}

#[test]
fn blessing_does_not_set_it_off() {
    let project = Project::with_sh();
    Watching::start(project.sh_case("a", "echo a", ""), &["--bless"]).runs_once("Blessed 1 case");
}

#[test]
fn an_edit_during_a_run_is_not_lost() {
    let project = Project::with_sh();
    let wait = "touch .started; for _ in $(seq 3000); do [ -e .go ] && break; sleep 0.01; done";
    let _watching = Watching::start(project.sh_case("a", wait, "stdout = ''"), &[]);
    eventually("the case to start", || project.path(".started").exists());
    project.sh_case("b", "", "stdout = ''").write(".go", "");
    eventually("a second run", || project.read("log").contains("2 passed"));
}

#[test]
fn with_nothing_to_watch_it_says_so() {
    Project::new().run(&["--watch"]).exits(2).stderr_has("nothing to watch");
}

#[test]
#[cfg(unix)]
fn an_edit_behind_a_link_or_to_a_file_that_a_case_names_sets_it_off() {
    let elsewhere = Project::new();
    let case = |stdout: &str| format!("lang = 'sh'\nsource = 'printf a'\nstdout = {stdout}");
    elsewhere.write("one/a.toml", case("'a'")).write("folder/b.toml", case("'a'")).write("other/c.out", "a");
    let project = Project::with_sh();
    project.write("tests/c.toml", case(&format!("{{ file = {:?} }}", elsewhere.path("other/c.out"))));
    std::os::unix::fs::symlink(elsewhere.path("one/a.toml"), project.path("tests/a.toml")).unwrap();
    std::os::unix::fs::symlink(elsewhere.path("folder"), project.path("tests/folder")).unwrap();
    let mut watching = Watching::start(&project, &[]);
    watching.runs_once("3 passed");
    elsewhere.write("one/a.toml", case("'b'"));
    watching.runs_once("1 failed");
    elsewhere.write("folder/b.toml", case("'b'"));
    watching.runs_once("2 failed");
    elsewhere.write("other/c.out", "b");
    watching.runs_once("3 failed");
}

#[test]
fn last_times_failure_runs_first_and_is_shown_while_the_rest_run() {
    let project = Project::with_sh();
    let wait = "for _ in $(seq 3000); do [ -e .go ] && break; sleep 0.01; done";
    project.sh_case("a", wait, "stdout = ''").sh_case("z", "echo wrong", "stdout = ''").write(".go", "");
    project.run(&[]).exits(1);
    std::fs::remove_file(project.path(".go")).unwrap();
    let mut watching = Watching::start(&project, &["-j", "1"]);
    eventually("the failure", || project.read("log").contains("still running"));
    assert!(project.read("log").contains("FAIL z") && !project.read("log").contains("1 passed"));
    project.write(".go", "");
    watching.runs_once("1 passed, 1 failed");
}
