//! What to fix first.

use facit_reports::{Compare, Detail, Format, Outcome, Rule, Run, Status, Terminal};
use serde_json::{Value, json};

use crate::support::{assert_has, case, outcome, render, run_of, written};

fn causes(run: &Run) -> Vec<Value> {
    serde_json::from_str::<Value>(&render(Format::Json, run)).unwrap()["causes"].as_array().unwrap().clone()
}

fn printed(expected: &str, actual: &str) -> Detail {
    Detail::new("it is wrong").compared(expected.as_bytes(), actual.as_bytes(), Compare::Exact).exit(0)
}

/// Five cases, each in a folder of its own, that fail as `detail` says for their number.
fn summaries(detail: impl Fn(usize) -> Detail) -> Vec<Value> {
    let failure = |n| {
        let detail = detail(n).source(&format!("print name{n} + {n}"));
        outcome(case(&format!("t{n}/case{n}"), &[]), "vm", Status::Fail).with_detail(detail)
    };
    causes(&run_of((1..=5).map(failure))).iter().map(|cause| cause["summary"].clone()).collect()
}

#[test]
fn failures_are_grouped_by_how_they_fail_without_any_rule() {
    let stops = |stderr: String| printed("1\n", "").stderr(stderr.as_bytes()).exit(1);
    let refuses = |ending, is_met, actual| printed("", actual).expected_ending(ending, is_met);
    let rows: [(&dyn Fn(usize) -> Detail, &str); 13] = [
        (&|n| printed(&format!("{n}\n"), &format!("{n}\n=> {n}\n")), "print one line too many, at the end"),
        (&|n| printed(&format!("{n}\n"), &format!("Hi\n{n}\n")), "print one line too many, at the start: \"Hi\""),
        (&|n| printed(&format!("{n}\n"), &format!("{n}.0\n")), "add \".0\" at the end of a line"),
        (&|n| printed(&format!("{n}\n"), &format!("{n}")), "lack only the last line end"),
        (&|n| printed(&format!("{n}\n"), &format!("<Fn at 0x{n}>\n")), "print \"<Fn at …>\""),
        (&|n| stops(format!("line {n}: parse error at '('\n")), "stop with \"line …: parse error at '('\""),
        (&|n| stops(format!("\x1b[31mUndefined 'name{n}'.\x1b[0m")), "stop with \"Undefined '…'.\""),
        (
            &|n| stops(format!("Traceback (most recent call last):\n  File x, line {n}\n    error()\nKeyError: {n}\n")),
            "stop with \"KeyError: …\"",
        ),
        (&|n| stops(format!("/s/t{n}/case{n}.lox:{n}: error: no")), "stop with \"… error: no\""),
        (&|_| refuses("error[syntax]", true, "1\n").exit(1), "print output before a syntax error"),
        (&|_| refuses("error[type]", false, "").stderr(b"bad"), "report an error, but exit with status 0"),
        (&|_| refuses("exit status 65", true, "").stderr(b"bad").exit(65), "differ only in the wording of errors"),
        (
            &|_| refuses("exit status 65", false, "").exit(1),
            "differ only in the exit status: 1, where exit status 65 is expected",
        ),
    ];
    for (detail, words) in rows {
        assert_eq!(summaries(detail), [json!(format!("5 cases {words}"))]);
    }
}

#[test]
fn crashes_at_two_places_are_two_causes() {
    let crash = |n| printed("1\n", "").stderr(format!("/x/eval.rb:{}:in `f': nil (Error)", n % 2).as_bytes()).exit(1);
    let expected =
        ["3 cases stop with \"eval.rb:1:in `f': nil (Error)\"", "2 cases stop with \"eval.rb:0:in `f': nil (Error)\""];
    assert_eq!(summaries(crash), expected);
}

fn results(rules: &'static [&str], about: Option<&str>, words: usize, statuses: &[(Status, usize)]) -> Vec<Outcome> {
    let statuses = statuses.iter().flat_map(|&(status, count)| vec![status; count]);
    let result = |(n, status)| {
        let mut case = case(&format!("{}/{words}-{n}", rules.join("-")), rules);
        case.about = about.map(str::to_owned);
        let detail = printed(&format!("{n}\n"), "-1\n").source(&"x ".repeat(words + n));
        outcome(case, "vm", status).with_detail(detail)
    };
    statuses.enumerate().map(result).collect()
}

#[test]
fn the_rule_whose_cases_fail_is_blamed_and_not_its_companions() {
    let run = run_of(
        [
            results(&["print"], None, 20, &[(Status::Pass, 30)]),
            results(&["print", "scope"], None, 20, &[(Status::Fail, 6)]),
            results(&["print", "scope", "rare"], None, 30, &[(Status::Fail, 1)]),
            results(&["print", "divide"], None, 20, &[(Status::Fail, 3), (Status::Pass, 1)]),
            results(&["unjudged"], None, 1, &[(Status::Skip, 9)]),
        ]
        .concat(),
    );
    let expected = "What to fix first
  1. 7 cases print the wrong thing; the shortest prints \"-1\" instead of \"0\" (lox on vm)
     rule      scope  fails 7 of 7 cases
     shortest  print-scope/20-0
  2. 3 cases print the wrong thing; the shortest prints \"-1\" instead of \"0\" (lox on vm)
     rule      divide  fails 3 of 4 cases
     shortest  print-divide/20-0

";
    assert_has(&written(|out| Terminal::new(false).summary(&run, out)), &[expected]);
}

#[test]
fn the_rule_that_a_short_case_is_about_beats_a_rare_rule_and_one_cited_in_passing() {
    let run = run_of(
        [
            results(&["minus", "assign"], Some("minus"), 6, &[(Status::Fail, 1), (Status::Pass, 9)]),
            results(&["rare", "assign"], Some("rare"), 60, &[(Status::Fail, 3)]),
        ]
        .concat(),
    );
    let first = json!({
        "lang": "lox", "implementation": "vm", "summary": "1 case prints \"-1\" instead of \"0\"", "count": 1,
        "example": "minus-assign/6-0", "rule": "minus",
    });
    assert_eq!(causes(&run)[0], first);
    assert_eq!(causes(&Run::from_json(render(Format::Json, &run).as_bytes()).unwrap()), causes(&run));
}

#[test]
fn a_habit_is_blamed_on_a_rule_of_all_languages_or_on_none() {
    let failure = |rule: &str| {
        let detail = printed("1\n", "1\nnil\n").source(if rule == "output" { "a b c d" } else { "a" });
        outcome(case(rule, &[rule]), "vm", Status::Fail).with_detail(detail)
    };
    let mut run = run_of(["compare", "add", "loop", "call", "output"].map(failure));
    assert_eq!(causes(&run)[0].get("rule"), None);
    run.rules.push(Rule::new("output", "A program prints nothing else."));
    assert_eq!(causes(&run)[0]["rule"], "output");
}

#[test]
fn the_implementation_with_most_failures_does_not_fill_the_list() {
    let failure = |topic: usize, n: usize, name| {
        let case = case(&format!("t{topic}/case{n}"), &[]);
        outcome(case, name, Status::Fail).with_detail(printed(&format!("{n}\n"), &format!("{topic}{n}\n")))
    };
    let many = (1..9).flat_map(|topic| (0..3).map(move |n| failure(topic, n, "worst")));
    let run = run_of(many.chain([failure(9, 0, "better")]));
    let markdown = render(Format::Markdown, &run);
    let advice = &markdown[markdown.find("What to fix first").unwrap()..];
    assert!(advice.lines().find(|line| line.starts_with("2.")).unwrap().contains("better"), "{advice}");
}

#[test]
fn text_with_double_quotes_stands_in_single_ones() {
    let summaries = summaries(|n| printed(&format!("{n}\n"), &format!("\"{n}\"\n{n}\n")));
    assert!(!summaries[0].as_str().unwrap().contains("\"\""), "{summaries:?}");
    let failure = outcome(case("a/b", &[]), "vm", Status::Fail).with_detail(printed("{\"\n", "{}\n"));
    assert_has(&render(Format::Markdown, &run_of([failure])), &["expected '\"', got \"}\""]);
}
