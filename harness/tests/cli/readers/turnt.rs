//! The reader `turnt`.

use super::as_windows_saves;
use crate::support::Project;

#[test]
fn the_command_runs_in_a_shell_beside_its_configuration() {
    let project = Project::new();
    project.write("t/turnt.toml", "command = \"sh -c 'cat {filename}'; echo {base} {{x}}\"");
    project.write("t/sub/a.t", "a\n").write("t/sub/a.out", "a\na {x}\n");
    project.write("t/b.t", "b\n").write("t/b.out", "b\n").write("t/new.t", "");
    assert_eq!(project.json(&["t"]).verdicts(), ["b fail", "new fail", "sub/a pass"]);
}

#[test]
fn a_test_overrides_the_configuration_however_it_is_saved() {
    let tests = [
        ("turnt.toml", "command = 'echo {args}; exit 2'\nreturn_code = 2\n"),
        ("args.t", "# ARGS: x y\n"),
        ("args.out", "x y\n"),
        ("own.t", "# CMD: echo own >&2\n# RETURN: 0\n# OUT: err 2\n"),
        ("own.err", "own\n"),
        ("status.t", "# RETURN: 1\n"),
        ("status.out", "\n"),
    ];
    for saving in 0..4 {
        let project = Project::new();
        for (name, text) in tests {
            project.write(&format!("t/{name}"), &as_windows_saves(text)[saving]);
        }
        assert_eq!(project.json(&["t"]).verdicts(), ["args pass", "own pass", "status fail"]);
    }
}

#[test]
fn each_environment_is_a_case_and_no_snapshot_is_a_test() {
    let project = Project::new();
    let environments = "[envs.same]\ncommand = 'cat {filename}'\noutput.'same.t' = '-'\n\
                        [envs.upper]\ncommand = 'tr a-z A-Z < {filename}'\n\
                        [envs.slow]\ndefault = false\ncommand = 'false'";
    project.write("t/turnt.toml", environments).write("t/a.t", "a").write("t/a.same.t", "a").write("t/a.out", "A");
    assert_eq!(project.json(&["t"]).verdicts(), ["a/same pass", "a/upper pass"]);
    project.write("harness.toml", "[[tests]]\npath = 't'\nreader = 'turnt'\nenvs = ['slow']");
    assert_eq!(project.json(&[]).verdicts(), ["a fail"]);
}

#[test]
fn todo_excuses_the_output_but_not_the_status() {
    let project = Project::new();
    project.write("t/turnt.toml", "command = 'sh {filename}'\ntodo = true");
    project.write("t/a.t", "echo 1").write("t/a.out", "2\n").write("t/b.t", "exit 1").write("t/b.out", "");
    project.write("t/c.t", "echo 1").write("t/c.out", "1\n");
    assert_eq!(project.json(&["t"]).verdicts(), ["a xfail", "b fail", "c pass"]);
}

#[test]
fn a_snapshot_may_be_of_a_file_and_is_blessed_in_place() {
    let project = Project::new();
    project
        .write("t/turnt.toml", "command = 'tee {base}.tmp < {filename}'\noutput = { out = '-', copy = '{base}.tmp' }");
    project.write("t/a.t", "new").write("t/a.out", "new").write("t/a.copy", "old");
    project.run(&["t"]).exits(1).stdout_has("a.tmp");
    project.run(&["t", "--bless"]).exits(0);
    assert_eq!(project.read("t/a.copy"), "new");
    assert_eq!(project.json(&["t"]).verdicts(), ["a pass"]);
}

#[test]
fn a_folder_may_be_a_test() {
    let project = Project::new();
    project.write("t/turnt.toml", "command = 'cat {filename}/*.part'");
    project.write("t/whole.t/a.part", "a").write("t/whole.t/b.part", "b").write("t/whole.t/out.out", "ab");
    assert_eq!(project.json(&["t"]).verdicts(), ["whole pass"]);
}

#[test]
fn a_fault_names_its_file_and_line() {
    let project = Project::new();
    project.write("t/turnt.toml", "command = 'true'").write("t/a.t", "\n# RETURN: two").write("t/a.out", "");
    project.run(&["t"]).exits(2).stderr_has("t/a.t:2");
    project.write("t/turnt.toml", "\nreturn_code = 'two'").run(&["t"]).exits(2).stderr_has("turnt.toml:2");
}

#[test]
fn grading_refuses_it() {
    let project = Project::new();
    project.write("t/turnt.toml", "command = 'true'").write("t/a.t", "").write("t/a.out", "").write("class/a/run", "");
    project.run(&["grade", "class", "t", "--out", "marks"]).exits(2).stderr_has("holds turnt tests");
}

#[test]
fn a_snapshot_that_nothing_saves_any_more_is_no_test() {
    let project = Project::new();
    project.write("t/turnt.toml", "command = 'cat {filename} >&2'\noutput.err = '2'");
    project.write("t/a.ts", "a").write("t/a.err", "a").write("t/a.out", "stale");
    assert_eq!(project.json(&["t"]).stderr_has("t/a.out").verdicts(), ["a pass"]);
}
