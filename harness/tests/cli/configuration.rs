//! `harness.toml`, `--cmd` and `--build`.

use crate::support::{Project, Ran, repository, savings};

#[test]
fn each_fault_is_refused_with_its_line() {
    for (text, message) in [
        ("\nsuit = []", "harness.toml:2: unknown key `suit`"),
        ("timeout = -1", "harness.toml:1: `timeout`"),
        ("[implementation.a]\ncomand = 'x'", "harness.toml:2: unknown key `comand`"),
        ("\n[implementation.a]\nlang = 'x'", "harness.toml:2: missing key `command`"),
        ("[implementation.a]\ncommand = 'x'\nlang = 'lox'", "harness.toml:3: unknown language `lox`"),
        ("[implementation.a]\ncommand = 'x \"'", "harness.toml:2: the command `x \"` has a quote"),
        ("[implementation.'a b']\ncommand = 'x'", "harness.toml:1: `a b` cannot be a name"),
        ("[language.a]\nextension = '../b'", "cannot be an extension"),
    ] {
        Project::new().write("harness.toml", text).run(&[]).exits(2).stderr_has(message);
    }
    Project::new().run(&["--config", "none.toml"]).exits(2).stderr_has("cannot read none.toml");
}

#[test]
fn every_way_of_saving_it_gives_the_same_result() {
    for (_, bytes) in
        savings("suite = ['tests']\n[language.sh]\n[implementation.'skål']\nlang = 'sh'\ncommand = 'sh'\n")
    {
        let project = Project::new();
        project.write("harness.toml", bytes).sh_case("a", "", "stdout = ''");
        assert_eq!(project.json(&[]).exits(0).column("implementation"), ["skål"]);
    }
}

#[test]
fn its_paths_hold_from_its_own_folder_and_the_build_runs_once() {
    let project = Project::new();
    let implementation =
        "lang = 'sh'\ndir = 'tool'\nbuild = \"sh -c 'echo built >> log'\"\ncommand = 'sh {file} {dir}'";
    project.write("harness.toml", format!("suite = ['tests']\n[language.sh]\n[implementation.own]\n{implementation}"));
    project.write("tool/keep", "").sh_case("a", "cat log \"$1/log\"", "stdout = \"built\\nbuilt\\n\"");
    project.sh_case("b", "echo ${0##*.}", "stdout = \"sh\\n\"");
    Ran::of(project.command(&[]).current_dir(project.path("tests"))).exits(0);
    assert_eq!(project.read("tool/log"), "built\n");
}

#[test]
fn a_flag_overrides_it_and_a_case_overrides_both() {
    let project = Project::with_sh();
    project.write("harness.toml", format!("compare = 'trim'\n{}", project.read("harness.toml")));
    project.sh_case("a", "echo a", "stdout = 'a'").sh_case("b", "echo a", "stdout = 'a'\ncompare = 'tokens'");
    assert_eq!(project.json(&[]).statuses(), ["pass", "pass"]);
    assert_eq!(project.json(&["--compare", "exact"]).statuses(), ["fail", "pass"]);
}

#[test]
fn cmd_is_selected_alone_unless_impl_names_more() {
    let project = Project::with_sh();
    project.sh_case("a", "", "stdout = ''");
    assert_eq!(project.json(&["--cmd", "sh"]).column("implementation"), ["cmd"]);
    assert_eq!(project.json(&["--cmd", "sh", "--impl", "sh"]).column("implementation"), ["cmd", "sh"]);
}

#[test]
fn cmd_needs_no_configuration_for_a_new_language() {
    let project = Project::new();
    project.write("cases/a.toml", "source = 'echo ${0##*.}'\nstdout = \"lox\\n\"");
    assert_eq!(project.json(&["cases", "--lang", "lox", "--cmd", "sh"]).exits(0).column("lang"), ["lox"]);
}

#[test]
fn a_missing_command_or_a_failed_build_is_one_error() {
    let project = Project::with_sh();
    project.sh_case("a", "", "stdout = 'a'").sh_case("b", "", "stdout = 'b'");
    let missing = project.run(&["--cmd", "no-such-program {file}"]).exits(2).stderr_has("no-such-program");
    let broken = project.run(&["--cmd", "sh", "--build", "sh -c 'echo no$((1+1)) >&2; exit 4'"]).exits(2);
    let broken = broken.stderr_has("the build of cmd failed").stderr_has("status 4").stderr_has("| no2");
    for ran in [missing, broken] {
        assert!(ran.stderr.matches("error:").count() == 1 && !ran.stdout.contains("differs"), "{ran:?}");
    }
}

#[test]
fn an_implementation_that_is_not_selected_is_left_alone() {
    let project = Project::with_sh();
    let broken = "[implementation.gone]\nlang = 'sh'\nbuild = 'false'\ncommand = './gone'\ndir = 'gone'";
    project.write("harness.toml", project.read("harness.toml") + broken).sh_case("a", "", "stdout = ''");
    project.run(&["--impl", "sh"]).exits(0);
    project.run(&[]).exits(2);
    project.run(&["languages"]).exits(0).stdout_has("gone, sh");
}

#[test]
fn a_language_without_an_implementation_is_an_error() {
    let project = Project::new();
    project.write("harness.toml", "[language.sh]").sh_case("a", "", "stdout = ''");
    project.run(&["tests"]).exits(2).stderr_has("there is no implementation of sh");
}

#[test]
fn the_files_of_the_first_release_still_open() {
    let stored = repository().join("harness/tests/fixtures/v1");
    let args = ["--baseline", "baseline.txt", "--strict-errors", "--format", "json"];
    let ran = Ran::of(Project::new().command(&args).current_dir(stored)).exits(0);
    assert_eq!(ran.statuses(), ["pass", "pass", "pass", "pass", "xfail", "skip", "skip", "skip"]);
    assert_eq!(ran.column("lang")[2..4], ["posix", "sh"]);
}
