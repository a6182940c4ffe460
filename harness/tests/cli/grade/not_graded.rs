//! Which failures earn 0, and which earn no mark at all.

use super::{RIGHT, course};
use crate::support::Project;

/// With a case that a program passes by not starting.
fn strict_course() -> Project {
    let course = course();
    course.sh_case("fails", "exit 1", "error = 'type'");
    course
}

#[test]
#[cfg_attr(windows, ignore = "needs the paths of Unix")]
fn a_missing_tool_or_dependency_is_no_zero() {
    let course = strict_course();
    let starts = [
        ("tool", "exec no-such-tool \"$1\"", "no-such-tool is not on the PATH"),
        ("env", "env no-such-tool", "no-such-tool is not on the PATH"),
        ("path", "/no/such/bin/tool", "there is no file /no/such/bin/tool"),
        ("module", "echo \"ModuleNotFoundError: No module named 'rich'\" >&2; exit 1", "the module rich"),
    ];
    let builds = [
        ("compiler", "no-such-cc a.c", "no-such-cc is not on the PATH"),
        (
            "header",
            "printf 'a.c:1:10: fatal error: gmp.h: No such file or directory\\n 1 | #include <gmp.h>'; exit 1",
            "it needs gmp.h",
        ),
        ("old", "echo 'error: release version 23 not supported'; exit 2", "another version of its toolchain"),
        ("crates", "echo 'error: no matching package named `clap` found'; exit 101", "fetch = \"cargo fetch\""),
    ];
    for (name, script, _) in starts {
        course.submit(name, script).write(&format!("class/{name}/build.sh"), "");
    }
    for (name, script, _) in builds {
        course
            .submit(name, RIGHT)
            .write(&format!("class/{name}/build.sh"), script)
            .write(&format!("class/{name}/Cargo.toml"), "");
    }
    course.grade(&["--build", "sh build.sh"]).exits(0);
    starts.iter().chain(&builds).for_each(|(name, _, cause)| course.assert_not_graded(name, cause));
    assert!(course.rows().iter().all(|row| (row.case_points, row.max_points) == (0.0, 3.0)));
}

#[test]
fn its_own_faults_and_false_claims_are_graded() {
    let course = course();
    let scripts = [
        ("lies", "echo 'run.sh: 1: sh: not found' >&2; exit 127"),
        ("reaches", "no-such-tool; echo wrong"),
        ("forgot", "./helper"),
        ("own-module", "echo \"No module named 'build'\" >&2; exit 1"),
        ("partly", "grep -q 1 \"$1\" && echo 1 || no-such-tool"),
    ];
    scripts
        .iter()
        .for_each(|(name, script)| _ = course.submit(name, script).write(&format!("class/{name}/build.sh"), ""));
    course
        .submit("syntax", RIGHT)
        .write("class/syntax/build.sh", "seq 99; echo 'a.c:3:1: error: expected x'; seq 99; exit 1");
    course.grade(&["--build", "sh build.sh", "--require-all"]).exits(0);
    assert_eq!(course.marks(), ["forgot 0", "lies 0", "own-module 0", "partly 1", "reaches 0", "syntax 0"]);
    assert!(course.read("marks/index.html").contains("exited with status 1; a.c:3:1: error: expected x"));
}

#[test]
fn a_script_whose_interpreter_is_missing_is_not_graded() {
    let course = strict_course();
    course.write("class/direct/run", "#!/no/such/python3\n").write("class/env/run", "#!/usr/bin/env no-such-python\n");
    course.write("class/mac/run", b"\xcf\xfa\xed\xfe\0\0").grade_from("class", &["--cmd", "./run"]).exits(0);
    assert_eq!(course.marks(), ["direct -", "env -", "mac -"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_denied_compiler_leaves_the_gradebook_and_the_averages_alone_until_it_is_admitted() {
    if !crate::support::has_sandbox() {
        return;
    }
    let course = course();
    let compiler = course.path("home/tools/bin/cc");
    std::fs::create_dir_all(compiler.parent().unwrap()).and_then(|()| std::fs::copy("/bin/sh", &compiler)).unwrap();
    course.submit("denied", RIGHT).write("class/denied/build.sh", format!("{} -c true", compiler.display()));
    course.submit("half", super::PRINTS_ONE).write("class/half/build.sh", "");
    course.write("book.csv", "Student,ID,Section,Lab\nDenied,1,,9\nHalf,2,,\n");
    let flags = ["--build", "sh build.sh", "--gradebook", "book.csv"];
    course.grade(&flags).exits(0).stdout_has("not entered: denied (is not graded)");
    course.grade(&[&flags[..], &["--require-all"]].concat()).exits(1).stdout_has("--allow-read");
    assert!(course.read("marks/gradebook.csv").ends_with("Denied,1,,9\nHalf,2,,1\n"));
    let page = course.read("marks/index.html");
    assert!(page.contains("<dt>Mean</dt><dd>50%") && page.find("--allow-read") < page.find("id=\"histogram\""));
    assert!(course.read("marks/students/denied.html").contains("you are not at fault"));
    let tools = course.path("home/tools");
    course.grade(&[&flags[..], &["--require-all", "--allow-read", tools.to_str().unwrap()]].concat()).exits(0);
    assert_eq!(course.marks(), ["denied 2", "half 1"]);
}

#[test]
#[cfg(unix)]
fn a_tool_that_has_been_installed_since_is_found_without_fresh() {
    let course = strict_course();
    course.submit("a", "lately-installed \"$1\"");
    let grade = "PATH=$PWD/bin:$PATH harness grade class --cmd 'sh run.sh' --out marks --no-sandbox";
    course.shell(grade).exits(0);
    assert_eq!(course.marks(), ["a -"]);
    course.shell(&format!("mkdir bin && ln -s /bin/sh bin/lately-installed && {grade}")).exits(0);
    assert_eq!(course.marks(), ["a 3"]);
}

#[test]
fn on_gradescope_the_first_line_says_that_the_score_is_no_mark() {
    let course = course();
    course
        .submit("a", "no-such-tool")
        .grade_from("class/a", &["--cmd", "sh run.sh", "--gradescope", "out.json"])
        .exits(0);
    let results = course.read_json("out.json");
    assert!(results["output"].as_str().unwrap().lines().next().unwrap().contains("not a mark"));
    assert_eq!((&results["score"], results["tests"].as_array().unwrap().len()), (&0.0.into(), 0));
}
