//! The built-in implementations and the embedded suite, under the harness.

use crate::support::{HARNESS, Project, Ran, repository};

#[test]
fn each_way_to_go_wrong_has_its_status_and_the_run_goes_on() {
    let project = Project::new();
    let rows = [
        ("while (true) {}", "error = 'limit'\ntimeout = 0.05", "timeout"),
        ("main()", "stdout = ''", "limit"),
        ("main()", "error = 'limit'", "pass"),
        ("print 1 % 0", "error = 'type'", "fail"),
        ("print 1 % 0", "stdout = ''", "fail"),
        ("print 1 % 0", "exit = 1\nstderr_contains = 'error[zero-division]'", "pass"),
        ("print 1", "stdout = \"2\\n\"", "fail"),
        ("print 1", "", "pass"),
    ];
    for (number, (body, keys, _)) in rows.iter().enumerate() {
        project.write(&format!("openj/{number}.toml"), format!("source = 'def main() {{ {body} }}'\n{keys}"));
    }
    let ran = project.json(&["openj", "--max-depth", "100", "-j", "1"]).exits(1);
    assert_eq!(ran.statuses(), rows.iter().flat_map(|(.., status)| [*status; 2]).collect::<Vec<_>>());
    assert_eq!(ran.column("implementation")[..2], ["vm", "tree"]);
}

#[test]
fn the_program_alone_in_an_empty_folder_has_the_whole_suite() {
    let project = Project::new();
    let on_disk = Ran::of(project.command(&["--list"]).current_dir(repository())).exits(0).stdout;
    assert_eq!(project.run(&["--list"]).exits(0).stdout, on_disk);
    project.run(&["--filter", "openj/control/"]).exits(0).stdout_has("from the embedded suite");
}

#[test]
fn an_exported_suite_runs_and_is_never_overwritten() {
    let project = Project::new();
    project.run(&["export", "course", "--lang", "openj"]).exits(0);
    project.run(&["course", "--filter", "openj/control/"]).exits(0).stdout_has("from course");
    project.write("course/SPEC.md", "mine").run(&["export", "course"]).exits(2).stderr_has("course/SPEC.md");
    assert!(project.read("course/SPEC.md") == "mine" && !project.path("course/portable").exists());
}

#[test]
fn languages_lists_the_engines() {
    let listing = Project::new().run(&["languages"]).exits(0).stdout;
    let row: Vec<_> = listing.lines().find(|line| line.starts_with("openj")).unwrap().split_whitespace().collect();
    assert_eq!(row, ["openj", "OpenJ", ".oj", "vm,", "tree"]);
}

#[test]
#[cfg_attr(windows, ignore = "starts too many processes for Wine")]
fn harness_run_as_a_command_passes_every_case_that_a_command_can_run() {
    let project = Project::new();
    let table = |id: &str| {
        let modes = format!("value = \"'{HARNESS}' run --print-value\", session = \"'{HARNESS}' repl --lang {id}\"");
        format!("[implementation.{id}]\nlang = '{id}'\ncommand = \"'{HARNESS}' run {{file}}\"\nmodes = {{ {modes} }}\n")
    };
    let ids = facit_harness::BUILT_IN.iter().map(|language| language.id());
    project.write("harness.toml", ids.clone().map(table).collect::<String>());
    let flags: Vec<_> = ids.flat_map(|id| ["--impl", id]).chain(["--strict-errors", "--timeout", "120"]).collect();
    for skipped in project.json(&flags).exits(0).results().iter().filter(|result| result["status"] != "pass") {
        assert!(skipped["detail"]["message"].as_str().unwrap().contains("no other `stdin`"), "{skipped}");
    }
}

#[test]
#[cfg_attr(windows, ignore = "starts too many processes for Wine")]
fn a_command_that_only_fails_passes_no_case() {
    for script in ["exit 1", "echo before; exit 1"] {
        let project = Project::new();
        project.write("fail.sh", script);
        let ran = project.json(&["--tag", "errors", "--cmd", "sh fail.sh"]).exits(1);
        assert!(ran.statuses().len() > 200 && !ran.statuses().iter().any(|status| *status == "pass"));
    }
}

#[test]
fn every_case_that_expects_an_error_has_a_control() {
    let files = walkdir::WalkDir::new(repository().join("conformance")).min_depth(2).into_iter().flatten();
    let mut errors = 0;
    for file in files.filter(|file| file.path().extension().is_some_and(|it| it == "toml")) {
        let table: toml::Table = std::fs::read_to_string(file.path()).unwrap().parse().unwrap();
        for case in table["case"].as_array().unwrap().iter().filter(|case| case.get("error").is_some()) {
            assert!(case.get("control").is_some(), "{}: {:?}", file.path().display(), case["name"]);
            errors += 1;
        }
    }
    assert!(errors > 1000);
}
