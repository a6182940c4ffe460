//! The `results.json` that a Gradescope autograder leaves. The student sees all of it.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::grade::without_noise;
use super::{Grade, Marked};
use crate::text::{counted, one_line, shorten, visible};
use crate::{Outcome, Status, causes, terminal};

/// The most that is said of one failure.
const OUTPUT_CHARACTERS: usize = 4000;
const CAUSES_SHOWN: usize = 3;

/// Writes one test for each visible case, and one for all the hidden ones together.
pub fn write_gradescope(marked: &Marked, out: &mut dyn Write) -> io::Result<()> {
    let judged = marked.run.results.iter().filter(|outcome| marked.grade.is_graded() && outcome.status != Status::Skip);
    let (hidden, shown): (Vec<_>, Vec<_>) = judged.partition(|outcome| outcome.case.hidden);
    let mut tests: Vec<_> = shown.iter().map(|outcome| test(outcome, marked)).collect();
    tests.extend((!hidden.is_empty()).then(|| hidden_test(&Grade::new(marked.grade.student.clone(), hidden))));
    let results = json!({
        "score": marked.grade.points,
        "output": summary(marked, &shown),
        // The default would render a build's output as HTML.
        "output_format": "text",
        "test_output_format": "text",
        "test_name_format": "text",
        "visibility": "visible",
        "stdout_visibility": "hidden",
        "tests": tests,
    });
    writeln!(out, "{results:#}")
}

fn summary(marked: &Marked, shown: &[&Outcome]) -> String {
    // Gradescope needs a score, so the first line has to say that it means nothing.
    let no_mark = "Not graded: this score of 0 is not a mark. Please tell the course staff.";
    let mut paragraphs = vec![if marked.grade.is_graded() { marked.grade.verdict() } else { no_mark.to_owned() }];
    paragraphs.extend(marked.grade.remarks());
    paragraphs.extend(causes::find(shown, &marked.run.rules).iter().take(CAUSES_SHOWN).map(|cause| {
        let rule = cause.rule.map(|rule| format!("See the rule {}. ", rule.id)).unwrap_or_default();
        format!("To fix: {}. {rule}Start with {}", cause.summary, cause.example.case.id)
    }));
    visible(paragraphs.join("\n\n").as_bytes())
}

fn test(outcome: &Outcome, marked: &Marked) -> Value {
    let passed = outcome.status.conforms();
    let points = without_noise(outcome.case.points);
    let output = if passed { String::new() } else { terminal::explain(outcome, &marked.run.rules) };
    json!({
        "name": one_line(&outcome.case.id),
        "score": if passed { points } else { 0.0 },
        "max_score": points,
        "status": status(passed),
        "output": shorten(&output, OUTPUT_CHARACTERS),
        "tags": outcome.case.tags,
    })
}

fn hidden_test(hidden: &Grade) -> Value {
    json!({
        "name": counted(hidden.total, "hidden case"),
        "score": hidden.points,
        "max_score": hidden.max_points,
        "status": status(hidden.passed == hidden.total),
        "output": format!("{} of {} passed", hidden.passed, hidden.total),
    })
}

fn status(passed: bool) -> &'static str {
    if passed { "passed" } else { "failed" }
}
