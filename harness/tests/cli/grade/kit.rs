//! What `harness kit` gives to students.

use super::{COMMAND, PRINTS_ONE, RIGHT, course};

#[test]
fn a_kit_judges_as_grade_does_and_holds_nothing_hidden() {
    let course = course();
    course.configure("[grade]\nenv = { WORD = 'w' }\nnormalize = [{ regex = 'x+', to = 'y' }]\n[implementation.model]\ncommand = 'SECRET'\n");
    course
        .configure("[grade.student.a]\ncomment = 'SECRET'\n")
        .write("tests/SPEC.md", "- `sh.echo` It prints\n  its words.\n");
    course.write(
        "tests/mixed.toml",
        "lang = 'sh' # SECRET\n[[case]]\nname = 'open'\nsource = 'echo $WORD xx'\nstdout = 'w y  '\nrules = ['sh.echo']\n\
         [[case]]\nname = 'closed'\nsource = 'echo SECRET'\nstdout = 'SECRET'\nhidden = true\n",
    );
    course.sh_case("kind", "exit 1", "error = 'type'").sh_case(
        "deep/checked",
        "echo 5",
        "checker = './check {actual}'",
    );
    course
        .write("tests/deep/check", "#!/bin/sh\ncmp $1 answer")
        .write("tests/deep/answer", "5\n")
        .write("tests/deep/other", "SECRET");
    course.shell("chmod +x tests/deep/check").exits(0);
    let flags = ["--compare", "trim", "--strict-errors"];
    course
        .run(&[&["kit", "--out", "kit"], &flags[..]].concat())
        .exits(0)
        .stdout_has("5 cases and without 1 hidden case");
    course.shell("grep -r SECRET kit").exits(1);

    course.submit("a", RIGHT).submit("b", PRINTS_ONE);
    let graded = course.grade(&[&flags[..], &["--format", "json"]].concat()).results();
    for name in ["a", "b"] {
        let verdict = |result: &serde_json::Value| format!("{} {}", result["case"], result["status"]);
        let visible =
            graded.iter().filter(|result| result["implementation"] == name && result["case"] != "mixed/closed");
        let own = course.shell(&format!("cd kit && harness --cmd 'sh ../class/{name}/run.sh' --format json")).results();
        assert_eq!(Vec::from_iter(own.iter().map(verdict)), Vec::from_iter(visible.map(verdict)));
    }
}

#[test]
fn the_command_on_a_student_s_page_runs_with_the_kit_alone() {
    let course = course();
    course.submit("a", PRINTS_ONE).grade(&[]).exits(0);
    course.run(&["kit", "--out", "kit", "--cmd", COMMAND]).exits(0);
    let rerun = course.read_json("marks/results.json")["results"][1]["detail"]["rerun"].as_str().unwrap().to_owned();
    course.shell("rm -r tests harness.toml && cp -R kit/. class/a").exits(0);
    course.shell(&format!("cd class/a && {rerun}")).exits(1).stdout_has("1 failed");
    course.shell("cd class/a && harness").exits(1).stdout_has("1 passed");
}

#[test]
fn a_new_kit_takes_the_place_of_an_old_one_and_of_nothing_else() {
    let course = course();
    course.run(&["kit", "--out", "kit"]).exits(0);
    course
        .sh_case("two", "echo 2", "stdout = '2'\nhidden = true")
        .write("kit/README", "")
        .run(&["kit", "--out", "kit"])
        .exits(0);
    assert_eq!(course.files("kit"), ["README", "cases/one.toml", "harness.toml"]);
    course.write("other/cases/mine.toml", "").run(&["kit", "--out", "other"]).exits(2).stderr_has("is in the way");
    course.run(&["kit", "--out", "tests/kit"]).exits(2).stderr_has("overlaps the suite");
}

#[test]
fn a_kit_of_a_built_in_language_has_its_rules() {
    let course = crate::support::Project::new();
    course.run(&["kit", "--lang", "dunder", "--out", "kit"]).exits(0);
    let listed = course.run(&["--lang", "dunder", "--impl", "vm", "--format", "json"]);
    let of_kit = course.shell("cd kit && harness --impl vm --format json").exits(0);
    let ids = listed.column("case");
    assert!(of_kit.column("case").iter().all(|id| ids.contains(id)));
    assert!(course.read("kit/cases/SPEC.md").contains("- `dunder."));
}
