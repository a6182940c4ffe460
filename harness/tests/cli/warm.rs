//! `--warm`. The interpreters here evaluate each case in their own language, so a case can do all that a script can.

use serde_json::Value;

use crate::support::{Project, Ran};

const PYTHON: &str = "import json, sys\nimport helper\nexec(open(sys.argv[1]).read())\n";
const RUBY: &str = "require 'json'\nrequire_relative 'helper'\neval(File.read(ARGV[0])) if __FILE__ == $0\n";
/// Only a resident has `-c` or `-e` among its words.
const IS_WARM_PY: &str = "import os\nis_warm = b'-c' in open('/proc/self/cmdline', 'rb').read().split(b'\\0')\n";
const IS_WARM_RB: &str = "IS_WARM = caller.last.start_with?('-e')\n";

/// The program, more keys, and the status that it must get both ways.
type Row = (&'static str, &'static str, &'static str);

const IN_PYTHON: [Row; 14] = [
    ("json.x = getattr(json, 'x', 0) + 1; helper.n += 1; print(json.x, helper.n)", "stdout = \"1 1\\n\"", "pass"),
    ("json.x = getattr(json, 'x', 0) + 1; helper.n += 1; print(json.x, helper.n)", "stdout = \"1 1\\n\"", "pass"),
    ("print(helper.first, input())", "stdin = \"a\\nb\\n\"\nstdout = \"a b\\n\"", "pass"),
    ("import atexit; atexit.register(print, 'bye'); sys.exit(3)", "exit = 3\nstdout = \"bye\\n\"", "pass"),
    ("import threading; threading.Timer(0.05, print, ['late']).start()", "stdout = \"late\\n\"", "pass"),
    ("def f(): f()\nf()", "exit = 1\nstdout = ''\nstderr_contains = 'RecursionError'", "pass"),
    ("import time; time.sleep(20)", "timeout = 0.5\nstdout = ''", "timeout"),
    ("import os; os.kill(os.getpid(), 9)", "signal = 'SIGKILL'\nstdout = ''", "pass"),
    ("import os; os.kill(0, 15)", "signal = 'SIGTERM'\nstdout = ''", "pass"),
    (
        "import os; print(sys.argv[2:], os.environ['A'])",
        "args = ['å', '']\nenv.A = 'b'\nstdout = \"['å', ''] b\\n\"",
        "pass",
    ),
    ("import os; print(os.getenv('A'), __name__); os.chdir('/')", "stdout = \"None __main__\\n\"", "pass"),
    ("f = open(1, 'w', closefd=False); f.write('unflushed')", "stdout = 'unflushed'", "pass"),
    ("print(1); sys.exit('no')", "exit = 1\nstdout = \"1\\n\"\nstderr = \"no\\n\"", "pass"),
    ("print(1)", "stdout = \"2\\n\"", "fail"),
];

const IN_RUBY: [Row; 12] = [
    ("$n += 1; p $n, 1.respond_to?(:z); Integer.define_method(:z) { }", "stdout = \"1\\nfalse\\n\"", "pass"),
    ("$n += 1; p $n, 1.respond_to?(:z); Integer.define_method(:z) { }", "stdout = \"1\\nfalse\\n\"", "pass"),
    ("print FIRST, $stdin.gets", "stdin = \"a\\nb\\n\"\nstdout = \"a\\nb\\n\"", "pass"),
    ("at_exit { puts 'bye' }; exit 3", "exit = 3\nstdout = \"bye\\n\"", "pass"),
    ("Thread.new { puts 'other' }.join", "stdout = \"other\\n\"", "pass"),
    ("def f() = f\nf", "exit = 1\nstdout = ''\nstderr_contains = 'SystemStackError'", "pass"),
    ("sleep 20", "timeout = 0.5\nstdout = ''", "timeout"),
    ("Process.kill(9, $$)", "signal = 'SIGKILL'\nstdout = ''", "pass"),
    (
        "p ARGV.drop(1), ENV['A']",
        "args = ['å', '']\nenv.A = 'b'\nstdout = \"[\\\"å\\\", \\\"\\\"]\\n\\\"b\\\"\\n\"",
        "pass",
    ),
    ("p ENV['A'], TOPLEVEL_BINDING.local_variables", "stdout = \"nil\\n[]\\n\"", "pass"),
    ("puts 1; abort 'no'", "exit = 1\nstdout = \"1\\n\"\nstderr = \"no\\n\"", "pass"),
    ("puts 1", "stdout = \"2\\n\"", "fail"),
];

/// Six cases that pass come first, so that the others are past the trial of both ways.
fn project_with(rows: &[Row], passing: &str) -> Project {
    let project = Project::new();
    project
        .write("own/main.py", PYTHON)
        .write("own/helper.py", format!("{IS_WARM_PY}import sys\nn = 0\nfirst = sys.stdin.readline().strip()\n"));
    project.write("own/main.rb", RUBY).write("own/helper.rb", format!("{IS_WARM_RB}$n = 0\nFIRST = $stdin.gets\n"));
    let openers = (0..6).map(|_| (passing, "stdout = \"1\\n\""));
    for (number, (source, keys)) in openers.chain(rows.iter().map(|row| (row.0, row.1))).enumerate() {
        project
            .write(&format!("tests/{number:02}.toml"), format!("lang = 'x'\nsource = {}\n{keys}", Value::from(source)));
    }
    project
}

fn run(project: &Project, command: &str, flags: &[&str]) -> Ran {
    project.json(&[&["tests", "--lang", "x", "--cmd", command, "-j", "1", "--timeout", "30"], flags].concat())
}

fn assert_alike_both_ways(rows: &[Row], passing: &str, command: &str) {
    let project = project_with(rows, passing);
    let expected: Vec<_> = rows.iter().map(|row| row.2).collect();
    for flags in [&[][..], &["--warm"], &["--warm", "--sandbox"]] {
        let ran = run(&project, command, flags);
        assert_eq!(ran.statuses()[6..], expected, "{flags:?}: {}", ran.stdout);
        // It would say so if it had fallen back, which would make this test prove nothing.
        assert!(!ran.stderr.contains("started cold"), "{flags:?}: {}", ran.stderr);
    }
}

#[test]
#[ignore = "needs python3"]
fn python_gives_the_same_verdicts_warm_and_cold() {
    assert_alike_both_ways(&IN_PYTHON, "print(1)", "python3 own/main.py");
}

#[test]
#[ignore = "needs ruby"]
fn ruby_gives_the_same_verdicts_warm_and_cold() {
    assert_alike_both_ways(&IN_RUBY, "puts 1", "ruby own/main.rb");
}

#[test]
#[ignore = "needs python3 and ruby"]
fn passing_cases_are_forked_however_the_script_is_named() {
    let python = ("print(helper.is_warm)", "stdout = \"True\\n\"", "");
    let ruby = ("p IS_WARM", "stdout = \"true\\n\"", "");
    for (row, passing, command) in [
        (python, "print(1)", "python3 -u own/main.py {file}"),
        (python, "print(1)", "./own/run"),
        (python, "print(1)", "python3 -m entry"),
        (ruby, "puts 1", "ruby --disable-gems own/main.rb"),
    ] {
        let project = project_with(&[row], passing);
        project.write("entry.py", format!("import sys\nsys.path.append('own')\n{PYTHON}"));
        project.write("own/run", format!("#!/usr/bin/env python3\n{PYTHON}")).shell("chmod +x own/run").exits(0);
        assert_eq!(run(&project, command, &[]).statuses()[6], "fail", "{command}");
        for flags in [&["--warm"][..], &["--warm", "--sandbox"]] {
            assert_eq!(run(&project, command, flags).statuses()[6], "pass", "{command} {flags:?}");
        }
    }
}

#[test]
#[ignore = "needs python3"]
fn a_script_that_goes_otherwise_warm_falls_back_with_a_note() {
    // Warm, it would pass the first cases that it fails cold, or fail a later one that it passes.
    for (passing, row, statuses) in [
        ("print(int(helper.is_warm))", "print(1)", ["fail", "pass"]),
        ("print(1)", "print(1 - helper.is_warm)", ["pass", "pass"]),
    ] {
        let project = project_with(&[(row, "stdout = \"1\\n\"", "")], passing);
        let ran = run(&project, "python3 own/main.py", &["--warm"]).stderr_has("went otherwise from a warm start");
        assert_eq!(ran.statuses()[5..], statuses);
    }
}

#[test]
#[ignore = "needs python3"]
fn what_a_warm_case_leaves_running_is_ended_with_it() {
    let leave = "import os, time\nif helper.is_warm and os.fork() == 0:\n os.setsid(); os.closerange(0, 3); time.sleep(1); open('left', 'w')";
    let project =
        project_with(&[(leave, "stdout = ''", ""), ("import time; time.sleep(1.5)", "stdout = ''", "")], "print(1)");
    run(&project, "python3 own/main.py", &["--warm"]).exits(0);
    assert!(!project.path("left").exists());
}

#[test]
fn any_other_command_runs_as_before() {
    let project = Project::with_sh();
    project.write("harness.toml", format!("warm = true\n{}", project.read("harness.toml")));
    let ran = project.sh_case("a", "echo 1", "stdout = \"1\\n\"").run(&[]).exits(0);
    assert!(!ran.stdout.contains("note"), "{}", ran.stdout);
}
