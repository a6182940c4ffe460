//! Going on after a kill, and regrading.

use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use super::{COMMAND, PRINTS_ONE, RIGHT, course, grade_args};
use crate::support::{Project, is_ignored};

/// Starts to grade three submissions, and returns once the second waits in its second case.
fn start_and_reach_the_middle(course: &Project) -> Child {
    let (log, go) = (course.path("log").display().to_string(), course.path("go").display().to_string());
    let wait = format!("[ $(wc -l < {log}) = 4 ] && for _ in $(seq 300); do [ -e {go} ] || sleep 0.1; done");
    for (name, script) in [("a", PRINTS_ONE), ("b", RIGHT), ("c", RIGHT)] {
        course.submit(name, &format!("echo >> {log}; {wait}; {script}"));
    }
    let args = grade_args("class", &["--cmd", COMMAND, "--out", "marks", "--no-sandbox", "-j", "1"]);
    let child =
        course.write("log", "").command(&args).env("TMPDIR", course.root()).stdout(Stdio::null()).spawn().unwrap();
    let started = Instant::now();
    while course.read("log").len() < 4 && started.elapsed() < Duration::from_secs(60) {
        std::thread::sleep(Duration::from_millis(10));
    }
    child
}

#[test]
#[cfg_attr(windows, ignore = "needs signals")]
fn after_a_kill_or_ctrl_c_the_same_command_goes_on_and_gives_the_same_grades() {
    for signal in ["-KILL", if is_ignored(2) { "-TERM" } else { "-INT" }] {
        let course = course();
        let mut run = start_and_reach_the_middle(&course);
        course.grade(&[]).exits(2).stderr_has("in use by another");
        assert!(Command::new("sh").args(["-c", &format!("kill {signal} {}", run.id())]).status().unwrap().success());
        assert!(!run.wait().unwrap().success() && !course.path("marks/grades.csv").exists());
        course.write("go", "").grade(&["--no-sandbox"]).exits(0).stdout_has("Ran 3 cases, and reused 3");
        let resumed = course.read("marks/grades.csv");
        course.grade(&["--no-sandbox", "--fresh"]).exits(0).stdout_has("Ran 6 cases, and reused 0");
        assert_eq!(resumed, course.read("marks/grades.csv"));
        assert_eq!(course.marks(), ["a 1", "b 2", "c 2"]);
    }
}

#[test]
fn a_regrade_runs_only_what_changed() {
    let course = course();
    let regrade = |flags: &[&str], ran: &str| _ = course.grade(flags).exits(0).stdout_has(&format!("Ran {ran}"));
    course.submit("a", RIGHT).submit("b", PRINTS_ONE).submit("c", PRINTS_ONE);
    regrade(&[], "6 cases");
    regrade(&["--filter", "one"], "0 cases");
    course.submit("a", RIGHT).sh_case("two", "echo 2", "stdout = \"2\\n\"\npoints = 4");
    regrade(&[], "0 cases");
    assert_eq!(course.marks(), ["a 5", "b 1", "c 1"]);
    course.submit("b", RIGHT);
    regrade(&[], "2 cases");
    course.sh_case("one", "echo 3", "stdout = \"3\\n\"");
    regrade(&[], "3 cases");
    assert_eq!(course.marks(), ["a 5", "b 5", "c 0"]);
    let limits = [["--max-stack", "4"], ["--max-memory", "900"]].into_iter().filter(|_| cfg!(target_os = "linux"));
    for flags in limits.chain([["--timeout", "59"], ["--compare", "trim"], ["--build", "true"]]) {
        regrade(&flags, "6 cases");
    }
    course.grade_from("class", &["--cmd", "sh ./run.sh", "--build", "true"]).stdout_has("Ran 6 cases");
}

#[test]
fn nothing_is_built_again_for_nothing() {
    let course = course();
    let log = course.path("log").display().to_string();
    for (name, status) in [("builds", 0), ("fails", 1)] {
        course.submit(name, RIGHT).write(&format!("class/{name}/build.sh"), format!("echo >> {log}; exit {status}"));
    }
    for _ in 0..2 {
        course.grade(&["--build", "sh build.sh", "--no-sandbox"]).exits(0);
        assert_eq!(course.read("log"), "\n\n");
        course.assert_refused("fails", "build failed");
    }
}

#[test]
fn a_journal_that_was_cut_short_costs_only_its_last_case() {
    let course = course();
    course.submit("a", RIGHT).grade(&[]).exits(0);
    let files = std::fs::read_dir(course.path("marks/.facit")).unwrap().map(|entry| entry.unwrap().path());
    let journal = files.max_by_key(|path| path.metadata().unwrap().len()).unwrap();
    let text = std::fs::read(&journal).unwrap();
    std::fs::write(journal, &text[..text.len() - 9]).unwrap();
    course.grade(&[]).exits(0).stdout_has("Ran 1 case,");
    course.grade(&[]).exits(0).stdout_has("Ran 0 cases");
}

#[test]
fn the_page_of_a_withdrawn_submission_goes_and_no_other_file() {
    let course = course();
    course.submit("stays", RIGHT).submit("leaves", RIGHT).grade(&[]).exits(0);
    std::fs::remove_dir_all(course.path("class/leaves")).unwrap();
    course.write("marks/students/mine.html", "").grade(&[]).exits(0);
    let exists = ["stays", "leaves", "mine"].map(|name| course.path(&format!("marks/students/{name}.html")).exists());
    assert_eq!(exists, [true, false, true]);
}
