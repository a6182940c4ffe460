//! The readers `comments`, `lox` and `wren`.

use super::as_windows_saves;
use crate::support::{Project, Ran};

/// Runs the one test `source` on an interpreter that is the shell script `behaviour`.
fn judged(project: &Project, name: &str, source: &str, behaviour: &str) -> Ran {
    project.write(&format!("t/{name}"), source).write("run.sh", behaviour);
    project.json(&["t", "--cmd", "sh run.sh"])
}

fn passes(name: &str, source: &str, behaviour: &str) -> bool {
    judged(&Project::new(), name, source, behaviour).statuses() == ["pass"]
}

#[test]
fn output_is_compared_line_by_line_however_the_test_is_saved() {
    for source in as_windows_saves("// expect: 1\nprint; // expect:\nx; // expect: a b \n") {
        assert!(passes("a.lox", &source, r"printf '1\n\na b \n'"), "{source:?}");
        assert!(passes("a.lox", &source, r"printf '1\r\n\r\na b '"), "{source:?}");
        for wrong in [r"printf '1\n\na b\n'", r"printf '1\n\n'", r"printf '1\n\na b \nc\n'"] {
            assert!(!passes("a.lox", &source, wrong), "{source:?} {wrong}");
        }
    }
}

#[test]
fn a_test_without_errors_must_succeed_in_silence() {
    assert!(!passes("a.lox", "// expect: 1", "echo 1; echo debugging >&2"));
    assert!(!passes("a.lox", "// expect: 1", "echo 1; exit 70"));
}

#[test]
fn a_run_time_error_has_its_text_its_line_and_its_status() {
    for source in as_windows_saves("\n-x; // expect runtime error: No.\n") {
        let verdict = |stderr: &str, exit| passes("a.lox", &source, &format!("printf '{stderr}' >&2; exit {exit}"));
        assert!(verdict(r"No.\n[line 2] in f()\n[line 9] in script\n", 70));
        assert!(!verdict(r"No.\n[line 3] in script\n", 70));
        assert!(!verdict(r"No.\n", 70));
        assert!(!verdict(r"Error: No.\n[line 2]\n", 70));
        assert!(!verdict(r"No.\n[line 2]\n", 65));
    }
}

#[test]
fn compile_errors_are_a_set_with_nothing_missing_and_nothing_more() {
    let source = "var; // Error at ';': A.\n// [line 3] Error at end: B.\n";
    let [a, b] = ["[line 1] Error at ';': A.", "[line 3] Error at end: B."];
    let verdict = |lines: &[&str]| passes("a.lox", source, &format!("echo \"{}\" >&2; exit 65", lines.join("\n")));
    assert!(verdict(&[a, b]) && verdict(&[b, "", a]));
    assert!(!verdict(&[a]));
    assert!(!verdict(&[a, b, "[line 4] Error: C."]));
    assert!(!verdict(&[a, b, "2 errors"]));
    assert!(!verdict(&[&a.replace('1', "2"), b]));
}

#[test]
fn either_dialect_passes_unless_one_is_chosen() {
    let source = "// [java line 1] Error: J.\n// [c line 2] Error: C.\n";
    let [java, c] = ["echo '[line 1] Error: J.' >&2;", "echo '[line 2] Error: C.' >&2;"];
    assert!(passes("a.lox", source, &format!("{java} exit 65")) && passes("a.lox", source, &format!("{c} exit 65")));
    assert!(!passes("a.lox", source, &format!("{java} {c} exit 65")));
    let project = Project::new();
    project.write("harness.toml", "[[tests]]\npath = 't'\nreader = 'lox'\nlang = 'lox'\ndialect = 'c'");
    assert_eq!(judged(&project, "a.lox", source, &format!("{java} exit 65")).statuses(), ["fail"]);
    assert_eq!(judged(&project, "a.lox", source, &format!("{c} exit 65")).statuses(), ["pass"]);
}

#[test]
fn wren_names_only_the_line_of_a_compile_error() {
    let source = "a // expect error\n// expect error line 5\n";
    let error = |line| format!("echo '[./t/a line {line}] Error at x: Any.' >&2;");
    assert!(passes("a.wren", source, &format!("{}{} exit 65", error(1), error(5))));
    assert!(!passes("a.wren", source, &format!("{}{} exit 65", error(1), error(2))));
    assert!(!passes("a.wren", source, "true"));
}

#[test]
fn wren_has_input_handled_errors_skips_and_modules() {
    assert!(passes("a.wren", "// stdin: a\n// stdin: b\n// expect: a\n// expect: b!", "cat; echo '!'"));
    let trace = r"printf 'No.\n[./t/a line 1] in (script)\n' >&2";
    assert!(passes("a.wren", "// expect handled runtime error: No.", trace));
    let project = Project::new();
    project.write("t/b.wren", "// skip: Not yet.").write("t/module.wren", "// nontest\n// expect: never");
    let ran = judged(&project, "a.wren", "// expect: beside", "test -f $(dirname $1)/module.wren && echo beside");
    assert_eq!(ran.verdicts(), ["a pass", "b skip"]);
}

#[test]
fn a_table_gives_comments_of_its_own() {
    let project = Project::new();
    project.table(
        "reader = 'comments'\ncomments = { stdout = '# out: (.*)', stderr = '# err: (.*)', exit = '# exit (\\d+)', \
         stdin = '# in: (.*)', args = '# args: (.*)' }",
    );
    project.write("t/a.sh", "# args: 'x y' z\n# in: 1\ncat # out: 1\necho $1 >&2 # err: x y\nexit 3 # exit 3\n");
    project.write("t/b.sh", "echo 1 # out: 2\n");
    assert_eq!(project.json(&[]).verdicts(), ["a pass", "b fail"]);
}

#[test]
fn the_sign_of_a_comment_is_guessed() {
    let project = Project::new();
    project.write("t/a.sh", "echo 1 # expect: 1").write("t/b.sh", "echo 1 # expect: 2");
    assert_eq!(project.json(&["t", "--cmd", "sh"]).verdicts(), ["a pass", "b fail"]);
}

#[test]
fn a_near_miss_is_an_error_and_a_look_alike_a_note() {
    for slip in ["// expect runtime eror: No.", "# expect: 1", "//expect: 1", "// Expect: 1", "// expected: 1"] {
        let ran = judged(&Project::new(), "a.lox", &format!("// expect: 1\nx; {slip}\n"), "echo 1");
        ran.exits(2).stderr_has("t/a.lox:2").stderr_has("did you mean `// expect");
    }
    let ran = judged(&Project::new(), "a.lox", "// expect: 1\nx; // expect 65472\n", "echo 1");
    ran.exits(0).stderr_has("looks like an expectation").stderr_has("t/a.lox:2");
    let prose = "// expect: 1\n// We expect: nothing.\nprint \"# expect: 1\";\n";
    assert!(!judged(&Project::new(), "a.lox", prose, "echo 1").exits(0).stderr.contains("note"));
}

#[test]
fn blessing_rewrites_the_comments_and_no_other_byte() {
    let rows = [
        ("a; // expect: 1\nb; // expect: 2\n", "1 3", "a; // expect: 1\nb; // expect: 3\n"),
        ("a; // expect: 1\nb; // expect: 2\nc;\n", "1", "a; // expect: 1\nb;\nc;\n"),
        ("  a; // expect: 1\nb;\n", "1 2", "  a; // expect: 1\n  // expect: 2\nb;\n"),
    ];
    for (old, words, new) in rows {
        for (old, new) in as_windows_saves(old).iter().zip(as_windows_saves(new)) {
            let project = Project::new();
            project.write("t/a.lox", old).write("run.sh", format!(r"printf '%s\n' {words}"));
            project.run(&["t", "--cmd", "sh run.sh", "--bless"]).exits(0);
            assert_eq!(project.read("t/a.lox"), new);
        }
    }
}

#[test]
fn blessing_does_not_hide_an_error() {
    let project = Project::new();
    project.write("t/a.lox", "// expect: 1\n").write("run.sh", "echo 2; exit 70");
    project.run(&["t", "--cmd", "sh run.sh", "--bless"]).exits(1);
    assert_eq!(project.read("t/a.lox"), "// expect: 1\n");
}
