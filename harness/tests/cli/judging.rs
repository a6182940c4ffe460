//! Which status a command's behaviour earns.

use crate::support::Project;

#[track_caller]
fn check(flags: &[&str], rows: &[(&str, &str, &str)]) {
    for (source, keys, status) in rows {
        let project = Project::with_sh();
        let ran = project.sh_case("a", source, keys).json(flags);
        assert_eq!(ran.statuses(), [*status], "{source} with {keys}: {}", ran.stdout);
        ran.exits(i32::from(!["pass", "skip"].contains(status)));
    }
}

#[test]
fn a_wrong_expectation_fails_with_its_place_rules_and_a_diff() {
    let project = Project::with_sh();
    project.write("tests/SPEC.md", "- `sh.echo` It prints.");
    project.sh_case("a", "echo one $((1+1))", "\n[[case]]\nname = 'b'\nrules = ['sh.echo']\nstdout = \"one three\\n\"");
    project
        .run(&[])
        .exits(1)
        .stdout_has("tests/a.toml:4")
        .stdout_has("sh.echo")
        .stdout_has("one three")
        .stdout_has("one 2");
}

#[test]
fn output_is_compared_as_the_case_says() {
    check(
        &[],
        &[
            ("printf 'a\\r\\n'", "stdout = \"a\\n\"", "pass"),
            ("printf a/b", "stdout = 'a\\b'", "fail"),
            ("printf '\\377'", "stdout = \"\\uFFFD\"", "fail"),
            ("printf 'a \\n\\n'", "stdout = 'a'", "fail"),
            ("printf 'a \\n\\n'", "stdout = 'a'\ncompare = 'trim'", "pass"),
            ("echo 'x  1.04'", "stdout = 'x 1'\ncompare = 'tokens'\ntolerance = 0.05", "pass"),
            ("echo 'x  1.06'", "stdout = 'x 1'\ncompare = 'tokens'\ntolerance = 0.05", "fail"),
            ("cat", "stdin = 'in'\nstdout = 'in'", "pass"),
        ],
    );
}

#[test]
fn the_ending_is_judged() {
    check(
        &[],
        &[
            ("exit 1", "stdout = ''", "fail"),
            ("exit 7", "error = 'type'", "pass"),
            ("exit 0", "error = 'type'", "fail"),
            ("echo early; exit 1", "error = 'syntax'\nstdout = ''", "fail"),
            ("exit 65", "exit = 65", "pass"),
            ("exit 70", "exit = 65\nerror = 'syntax'", "fail"),
            ("kill -9 $$", "error = 'type'", "crash"),
            ("sleep 9", "error = 'limit'\ntimeout = 0.1", "timeout"),
            ("echo oops >&2", "stderr_contains = 'oop'", "pass"),
            ("echo oops", "stderr_contains = 'oop'", "fail"),
            ("echo oops >&2; exit 1", "stderr_contains = 'oop'", "fail"),
        ],
    );
}

#[test]
fn strict_errors_asks_for_the_kind() {
    check(
        &["--strict-errors"],
        &[
            ("echo 'error[type]: no' >&2; exit 1", "error = 'type'", "pass"),
            ("echo 'error[name]: no' >&2; exit 1", "error = 'type'", "fail"),
            ("echo 'error[type]: no' >&2", "error = 'type'", "fail"),
        ],
    );
}

#[test]
fn too_much_output_is_a_limit_unless_the_case_expects_one() {
    let flood = "head -c 2000000 /dev/zero";
    check(
        &["--max-output", "1"],
        &[(flood, "stdout = ''", "limit"), (flood, "error = 'type'", "limit"), (flood, "error = 'limit'", "pass")],
    );
}

#[test]
fn some_cases_are_not_judged() {
    check(
        &[],
        &[
            ("exit 1", "skip = 'later'", "skip"),
            ("exit 1", "stdout = ''\nmode = 'value'", "skip"),
            ("exit 1", "stdout = ''\nmode = 'session'", "skip"),
            ("echo unchecked", "", "error"),
        ],
    );
}

#[test]
fn without_stdout_the_result_says_who_disagrees_with_whom() {
    let project = Project::new();
    let table = |(name, word)| format!("[implementation.{name}]\nlang = 'sh'\ncommand = 'sh {{file}} {word}'\n");
    let tables = [("first", "yes"), ("odd", "no"), ("second", "yes")].map(table).concat();
    project.write("harness.toml", format!("suite = ['tests']\n[language.sh]\n{tables}")).sh_case("a", "echo $1", "");
    project.run(&["--impl", "first", "--impl", "second"]).exits(0);
    assert_eq!(project.json(&[]).statuses(), ["fail"; 3]);
    project.run(&[]).exits(1).stdout_has("odd disagrees with first, second").stdout_has("first disagrees with odd");
}

#[test]
fn the_command_that_a_failure_shows_runs_just_that_case_again() {
    let project = Project::new();
    project.sh_case("a", "echo a", "stdout = 'b'\n[[case]]\nname = \"it's $1\"\n[[case]]\nname = \"it's $1 too\"");
    let shown = project.run(&["tests", "--cmd", "sh {file}", "--compare", "trim"]).exits(1).stdout;
    let line = shown.lines().find(|line| line.contains(" --case ")).unwrap();
    let command = &line[line.find(crate::support::HARNESS).unwrap()..];
    assert!(command.contains("--compare trim"), "{command}");
    assert_eq!(project.shell(&format!("{command} --format json")).exits(1).column("case"), ["a/it's $1"]);
}
