//! `--bless`.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::support::{Project, savings};

const BLESS: [&str; 3] = ["--bless", "--timeout", "60"];

/// Blessing turns the file `before` into `after`, whose cases pass, and which a second blessing leaves alone.
#[track_caller]
fn check(before: impl AsRef<[u8]>, after: impl AsRef<[u8]>) {
    let project = Project::with_sh();
    project.write("tests/sh/a.toml", before);
    for flags in [&BLESS[..], &BLESS[1..], &BLESS] {
        project.run(flags).exits(0);
        let now = std::fs::read(project.path("tests/sh/a.toml")).unwrap();
        assert_eq!(now.escape_ascii().to_string(), after.as_ref().escape_ascii().to_string());
    }
}

#[test]
fn only_the_value_changes_however_the_file_is_saved() {
    let file = |old: &str, added: &str| {
        format!(
            "# på toppen\n\n[[case]]  # one\nname='a'\nexpected_stdout   = {old} # kept\nsource = 'echo new'\n\n\
             [[ case ]]\n  name = 'b'\n  source = '''\nprintf b'''  # last{added}\n\n# the end"
        )
    };
    let (before, after) = (file("\"old\"", ""), file("'''\nnew\n'''", "\n  stdout = \"b\""));
    savings(&before).into_iter().zip(savings(&after)).for_each(|((_, before), (_, after))| check(before, after));
}

#[test]
fn mixed_line_ends_stay_mixed() {
    check("source = 'printf a'\nstdout = ''\r\n#\n", "source = 'printf a'\nstdout = \"a\"\r\n#\n");
}

#[test]
fn a_legacy_file_gets_escapes_for_what_it_cannot_hold() {
    let before = b"# \xe5\nsource = \"printf \\u03bb\"";
    check(before, [before, &b"\nstdout = \"\\u03BB\""[..]].concat());
}

#[test]
fn a_new_key_goes_into_its_own_case_in_any_layout() {
    check("[sources]\nsh = 'printf a'\n", "stdout = \"a\"\n[sources]\nsh = 'printf a'\n");
    check("sources.sh = 'printf a'\n", "sources.sh = 'printf a'\nstdout = \"a\"\n");
    check("[[case]]\n[case.sources]\nsh = 'printf a'", "[[case]]\nstdout = \"a\"\n[case.sources]\nsh = 'printf a'");
    check("case = [{ source = 'echo a' }]", "case = [{ source = 'echo a', stdout = \"a\\n\" }]");
    let shared = "stdout = 'a'\n[[case]]\nname = 'a'\nsource = 'printf a'\n[[case]]\nname = 'b'\nsource = 'printf b'\n";
    check(shared, format!("{shared}stdout = \"b\"\n"));
}

#[test]
fn what_passes_is_left_alone() {
    let loose = "source = 'echo 1.0'\nstdout = '1'\ncompare = 'tokens'";
    check(loose, loose);
}

#[test]
fn a_new_ending_is_recorded_and_pointed_out() {
    check("source = 'exit 3'\n", "source = 'exit 3'\nstdout = \"\"\nexit = 3\n");
    check("source = 'exit 3'\nexit = 4\nstdout = ''", "source = 'exit 3'\nexit = 3\nstdout = ''");
    check("source = 'exit 3'\nerror = 'type'", "source = 'exit 3'\nerror = 'type'\nstdout = \"\"");
    check("source = ''\nerror = 'type'\n", "source = ''\nstdout = \"\"\n");
    check("source = ''\nerror = 'type' # why\nstdout = ''", "source = ''\n# why\nstdout = ''");
    Project::with_sh().sh_case("a", "exit 3", "").run(&BLESS).stdout_has("a: it now expects exit status 3");
}

#[test]
fn fifty_stale_cases_in_one_file_at_sixteen_jobs() {
    let file = |value: fn(usize) -> String| -> String {
        (0..50)
            .map(|n| format!("[[case]] # {n}\nname = '{n}'\nsource = 'printf {n}'\nstdout = {}\n\n", value(n)))
            .collect()
    };
    let project = Project::with_sh();
    project.write("tests/sh/a.toml", file(|_| "'stale'".into()));
    project.run(&[&BLESS[..], &["-j", "16"]].concat()).exits(0).stdout_has("Blessed 50 cases in 1 file");
    assert_eq!(project.read("tests/sh/a.toml"), file(|n| format!("\"{n}\"")));
}

#[test]
fn what_cannot_be_trusted_is_never_blessed() {
    for (source, keys, reason) in [
        ("echo a; kill -KILL $$", "", "crashed"),
        ("echo a; sleep 9", "timeout = 0.5", "timed out"),
        ("head -c 9000000 /dev/zero", "", "at a limit"),
        ("printf '\\377'", "", "not UTF-8"),
        ("echo $WHO", "", "other and sh disagree"),
        ("test -n \"$WHO\"", "", "other and sh disagree"),
        ("echo a", "stderr_contains = 'b'", "standard error lacks"),
        (
            "sed s/^source/source=\\\"\\\"#/ tests/a.toml > new$WHO; cp new$WHO tests/a.toml",
            "",
            "changed since the run began",
        ),
    ] {
        let project = Project::with_sh();
        project
            .write("harness.toml", project.read("harness.toml") + "[implementation.other]\ncommand = 'env WHO=1 sh'");
        project.sh_case("a", source, keys).run(&BLESS).exits(1).stdout_has("Not blessed: a").stdout_has(reason);
        assert!(!project.read("tests/a.toml").contains("stdout"), "{source}");
    }
}

#[test]
fn a_portable_case_is_blessed_only_if_its_languages_agree() {
    let project = Project::new();
    let file = |second: &str| format!("stdout = 'a'\nsources = {{ first = 'printf b', second = 'printf {second}' }}");
    let flags = [&BLESS[..], &["a.toml", "--cmd", "sh"]].concat();
    for second in ["a", "c"] {
        project.write("a.toml", file(second)).run(&flags).exits(1).stdout_has("its languages disagree");
        assert_eq!(project.read("a.toml"), file(second));
    }
    project.write("a.toml", file("b")).run(&flags).exits(0);
    assert_eq!(project.read("a.toml"), file("b").replace("'a'", "\"b\""));
}

#[test]
fn the_embedded_suite_is_refused() {
    let flags = ["--bless", "--lang", "openj", "--cmd", "true"];
    Project::new().run(&flags).exits(2).stderr_has("harness export");
}

fn awkward_text() -> impl Strategy<Value = String> {
    let pieces =
        ["\r", "\n", "\r\n", "\x1b[0m", "'''", "\"\"\"", "'", "\"", "\\", "\0", "\x7f", "\t", "\u{feff}", "[[case]]"];
    let piece = prop_oneof![3 => proptest::sample::select(pieces.to_vec()).prop_map(String::from), 1 => any::<char>().prop_map(String::from)];
    proptest::collection::vec(piece, 0..8).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(Config { cases: 14, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    #[cfg_attr(windows, ignore = "starts too many processes for Wine")]
    fn blessing_any_text_makes_the_case_pass(texts in proptest::collection::vec(awkward_text(), 1..40), saving in 0..7_usize) {
        let project = Project::with_sh();
        let mut file = "# å\n".to_owned();
        for (n, text) in texts.iter().enumerate() {
            project.write(&format!("{n}.txt"), text);
            file += &format!("[[case]]\nname = '{n}'\nsource = 'cat {n}.txt'\n{}", ["", "stdout = 'stale'\n"][n % 2]);
        }
        project.write("tests/sh/a.toml", &savings(&file)[saving].1).run(&BLESS).exits(0);
        project.run(&BLESS[1..]).exits(0);
        project.run(&BLESS).exits(0).stdout_has("Blessed nothing");
    }
}

#[test]
fn standard_error_and_bytes_are_recorded_where_the_case_has_them() {
    let source = "source = 'printf \"\\377\"; printf %s \"$0:1: warning\" >&2; exit 2'";
    check(
        format!("{source}\nstdout.base64 = ''\nstderr = ''\nexit = [1, 2]"),
        format!("{source}\nstdout.base64 = \"/w==\"\nstderr = \"program.sh:1: warning\"\nexit = [1, 2]"),
    );
    check("source = 'exit 3'\nstdout = ''\nexit = [1, 2]", "source = 'exit 3'\nstdout = ''\nexit = 3");
    check("source = 'kill -ABRT $$'\nsignal = 'ABRT'", "source = 'kill -ABRT $$'\nsignal = 'ABRT'\nstdout = \"\"");
}

#[test]
fn an_expectation_that_names_a_file_is_written_there() {
    let project = Project::with_sh();
    let keys = "source.file = 'a.sh'\nstdout.file = 'a.out'\nstderr.file = 'new/a.err'";
    project
        .write("tests/sh/a.toml", keys)
        .write("tests/sh/a.sh", "echo a; echo b >&2")
        .write("tests/sh/a.out", "old\r\n");
    project.run(&BLESS).exits(0).stdout_has("Blessed 1 case in 2 files");
    assert_eq!(
        ["a.toml", "a.out", "new/a.err"].map(|name| project.read(&format!("tests/sh/{name}"))),
        [keys, "a\r\n", "b\n"]
    );
    project.run(&[]).exits(0);
}

#[test]
fn what_would_not_hold_or_would_lose_something_is_not_blessed() {
    let shared = "stdout.file = 'out'\n[[case]]\nname = 'a'\n[[case]]\nname = 'b'\nsource = 'printf old'";
    for (source, keys, flags, reason) in [
        ("echo $$", "", &[][..], "varies from run to run"),
        ("sh -c 'kill -SEGV $$'; exit $?", "error = 'syntax'", &[], "crashed"),
        ("./missing", "", &[], "status 127"),
        ("echo b", "stdout = 'a[..]'\ncompare = 'pattern'", &[], "only you can change"),
        ("echo b", "checker = 'false'", &[], "the checker refuses"),
        ("false", "error = 'type'\ncontrol = 'false'", &[], "the `control`"),
        ("echo a", "", &["--compile", "false", "--cmd", "sh {file}"], "the step `compile`"),
        ("echo new", shared, &[], "another case needs tests/out"),
    ] {
        let project = Project::with_sh();
        let before = project.sh_case("a", source, keys).write("tests/out", "old").read("tests/a.toml");
        project.run(&[&BLESS, flags].concat()).exits(1).stdout_has("Not blessed").stdout_has(reason);
        assert_eq!([project.read("tests/a.toml"), project.read("tests/out")], [&before, "old"]);
    }
}
