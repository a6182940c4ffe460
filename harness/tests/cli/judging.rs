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
#[cfg(unix)]
fn the_command_that_a_failure_shows_runs_just_that_case_again() {
    let project = Project::new();
    project.sh_case("a", "echo a", "stdout = 'b'\n[[case]]\nname = \"it's $1\"\n[[case]]\nname = \"it's $1 too\"");
    let shown = project.run(&["tests", "--cmd", "sh {file}", "--compare", "trim"]).exits(1).stdout;
    let line = shown.lines().find(|line| line.contains(" --case ")).unwrap();
    let command = &line[line.find(crate::support::HARNESS).unwrap()..];
    assert!(command.contains("--compare trim"), "{command}");
    assert_eq!(project.shell(&format!("{command} --format json")).exits(1).column("case"), ["a/it's $1"]);
}

#[test]
#[cfg_attr(windows, ignore = "needs signals")]
fn a_wrappers_word_of_a_crash_or_a_failure_to_start_is_no_error_of_the_programs() {
    let segfault = "sh -c 'kill -SEGV $$'; exit $?";
    check(
        &[],
        &[
            (segfault, "error = 'syntax'", "crash"),
            (segfault, "exit = 'nonzero'", "crash"),
            (segfault, "error = 'limit'", "crash"),
            (segfault, "exit = 139", "pass"),
            (segfault, "exit = [1, 139]", "pass"),
            (segfault, "signal = 'SIGSEGV'", "pass"),
            ("./no-such-program", "error = 'syntax'", "fail"),
            ("/dev/null", "exit = 'nonzero'", "fail"),
            ("exit 127", "exit = 127", "pass"),
            ("exit 128", "error = 'syntax'", "pass"),
            ("exit 160", "error = 'syntax'", "pass"),
        ],
    );
}

#[test]
fn a_case_may_name_several_statuses_or_a_signal() {
    check(
        &[],
        &[
            ("exit 2", "exit = [1, 2]", "pass"),
            ("exit 0", "exit = [1, 2]", "fail"),
            ("exit 9", "exit = 'nonzero'", "pass"),
            ("exit 0", "exit = 'nonzero'", "fail"),
            ("kill -ABRT $$", "signal = 'SIGABRT'", "pass"),
            ("echo a; kill -ABRT $$", "signal = 'ABRT'\nstdout = ''", "fail"),
            ("kill -SEGV $$", "signal = 'SIGABRT'", "crash"),
            ("exit 1", "signal = 'SIGABRT'", "fail"),
            ("kill -ABRT $$", "exit = 0\n[[case]]\nsignal = 'SIGABRT'", "pass"),
        ],
    );
}

#[test]
fn each_stream_has_its_own_way_to_compare() {
    check(
        &[],
        &[
            ("echo a >&2", "stderr = \"a\\n\"", "pass"),
            ("echo a >&2", "stderr = ''", "fail"),
            ("echo 'at 12' >&2", "stderr = 'at \\d+\\n'\nstderr_compare = 'regex'", "pass"),
            ("echo 'at 12' >&2", "stderr = 'at \\d+\\n'\ncompare = 'regex'", "fail"),
            ("printf 'a\\r\\n'", "stdout = \"a\\n\"\ncompare = 'bytes'", "fail"),
            ("printf '\\377\\0'", "stdout = { base64 = '/wA=' }", "pass"),
            ("seq 9", "stdout = \"1\\n...\\n[..]9\\n\"\ncompare = 'pattern'", "pass"),
            ("echo b; echo a", "stdout = \"a\\nb\"\ncompare = 'lines'", "pass"),
            ("echo '[1.01]'", "stdout = '[1]'\ncompare = 'json'\ntolerance = 0.1", "pass"),
            ("echo NaN -Infinity", "stdout = 'nan -inf'\ncompare = 'tokens'", "pass"),
            ("echo Infinity", "stdout = '-inf'\ncompare = 'tokens'", "fail"),
        ],
    );
}

#[test]
fn an_error_counts_only_if_the_control_succeeds() {
    check(
        &[],
        &[
            ("exit 1", "error = 'type'\ncontrol = 'echo fine'", "pass"),
            ("exit 1", "error = 'type'\ncontrol = 'exit 1'", "fail"),
            ("exit 1", "error = 'type'\ncontrol = { sh = 'kill -9 $$' }", "fail"),
            ("exit 0", "error = 'type'\ncontrol = 'true'", "fail"),
        ],
    );
}

#[test]
fn a_checker_judges_the_output_but_not_the_ending() {
    let sums = r#"checker = "sh -c 'test $(($(cat {actual}))) = $(cat {expected})'""#;
    let sums = &format!("{sums}\nstdout = '4'");
    check(
        &[],
        &[
            ("echo 1+3", sums, "pass"),
            ("echo 1+4", sums, "fail"),
            ("echo 1+3; exit 1", sums, "fail"),
            ("cat", "stdin = 'a'\nchecker = 'cmp {stdin} {actual}'", "pass"),
            ("echo a", "checker = 'grep -q a'", "pass"),
            ("echo x > $0", "checker = 'grep -q echo {file}'", "pass"),
            ("", "checker = \"sh -c 'exit 2'\"", "error"),
            ("", "checker = './missing'", "error"),
        ],
    );
}

#[test]
fn a_checker_runs_beside_its_case_and_its_words_are_the_cause() {
    let project = Project::with_sh();
    project.write("tests/judge.sh", "echo \"$1 is odd\"; exit 1").sh_case("a", "", "checker = 'sh judge.sh {actual}'");
    project.run(&[]).exits(1).stdout_has("the checker refuses the output: actual is odd");
    project.sh_case("a", "", "timeout = 0.5\nchecker = 'sleep 20'");
    project.run(&[]).exits(1).stdout_has("tests/a.toml:1: the checker `sleep 20` ran for more than 0.5 s");
}

#[test]
fn a_failure_comes_with_the_advice_that_fits() {
    for (source, keys, advice) in [
        ("kill -ABRT $$", "stdout = 'buffered'", "output that was not flushed by then is lost"),
        ("echo 'a '", "stdout = \"a\\n\"", "--compare trim"),
        ("echo a", "stdout = 'b'\ntolerance = 0.1", "`tolerance` does nothing"),
    ] {
        Project::with_sh().sh_case("a", source, keys).run(&[]).exits(1).stdout_has(advice);
    }
    let plain = Project::with_sh().sh_case("a", "echo a", "stdout = 'b'").run(&[]).stdout;
    assert!(!plain.contains("flushed") && !plain.contains("trim") && !plain.contains("note"), "{plain}");
}

#[test]
fn a_run_of_skips_says_that_nothing_was_checked_and_why() {
    let project = Project::with_sh();
    project.sh_case("a", "", "skip = 'later'").sh_case("b", "", "stdout = ''\nskip_on = { sh = 'too old' }");
    let ran = project.run(&[]).exits(0).stdout_has("nothing was checked").stdout_has("later, too old");
    assert!(!ran.stdout.contains("ok"), "{}", ran.stdout);
    assert_eq!(project.json(&["--cmd", "sh"]).statuses(), ["skip", "pass"]);
}
