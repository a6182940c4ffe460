//! The reader `command`.

use super::as_windows_saves;
use crate::support::Project;

fn listing(lines: &str) -> Project {
    let project = Project::new();
    project.table("reader = 'command'\nlist = 'cat list'\nstderr = ''").write("list", lines);
    project.write("t/sub/a.sh", "cat");
    project
}

#[test]
fn each_line_is_a_case_with_the_defaults_of_the_table() {
    let lines = r#"{"source": {"file": "t/sub/a.sh"}, "stdin": "1", "stdout": "1"}

{"source": {"file": "sub/a.sh"}, "stdin": "1", "stdout": "2"}
{"name": "own", "source": "exit 3", "exit": 3}
{"name": "noisy", "source": "echo >&2", "stdout": ""}
"#;
    for lines in as_windows_saves(lines) {
        assert_eq!(listing(&lines).json(&[]).verdicts(), ["sub/a/1 pass", "sub/a/2 fail", "own pass", "noisy fail"]);
    }
}

#[test]
fn a_fault_names_the_table_and_the_printed_line() {
    let rows = [("{\"sorce\": \"\"}", "did you mean `source`"), ("Done!", "not JSON"), ("{\"exit\": 1}", "`source`")];
    for (line, cause) in rows {
        let project = listing(&format!("{{\"source\": \"\", \"exit\": 0}}\n{line}\n"));
        project.run(&[]).exits(2).stderr_has("harness.toml:1").stderr_has(cause).stderr_has("2");
    }
}

#[test]
fn a_list_that_fails_gives_no_cases() {
    let project = listing("");
    project.table("reader = 'command'\nlist = \"sh -c 'echo {}; echo broken >&2; exit 3'\"");
    project.run(&[]).exits(2).stderr_has("status 3: broken");
}
