//! The autograder zip, unpacked and run as Gradescope does it.

use std::process::Command;

use serde_json::{Value, json};

use super::{COMMAND, PRINTS_ONE, course};
use crate::support::{Project, Ran, has_sandbox};

/// The zip's program is this one, for which a small script stands in: to deflate it takes long in a debug build.
fn upload(course: &Project, flags: &[&str]) -> Project {
    course.write("stand-in", "\x7fELF");
    let args = ["gradescope", "--cmd", COMMAND, "--harness", "stand-in", "--out", "autograder.zip"];
    let unconfined: &[&str] = if has_sandbox() { &[] } else { &["--no-sandbox"] };
    course.run(&[&args[..], flags, unconfined].concat()).exits(0);
    let gradescope = Project::new();
    let mut zip = zip::ZipArchive::new(std::fs::File::open(course.path("autograder.zip")).unwrap()).unwrap();
    zip.extract(gradescope.path("source")).unwrap();
    assert_eq!(gradescope.read("source/harness"), "\x7fELF");
    gradescope.write("source/harness", format!("#!/bin/sh\nexec '{}' \"$@\"\n", crate::support::HARNESS));
    gradescope
}

fn run(gradescope: &Project, script: &str) -> Ran {
    let mut bash = Command::new("bash");
    bash.arg(gradescope.path(&format!("source/{script}"))).current_dir(gradescope.root());
    Ran::of(bash.env("AUTOGRADER", gradescope.root()))
}

#[test]
fn the_autograder_marks_as_grade_does() {
    let course = course();
    course.configure("[grade.weights]\nhard = 3\n[implementation.model]\ncommand = 'model'\n");
    course.write("tests/SPEC.md", "- `sh.echo` It prints its words.\n");
    course.sh_case("deep/spaced", "echo 1", "stdout = '1  '\ntags = ['hard']\nhidden = true");
    course.sh_case("three", "echo '<b>'", "stdout = '<b>'\nrules = ['sh.echo']").sh_case("other", "", "stdout = ''");
    let gradescope = upload(&course, &["--compare", "trim", "--filter", "e", "--setup", "touch \"it's installed\""]);
    gradescope.write("submission/lab/run.sh", PRINTS_ONE);
    run(&gradescope, "setup.sh").exits(0);
    run(&gradescope, "run_autograder").exits(0);
    assert!(gradescope.path("it's installed").exists());
    let results = gradescope.read_json("results/results.json");
    let tests = results["tests"].as_array().unwrap();
    let summary: Vec<Value> =
        tests.iter().map(|it| json!([it["name"], it["status"], it["score"], it["max_score"]])).collect();
    let expected = json!([
        ["one", "passed", 1.0, 1.0],
        ["other", "failed", 0.0, 1.0],
        ["three", "failed", 0.0, 1.0],
        ["1 hidden case", "passed", 3.0, 3.0],
    ]);
    assert_eq!((json!(summary), &results["score"], &results["output_format"]), (expected, &json!(4.0), &json!("text")));
    assert!(tests[2]["output"].as_str().unwrap().contains("It prints its words"));
    assert!(results["output"].as_str().unwrap().contains("See the rule sh.echo. Start with"));
}

#[test]
fn it_leaves_valid_results_whatever_happens() {
    let gradescope = upload(&course(), &["--build", "no-such-make"]);
    gradescope.write("submission/run.sh", PRINTS_ONE);
    run(&gradescope, "run_autograder").exits(2).stderr_has("no-such-make");
    assert_eq!(gradescope.read_json("results/results.json")["score"], 0);
}

#[test]
#[ignore = "needs unzip, and takes long in a debug build"]
fn the_zip_carries_this_program_and_the_embedded_suite() {
    let gradescope = Project::new();
    let make =
        "harness gradescope --lang openj --filter /logic/ --cmd 'sh run.sh' --out a.zip && unzip -q a.zip -d source";
    gradescope.write("submission/run.sh", "echo true").shell(make).exits(0);
    gradescope.shell("export AUTOGRADER=$PWD; source/setup.sh && source/run_autograder").exits(0);
    let results = gradescope.read_json("results/results.json");
    assert!(results["tests"][0]["name"].as_str().unwrap().starts_with("openj/logic/"));
}

#[test]
fn the_files_and_checkers_of_cases_travel_in_the_zip() {
    let course = course();
    course.write("tests/deep/a.toml", "lang = 'sh'\nsource.file = '../a.sh'\nchecker = './check {actual}'");
    course
        .write("tests/a.sh", "echo $A")
        .write("tests/deep/check", "#!/bin/sh\ncmp $1 answer")
        .write("tests/deep/answer", "b\n");
    let gradescope = upload(&course, &["--env", "A=b", "--cwd", "scratch"]);
    run(gradescope.write("submission/run.sh", super::RIGHT), "run_autograder").exits(0);
    assert_eq!(gradescope.read_json("results/results.json")["score"], 3.0);
}

#[test]
fn tests_in_another_format_travel_as_cases_without_their_answers() {
    let course = Project::new();
    course.write("harness.toml", "[[tests]]\npath = 't'\nreader = 'lox'\nlang = 'sh'\ncomment = '#'");
    course.write("t/a.sh", "echo 1 # expect: 1").write("t/sub/b.sh", "echo 2 # expect: 2");
    let gradescope = upload(&course, &[]);
    for (script, score) in [(super::RIGHT, 2.0), (PRINTS_ONE, 1.0), ("sed 's/.*expect: //' \"$1\"", 0.0)] {
        run(gradescope.write("submission/run.sh", script), "run_autograder").exits(0);
        assert_eq!(gradescope.read_json("results/results.json")["score"], score);
    }
}

#[test]
fn the_limits_fit_the_container_unless_staff_give_others() {
    let script = upload(&course(), &[]).read("source/run_autograder");
    assert!(script.contains("--time-budget 540") && script.contains("--max-memory 600"), "{script}");
    let script = upload(&course(), &["--time-budget", "2000", "--max-memory", "3000"]).read("source/run_autograder");
    assert!(script.contains("--time-budget 2000") && script.contains("--max-memory 3000"), "{script}");
}
