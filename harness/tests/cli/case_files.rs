//! Reading case files, and refusing those that are wrong.

use crate::support::{Project, Ran, savings};

fn refused(text: impl AsRef<[u8]>) -> Ran {
    Project::with_sh().write("tests/a.toml", text).run(&[]).exits(2)
}

#[test]
fn a_mistyped_key_is_refused_with_its_line_and_the_nearest_key() {
    refused("lang = 'sh'\n\n[[case]]\nsource = ''\nstdot = ''\n")
        .stderr_has("tests/a.toml:5: unknown key `stdot`")
        .stderr_has("did you mean `stdout`?");
    refused("lang = 'sh'\nsource = ''\nexpected = ''\n")
        .stderr_has("a.toml:3")
        .stderr_has("nearest is `expected_stdout`");
}

#[test]
fn each_fault_is_refused_with_file_line_and_cause() {
    for (text, message) in [
        ("lang = 'sh'\nsource = 'a\n", "a.toml:2: this is not valid TOML"),
        ("source = ''\nlang = 'klingon'\n", "a.toml:2: unknown language `klingon`"),
        ("\nlang = 'klingon'\n[[case]]\nsource = ''\n", "a.toml:2: unknown language `klingon`"),
        ("lang = 'sh'\n[[case]]\nsource = ''\nlang = 'klingon'\n", "a.toml:4: unknown language `klingon`"),
        ("stdout = ''\n[sources]\nklingon = ''\n", "a.toml:2: unknown language `klingon`"),
        ("lang = 'sh'\n\n[[case]]\nstdout = ''\n", "a.toml:3: the case has no `source`"),
        ("source = ''\n", "a.toml:1: the case has no language"),
        ("lang = 'sh'\nsource = ''\ncompare = 'trimm'\n", "a.toml:3: unknown value `trimm`"),
        ("lang = 'sh'\nsource = ''\ntags = 'a'\n", "a.toml:3: found string \"a\", expected a list"),
        ("lang = 'sh'\nsource = ''\ntimeout = 0\n", "a.toml:3: `timeout` must be above 0"),
        ("lang = 'sh'\nsource = ''\npoints = nan\n", "a.toml:3: `points` must be"),
        ("source = ''\nsources = { sh = '' }\n", "a.toml:2: `sources` cannot stand beside `source`"),
        ("lang = 'sh'\nstdout = ''\nexpected_stdout = ''\n", "two values for `stdout`"),
        ("lang = 'sh'\n[[case]]\nsource = ''\n[[case.case]]\n", "a.toml:4: `case` cannot stand inside a case"),
        (
            "lang = 'sh'\nsource = ''\n[[case]]\n[[case]]\n",
            "a.toml:4: the id `a` is taken by the case at tests/a.toml:3",
        ),
    ] {
        refused(text).stderr_has(message);
    }
}

#[test]
fn a_binary_file_is_called_one() {
    refused(b"\x7fELF\x02\x01\0\0\0\0\xff\xfe").stderr_has("tests/a.toml is a binary file");
}

#[test]
fn a_file_past_its_limit_is_refused_by_the_flag_that_raises_it() {
    let project = Project::with_sh();
    project.sh_case("a", "", &format!("stdout = ''\n#{}", "x".repeat(1 << 20)));
    project.run(&["--max-case-file", "1"]).exits(2).stderr_has("a.toml is larger than 1 MiB; --max-case-file");
    project.run(&["--max-case-file", "2"]).exits(0);
    std::fs::File::create(project.path("tests/a.toml")).unwrap().set_len((64 << 20) + 1).unwrap();
    project.run(&[]).exits(2).stderr_has("larger than 64 MiB");
}

#[test]
fn every_way_of_saving_a_case_file_gives_the_same_result() {
    let text =
        "lang = 'sh'\n[[case]]\nname = 'å'\nsource = '''\necho åäö\necho b\n'''\nstdout = \"\\u00e5äö\\nb\\n\"\n";
    for (way, bytes) in savings(text) {
        let ran = Project::with_sh().write("tests/a.toml", bytes).json(&[]);
        assert_eq!((ran.column("case"), ran.statuses()), (vec!["a/å".into()], vec!["pass".into()]), "{way}");
    }
}

#[test]
fn top_level_keys_are_defaults_that_a_case_overrides() {
    let project = Project::with_sh();
    let cases = "[[case]]\nname = 'inherits'\n[[case]]\nname = 'own'\nstdout = 'b'\n[[case]]\nname = 'p'\nsources.sh = 'printf a'";
    project.sh_case("a", "printf a", &format!("stdout = 'a'\n{cases}"));
    assert_eq!(project.json(&[]).exits(1).statuses(), ["pass", "fail", "pass"]);
}

fn many_cases(count: usize, source: &str) -> String {
    let case = |number| format!("[[case]]\nname = '{number}'\nsource = '''\n{source}'''\n");
    format!("lang = 'sh'\ntags = ['big']\n{}", (0..count).map(case).collect::<String>())
}

#[test]
fn a_big_file_keeps_its_order_lines_and_defaults_even_with_headers_inside_strings() {
    for (source, height) in [("true\n", 5), ("[[case]]\n[[case]]\n[[case]]\n", 7)] {
        let ran = Project::with_sh().write("tests/a.toml", many_cases(3000, source)).json(&["--list", "--tag", "big"]);
        let listing: serde_json::Value = serde_json::from_str(&ran.exits(0).stdout).unwrap();
        let places: Vec<_> =
            listing["cases"].as_array().unwrap().iter().map(|it| format!("{} {}", it["case"], it["line"])).collect();
        assert_eq!(
            places,
            (0..3000).map(|number| format!("\"a/{number}\" {}", 3 + number * height)).collect::<Vec<_>>()
        );
    }
}

#[test]
fn a_fault_at_the_end_of_a_big_file_has_its_line() {
    refused(many_cases(3000, "true\n") + "stdot = ''\n").stderr_has("a.toml:15003: unknown key `stdot`");
    refused(many_cases(3000, "true\n") + "[[case]]\nname = '0'\nsource = ''").stderr_has("a.toml:15003: the id `a/0`");
}

#[test]
fn a_name_with_control_characters_stays_on_one_line() {
    let project = Project::with_sh();
    project.sh_case("a", "", "name = \"x\\ny\\u001b\"");
    assert_eq!(project.run(&["--list"]).exits(0).stdout, "a/x\\ny\\x1b\n");
}

#[test]
fn a_quoted_line_cannot_steer_or_reorder_the_terminal() {
    let ran = refused("lang = 'sh'\nsource = ''\n\"a\\u001b\u{202e}b\" = 1\n").stderr_has("`a\\x1b\\u{202e}b`");
    assert!(!ran.stderr.contains(['\x1b', '\u{202e}']), "{ran:?}");
}
