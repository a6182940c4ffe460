//! The reader `lit`.

use super::as_windows_saves;
use crate::support::Project;

/// The status of the one test `text`, which must not depend on how it is saved.
fn status(text: &str) -> String {
    let project = Project::new();
    let table = "[[tests]]\npath = 't'\nreader = 'lit'\nfeatures = ['fast']\n\
                 substitutions = { '%say' = 'echo short', '%say_more' = 'echo long' }";
    project.write("harness.toml", table);
    for (number, saved) in as_windows_saves(text).iter().enumerate() {
        project.write(&format!("t/a b/{number}.test"), saved);
    }
    let mut statuses = project.json(&[]).statuses();
    assert_eq!(statuses.len(), 4);
    statuses.dedup();
    statuses.join(" ")
}

#[test]
fn every_line_must_succeed() {
    assert_eq!(status("// RUN: true\n// RUN: not false\n"), "pass");
    assert_eq!(status("// RUN: false\n// RUN: true\n"), "fail");
    assert_eq!(status("// RUN: false | true\n"), "fail");
    assert_eq!(status("// RUN: seq 99999 | grep -Eq '^1|x' || false\n"), "pass");
    assert_eq!(status("// RUN: not no-such-program\n"), "fail");
    assert_eq!(status("// RUN: true\n// END.\n// RUN: false\n"), "pass");
}

#[test]
fn lines_are_joined_and_substituted() {
    assert_eq!(status("; RUN: grep -c RUN %s \\\n; RUN:   > %t\n; RUN: grep -x 3 %t && test -d %S\n"), "pass");
    assert_eq!(status("# RUN: %say_more | grep -x long && %say | grep -x short\n"), "pass");
    assert_eq!(status("# RUN: printf %%s {a,b} | grep -Fx '{a,b}'\n"), "pass");
    assert_eq!(status("# DEFINE: %{n} = 1\n# REDEFINE: %{n} = 2\n# RUN: test %{n} = 2 -a %(line) = 3\n"), "pass");
}

#[test]
fn features_decide_what_runs_and_what_must_fail() {
    assert_eq!(status("// REQUIRES: fast, !small\n// RUN: true\n"), "pass");
    assert_eq!(status("// REQUIRES: fast && small\n// RUN: true\n"), "skip");
    assert_eq!(status("// UNSUPPORTED: small, fast\n// RUN: true\n"), "skip");
    assert_eq!(status("// XFAIL: *\n// RUN: false\n"), "xfail");
    assert_eq!(status("// XFAIL: fast\n// RUN: true\n"), "xpass");
    assert_eq!(status("// XFAIL: small\n// RUN: false\n"), "fail");
}

#[test]
fn a_failure_names_its_line() {
    let project = Project::new();
    project.write("t/a.test", "// RUN: true\n// RUN: echo why >&2; false\n");
    project.run(&["t"]).exits(1).stdout_has("RUN at line 2").stdout_has("why");
}

#[test]
fn what_a_configuration_says_outright_is_guessed() {
    let project = Project::new();
    let config = "config.suffixes = ['.a']\nconfig.substitutions.append(('%tool', \"true\"))\n\
                  if other:\n    config.substitutions.append(('%tool', 'false'))\n";
    project.write("t/lit.cfg", config).write("t/x.a", "// RUN: %tool").write("t/y.b", "// RUN: false");
    project.write("t/sub/lit.local.cfg", "config.unsupported = True");
    assert_eq!(project.json(&["t"]).stderr_has("t/sub/lit.local.cfg").verdicts(), ["x pass"]);
}

#[test]
fn a_fault_names_its_file_and_line() {
    for second in ["// RUN: true \\", "// REQUIRES: a b", "// REQUIERS: a", "// RUN : false"] {
        let project = Project::new();
        project.write("t/a.test", format!("// RUN: true\n{second}\n")).run(&["t"]).exits(2).stderr_has("t/a.test:2");
    }
}
