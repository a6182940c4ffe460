//! What the page's file holds. `browser` tests what it does.

use std::sync::Arc;

use facit_reports::{Detail, Format, Page, Status};

use crate::support::{assert_has, case, outcome, render, run_of, run_with, sample_run, written};

#[test]
fn a_pass_costs_a_few_bytes_whatever_its_source() {
    let size = |count: usize| {
        let pass = |n| outcome(case(&format!("lox/topic/case-{n}"), &["lox.print"]), "vm", Status::Pass);
        let results = (0..count).map(|n| pass(n).with_detail(Detail::new("").source(&"x".repeat(1000))));
        render(Format::Html, &run_of(results)).len()
    };
    assert!(size(1001) - size(1) < 40 * 1000);
}

#[test]
fn a_students_page_tells_only_the_number_and_points_of_hidden_cases() {
    let mut run = sample_run();
    for (name, status, points) in [("secret-a", Status::Fail, 2.5), ("secret-b", Status::Pass, 2.0)] {
        let mut result = run_with(name, b"secret output").results.remove(0);
        let case = Arc::make_mut(&mut result.case);
        (case.hidden, case.points, result.status) = (true, points, status);
        run.results.push(result);
    }
    let page = || Page::new(&run).title("<Åsa>").headline("5 of 9 points").note("make: <error>");
    assert_has(&written(|out| page().write(out)), &["secret-a"]);
    let html = written(|out| page().withhold_hidden().write(out));
    assert!(!html.contains("secret"));
    assert_has(&html, &["2 hidden cases", "1 passed, for 2 of 4.5 points", "&#60;Åsa&#62;", "make: &#60;error&#62;"]);
}

#[test]
fn a_run_without_results_has_every_report() {
    for &(_, format) in Format::EXTENSIONS {
        assert!(!render(format, &run_of([])).is_empty());
    }
}
