//! The order of results, stopping early, shards, and where results go.

use crate::support::{Project, Ran};

/// Forty cases, of which the early ones are the slow ones and the 8th and 30th fail.
fn forty() -> Project {
    let case = |number: usize| {
        let source = if number < 3 {
            "sleep 0.1"
        } else if [7, 29].contains(&number) {
            "false"
        } else {
            "true"
        };
        format!("[[case]]\nname = '{number}'\nsource = '{source}'\n")
    };
    let project = Project::with_sh();
    project.write("tests/a.toml", format!("lang = 'sh'\nstdout = ''\n{}", (0..40).map(case).collect::<String>()));
    project
}

fn ids(count: usize) -> Vec<String> {
    (0..count).map(|number| format!("a/{number}")).collect()
}

#[test]
fn results_come_in_one_order_whatever_the_number_of_jobs() {
    for jobs in ["1", "16"] {
        assert_eq!(forty().json(&["-j", jobs]).exits(1).column("case"), ids(40));
    }
}

#[test]
fn fail_fast_stops_at_the_first_failure_whatever_the_number_of_jobs() {
    for jobs in ["1", "16"] {
        assert_eq!(forty().json(&["-j", jobs, "--fail-fast"]).exits(1).column("case"), ids(8));
    }
}

#[test]
fn a_reader_that_leaves_ends_the_output_quietly() {
    let project = forty();
    for args in [&["--list"][..], &["--format", "json"], &["--format", "tap"], &[], &["completions", "bash"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ran = Ran::of(project.command(args).stdout(writer));
        assert!(matches!(ran.status, Some(0 | 1)) && !ran.stderr.contains("pipe"), "{args:?}: {ran:?}");
    }
    assert_eq!(project.shell("harness | head -1").stderr, "");
}

#[test]
fn colour_is_for_terminals_and_obeys_no_color() {
    let project = forty();
    let has_colour = |variables: &[(&str, &str)]| {
        let ran = Ran::of(project.command(&["--case", "a/7"]).envs(variables.iter().copied()));
        (ran.stdout + &ran.stderr).contains('\x1b')
    };
    assert!(!has_colour(&[]) && has_colour(&[("CLICOLOR_FORCE", "1")]));
    assert!(!has_colour(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn merged_shards_give_what_one_run_gives() {
    let project = forty();
    for index in 1..=3 {
        project.run(&["--shard", &format!("{index}/3"), "--report", &format!("{index}.json")]);
    }
    let (whole, merged) = (project.json(&[]), project.json(&["report", "3.json", "1.json", "2.json"]).exits(1));
    assert_eq!((merged.column("case"), merged.statuses()), (whole.column("case"), whole.statuses()));
    project.run(&["report", "1.json", "3.json"]).exits(2).stderr_has("shard 2/3 is missing");
    project.run(&["report", "1.json", "2.json", "2.json", "3.json"]).exits(2).stderr_has("repeated");
    project.write("tests/a.toml", project.read("tests/a.toml").replace("false", "true"));
    project.run(&["--shard", "3/3", "--report", "3.json"]).exits(0);
    project.run(&["report", "1.json", "2.json", "3.json"]).exits(2).stderr_has("another suite");
}

#[test]
fn a_shard_may_be_empty_but_must_exist() {
    let project = forty();
    assert!(project.json(&["--shard", "50/50"]).exits(0).results().is_empty());
    for shard in ["0/2", "3/2", "1/0", "1"] {
        project.run(&["--shard", shard]).exits(2).stderr_has("I/N");
    }
}

#[test]
fn since_says_what_broke_and_what_was_fixed() {
    let project = Project::with_sh();
    for (file, [breaks, mends]) in [("old.json", ["true", "false"]), ("new.json", ["false", "true"])] {
        project
            .sh_case("breaks", breaks, "stdout = ''")
            .sh_case("mends", mends, "stdout = ''")
            .run(&["--report", file]);
    }
    project.run(&["report", "new.json", "--since", "old.json", "--report", "a.md"]).exits(1).stdout_has("mends");
    assert!(project.read("a.md").contains("mends"));
    project.write("bad.json", "{").run(&["report", "bad.json"]).exits(2).stderr_has("bad.json");
}

#[test]
fn each_report_is_written_in_the_format_of_its_extension() {
    let project = forty();
    let starts = [("out/r.json", "{"), ("r.xml", "<?xml"), ("r.tap", "TAP version")];
    project.run(&starts.iter().flat_map(|(file, _)| ["--report", file]).collect::<Vec<_>>()).exits(1);
    for (file, start) in starts {
        assert!(project.read(file).starts_with(start), "{file}");
    }
}

#[test]
fn a_report_that_cannot_be_written_is_refused_before_the_run() {
    let project = Project::with_sh();
    project.sh_case("a", "touch ran", "stdout = ''").write("folder.json/x", "");
    for (path, message) in [
        ("harness.toml/r.json", "cannot write harness.toml/r.json"),
        ("folder.json", "it is a folder"),
        ("r.pdf", "cannot tell which report r.pdf is to be"),
    ] {
        project.run(&["--report", path]).exits(2).stderr_has(message);
    }
    assert!(!project.path("ran").exists());
}

#[test]
#[cfg_attr(windows, ignore = "needs a limit on the size of files")]
fn a_full_disk_leaves_neither_half_a_report_nor_the_old_one() {
    let project = forty();
    project.write("out/r.json", "old");
    // A limit on the size of files makes writing fail halfway, as a full disk does.
    let ran = project.shell("trap '' XFSZ; ulimit -f 1; harness --report out/r.json");
    ran.exits(2).stderr_has("cannot write out/r.json").stderr_has("make room");
    assert_eq!(project.path("out").read_dir().unwrap().count(), 0);
}

#[test]
fn under_github_actions_failures_are_annotations_and_the_summary_is_added_to() {
    let project = forty();
    project.write("summary", "earlier\n");
    let variables = [("GITHUB_ACTIONS", "true"), ("GITHUB_STEP_SUMMARY", "summary")];
    Ran::of(project.command(&[]).envs(variables)).exits(1).stdout_has("::error file=tests/a.toml,line=24");
    let summary = project.read("summary");
    assert!(summary.starts_with("earlier\n") && summary.contains("a/29"), "{summary}");
    let ran = Ran::of(project.command(&["--format", "json"]).envs(variables)).stderr_has("::error ");
    assert_eq!(ran.results().len(), 40);
}
