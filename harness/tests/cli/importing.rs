//! `harness import`.

use serde_json::{Value, json};

use crate::support::{Project, Ran, savings};

fn import(project: &Project) -> Ran {
    project.run(&["import", "old", "--lang", "toy", "--out", "new"])
}

/// The keys of an imported case, less `lang` and `source`.
fn expectations(project: &Project, name: &str) -> Value {
    let mut keys = keys(project, name);
    keys.as_object_mut().unwrap().retain(|key, _| key != "lang" && key != "source");
    keys
}

fn keys(project: &Project, name: &str) -> Value {
    toml::from_str(&project.read(&format!("new/{name}.toml"))).unwrap()
}

#[test]
fn imported_comments_give_the_verdicts_of_the_tests_where_they_lie() {
    // Each program is the script that its interpreter runs.
    let rows = [
        ("echo 1 # // expect: 1\r\n", "pass"),
        ("", "pass"),
        ("echo noise >&2", "fail"),
        ("\necho '[line 2] Error: A.' >&2; exit 65 # // Error: A.", "pass"),
        ("echo '[line 2] Error: A.' >&2; exit 65 # // Error: A.", "fail"),
        ("echo '[line 3] Error: J.' >&2; exit 65\n// [java line 3] Error: J.\n// [c line 9] Error: C.", "pass"),
        ("printf 'No.\\n[line 1]\\n' >&2; exit 70 # // expect runtime error: No.", "pass"),
        ("printf 'No.\\n[line 2]\\n' >&2; exit 70 # // expect runtime error: No.", "fail"),
    ];
    let project = Project::new();
    rows.iter().enumerate().for_each(|(n, (source, _))| _ = project.write(&format!("old/topic/{n}.lox"), source));
    project.write("old/benchmark/fib.lox", "").write("old/part.lox", "// nontest");
    project.write("old/README.md", "// expect: a");
    let ran = import(&project).exits(0).stdout_has("Imported 8 cases");
    ran.stdout_has("old/benchmark/fib.lox").stdout_has("old/part.lox");
    for suite in ["old", "new"] {
        assert_eq!(project.json(&[suite, "--lang", "toy", "--cmd", "sh"]).statuses(), rows.map(|(_, status)| status));
    }
    for (n, (source, _)) in rows.iter().enumerate() {
        assert_eq!(keys(&project, &format!("topic/{n}"))["source"], *source);
    }
    assert_eq!(keys(&project, "harness")["language"]["toy"]["extension"], "lox");
}

#[test]
fn a_test_takes_along_the_modules_that_it_mentions() {
    let project = Project::new();
    project.write("old/main.wren", "sh $(dirname $0)/parts/one.wren # // expect: 1");
    project.write("old/parts/one.wren", "echo 1 # // nontest");
    import(&project).exits(0);
    assert_eq!(project.json(&["new", "--lang", "toy", "--cmd", "sh"]).statuses(), ["pass"]);
}

#[test]
fn a_pair_is_a_program_or_an_input_with_its_output() {
    let project = Project::new();
    project
        .write("old/double.sh", "read n; echo $((n * 2))")
        .write("old/double.in", "4\n")
        .write("old/double.out", "8\n");
    project.write("old/alone.IN", "echo a").write("old/alone.EXPECTED", "a\n");
    project.write("old/harness.sh", "echo b").write("old/harness.sh.out", "b\n");
    project.write("old/orphan.out", "").write("old/unchecked.sh", "");
    project.write("old/bytes.sh", r"printf '\377'").write("old/bytes.out", b"\xff");
    import(&project).exits(0).stdout_has("old/orphan.out").stdout_has("old/unchecked.sh");
    let ran = project.json(&["--config", "new/harness.toml", "--cmd", "sh"]).exits(0);
    assert_eq!(ran.column("case"), ["alone", "bytes", "double", "harness.sh"]);
}

#[test]
fn a_source_arrives_byte_for_byte_unless_it_is_utf16() {
    let project = Project::new();
    let sources = ["\u{feff}a\r\nb\r", "'''\"\"\"\\", "\n\n\x1b\t \n", "a'", "[[case]]\n"];
    for (n, source) in sources.iter().enumerate() {
        project.write(&format!("old/{n}.toy"), source).write(&format!("old/{n}.out"), "");
    }
    project.write("old/latin.toy", b"\xe5").write("old/latin.out", "");
    let converted = &savings("å\n")[4..6];
    for (name, bytes) in converted {
        project.write(&format!("old/{name}.toy"), bytes).write(&format!("old/{name}.out"), bytes);
    }
    import(&project).exits(0);
    assert_eq!(keys(&project, "latin")["source"], json!({"base64": "5Q=="}));
    sources.iter().enumerate().for_each(|(n, source)| assert_eq!(keys(&project, &n.to_string())["source"], *source));
    for (name, _) in converted {
        assert_eq!(keys(&project, name), json!({"lang": "toy", "source": "å\r\n", "stdout": "å\r\n"}));
    }
}

#[test]
fn a_turnt_folder_brings_its_command_and_its_statuses() {
    let project = Project::new();
    project.write("old/turnt.toml", "command = 'sh {args} ./run.sh < {filename}'\nreturn_code = 2\noutput.txt = '-'");
    project.write("old/run.sh", "exec sh");
    project.write("old/a.t", "echo a; exit 2").write("old/a.txt", "a\n");
    project.write("old/sub/b.t", "# RETURN: 0\necho b").write("old/sub/b.txt", "b\n");
    project.write("old/c.t", "# OUT: err 2\necho c >&2; exit 2").write("old/c.err", "c\n");
    project.write("old/d.t", "# ARGS: -x\nexit 2").write("old/d.txt", "").write("old/new.t", "");
    import(&project).exits(0).stdout_has("no .txt snapshot\n    old/new.t");
    assert_eq!(expectations(&project, "c"), json!({"exit": 2, "stderr": "c\n", "stderr_compare": "bytes"}));
    assert_eq!(project.json(&["--config", "new/harness.toml"]).statuses(), ["pass"; 4]);
}

#[test]
fn of_several_turnt_environments_the_default_ones_are_taken() {
    let project = Project::new();
    let environments = "[envs.a]\ndefault = false\noutput.a = '-'\n[envs.b]\noutput.b = '-'\nout_dir = 'saved'";
    project
        .write("old/turnt.toml", environments)
        .write("old/x.t", "")
        .write("old/x.a", "a")
        .write("old/saved/x.b", "b");
    import(&project).exits(0).stdout_has("Imported 1 case").stdout_has("other turnt environments");
    assert_eq!(expectations(&project, "x"), json!({"stdout": "b", "compare": "bytes"}));
}

#[test]
fn a_turnt_test_may_name_its_only_snapshot_itself() {
    let project = Project::new();
    project.write("old/turnt.toml", "").write("old/x.t", "# OUT: txt -").write("old/x.txt", "a");
    import(&project).exits(0);
    assert_eq!(expectations(&project, "x"), json!({"stdout": "a", "compare": "bytes"}));
}

#[test]
fn a_mistyped_comment_is_pointed_out_there_and_in_the_case() {
    let project = Project::new();
    project.write("old/a.lox", "// expect: a\n//expect: b");
    import(&project).exits(0).stdout_has("no known form");
    assert!(project.read("new/a.toml").starts_with("# Imported: a comment"));
}

#[test]
fn nothing_is_overwritten() {
    let project = Project::new();
    project.write("old/a.toy", "").write("old/a.out", "").write("old/b.toy", "").write("old/b.out", "");
    project.write("new/a.toml", "mine").write("new/harness.toml", "# mine");
    for _ in 0..2 {
        import(&project)
            .stdout_has("there already\n    new/a.toml\n    new/harness.toml")
            .stdout_has("Imported 1 case");
        assert_eq!([project.read("new/a.toml"), project.read("new/harness.toml")], ["mine", "# mine"]);
    }
}

#[test]
fn a_known_language_gets_no_configuration() {
    let project = Project::with_sh();
    project.write("old/a.sh", "echo a").write("old/a.out", "a\n");
    project.run(&["import", "old/a.sh", "--lang", "sh", "--out", "tests"]).exits(0);
    assert!(!project.path("tests/harness.toml").exists());
    assert_eq!(project.json(&[]).statuses(), ["pass"]);
}

#[test]
fn nothing_to_import_is_an_error() {
    let project = Project::new();
    import(&project).exits(2).stderr_has("cannot read old");
    import(project.write("old/a.toy", "")).exits(2).stderr_has("no tests to import").stderr_has("old/a.toy");
    import(project.write("old/turnt.toml", "command = ")).exits(2).stderr_has("turnt.toml:1");
    assert!(!project.path("new").exists());
}
