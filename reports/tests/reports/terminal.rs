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
    assert_eq!(written(|out| Terminal::new(false).summary(&sample_run(), out)), expected);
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

#[test]
fn the_ranking_blames_the_rule_whose_cases_fail_and_not_its_companions() {
    let cases: [(&[&str], usize, Status); 6] = [
        (&["print"], 30, Status::Pass),
        (&["print", "scope"], 6, Status::Fail),
        (&["print", "scope", "rare"], 1, Status::Fail),
        (&["print", "divide"], 3, Status::Crash),
        (&["print", "divide"], 1, Status::Pass),
        (&["unjudged"], 9, Status::Skip),
    ];
    let results = cases.into_iter().flat_map(|(rules, count, status)| {
        (0..count).map(move |n| {
            let detail = Detail::new("wrong").source(&"x".repeat(50 - n));
            outcome(case(&format!("{}/{status}-{n}", rules.join("-")), rules), "vm", status).with_detail(detail)
        })
    });
    let expected = "What to fix first
  1. scope  fails 7 of 7 cases (lox on vm); shortest: print-scope/fail-5
  2. divide  fails 3 of 4 cases (lox on vm); shortest: print-divide/crash-2

";
    assert_has(&on_terminal(&run_of(results)), &[expected]);
}

#[test]
fn a_rule_that_is_mostly_kept_is_ranked_last_whatever_the_implementation() {
    let rules = [("a", "common", 6, 34), ("a", "narrow", 1, 1), ("b", "odd", 1, 13), ("c", "broken", 1, 0)];
    let results = rules.into_iter().flat_map(|(implementation, rule, failing, passing)| {
        let status = move |n| if n < failing { Status::Fail } else { Status::Pass };
        (0..failing + passing).map(move |n| outcome(case(&format!("{rule}/{n}"), &[rule]), implementation, status(n)))
    });
    let ranks = ["1. broken  fails 1 of 1 case", "2. narrow  fails 1 of 2 cases", "3. common  fails 6 of 40 cases"];
    assert_has(&on_terminal(&run_of(results)), &ranks);
}
