//! `[[tests]]` tables, and guessing them.

use crate::support::Project;

/// The tests `a`, `slow/b` and `slow/c`, each of which prints a blank more than it should.
fn padded() -> Project {
    let project = Project::new();
    for name in ["a", "slow/b", "slow/c"] {
        project.write(&format!("t/{name}.sh"), "echo '1 '").write(&format!("t/{name}.out"), "1\n");
    }
    project
}

#[test]
fn the_last_override_that_matches_beats_the_defaults() {
    let project = padded();
    project.table(
        "reader = 'files'\ncompare = 'trim'\n[[tests.override]]\nglob = 'slow/**'\ncompare = 'exact'\n\
         [[tests.override]]\nglob = 'c.sh'\ncompare = 'tokens'",
    );
    assert_eq!(project.json(&[]).verdicts(), ["a pass", "slow/b fail", "slow/c pass"]);
}

#[test]
fn globs_leave_out_and_skip() {
    let project = padded();
    project.table("reader = 'files'\nexclude = ['a.*']\nskip_on = { sh = ['slow/b.sh'] }");
    assert_eq!(project.json(&[]).verdicts(), ["slow/b skip", "slow/c fail"]);
    assert_eq!(project.json(&["t/slow"]).verdicts(), ["slow/b skip", "slow/c fail"]);
}

#[test]
fn a_baseline_and_the_rerun_line_know_its_ids() {
    let project = padded();
    let ran = project.run(&["t", "--reader", "files", "--lang", "sh", "--cmd", "sh"]).exits(1);
    let rerun = ran.stdout.lines().filter_map(|line| line.trim().strip_prefix("rerun")).next_back().unwrap();
    project.shell(rerun).exits(1).stdout_has("FAIL slow/c").stdout_has("1 failed");
    project.table("reader = 'files'").run(&["--baseline", "known.txt", "--update-baseline"]);
    assert_eq!(project.json(&["--baseline", "known.txt"]).exits(0).statuses(), ["xfail"; 3]);
}

#[test]
fn a_fault_in_a_table_names_its_line() {
    let rows = [
        ("reader = 'flies'", 4, "files"),
        ("reader = 'files'\nexlude = []", 5, "exclude"),
        ("reader = 'files'\ntimout = 1", 5, "timeout"),
        ("reader = 'files'\ndialect = 'c'", 5, "has no key `dialect`"),
        ("reader = 'files'\ninclude = ['[']", 5, "no glob"),
        ("reader = 'files'\nsource = ''", 5, "one case"),
        ("reader = 'comments'\ncomments.stdout = '('", 5, "group"),
        ("reader = 'comments'", 1, "needs a table"),
        ("", 1, "no `reader`"),
    ];
    for (keys, line, cause) in rows {
        padded().table(keys).run(&[]).exits(2).stderr_has(&format!("harness.toml:{line}")).stderr_has(cause);
    }
}

#[test]
fn an_unknown_folder_gets_a_few_lines() {
    let project = Project::new();
    for number in 0..200 {
        project.write(&format!("t/{number}.c"), "int main;").write(&format!("t/{number}.toml"), "a = 1");
    }
    let ran = project.run(&["t", "--lang", "c", "--cmd", "true"]).exits(2).stderr_has("200 .c").stderr_has("[[tests]]");
    assert!(ran.stderr.lines().count() < 15, "{}", ran.stderr);
    project.write("known/a.c", "// expect: 1");
    project.write("other/a.c", "").run(&["known", "other", "--lang", "c", "--cmd", "true"]).stdout_has("knows: other");
}

#[test]
fn init_writes_the_table_that_a_run_guesses() {
    let project = Project::new();
    project.write("test/a.sh", "echo 1 # expect: 1").write("test/b.sh", "# expect: 1");
    let guessed = project.json(&["test/", "--cmd", "sh"]).verdicts();
    project.run(&["init"]).exits(0).stdout_has("read as lox");
    assert!(project.read("harness.toml").contains("[[tests]]\npath = \"test\"\nreader = \"lox\"\nlang = \"sh\""));
    assert_eq!(project.json(&["--cmd", "sh"]).verdicts(), guessed);
    assert_eq!(guessed, ["a pass", "b fail"]);
    project.write("harness.toml", "").run(&["test", "--lang", "sh", "--cmd", "sh"]).stderr_has("`harness test/`");
}

#[test]
fn another_tools_configuration_is_no_case_file() {
    let project = padded();
    project.write("t/pyproject.toml", "[project.urls]\nsource = 'here'").write("t/Cargo.toml", "[package]");
    assert_eq!(project.json(&["t", "--cmd", "sh"]).statuses(), ["fail"; 3]);
}
