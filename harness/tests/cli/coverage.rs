//! Rules, and `harness coverage`.

use crate::support::Project;

fn specified() -> Project {
    let project = Project::with_sh();
    project
        .write("tests/SPEC.md", "- `common.exit` It ends.\n")
        .write("tests/sh/SPEC.md", "# sh\n- `sh.echo` It prints.\n");
    project
}

#[test]
fn a_rule_without_a_case_is_listed() {
    let project = specified();
    project.sh_case("sh/a", "", "rules = ['common.exit']");
    project
        .run(&["coverage"])
        .exits(1)
        .stdout_has("1 of 2 rules")
        .stdout_has("no case cites sh.echo (tests/sh/SPEC.md:2)");
    project.sh_case("portable/b", "", "rules = ['sh.echo']").run(&["coverage"]).exits(0).stdout_has("2 of 2 rules");
}

#[test]
fn an_id_that_is_no_rule_is_listed_and_stops_a_run() {
    let project = specified();
    project.sh_case("sh/a", "", "rules = ['common.exit', 'sh.echo', 'sh.ecko']");
    project.run(&["coverage"]).exits(1).stdout_has("no such rule: sh.ecko (tests/sh/a.toml:1)");
    project.run(&[]).exits(2).stderr_has("tests/sh/a.toml:1: `sh.ecko` is no rule of sh").stderr_has("`sh.echo`?");
}

#[test]
fn without_a_spec_ids_are_not_checked() {
    let project = Project::with_sh();
    project.sh_case("a", "", "stdout = ''\nrules = ['anything']").run(&[]).exits(0);
    project.run(&["coverage"]).exits(2).stderr_has("SPEC.md");
}

#[test]
fn a_part_of_a_suite_has_the_rules_of_the_whole() {
    let project = specified();
    project.sh_case("sh/a", "", "stdout = ''\nrules = ['common.exit', 'sh.echo']");
    project.run(&["tests/sh/a.toml"]).exits(0);
    std::fs::remove_file(project.path("harness.toml")).unwrap();
    project.run(&["tests/sh", "--lang", "sh", "--cmd", "sh"]).exits(0);
}
