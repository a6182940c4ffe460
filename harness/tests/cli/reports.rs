//! Reports of real runs: what a program printed stays text, and saved results need no suite.

use std::fs;

use crate::support::{Project, Ran};

const FILES: [&str; 6] = ["r.html", "r.json", "r.xml", "r.tap", "r.md", "r.csv"];
const HOSTILE: &str = r#"printf 'a\0b \033[2J \377 ]]> </script> <img src=x onerror=alert(1)>\nok 9\n::error::forged\n```\n=1+1\n' > out
cat out; cat out >&2; rm out"#;

fn with_reports<'a>(args: &[&'a str]) -> Vec<&'a str> {
    args.iter().copied().chain(FILES.iter().flat_map(|file| ["--report", file])).collect()
}

/// Takes the reports out of the project.
fn take_reports(project: &Project) -> [String; 6] {
    FILES.map(|file| {
        let report = project.read(file);
        fs::remove_file(project.path(file)).unwrap();
        report
    })
}

fn hostile_project() -> Project {
    let project = Project::with_sh();
    project.write("tests/SPEC.md", "- `sh.echo` Echo prints its words.\n");
    project.sh_case("t", HOSTILE, "name = 'a\"<b> # SKIP'\nstdout = 'other'\nrules = ['sh.echo']");
    project
}

#[test]
fn saved_results_give_the_same_reports_without_the_suite() {
    let project = hostile_project();
    project.sh_case("passes", "echo hej", "stdout = \"hej\\n\"\ntags = ['easy']\npoints = 2");
    project.sh_case("skipped", "echo", "skip = 'not yet'");
    project.run(&with_reports(&[])).exits(1);
    let direct = take_reports(&project);
    assert!(direct[0].contains("Echo prints its words."));
    let elsewhere = Project::new();
    elsewhere.write("saved.json", &direct[1]).run(&with_reports(&["report", "saved.json"])).exits(1);
    assert_eq!(take_reports(&elsewhere), direct);
}

#[test]
fn what_a_program_prints_gives_no_orders_on_standard_output() {
    let project = hostile_project();
    for format in ["pretty", "json", "junit", "tap"] {
        let ran = Ran::of(project.command(&["--format", format]).env("GITHUB_ACTIONS", "true")).exits(1);
        let log = ran.stdout + &ran.stderr;
        let commands: Vec<_> = log.lines().filter(|line| line.trim_start().starts_with("::")).collect();
        assert!(commands.len() == 1 && commands[0].starts_with("::error file=tests/t.toml"), "{log}");
        assert!(!log.contains(['\0', '\x1b']) && log.contains(r"\xff"), "{log}");
        assert!(format != "tap" || !log.contains("\nok 9"), "{log}");
    }
}

#[test]
fn a_flood_is_cut_in_every_report() {
    let project = Project::with_sh();
    project.sh_case("flood", "seq 200000", "stdout = 'a trickle'");
    project.run(&with_reports(&[])).exits(1).stdout_has("cut: 199,990 more actual lines");
    for (file, report) in FILES.iter().zip(take_reports(&project)) {
        // A spreadsheet gets no output at all.
        assert!(report.len() < 100_000 && (report.contains("cut: ") || *file == "r.csv"), "{file}");
    }
}

#[test]
fn colour_is_off_in_a_pipe_and_under_no_color() {
    let project = hostile_project();
    let coloured = |variables: &[(&str, &str)]| {
        Ran::of(project.command(&[]).envs(variables.iter().copied())).exits(1).stdout.contains('\x1b')
    };
    assert!(!coloured(&[]) && coloured(&[("CLICOLOR_FORCE", "1")]));
    assert!(!coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn results_of_a_newer_version_are_refused_by_name() {
    let project = Project::new();
    project.write("next.json", r#"{"version": 2, "results": []}"#);
    project.run(&["report", "next.json"]).exits(2).stderr_has("next.json").stderr_has("version 2");
}

#[test]
fn saved_results_may_be_utf16_but_a_stray_byte_is_refused() {
    let project = Project::with_sh();
    let saved = project.sh_case("å", "", "stdout = ''").json(&[]).exits(0).stdout;
    project
        .write("wide.json", format!("\u{feff}{saved}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert_eq!(project.json(&["report", "wide.json"]).exits(0).column("case"), ["å"]);
    let (before, after) = saved.split_once('å').unwrap();
    project.write("damaged.json", [before.as_bytes(), b"\xff", after.as_bytes()].concat());
    let refusal = format!("damaged.json:{}: the byte 0xff is not UTF-8", before.lines().count());
    project.run(&["report", "damaged.json"]).exits(2).stderr_has(&refusal);
}
