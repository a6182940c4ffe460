//! Finding a suite, its cases and their ids.

#[cfg(unix)]
use std::os::unix::fs::symlink;

use crate::support::Project;

fn two_topics() -> Project {
    let project = Project::with_sh();
    project.sh_case("text/echo", "echo a", "stdout = \"a\\n\"\ntags = ['easy']");
    project.sh_case(
        "loops/for",
        "",
        "stdout = ''\n[[case]]\nname = 'up'\ntags = ['hard']\n[[case]]\nname = 'up-twice'",
    );
    project
}

fn listed(project: &Project, args: &[&str]) -> String {
    project.run(&[args, &["--list"]].concat()).exits(0).stdout.replace('\n', " ")
}

#[test]
#[cfg(unix)]
fn an_id_is_the_same_however_the_path_is_spelled_and_from_whichever_folder() {
    let project = two_topics();
    symlink("tests", project.path("link")).unwrap();
    let absolute = project.path("tests/text");
    for (folder, path) in [
        (".", "tests/text"),
        (".", "./tests//text/"),
        (".", "tests/loops/../text/echo.toml"),
        (".", "link/text"),
        (".", absolute.to_str().unwrap()),
        ("tests/text", "."),
        ("tests/text", "echo.toml"),
        ("tests/loops", "../text"),
    ] {
        let ran = crate::support::Ran::of(project.command(&[path, "--list"]).current_dir(project.path(folder)));
        assert_eq!(ran.exits(0).stdout, "text/echo\n", "{path} from {folder}");
    }
}

#[test]
fn outside_a_known_suite_ids_start_at_the_path() {
    let project = Project::with_sh();
    project.write("other/sh/deep/a.toml", "source = ''").write("conformance/sh/b.toml", "source = ''");
    assert_eq!(listed(&project, &["other"]), "sh/deep/a ");
    assert_eq!(listed(&project, &["other/sh/deep/a.toml"]), "a ");
    assert_eq!(listed(&project, &["conformance/sh/b.toml"]), "sh/b ");
}

#[test]
fn a_file_that_is_named_twice_is_run_once() {
    assert_eq!(listed(&two_topics(), &["tests/text/echo.toml", "tests"]), "loops/for/up loops/for/up-twice text/echo ");
}

#[test]
fn flags_select_cases() {
    let project = two_topics();
    assert_eq!(listed(&project, &["--filter", "for/up"]), "loops/for/up loops/for/up-twice ");
    assert_eq!(listed(&project, &["--case", "loops/for/up"]), "loops/for/up ");
    assert_eq!(listed(&project, &["--tag", "easy", "--tag", "hard"]), "loops/for/up text/echo ");
    assert_eq!(listed(&project, &["--tag", "easy", "--tag", "hard", "--filter", "text"]), "text/echo ");
}

#[test]
fn selecting_nothing_is_an_error() {
    let project = two_topics();
    project.run(&["--filter", "zzz"]).exits(2).stderr_has("no case in tests is selected by --filter zzz");
    project.run(&["--tag", "eazy"]).exits(2).stderr_has("did you mean `easy`?");
    project.run(&["--lang", "klingon"]).exits(2).stderr_has("unknown language `klingon`");
    project.run(&["--impl", "ksh"]).exits(2).stderr_has("unknown implementation `ksh`");
}

#[test]
fn an_empty_or_missing_suite_is_an_error() {
    let project = Project::with_sh();
    project.run(&[]).exits(2).stderr_has("cannot read tests");
    project.write("tests/notes.txt", "").run(&[]).exits(2).stderr_has("there are no cases in tests");
    project.run(&["tests/notes.txt"]).exits(2).stderr_has("tests/notes.txt is not a case file");
}

#[test]
#[cfg(unix)]
fn manifests_hidden_files_and_dead_links_are_not_cases() {
    let project = two_topics();
    for name in ["Cargo.toml", "harness.toml", "._echo.toml", ".git/x.toml", "target/CACHEDIR.TAG", "target/x.toml"] {
        project.write(&format!("tests/text/{name}"), "not a case");
    }
    symlink("nowhere", project.path("tests/text/.#echo.toml")).unwrap();
    symlink("nowhere", project.path("tests/text/latest")).unwrap();
    assert_eq!(listed(&project, &["tests/text"]), "text/echo ");
}

#[test]
#[cfg(unix)]
fn a_link_loop_is_named() {
    let project = two_topics();
    symlink("..", project.path("tests/text/up")).unwrap();
    project.run(&[]).exits(2).stderr_has("the link tests/text/up loops back to tests");
}

#[test]
fn the_run_says_which_suite_it_took() {
    two_topics().run(&[]).exits(0).stdout_has("Running 3 cases from tests");
    let project = Project::new();
    project.write("conformance/a.toml", "lang = 'sh'\nsource = ''\nstdout = ''");
    project.run(&["--cmd", "sh"]).exits(0).stdout_has("Running 1 case from conformance");
}
