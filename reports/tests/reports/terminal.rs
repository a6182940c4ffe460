//! Failures and the summary on a terminal.

use facit_reports::{Answer, Detail, Status, Terminal};

use crate::support::{assert_has, case, on_terminal, outcome, run_of, sample_run, written, wrong};

#[test]
fn a_failure_shows_place_rules_source_diff_and_how_to_run_it_again() {
    let run = sample_run();
    let expected = r#"FAIL lox/divide/negative (lox on faulty)
  the output differs
  at     tests/lox/divide.toml:7
  rule   lox.divide  Division rounds down: `-7 / 2` is `-4`.
  rule   lox.print  `print` writes a value.
  source
      1 │ print -7 / 2;
  stdin
      1 │ typed
  stdout line 1, column 2: expected "-4", got "-3"  - expected + actual
  -   1 │ -4
  +   1 │ -3
          ^^
  stderr
      1 │ a warning
  took   2.00 ms, exit status 0
  rerun  harness --filter lox/divide/negative
"#;
    assert_eq!(written(|out| Terminal::new(false).failure(&run.results[9], &run.rules, out)), expected);
}

#[test]
fn the_summary_has_a_line_for_each_language_and_implementation() {
    let expected = "✓ lox  model   8 passed
✗ lox  faulty  3 passed, 2 failed, 1 timed out, 1 failed as expected, 1 skipped
FAILED: 11 passed, 2 failed, 1 timed out, 1 failed as expected, 1 skipped in 1.50 s
";
    let summary = written(|out| Terminal::new(false).summary(&sample_run(), out));
    assert_eq!(summary.rsplit("\n\n").next(), Some(expected));
}

#[test]
fn colour_is_only_decoration() {
    let coloured = written(|out| Terminal::new(true).run(&sample_run(), out));
    let mut pieces = coloured.split('\x1b');
    let start = pieces.next().unwrap().to_owned();
    let stripped = pieces.fold(start, |text, piece| text + piece.split_once('m').unwrap().1);
    assert_ne!(stripped, coloured);
    assert_eq!(stripped, on_terminal(&sample_run()));
}

#[test]
fn implementations_that_fail_alike_share_one_account() {
    let mut results = [b"2\n", b"2\n", b"3\n"].map(|actual| wrong("a/b", b"1\n", actual));
    results[1].implementation = "tree".into();
    results[2].implementation = "cmd".into();
    assert_has(&on_terminal(&run_of(results)), &["FAIL a/b (lox on vm, tree)\n", "FAIL a/b (lox on cmd)\n"]);
}

#[test]
fn a_disagreement_shows_who_answered_what() {
    let names = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect();
    let answers = vec![
        Answer::new(names(&["vm", "tree"]), b"1\n", None),
        Answer::new(names(&["cmd"]), b"", Some("error".into())),
    ];
    let result =
        outcome(case("a/b", &[]), "cmd", Status::Fail).with_detail(Detail::new("they disagree").answers(answers));
    let expected = "  answer of vm, tree\n      1 │ 1\n  answer of cmd, no output, then error\n";
    assert_has(&on_terminal(&run_of([result])), &[expected]);
}

#[test]
fn a_thousand_failures_do_not_fill_the_screen_a_thousand_times() {
    let text = on_terminal(&run_of((0..1000).map(|n| wrong(&format!("a/{n}"), b"1\n", b"2\n"))));
    assert_eq!(text.matches("- expected + actual").count(), 20);
    assert_has(&text, &["FAIL a/20 (lox on vm)  line 1", "and 780 more failures", "1,000 failed"]);
}
