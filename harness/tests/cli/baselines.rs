//! `--baseline` and `--update-baseline`.

use crate::support::{Project, savings};

const CHECK: [&str; 2] = ["--baseline", "known.txt"];
const UPDATE: [&str; 3] = ["--baseline", "known.txt", "--update-baseline"];

fn with_sources(project: &Project, sources: [&str; 3]) {
    for (name, source) in ["a", "b # å", "c"].into_iter().zip(sources) {
        project.sh_case(name, source, "stdout = ''");
    }
}

fn half_finished() -> Project {
    let project = Project::with_sh();
    with_sources(&project, ["false", "kill -9 $$", "true"]);
    project
}

fn entries(project: &Project) -> Vec<String> {
    project.read("known.txt").lines().filter(|line| !line.starts_with('#')).map(str::to_owned).collect()
}

#[test]
fn known_failures_keep_a_run_green_but_a_regression_and_an_unexpected_pass_do_not() {
    let project = half_finished();
    project.run(&UPDATE).exits(0).stdout_has("2 added, 0 removed");
    assert_eq!(entries(&project), ["sh sh a", "sh sh b # å"]);
    assert_eq!(project.json(&CHECK).exits(0).statuses(), ["xfail", "xfail", "pass"]);
    with_sources(&project, ["false", "false", "false"]);
    assert_eq!(project.json(&CHECK).exits(1).statuses(), ["xfail", "xfail", "fail"]);
    with_sources(&project, ["true", "false", "true"]);
    assert_eq!(project.json(&CHECK).exits(1).statuses(), ["xpass", "xfail", "pass"]);
}

#[test]
fn an_update_from_a_filtered_run_keeps_comments_and_the_entries_that_were_not_run() {
    let project = half_finished();
    project.write("known.txt", "# top\nsh sh c\n# why\nsh sh gone\nlox clox x\n# end\n");
    project.run(&[&UPDATE[..], &["--case", "a", "--case", "c"]].concat()).exits(0);
    assert_eq!(project.read("known.txt"), "# top\nlox clox x\nsh sh a\n# why\nsh sh gone\n# end\n");
}

#[test]
fn an_update_from_a_whole_run_drops_cases_that_are_gone_but_not_other_implementations() {
    let project = half_finished();
    project.write("known.txt", "sh sh gone\nsh dash gone\n").run(&UPDATE).exits(0);
    assert_eq!(entries(&project), ["sh dash gone", "sh sh a", "sh sh b # å"]);
}

#[test]
fn every_way_of_saving_one_gives_the_same_result() {
    let project = half_finished();
    for (way, bytes) in savings("# known\n\n sh\tsh  a \nsh sh b # å\n") {
        assert_eq!(project.write("known.txt", bytes).json(&CHECK).statuses(), ["xfail", "xfail", "pass"], "{way}");
    }
}

#[test]
fn a_missing_or_garbled_one_is_an_error() {
    let project = half_finished();
    project.run(&CHECK).exits(2).stderr_has("cannot read known.txt").stderr_has("--update-baseline");
    project.write("known.txt", "sh sh a\n<<<<<<< HEAD\n").run(&UPDATE).exits(2).stderr_has("known.txt:2");
    assert_eq!(project.read("known.txt"), "sh sh a\n<<<<<<< HEAD\n");
}

#[test]
fn fail_fast_goes_past_known_failures() {
    let project = half_finished();
    project.run(&UPDATE).exits(0);
    assert_eq!(project.json(&[&CHECK[..], &["--fail-fast"]].concat()).exits(0).results().len(), 3);
}

/// It fails on its first try, and on every second one after that.
const FLAKY: &str = "if [ -e tried ]; then rm tried; else touch tried; false; fi";

#[test]
fn a_case_that_passes_when_it_is_tried_again_is_flaky() {
    for (keys, flags) in [("retries = 1", &[][..]), ("", &["--retries", "3"])] {
        let project = Project::with_sh();
        project.sh_case("a", FLAKY, &format!("stdout = ''\n{keys}")).sh_case("b", "", "stdout = ''");
        let flaky: Vec<_> = project.json(flags).exits(0).results().iter().map(|it| it["flaky"] == true).collect();
        assert_eq!(flaky, [true, false]);
        project.run(flags).exits(0).stdout_has("1 flaky case passed only when tried again: a");
    }
    let project = Project::with_sh();
    project.sh_case("a", "echo >> tries; false", "stdout = ''\nretries = 2").run(&["--retries", "9"]).exits(1);
    assert_eq!(project.read("tries"), "\n\n\n");
}

#[test]
fn a_flaky_entry_may_pass_or_fail_and_stays() {
    let project = Project::with_sh();
    project.sh_case("a", FLAKY, "stdout = ''").run(&[&UPDATE[..], &["--retries", "1"]].concat()).exits(0);
    for status in ["xfail", "pass"] {
        assert_eq!(project.json(&CHECK).exits(0).statuses(), [status]);
    }
    for _ in 0..2 {
        project.run(&UPDATE).exits(0).stdout_has("0 added, 0 removed");
        assert_eq!(entries(&project), ["flaky: sh sh a"]);
    }
}

#[test]
fn shards_that_update_one_file_at_once_keep_each_others_entries() {
    let project = Project::with_sh();
    for (own, other) in [("a", "b"), ("b", "a")] {
        project.sh_case(own, &format!("touch {own}; until [ -e {other} ]; do sleep 0.01; done; false"), "stdout = ''");
    }
    let update = |shard| project.run(&[&UPDATE[..], &["--timeout", "60", "--shard", shard]].concat());
    std::thread::scope(|scope| ["1/2", "2/2"].into_iter().for_each(|shard| _ = scope.spawn(move || update(shard))));
    assert_eq!(entries(&project), ["sh sh a", "sh sh b"]);
}

#[test]
fn an_entry_without_a_case_and_a_new_crash_each_get_a_note() {
    let project = half_finished();
    project.run(&UPDATE).exits(0);
    assert!(!project.run(&[&CHECK[..], &["--case", "a"]].concat()).stdout.contains("note"));
    assert!(!project.run(&CHECK).stdout.contains("note"));
    project.write("known.txt", project.read("known.txt") + "sh sh gone\n").sh_case("a", "kill -9 $$", "stdout = ''");
    project.run(&CHECK).exits(0).stdout_has("names no case: sh sh gone").stdout_has("has become a crash: a;");
}
