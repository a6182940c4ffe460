//! What `grade` keeps from a submission, even inside a folder that it may read.

use std::path::Path;

use super::{RIGHT, course};
use crate::support::{HARNESS, Project, has_sandbox};

/// A submission that gets full marks only if `deed` succeeds: as it runs a case, or as it is built.
#[track_caller]
fn assert_denied(course: &Project, deed: &str) {
    if !has_sandbox() {
        return;
    }
    course.submit("in-a-case", &format!("{deed} > /dev/null && {RIGHT}")).write("class/in-a-case/build.sh", "");
    course.submit("in-the-build", RIGHT).write("class/in-the-build/build.sh", deed);
    let readable = [course.root(), Path::new(HARNESS).parent().unwrap()].map(|path| path.to_str().unwrap());
    let flags = ["--build", "sh build.sh", "--allow-read", readable[0], "--allow-read", readable[1], "--hide", "model"];
    for (confinement, points) in [(&["--no-sandbox"][..], 2.0), (&[], 0.0)] {
        course.grade(&[&flags[..], confinement].concat()).exits(0);
        let rows = course.rows().into_iter().filter(|row| row.submission.starts_with("in-"));
        assert_eq!(rows.map(|row| row.points).collect::<Vec<_>>(), [Some(points); 2], "{deed} with {confinement:?}");
    }
}

fn reading(course: &Project, name: &str) -> String {
    format!("cat {}", course.path(name).display())
}

#[test]
fn the_suite_the_configuration_and_what_staff_hide() {
    for name in ["tests/one.toml", "harness.toml", "model/run.sh"] {
        let course = course();
        assert_denied(course.write("model/run.sh", RIGHT), &reading(&course, name));
    }
}

#[test]
fn other_submissions_even_where_staff_have_linked_to_them() {
    let course = course();
    course.submit("other", RIGHT).write("elsewhere/run.sh", RIGHT);
    std::os::unix::fs::symlink(course.path("elsewhere"), course.path("class/linked")).unwrap();
    assert_denied(&course, &reading(&course, "class/other/run.sh"));
    assert_denied(&course, &reading(&course, "elsewhere/run.sh"));
}

#[test]
fn the_scratch_folders_where_the_others_are_copied() {
    assert_denied(&course(), "ls ../../0");
}

#[test]
fn the_results() {
    let course = course();
    course.submit("other", RIGHT).grade(&[]).exits(0);
    assert_denied(&course, &reading(&course, "marks/results.json"));
}

#[test]
fn the_harness_program() {
    assert_denied(&course(), &format!("{HARNESS} --version"));
    assert_denied(&course(), "head -c 1 /proc/$PPID/exe");
}

#[test]
fn a_toolchain_in_a_home_folder_until_it_is_admitted() {
    if !has_sandbox() {
        return;
    }
    let course = course();
    let (tools, shell) = (course.path("home/tools"), course.path("home/tools/bin/sh"));
    std::fs::create_dir_all(tools.join("bin")).and_then(|()| std::fs::copy("/bin/sh", &shell)).unwrap();
    let (command, advice) = (format!("{} run.sh", shell.display()), format!("--allow-read {}", tools.display()));
    course.submit("own", RIGHT).write("class/own/harness.toml", format!("command = '{command}'"));
    course.submit("through", RIGHT).write("class/through/harness.toml", "command = 'sh via.sh'");
    course.write("class/through/via.sh", format!("{command} \"$1\""));
    course.grade_from("class", &["--cmd", &command]).exits(2).stderr_has(&advice);
    course.grade_from("class", &[]).exits(0);
    ["own", "through"].iter().for_each(|name| course.assert_not_graded(name, &advice));
    course.grade_from("class", &["--allow-read", tools.to_str().unwrap()]).exits(0);
    assert_eq!(course.marks(), ["own 2", "through 2"]);
}
