//! `harness reduce`.

use crate::fuzzing::{FAULTY, planted};
use crate::support::{HARNESS, Project};

/// 300 lines, of which one multiplies by 77.
fn long_program() -> String {
    let part = |n| format!("def f{n}(x) {{\n  if (x > 0) {{\n    print x * {n}\n  }}\n}}\nf{n}(3)\n");
    (50..100).map(part).collect()
}

#[test]
#[cfg_attr(windows, ignore = "starts too many processes for Wine")]
fn a_long_program_is_reduced_alike_at_any_number_of_jobs() {
    let project = planted("dunder", r"s/\* 77/* 78/");
    project.write("long.dun", long_program());
    for jobs in ["1", "3"] {
        let ran = project.run(&["reduce", "long.dun", "--cmd", FAULTY, "-j", jobs]).exits(0);
        assert_eq!(ran.stderr_has("Reduced 300 lines").stdout, "print 1 * 77\n");
    }
    assert_eq!(project.read("long.dun"), long_program());
}

#[test]
fn the_kind_of_difference_is_kept() {
    let project = Project::new();
    // Any program without `start` differs too, but in another way.
    project.write("wrong.sh", "grep -q start \"$1\" || exit 3\nsh \"$1\" | sed s/needle/pin/");
    project.write("long.sh", "echo one\nstart=1\necho two\necho needle\necho three\n");
    let ran = project.run(&["reduce", "long.sh", "--cmd", "sh wrong.sh", "--reference", "sh"]).exits(0);
    assert!(ran.stdout.contains("start") && ran.stdout.contains("needle") && ran.stdout.len() < 24, "{}", ran.stdout);
}

#[test]
fn a_long_failing_case_comes_with_the_command_that_reduces_it() {
    let project = planted("dunder", r"s/\* 77/* 78/");
    let stdout: String = (50..100).map(|n| format!("{}\n", 3 * n)).collect();
    project.write("cases/dunder/long.toml", format!("source = '''\n{}'''\nstdout = '''\n{stdout}'''", long_program()));
    project.write("cases/dunder/short.toml", "source = 'print 1 * 77'\nstdout = \"77\\n\"");
    let ran = project.run(&["cases", "--cmd", FAULTY, "--report", "report.html"]).exits(1);
    let offers: Vec<_> = ran.stdout.lines().filter_map(|line| line.strip_prefix("  reduce ")).collect();
    assert_eq!(offers.len(), 1, "{}", ran.stdout);
    assert_eq!(project.shell(offers[0]).exits(0).stdout, "print 1 * 77\n");
    assert!(project.read("report.html").contains("reduce cases --case dunder/long"));

    project.write("class/ada/run.sh", "echo 0");
    project.run(&["grade", "class", "cases", "--cmd", "sh run.sh", "--no-sandbox", "--out", "marks"]).exits(0);
    let page = project.read("marks/students/ada.html");
    assert!(page.contains("harness reduce --case dunder/long") && !page.contains("reduce --case dunder/short"));
}

#[test]
fn what_cannot_be_reduced_is_said() {
    let project = planted("swesharp", "");
    project.write("a.swe", "skriv 1").write("dice.swe", "skriv sumla(1, 1000000)").write("a.lox", "print 1;");
    project.write("endless.swe", "medans sant gor slutmedans");
    let reduce = |file: &str| project.run(&["reduce", file, "--cmd", FAULTY, "--timeout", "2"]);
    assert_eq!(reduce("a.swe").exits(1).stderr_has("nothing to reduce").stdout, "");
    reduce("dice.swe").exits(2).stderr_has("twice alike");
    reduce("endless.swe").exits(2).stderr_has("does not run the program to its end");
    reduce("a.lox").exits(2).stderr_has("--reference");
    reduce("missing.swe").exits(2).stderr_has("missing.swe");
    project.run(&["reduce", "a.lox", "--reference", HARNESS]).exits(2).stderr_has("--cmd");
}
