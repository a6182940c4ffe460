//! What is particular to Windows.

use std::io::Write;
use std::os::windows::process::CommandExt;
use std::process::Command;
use std::time::Duration;
use std::{fs, thread};

use crate::support::{HARNESS, Project, Ran, eventually, helper};

const NO_WINDOW: u32 = 0x0800_0000;

/// A case whose source is what it should print, and `lox.exe`, which prints a file. Temporary files go to `temp`.
fn project() -> Project {
    let project = Project::new();
    project.write("tests/a.toml", "lang = 'x'\nsource = 'hej'\nstdout = 'hej'").write("temp/keep", "");
    project.write("run.bat", "@\"%~dp0lox.exe\" %*\r\n");
    fs::copy(helper("misbehave"), project.path("lox.exe")).unwrap();
    project
}

fn command(project: &Project, program: &str) -> Command {
    let mut command = project.command(&["tests", "--lang", "x", "--cmd", program]);
    command.envs(["TEMP", "TMP"].map(|name| (name, project.path("temp"))));
    command
}

#[track_caller]
fn assert_nothing_is_left(project: &Project) {
    assert!(project.path("started").exists());
    thread::sleep(Duration::from_secs(5));
    assert!(!project.path("survived").exists());
}

#[test]
fn a_new_suite_passes_with_nothing_installed() {
    let project = Project::new();
    project.run(&["init"]).exits(0);
    Ran::of(project.command(&[]).env("PATH", r"C:\Windows\System32")).exits(0).stdout_has("3 passed");
}

#[test]
fn a_timeout_ends_what_a_batch_file_has_started() {
    let project = project();
    Ran::of(command(&project, r".\run.bat linger").args(["--timeout", "2"])).exits(1).stdout_has("1 timed out");
    assert_nothing_is_left(&project);
}

#[test]
fn killing_the_harness_ends_it_too() {
    let project = project();
    let mut harness = command(&project, r".\run.bat linger").stdout(std::process::Stdio::null()).spawn().unwrap();
    eventually("the program to start", || project.path("started").exists());
    harness.kill().and_then(|()| harness.wait()).unwrap();
    assert_nothing_is_left(&project);
}

#[test]
fn an_interruption_ends_it_and_leaves_a_report_and_no_folder() {
    let project = project();
    let mut command = Command::new(helper("misbehave"));
    command.args(["interrupt", HARNESS, "tests", "--lang", "x", "--cmd", r".\run.bat linger"]);
    command.envs(
        ["TEMP", "TMP", "LOCALAPPDATA"].map(|name| (name, project.path(if name.len() < 5 { "temp" } else { "cache" }))),
    );
    let ran = Ran::of(command.current_dir(project.root()).creation_flags(NO_WINDOW));
    ran.exits(0).stdout_has("interrupted").stdout_has("0xc000013a");
    assert_nothing_is_left(&project);
    assert_eq!(fs::read_dir(project.path("temp")).unwrap().count(), 1);
}

#[test]
fn a_run_leaves_nothing_in_temp() {
    let project = project();
    Ran::of(&mut command(&project, "run {file}")).exits(0);
    Ran::of(&mut command(&project, "lox crash")).exits(1);
    assert_eq!(fs::read_dir(project.path("temp")).unwrap().count(), 1);
}

#[test]
fn the_command_to_run_a_case_again_works_in_cmd() {
    let project = project();
    project.write("tests/a b.toml", "lang = 'x'\nsource = 'hej'\nstdout = 'hopp'");
    let ran = Ran::of(&mut command(&project, r#"".\lox.exe" {file}"#)).exits(1);
    let line = ran.stdout.lines().find_map(|line| line.strip_prefix("  rerun  ")).unwrap();
    assert!(!line.contains('\''), "{line}");
    project.write("again.bat", format!("@{line}\r\n"));
    let folder = std::path::absolute(HARNESS).unwrap().with_file_name("");
    let again = Ran::of(Command::new(project.path("again.bat")).current_dir(project.root()).env("PATH", folder));
    again.exits(1).stdout_has("Running 1 case").stdout_has("FAIL a b");
}

#[test]
fn a_program_beside_the_suite_and_wildcards_are_found() {
    let project = project();
    project
        .write("tests/b.toml", project.read("tests/a.toml"))
        .write("tests/inner/c.toml", project.read("tests/a.toml"));
    let ran = project.json(&[r"tests\*.toml", "--lang", "x", "--cmd", "lox {file}"]).exits(0);
    assert_eq!(ran.column("case"), ["a", "b"]);
    project.run(&["tests", "--lang", "x", "--cmd", "lox", "--filter", "*.bat"]).exits(2).stderr_has("*.bat");
}

#[test]
fn a_script_is_started_by_the_program_that_its_first_line_names() {
    let project = project();
    fs::rename(project.path("lox.exe"), project.path("python.exe")).unwrap();
    project.write("main", "#!/usr/bin/env python3 variable\r\n");
    project.write("tests/a.toml", "lang = 'x'\nsource = ''\nstdout = ''");
    Ran::of(&mut command(&project, "./main")).exits(0);
    project.write("main", "#!/usr/bin/lox\n");
    Ran::of(&mut command(&project, "./main")).exits(2).stderr_has("names lox, which is not on the PATH");
}

#[test]
fn a_crash_has_its_name() {
    let project = project();
    Ran::of(&mut command(&project, "lox crash")).exits(1).stdout_has("access violation (0xC0000005)");
    project.write("tests/a.toml", "lang = 'x'\nsource = ''\nsignal = 'SIGSEGV'");
    Ran::of(&mut command(&project, "lox crash")).exits(0);
}

#[test]
fn python_and_java_are_asked_for_utf8() {
    let project = project();
    project.write("tests/a.toml", "lang = 'x'\nsource = ''\nstdout = '1'");
    Ran::of(&mut command(&project, "lox variable PYTHONUTF8")).exits(0);
    Ran::of(&mut command(&project, "lox variable JAVA_TOOL_OPTIONS")).stdout_has("-Dstdout.encoding=UTF-8");
    project.write("tests/a.toml", "lang = 'x'\nsource = ''\nstdout = \"åäö\\n\"");
    Ran::of(&mut command(&project, "lox code-page")).exits(1).stdout_has("code page");
}

#[test]
fn a_zip_with_a_name_that_windows_refuses_is_graded_by_its_batch_file() {
    let project = project();
    fs::create_dir(project.path("class")).unwrap();
    let mut zip = zip::ZipWriter::new(fs::File::create(project.path("class/ada.zip")).unwrap());
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, own) in [
        ("lab/run.bat", "run.bat"),
        ("lab/lox.exe", "lox.exe"),
        ("lab/notes: v2?.txt", "run.bat"),
        ("lab/aux.c", "run.bat"),
    ] {
        zip.start_file(name, stored).unwrap();
        zip.write_all(&fs::read(project.path(own)).unwrap()).unwrap();
    }
    zip.finish().unwrap();
    let flags = ["--lang", "x", "--no-sandbox", "--cmd", r".\run.bat {file}", "--out", "marks"];
    project.run(&[&["grade", "class", "tests"][..], &flags].concat()).exits(0).stdout_has("100.0%");
    assert!(project.read("marks/grades.csv").contains("renamed a file to notes_ v2_~"));
    project.run(&["grade", "class", "tests", "--lang", "x", "--no-sandbox", "--out", "found"]).stdout_has("100.0%");
}
