//! Each format, read back by somebody else's reader.

use std::fs;
use std::path::Path;
use std::process::Command;

use facit_reports::{Format, Run, Status, github};
use pulldown_cmark::{Event, Options, Parser};

use crate::support::{assert_has, case, hostile_run, outcome, render, run_of, run_with, sample_run, written, wrong};

pub(crate) fn csv_rows(run: &Run) -> Vec<csv::StringRecord> {
    csv::Reader::from_reader(render(Format::Csv, run).as_bytes()).records().map(Result::unwrap).collect()
}

pub(crate) fn markdown_events(markdown: &str) -> Vec<Event<'_>> {
    Parser::new_ext(markdown, Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH | Options::ENABLE_MATH).collect()
}

/// Whether `prove` passes the run, and what it says.
fn prove(run: &Run) -> (bool, String) {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, render(Format::Tap, run)).unwrap();
    let output = Command::new("prove").args(["--norc", "--exec", "cat"]).arg(file.path()).output().unwrap();
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(!said.contains("Parse errors"), "{said}");
    (output.status.success(), said)
}

#[test]
fn a_format_is_chosen_by_extension() {
    assert_eq!(Format::of_path(Path::new("out/Report.XML")), Some(Format::Junit));
    assert_eq!(Format::of_path(Path::new("report.txt")), None);
}

#[test]
fn junit_has_a_suite_for_each_implementation_with_right_counts() {
    let xml = render(Format::Junit, &sample_run());
    let document = roxmltree::Document::parse(&xml).unwrap();
    let named = |name| document.descendants().filter(move |node| node.has_tag_name(name));
    let counts = |suite: roxmltree::Node<'_, '_>| {
        ["name", "tests", "failures", "errors", "skipped"].map(|key| suite.attribute(key).unwrap()).join(" ")
    };
    assert_eq!(named("testsuite").map(counts).collect::<Vec<_>>(), ["lox.model 8 0 0 0", "lox.faulty 8 3 0 2"]);
    let failure = named("failure").next().unwrap();
    assert_eq!(failure.attribute("message"), Some(r#"the output differs: line 1, column 2: expected "-4", got "-3""#));
    assert_has(failure.text().unwrap(), &["tests/lox/divide.toml:7", "+   1 │ -3", "harness --filter"]);
    assert_eq!(failure.parent().unwrap().attribute("name"), Some("lox/divide/negative"));
    assert_eq!(named("system-err").next().unwrap().text(), Some("a warning\n"));
}

#[test]
fn tap_marks_skips_and_known_failures() {
    assert_has(
        &render(Format::Tap, &sample_run()),
        &[
            "TAP version 13\n1..16\nok 1 - lox/print/number (lox on model)\n",
            "\nok 6 - lox/print/prompt (lox on faulty) # SKIP needs a session\n",
            "\nnot ok 10 - lox/divide/negative (lox on faulty)\n  ---\n  status: fail\n",
            "\n  expected: \"-4\\n\"\n  got: \"-3\\n\"\n",
            "\nnot ok 16 - lox/loops/known (lox on faulty) # TODO known failure: exit status 70\n",
        ],
    );
}

#[test]
#[ignore = "needs Perl's prove"]
fn prove_agrees_with_the_harness_on_what_failed() {
    assert_has(&prove(&sample_run()).1, &["Tests: 16 Failed: 3", "Failed tests:  10, 12, 14"]);
    for run in [hostile_run(), run_with("a\\# TODO\nok 2", b"\"\\\n---\t")] {
        assert_has(&prove(&run).1, &["Tests: 1 Failed: 1"]);
    }
    for status in [Status::Pass, Status::Skip, Status::Xfail, Status::Xpass, Status::Crash, Status::Error] {
        let run = run_of([outcome(case("a/b", &[]), "vm", status)]);
        assert_eq!(prove(&run).0, run.succeeded(), "{status}");
    }
}

#[test]
fn csv_has_a_row_for_each_result() {
    let rows = csv_rows(&sample_run());
    let expected = "lox/loops/endless|lox|faulty|timeout|2|1|false|tests/lox/loops.toml|7|lox.while||stopped after 5 s";
    assert_eq!((rows.len(), rows[13].iter().collect::<Vec<_>>().join("|").as_str()), (16, expected));
}

#[test]
fn markdown_has_the_table_the_causes_and_the_failures() {
    assert_has(
        &render(Format::Markdown, &sample_run()),
        &[
            "## ❌ Failed: tests\n",
            "| lox | model | 100% | 8 passed |\n| lox | faulty | 42.8% | 3 passed, 2 failed,",
            " (lox on faulty); shortest: `lox/divide/negative`\n   > `lox.divide` fails 2 of 3 cases: ",
            ": Division rounds down: `-7 / 2` is `-4`.\n",
            "#### timeout `lox/loops/endless` (lox on faulty)\n",
        ],
    );
}

#[test]
fn markdown_fits_a_step_summary_whatever_fails() {
    let flood = "𝕏".repeat(150) + "\n";
    let failure = run_with(&"𝕏".repeat(400), flood.repeat(40).as_bytes()).results.remove(0);
    let results = (0..2000).map(|n| {
        let mut result = failure.clone();
        result.status = [Status::Fail, Status::Crash][n % 2];
        result
    });
    let markdown = render(Format::Markdown, &run_of(results));
    assert!(markdown.len() < 1 << 20 && markdown.trim_end().ends_with(" more"), "{} bytes", markdown.len());
}

#[test]
fn annotations_point_at_the_case_and_stop_at_the_runners_limit() {
    let annotations = |run| written(|out| github::annotate(&run, out));
    let start = "::error file=tests/a%2C%3A%25.toml,line=7,title=fail a%2C%3A%25/b (lox on vm)::the output differs%0A";
    assert!(annotations(run_of([wrong("a,:%/b", b"1\n", b"2\n")])).starts_with(start));
    assert_eq!(annotations(sample_run()).lines().count(), 3);
    let many = annotations(run_of((0..25).map(|n| wrong(&format!("a/{n}"), b"1\n", b"2\n"))));
    assert_eq!(many.lines().nth(10), Some("::notice title=Facit::15 more failures: see the summary or the log"));
}

#[test]
fn strict_junit_has_only_the_attributes_that_jenkinss_xunit_plugin_allows() {
    let attributes = |format, tag| {
        let xml = render(format, &sample_run());
        let document = roxmltree::Document::parse(&xml).unwrap();
        let node = document.descendants().find(|node| node.has_tag_name(tag)).unwrap();
        node.attributes().map(|attribute| attribute.name()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(attributes(Format::Junit, "testsuites"), "name tests failures errors time");
    assert_eq!(attributes(Format::Junit, "testcase"), "name classname time file");
    assert_eq!(attributes(Format::StrictJunit, "testcase"), "name classname time");
}
