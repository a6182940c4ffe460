//! Commands that misbehave. Every program here stops by itself.

use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::support::{Project, Ran, eventually, is_ignored};

/// Far more than a case needs, and less than the `sleep 30` of a child that holds the run up.
const AT_ONCE: Duration = Duration::from_secs(20);

fn run(source: &str, keys: &str) -> Ran {
    Project::with_sh().sh_case("a", source, keys).json(&["--timeout", "60"])
}

/// A child that writes its id to the file `name`, and the line that waits until it has.
fn sleeper(launcher: &str, name: &str) -> String {
    format!("{launcher} sh -c 'echo $$ > {name}; exec sleep 30' &\nuntil [ -s {name} ]; do sleep 0.01; done\n")
}

fn is_alive(project: &Project, name: &str) -> bool {
    let stat = std::fs::read_to_string(format!("/proc/{}/stat", project.read(name).trim()));
    stat.is_ok_and(|stat| stat.contains("(sleep) S") || stat.contains("(sh) "))
}

/// In the group; in a session of its own; and that, orphaned and without the pipes.
fn three_sleepers() -> String {
    [sleeper("", "plain"), sleeper("setsid", "apart"), sleeper("setsid -f >/dev/null 2>&1", "daemon")].concat()
}

#[track_caller]
fn assert_no_survivors(project: &Project) {
    for name in ["plain", "apart", "daemon"] {
        assert!(!is_alive(project, name), "{name} has survived");
    }
}

#[test]
fn children_that_keep_the_pipe_do_not_hold_up_the_run_or_outlive_it() {
    let project = Project::with_sh();
    project.sh_case("a", &(three_sleepers() + "echo hi"), "stdout = \"hi\\n\"");
    let started = Instant::now();
    assert_eq!(project.json(&["--timeout", "60"]).statuses(), ["pass"]);
    assert!(started.elapsed() < AT_ONCE);
    assert_no_survivors(&project);
}

#[test]
fn no_child_survives_a_timeout_into_the_next_case() {
    let project = Project::with_sh();
    project.sh_case("a", &format!("trap '' TERM\n{}wait", three_sleepers()), "stdout = ''\ntimeout = 3");
    let survivors = "for name in plain apart daemon; do kill -0 $(cat $name) && echo $name; done; true";
    project.sh_case("b", survivors, "stdout = ''\ntimeout = 60");
    assert_eq!(project.json(&["-j", "1"]).statuses(), ["timeout", "pass"]);
}

#[test]
fn clearing_up_after_one_case_spares_the_children_of_another() {
    let project = Project::with_sh();
    let patient = sleeper("setsid -f", "mine") + "until [ -e done ]; do sleep 0.01; done; kill -0 $(cat mine)";
    project.sh_case("a", &patient, "stdout = ''");
    project.sh_case("b", &format!("until [ -s mine ]; do sleep 0.01; done\n{}", sleeper("setsid", "b")), "stdout = ''");
    project.sh_case("c", "touch done", "stdout = ''");
    assert_eq!(project.json(&["-j", "2", "--timeout", "20"]).statuses(), ["pass"; 3]);
}

#[test]
fn no_child_or_scratch_folder_survives_an_interrupt() {
    for (signal, number) in [("INT", 2), ("TERM", 15)].into_iter().filter(|&(_, number)| !is_ignored(number)) {
        let project = Project::with_sh();
        project.sh_case("a", &(three_sleepers() + "touch ready; wait"), "stdout = ''").write("tmp/keep", "");
        let mut command = project.command(&["--timeout", "60"]);
        let mut harness = command.env("TMPDIR", project.path("tmp")).stdout(Stdio::null()).spawn().unwrap();
        eventually("the case to start", || project.path("ready").exists());
        Command::new("sh").args(["-c", &format!("kill -{signal} {}", harness.id())]).status().unwrap();
        assert_eq!(harness.wait().unwrap().signal(), Some(number));
        assert_no_survivors(&project);
        assert_eq!(project.path("tmp").read_dir().unwrap().count(), 1);
    }
}

#[test]
fn a_command_that_cannot_start_is_one_error_that_says_why() {
    let project = Project::with_sh();
    (0..20).for_each(|number| _ = project.sh_case(&number.to_string(), "", "stdout = ''"));
    project.write("plain", "#!/bin/sh\n").write("windows", "#!/bin/sh\r\n").shell("chmod +x windows").exits(0);
    for (command, advice) in [
        ("no-such-program", "not on the PATH"),
        ("./missing", "no file ./missing"),
        ("plain", "write ./plain"),
        ("./plain", "chmod +x"),
        ("./windows", "carriage return"),
        ("A=1 sh", "no shell runs"),
    ] {
        let ran = project.run(&["--cmd", command]).exits(2).stderr_has(command).stderr_has(advice);
        assert_eq!(ran.stderr.matches("error:").count(), 1);
    }
    project.run(&["--cmd", "sh", "--build", "sh -c 'echo no cheese; exit 3'"]).exits(2).stderr_has("no cheese");
}

#[test]
fn no_order_of_reading_and_writing_deadlocks() {
    let (text, half) = ("x".repeat(512 * 1024), "head -c 524288 /dev/zero | tr '\\0' x");
    let late = run(
        &format!("{half}; {half} >&2; wc -c | tr -d ' \\n'"),
        &format!("stdin = '{text}'\nstdout = '{text}524288'"),
    );
    let never = run("exec <&-; printf hi", &format!("stdin = '{text}'\nstdout = 'hi'"));
    assert_eq!([late.statuses(), never.statuses()].concat(), ["pass", "pass"]);
}

#[test]
fn a_flood_on_either_stream_is_a_limit_and_is_not_kept() {
    let project = Project::with_sh();
    project.sh_case("a", "head -c 200000000 /dev/zero", "stdout = ''");
    project.sh_case("b", "head -c 200000000 /dev/zero >&2", "stdout = ''");
    project.sh_case("c", "test $(awk '/VmHWM/ { print $2 }' /proc/$PPID/status) -lt 100000", "stdout = ''");
    let ran = project.json(&["-j", "1", "--timeout", "60"]).stdout_has("--max-output");
    assert_eq!(ran.statuses(), ["limit", "limit", "pass"]);
}

#[test]
fn a_byte_that_is_not_utf8_is_not_the_replacement_character() {
    let project = Project::with_sh();
    project.sh_case("a", "printf '\\377'", "stdout = \"\\uFFFD\"");
    assert_eq!(project.json(&[]).statuses(), ["fail"]);
    project.run(&[]).exits(1).stdout_has("\\xff");
}

#[test]
fn neither_a_signal_nor_a_timeout_is_an_expected_error() {
    assert_eq!(run("kill -SEGV $$", "error = 'type'").stdout_has("SIGSEGV").statuses(), ["crash"]);
    assert_eq!(run("trap 'exit 1' TERM; sleep 9 & wait", "error = 'type'\ntimeout = 1").statuses(), ["timeout"]);
}

#[test]
fn slashes_differ_and_line_ends_do_not() {
    assert_eq!(run("printf a/b", "stdout = 'a\\b'").statuses(), ["fail"]);
    assert_eq!(run("printf 'a\\r\\nb\\r\\n'", "stdout = \"a\\nb\\n\"").statuses(), ["pass"]);
}

#[test]
fn a_difference_far_into_a_line_is_shown_and_the_cut_is_named_apart() {
    let (project, filler) = (Project::with_sh(), "x".repeat(3998));
    project.write("line", format!("{filler} ACTUAL {filler}"));
    project.sh_case("a", "cat line", &format!("stdout = '{filler} WANTED {filler}'"));
    let ran = project.run(&[]).exits(1).stdout_has("x ACTUAL x").stdout_has("x WANTED x").stdout_has("column 4");
    let shown = ran.stdout.lines().find(|line| line.contains("x ACTUAL x")).unwrap();
    assert!(shown.len() < 400 && shown.ends_with('x'), "{shown}");
    ran.stdout_has("cut: columns 3,9");
}

#[test]
fn a_command_may_reserve_any_memory_and_runtimes_are_told_the_limit() {
    let project = Project::with_sh();
    project.sh_case("a", "echo $(ulimit -d) $(ulimit -v) $GOMEMLIMIT", "stdout = \"unlimited unlimited 70MiB\\n\"");
    assert_eq!(project.json(&["--max-memory", "100"]).statuses(), ["pass"]);
}

#[test]
fn a_command_starts_with_the_usual_signals() {
    assert_eq!(run("yes | head -1; kill -PIPE $$", "stdout = \"y\\n\"").statuses(), ["crash"]);
}

#[test]
fn each_case_has_a_fresh_folder_whatever_the_last_one_did_to_its_own() {
    let project = Project::with_sh();
    let look = "cd ${0%/*}; ls -A; test $(stat -c %a .) != 701 || echo mode\n";
    let deep = "mkdir -p $(printf 'd/%.0s' $(seq 1500)); chmod 0 d/d d";
    for (number, mess) in ["touch .left", "chmod 701 .", deep, "rm $0; ln -s $OLDPWD/tests $0", ""].iter().enumerate() {
        project.sh_case(&number.to_string(), &format!("{look}{mess}"), "stdout = \"program.sh\\n\"");
    }
    let mut command = project.write("tmp/keep", "").command(&["-j", "1", "--timeout", "60", "--format", "json"]);
    assert_eq!(Ran::of(command.env("TMPDIR", project.path("tmp"))).statuses(), ["pass"; 5]);
    assert_eq!(["tmp", "tests"].map(|name| project.path(name).read_dir().unwrap().count()), [1, 5]);
}

#[test]
fn the_source_may_be_the_program() {
    let project = Project::with_sh();
    (0..40).for_each(|number| _ = project.sh_case(&number.to_string(), "#!/bin/sh\nprintf hi", "stdout = 'hi'"));
    assert_eq!(project.json(&["--cmd", "{file}", "-j", "8", "--timeout", "60"]).statuses(), ["pass"; 40]);
}

#[test]
fn a_script_that_does_not_exist_is_one_error_unless_the_build_makes_it() {
    let project = Project::with_sh();
    project.sh_case("a", "exit 1", "error = 'type'");
    project.run(&["--cmd", "sh main.sh {file}"]).exits(2).stderr_has("there is no file main.sh");
    project.write("draft", ". \"$1\"").run(&["--cmd", "sh main.sh {file}", "--build", "cp draft main.sh"]).exits(0);
}
