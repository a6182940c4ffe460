//! Implementations with steps and modes.

use crate::support::Project;

/// A compiler for `sh`: it refuses what `sh -n` does, and otherwise makes a script that starts by itself.
pub(crate) const COMPILER: &str =
    "sh -n \"$1\" || exit 1\n{ echo '#!/bin/sh'; cat \"$1\"; } > \"$2\"\nchmod +x \"$2\"\n";
const COMPILED: [&str; 4] = ["--compile", "sh compile.sh {file} {out}", "--cmd", "{out}"];
const INVALID: &str = "if then";

fn with_compiler() -> Project {
    let project = Project::with_sh();
    project.write("compile.sh", COMPILER);
    project
}

#[test]
fn a_refusal_is_never_the_programs_own_status() {
    for (source, keys, status, step) in [
        ("exit 1", "exit = 1", "pass", ""),
        (INVALID, "exit = 1", "fail", "compile"),
        (INVALID, "exit = 'nonzero'", "fail", "compile"),
        (INVALID, "error = 'syntax'", "pass", ""),
        ("exit 3", "error = 'syntax'", "pass", ""),
        (INVALID, "error = 'syntax'\nstep = 'compile'", "pass", ""),
        (INVALID, "exit = 1\nstep = 'compile'", "pass", ""),
        ("exit 3", "error = 'syntax'\nstep = 'compile'", "fail", "compile"),
        (INVALID, "error = 'type'\nstep = 'run'", "fail", "compile"),
        ("exit 3", "step = 'compile'", "pass", ""),
        ("echo b", "stdout = 'a'", "fail", "run"),
        ("echo $# $2; cat", "args = ['1', 'b  c']\nstdin = 'in'\nstdout = \"2 b c\\nin\"", "pass", ""),
    ] {
        let result = with_compiler().sh_case("a", source, keys).json(&COMPILED).results().remove(0);
        let found = [&result["status"], &result["detail"]["step"]].map(|value| value.as_str().unwrap_or_default());
        assert_eq!(found, [status, step], "{source} with {keys}: {result}");
    }
}

#[test]
fn a_compiler_that_refuses_all_or_accepts_all_passes_only_what_it_gets_right() {
    let project = with_compiler();
    project.sh_case("invalid", INVALID, "error = 'syntax'").sh_case("valid", "exit 1", "exit = 1");
    project.sh_case("with-control", INVALID, "error = 'syntax'\nstep = 'compile'\ncontrol = 'true'");
    let statuses = |compiler| project.json(&["--compile", compiler, "--cmd", "{out}"]).statuses();
    assert_eq!(statuses("false"), ["pass", "fail", "fail"]);
    assert_eq!(statuses("true"), ["fail", "fail", "fail"]);
    assert_eq!(statuses("sh -c 'kill -SEGV $$'"), ["crash"; 3]);
    assert_eq!(project.json(&COMPILED).statuses(), ["pass"; 3]);
}

#[test]
fn each_step_has_its_own_streams_and_time() {
    let project = Project::with_sh();
    project.sh_case("a", "sleep 0.9; printf a", "stdout = 'a'\nstderr = ''\ntimeout = 1.7");
    let noisy = "sh -c 'echo out; echo err >&2; sleep 0.9'";
    project.run(&["--compile", noisy, "--cmd", "sh {file}"]).exits(0);
}

#[test]
fn a_failure_shows_its_step_and_its_command_runs_the_steps_again() {
    let project = with_compiler();
    project.sh_case("a", INVALID, "stdout = 'a'");
    let flags =
        [&COMPILED[..], &["--cwd", "scratch", "--env", "A=b c", "--env", "PATH", "--report", "r.html"]].concat();
    let shown =
        project.run(&flags).exits(1).stdout_has("the step `compile` exited with status 1").stdout_has("step   compile");
    assert!(project.read("r.html").contains(r#""step":"compile""#));
    let command = shown.stdout.lines().find_map(|line| line.trim().strip_prefix("rerun")).unwrap();
    assert!(command.replace('"', "'").ends_with("--cwd scratch --env 'A=b c' --env PATH"), "{command}");
    project.shell(command).exits(1).stdout_has("the step `compile`");
}

#[test]
fn a_mode_has_a_command_of_its_own() {
    let project = Project::with_sh();
    project.configure("steps = [{ name = 'never', command = 'false' }]\nmodes = { count = 'wc -w', session = 'sh' }\n");
    project.sh_case("a", "a b c", "mode = 'count'\nstdout = \"3 program.sh\\n\"");
    project.sh_case("b", "echo $0", "mode = 'session'\nstdout = \"sh\\n\"");
    project.sh_case("c", "", "mode = 'session'\nstdin = ''\nstdout = ''").sh_case(
        "d",
        "",
        "mode = 'value'\nstdout = ''",
    );
    assert_eq!(project.json(&[]).statuses(), ["pass", "pass", "skip", "skip"]);
    assert_eq!(project.json(&["--cmd", "sh"]).statuses(), ["skip"; 4]);
}

#[test]
fn cases_that_write_a_file_need_a_folder_of_their_own_and_are_told_so() {
    let project = Project::with_sh();
    for number in 0..20 {
        let source = format!("echo {number} > out.tmp; sleep 0.05; cat out.tmp");
        project.sh_case(&number.to_string(), &source, &format!("stdout = \"{number}\\n\""));
    }
    project.run(&["-j", "4"]).exits(1).stdout_has("a folder that they share (out.tmp)").stdout_has("cwd = \"scratch\"");
    project.configure("cwd = 'scratch'\n").run(&["-j", "4"]).exits(0);
}

#[test]
fn programs_are_found_from_the_implementations_folder_wherever_they_run() {
    let project = Project::with_sh();
    project.write("run.sh", "#!/bin/sh\n. \"$1\"").shell("chmod +x run.sh").exits(0);
    project.sh_case("a", "ls", "stdout = \"program.sh\\n\"");
    for command in ["./run.sh", "sh run.sh", "sh {dir}/run.sh {scratch}/program.sh {file}"] {
        project.run(&["--cmd", command, "--cwd", "scratch"]).exits(0);
    }
    project.run(&["--cmd", "sh gone.sh", "--cwd", "scratch"]).exits(2).stderr_has("there is no file gone.sh");
    project.run(&["--cmd", "sh -e run.sh", "--cwd", "scratch"]).exits(1).stdout_has("write {dir}/run.sh");
}

#[test]
fn output_is_normalized_on_both_streams() {
    let project = Project::with_sh();
    project.configure("normalize = [{ regex = '0x[0-9a-f]+', to = 'ADDRESS' }, { regex = '(\\d)s', to = '$1 s' }]\n");
    let keys = "stdout = \"ADDRESS 3 s program.sh .\\n\"\nstderr = \"ADDRESS\\n\"";
    project.sh_case("a", "echo 0x1f 3s $0 ${0%/*}; echo 0xff >&2", keys).run(&[]).exits(0);
}

#[test]
fn a_bad_recipe_names_its_line() {
    for (keys, cause) in [
        ("normalize = [{ regex = '(', to = '' }]", "unclosed group"),
        ("steps = [{ name = 'run', command = 'a' }]", "a step cannot be named `run`"),
        ("steps = [{ name = 'a', command = 'a' }, { name = 'a', command = 'b' }]", "a step cannot be named `a`"),
        ("steps = [{ name = 'a' }]", "missing key `command`"),
        ("modes = { file = 'a' }", "a mode cannot be named `file`"),
        ("modes = { a = '\"' }", "never closed"),
        ("cwd = 'scrach'", "did you mean `scratch`"),
        ("env = { 'A=B' = '' }", "cannot be the name of a variable"),
    ] {
        let project = Project::with_sh();
        project.sh_case("a", "", "").configure(keys).run(&[]).exits(2).stderr_has("harness.toml:7").stderr_has(cause);
    }
    Project::new().run(&["--compile", "cc"]).exits(2).stderr_has("belong to --cmd");
}
