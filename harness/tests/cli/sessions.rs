//! `harness repl`, and cases of mode `session`.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::support::{Project, Ran};

#[test]
fn definitions_outlast_an_error_and_an_entry_may_take_several_lines() {
    let typed = "def twice(n) {\n  return 2 * n\n}\n1 % 0\ntwice(input)\n21\ntwice(\n";
    for engine in ["vm", "tree"] {
        let ran = Project::new().run_with_input(&["repl", "--lang", "openj", "--engine", engine], typed).exits(0);
        assert_eq!(ran.stderr_has("error[zero-division]").stderr_has("error[syntax]").stdout, "=> 42\n");
    }
}

#[test]
fn each_entry_has_its_own_time() {
    let ran =
        Project::new().run_with_input(&["repl", "--lang", "openj", "--timeout", "0.5"], "while (true) {}\n6 * 7\n");
    assert_eq!(ran.exits(0).stderr_has("error[limit]").stdout, "=> 42\n");
}

#[test]
#[cfg_attr(windows, ignore = "needs signals")]
fn ctrl_c_ends_the_entry_and_keeps_the_session() {
    let project = Project::new();
    let mut command = project.command(&["repl", "--lang", "openj", "--timeout", "60"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    // Reading input shows what has been printed, and so that the entry has begun.
    input.write_all(b"x = 42\nif (true) { print 'begun' y = input while (true) {} }\n").unwrap();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    project.shell(&format!("kill -INT {}", child.id())).exits(0);
    input.write_all(b"0\nx\n").unwrap();
    drop(input);
    Ran::from(child.wait_with_output().unwrap()).exits(0).stderr_has("error[interrupted]").stdout_has("=> 42\n");
}

#[test]
fn a_session_case_ends_when_its_time_or_output_does() {
    let project = Project::new();
    let case = |entry: &str, keys: &str| format!("mode = 'session'\nsource = \"{entry}\\n1\"\nstdout = ''\n{keys}");
    project.write("openj/a.toml", case("while (true) {}", "timeout = 0.05"));
    project.write("openj/b.toml", case("while (true) { print 1 }", "timeout = 60"));
    let ran = project.json(&["openj", "--impl", "vm", "--max-output", "0.01"]);
    assert_eq!(ran.statuses(), ["timeout", "limit"]);
}

#[test]
fn a_branch_that_comes_too_late_is_one_error_and_does_not_run() {
    for (lang, typed, advice) in [
        ("openj", "if (true) { }\nelse\n{\nprint 6 * 7\n}\nprint 8 * 9\n", "on the line of its `}`"),
        ("openj", "if (true) { }\nElseIf (true) {\nprint 6 * 7\n} else {\nprint 6 * 7\n}\n8 * 9\n", "its `}`"),
        ("cmm", "if (True) { }\nelse {\nprint(6 * 7);\n}\n8 * 9\n", "on the line of its `}`"),
        ("cmm", "if (True) { }\n  elif (True)\n{ print(\"}\");\nprint(6 * 7); }\n8 * 9\n", "its `}`"),
        ("dunder", "if (true) { }\nelse\n{\nprint 6 * 7\n}\n8 * 9\n", "on the line of its `}`"),
        ("gameparser", "if true { }\nelse\n{\nwrite(6 * 7)\n}\n8 * 9\n", "on the line of its `}`"),
        ("gameparser", "switch (1) case (1) { }\ncase (2)\n{\nwrite(6 * 7)\n}\n8 * 9\n", "its `}`"),
        ("swesharp", "om sant gor slutom\nannars\nskriv 6 * 7\nslutom\n8 * 9\n", "before the `slutom`"),
    ] {
        let ran = Project::new().run_with_input(&["repl", "--lang", lang], typed).exits(0);
        let ran = ran.stdout_has("72\n").stderr_has(advice);
        assert_eq!((ran.stderr.matches("error[").count(), ran.stdout.contains("42")), (1, false), "{typed}");
    }
}
