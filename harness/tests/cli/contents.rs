//! Cases that are made of files, and bad values of the keys that name them.

use crate::support::Project;

fn case(keys: &str) -> Project {
    let project = Project::with_sh();
    project.write("tests/sh/a.toml", keys);
    project
}

#[test]
fn a_source_that_is_a_file_runs_where_it_lies_under_its_own_name() {
    let project = case("source = { file = 'it is/a$b.sh' }\nstdin = { file = 'in' }\nstdout = { file = '../out' }");
    project.write("tests/sh/it is/a$b.sh", "echo \"$0\"; cat").write("tests/sh/in", b"\xff\r");
    let path = "tests/sh/it is/a$b.sh\n".replace('/', std::path::MAIN_SEPARATOR_STR);
    project.write("tests/out", [path.as_bytes(), b"\xff\r"].concat()).run(&[]).exits(0);
    project.run(&["--cmd", "sh -c 'sh {file}'"]).exits(0);
    project.write("tests/out", b"a$b.sh\n\xff\r").run(&["--cwd", "case"]).exits(0);
}

#[test]
fn files_are_saved_beside_the_source_and_never_among_the_users_own() {
    let files = "files = { 'lib/a.sh' = 'printf a', 'b' = { base64 = 'Yg' }, 'c' = { file = 'data' } }\nstdout = 'abc'";
    let script = "cd \"${0%/*}\"; . lib/a.sh; cat b c";
    for source in [format!("'{script}'"), "{ file = 'main.sh' }".to_owned()] {
        let project = case(&format!("source = {source}\n{files}"));
        project.write("tests/sh/main.sh", script).write("tests/sh/data", "c").run(&[]).exits(0);
        assert_eq!(project.path("tests/sh").read_dir().unwrap().count(), 3);
    }
}

#[test]
fn a_toml_file_that_a_case_names_is_no_case() {
    let project = case("source = { file = 'data.toml' }\nstdout = 'x = 1'");
    project.write("tests/sh/data.toml", "x = 1").run(&["--cmd", "cat"]).exits(0).stdout_has("1 passed");
}

#[test]
fn a_built_in_language_runs_files_and_skips_what_only_a_command_can_have() {
    let project = Project::new();
    project
        .write("dunder/a.dun", "\u{feff}print 1\r\n")
        .write("dunder/a.toml", "source.file = 'a.dun'\nstdout = \"1\\n\"");
    project.write("dunder/b.toml", "source = 'print 1'\nargs = ['x']\nstdout = ''");
    assert_eq!(project.json(&["dunder", "--impl", "vm"]).statuses(), ["pass", "skip"]);
}

#[test]
fn a_case_in_several_languages_has_a_control_for_each() {
    let project = Project::new();
    let keys = "error = 'syntax'\n[sources]\ndunder = '('\nopenj = '('\n[control]\ndunder = '1'\n";
    project.write("t/a.toml", keys).run(&["t"]).exits(2).stderr_has("t/a.toml:5: `control` has no program for openj");
    project.write("t/a.toml", format!("{keys}openj = ')'"));
    assert_eq!(project.json(&["t", "--impl", "vm"]).statuses(), ["pass", "fail"]);
}

#[test]
fn a_bad_value_names_its_file_line_and_cause() {
    for (keys, cause) in [
        ("stdout = '(a'\ncompare = 'regex'", "unclosed group"),
        ("stderr = 'a)|(b'\nstderr_compare = 'regex'", "unopened group"),
        ("stdout = '{'\ncompare = 'json'", "is not JSON"),
        ("stdin = { file = 'gone' }", "tests/sh/gone, which does not exist"),
        ("stdout = { file = 'gone' }", "--bless"),
        ("stdin = { file = '.' }", "not an ordinary file"),
        ("stdin = { file = '../../big' }", "larger than 0.125 MiB; --max-case-file"),
        ("stdin = { fiel = 'a' }", "did you mean `file`"),
        ("stdin = { file = 'a', base64 = '' }", "either"),
        ("stdin = { base64 = '!' }", "not base 64"),
        ("stdin = 3", "expected a string, { file"),
        ("files = { '../a' = '' }", "does not stay inside"),
        ("files = { '/tmp/a' = '' }", "does not stay inside"),
        ("files = { 'a\\..\\b' = '' }", "does not stay inside"),
        ("files = { 'a' = '', 'a/b' = '' }", "both a file and the folder"),
        ("files = { 'program.sh' = '' }", "taken by the source"),
        ("step = 'compile'", "unknown step `compile`"),
        ("mode = 'sesion'", "did you mean `session`"),
        ("signal = 'SIGABORT'", "did you mean `SIGABRT`"),
        ("signal = 'SIGABRT'\nexit = 1", "cannot stand beside"),
        ("exit = 'any'", "\"nonzero\""),
        ("exit = []", "must list a status"),
        ("retries = -1", "0 or more"),
        ("env = { '' = 'a' }", "cannot be the name"),
        ("checker = ''", "the command is empty"),
        ("stdout_contains = 'a'", "compare = \"pattern\""),
    ] {
        let project = case(&format!("[[case]]\nsource = ''\n{keys}"));
        let ran = project.write("big", vec![0; 200_000]).run(&["--max-case-file", "0.125"]);
        ran.exits(2).stderr_has("tests/sh/a.toml:3: ").stderr_has(cause);
    }
}
