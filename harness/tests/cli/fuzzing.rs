//! `harness fuzz`, against `harness run` with faults planted by rewriting each program first.

use std::collections::BTreeMap;
use std::fs;

use crate::support::{HARNESS, Project, Ran};

const LANGUAGES: [&str; 5] = ["openj", "swesharp", "dunder", "cmm", "gameparser"];
const GROUPS_TO_THE_RIGHT: &str = r"s/([0-9]+) - ([0-9]+) - ([0-9]+)([^.0-9]|$)/\1 - (\2 - \3)\4/g";
const TRUNCATES: &str = r"s,-([0-9]+) / ([0-9]+)([^.0-9]|$),-(\1 / \2)\3,g";
pub(crate) const FAULTY: &str = "sh faulty.sh";

/// A project whose `faulty.sh` runs a program after the sed script `fault` has changed it.
pub(crate) fn planted(lang: &str, fault: &str) -> Project {
    let project = Project::new();
    let script =
        format!("LC_ALL=C sed -E -f fault.sed \"$1\" > \"$1.new\"\nexec '{HARNESS}' run --lang {lang} \"$1.new\"");
    project.write("fault.sed", format!("{fault}\n")).write("faulty.sh", script);
    project
}

fn fuzz(project: &Project, lang: &str, flags: &str) -> Ran {
    let fixed = ["fuzz", "--lang", lang, "--seed", "1", "--timeout", "60", "--cmd", FAULTY];
    project.run(&fixed.into_iter().chain(flags.split(' ')).collect::<Vec<_>>())
}

/// The text of each file in `folder`, by name.
fn files(project: &Project, folder: &str) -> BTreeMap<String, String> {
    let names = fs::read_dir(project.path(folder)).unwrap().map(|it| it.unwrap().file_name().into_string().unwrap());
    names.map(|name| (name.clone(), project.read(&format!("{folder}/{name}")))).collect()
}

fn sources(project: &Project) -> Vec<String> {
    let source = |case: &String| case.split("'''").nth(1).unwrap().trim().to_owned();
    files(project, "found").values().map(source).collect()
}

#[track_caller]
fn assert_is_found_and_shrunk(lang: &str, fault: &str) {
    let project = planted(lang, fault);
    fuzz(&project, lang, "--out found --runs 200 --max-cases 1").exits(1).stdout_has("saved as 1 case in found");
    let source = &sources(&project)[0];
    assert!(source.lines().count() <= 10 && source.len() <= 250, "{source}");
    assert_eq!(project.json(&["found"]).statuses(), ["pass", "pass"], "{source}");
    assert_eq!(project.json(&["found", "--cmd", FAULTY]).statuses(), ["fail"], "{source}");
}

#[test]
#[cfg_attr(windows, ignore = "starts too many processes for Wine")]
fn subtraction_that_groups_to_the_right_is_found() {
    LANGUAGES.iter().for_each(|lang| assert_is_found_and_shrunk(lang, GROUPS_TO_THE_RIGHT));
}

#[test]
#[cfg_attr(windows, ignore = "starts too many processes for Wine")]
fn division_that_truncates_is_found() {
    LANGUAGES.iter().for_each(|lang| assert_is_found_and_shrunk(lang, TRUNCATES));
}

#[test]
#[cfg_attr(windows, ignore = "starts too many processes for Wine")]
fn a_scope_that_leaks_is_found() {
    assert_is_found_and_shrunk("openj", r"s/for \(([a-z]+) = 0;/\1 = 0 for (;/");
    assert_is_found_and_shrunk("swesharp", "/funktion/s/Tal total =/total =/");
    assert_is_found_and_shrunk("dunder", "1s/^/c = false; d = false; w = false; /");
    assert_is_found_and_shrunk("cmm", r"s/for \(int ([a-z]+) = 0;/int \1 = 0; for (\1 = 0;/");
    assert_is_found_and_shrunk("gameparser", r"s/for ([a-z]+) in \(1\.\.2\) \{/for item in (1..2) { \1 = item/");
}

#[test]
#[cfg_attr(windows, ignore = "starts too many processes for Wine")]
fn each_fault_is_saved_once_and_alike_at_any_number_of_jobs() {
    let project = planted("dunder", &format!("{GROUPS_TO_THE_RIGHT}\n{TRUNCATES}"));
    fuzz(&project, "dunder", "--out found --runs 40 -j 1").exits(1);
    fuzz(&project, "dunder", "--out again --runs 40 -j 3").exits(1);
    let mut found = sources(&project);
    found.sort();
    assert_eq!(found, ["print -1 / 2", "print 0 - 0 - 1"]);
    assert_eq!(files(&project, "found"), files(&project, "again"));
}

#[test]
#[cfg_attr(windows, ignore = "starts too many processes for Wine")]
fn a_case_that_is_there_already_is_left_alone() {
    let project = planted("dunder", TRUNCATES);
    fuzz(&project, "dunder", "--out found --runs 200 --max-cases 1").exits(1);
    let (name, case) = files(&project, "found").pop_first().unwrap();
    project.write(&format!("found/{name}"), format!("# edited\n{case}"));
    fuzz(&project, "dunder", "--out found --runs 200 --max-cases 1").exits(1);
    assert_eq!(files(&project, "found"), [(name, format!("# edited\n{case}"))].into());
}

#[test]
#[cfg_attr(windows, ignore = "starts too many processes for Wine")]
fn the_command_that_is_shown_runs_the_case_again() {
    let project = planted("dunder", TRUNCATES);
    project.write("harness.toml", "suite = ['tests']");
    let shown = fuzz(&project, "dunder", "--out tests/found --runs 200 --max-cases 1").exits(1).stdout;
    let rerun = shown.lines().find_map(|line| line.trim().strip_prefix("rerun")).unwrap();
    project.shell(rerun).exits(1).stdout_has("print -1 / 2");
}

#[test]
fn a_missed_error_is_saved_with_its_kind() {
    let project = planted("swesharp", "s,/ 0$,/ 1,");
    fuzz(&project, "swesharp", "--out found --runs 2000 --size 1 --max-cases 1").exits(1);
    let (name, case) = files(&project, "found").pop_first().unwrap();
    assert!(name.starts_with("swesharp-missed-error-") && case.contains("error = \"zero-division\""), "{name}\n{case}");
}

#[test]
fn a_correct_command_and_the_engines_show_no_difference() {
    for lang in LANGUAGES {
        let project = planted(lang, "");
        fuzz(&project, lang, "--out found --runs 5").exits(0).stdout_has("5 programs in ").stdout_has("no difference");
        project.run(&["fuzz", "--lang", lang, "--out", "found", "--seed", "1", "--runs", "50"]).exits(0);
        assert!(files(&project, "found").is_empty());
    }
}

#[test]
fn a_command_that_always_fails_gives_one_case() {
    let project = Project::new();
    project
        .run(&["fuzz", "--lang", "cmm", "--out", "found", "--cmd", "false"])
        .exits(1)
        .stdout_has("even the simplest");
    assert_eq!(files(&project, "found").len(), 1);
}

#[test]
fn a_printed_program_runs() {
    let project = Project::new();
    let program = project.run(&["fuzz", "--lang", "dunder", "--seed", "1", "--print", "0"]).exits(0).stdout;
    assert!(!project.write("a.dun", program).run(&["run", "a.dun"]).exits(0).stdout.is_empty());
}

#[test]
fn what_stands_in_the_way_is_refused_before_the_search() {
    let project = Project::new();
    project.write("file", "");
    project.run(&["fuzz", "--lang", "opnej", "--out", "found"]).exits(2).stderr_has("did you mean `openj`?");
    project.run(&["fuzz", "--lang", "openj", "--out", "file"]).exits(2).stderr_has("cannot save cases in file");
    project.run(&["fuzz", "--lang", "openj", "--out", "found", "--cmd", "./none"]).exits(2).stderr_has("cannot start");
}

#[test]
#[cfg_attr(windows, ignore = "starts too many processes for Wine")]
fn a_finding_that_is_found_again_keeps_its_file() {
    let project = Project::new();
    project.write("unsigned.sh", format!("'{HARNESS}' run --lang openj \"$1\" | sed 's/^-//'"));
    let flags = ["--out", "found", "--seed", "11", "--runs", "60", "--timeout", "60", "--cmd", "sh unsigned.sh"];
    let ran = project.run(&[&["fuzz", "--lang", "openj"][..], &flags].concat()).exits(1);
    let saved = files(&project, "found").len();
    assert!(saved > 0 && !ran.stdout.contains("even the simplest"), "{}", ran.stdout);
    ran.stdout_has(&format!("saved as {saved} case"));
}

/// A corpus and a reference that the harness knows nothing of, though they are Dunder's.
fn fuzz_by_corpus(project: &Project, out: &str, flags: &[&str]) -> Ran {
    project.write("corpus/a.x", "# Halves.\ndef half(n) {\n  n / 2  # rounds down\n}\nprint half(9)\n");
    project.write("corpus/b.x", "n = 3\nwhile (n > 0) {\n  print n * 4 - 1\n  n = n - 1\n}\n");
    let reference = format!("'{HARNESS}' run --lang dunder");
    let fixed = ["fuzz", "--lang", "x", "--corpus", "corpus", "--reference", &reference, "--seed", "1", "--out", out];
    project.run(&[&fixed[..], &["--cmd", FAULTY, "--timeout", "60"], flags].concat())
}

#[test]
#[cfg_attr(windows, ignore = "starts too many processes for Wine")]
fn mutants_of_a_corpus_show_what_its_programs_do_not() {
    let project = planted("dunder", r"s/0\.5/0.25/g");
    fuzz_by_corpus(&project, "found", &["--runs", "300", "--max-cases", "1"])
        .exits(1)
        .stdout_has("mutants of 2 programs");
    assert_eq!(sources(&project), ["print 0.5"]);
    let reference = format!("'{HARNESS}' run --lang dunder");
    assert_eq!(project.json(&["found", "--lang", "x", "--cmd", &reference]).statuses(), ["pass"]);
    assert_eq!(project.json(&["found", "--lang", "x", "--cmd", FAULTY]).statuses(), ["fail"]);
}

#[test]
#[cfg_attr(windows, ignore = "starts too many processes for Wine")]
fn a_right_command_does_not_differ_on_mutants() {
    fuzz_by_corpus(&planted("dunder", ""), "found", &["--runs", "40"]).exits(0).stdout_has("no difference");
}

#[test]
fn a_program_that_the_reference_runs_in_two_ways_is_no_finding() {
    let project = Project::new();
    project.write("corpus/a.sh", "echo $$\n").write("reference.sh", "echo $$");
    let flags = ["--corpus", "corpus", "--reference", "sh reference.sh", "--cmd", "true", "--runs", "20"];
    project
        .run(&[&["fuzz", "--lang", "sh", "--out", "found"][..], &flags].concat())
        .exits(0)
        .stdout_has("20 more were left out");
}
