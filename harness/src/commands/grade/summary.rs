//! What `harness grade` tells staff in the terminal.

use std::fmt::Write as _;
use std::path::Path;

use facit_grade::{Filled, GradingPlan, OutFolder, Published};
use facit_reports::class::{Grade, TimeSource};
use facit_reports::{counted, listed};
use facit_suite::error::Printable;

use super::Args;

/// In a larger class, the terminal lists only the submissions that have a note.
const LISTED: usize = 40;

pub(super) fn announce(args: &Args, plan: &GradingPlan, submissions: usize) {
    let part = args.shard.map(|shard| format!(" (shard {shard})")).unwrap_or_default();
    let submissions = counted(submissions, "submission");
    let cases = counted(plan.counted(), "case");
    let confined = if args.grading.no_sandbox { ", without a sandbox" } else { "" };
    args.output.note(format_args!("Grading {submissions}{part} on {cases} from {}{confined}", plan.options.location));
    for note in &plan.notes {
        args.output.note(format_args!("note: {}", Printable(note)));
    }
    if plan.unchecked() > 0 {
        let cases = counted(plan.unchecked(), "case");
        args.output.note(format_args!(
            "Skipping {cases} without `stdout` or `error`; `harness test --bless` records a model solution's output"
        ));
    }
}

/// Its paragraphs, which hold users' text as it is.
pub(super) fn of(Published { findings, filled, copies }: &Published, out: &OutFolder) -> Vec<String> {
    let (graded, not_graded): (Vec<_>, Vec<_>) = findings.grades().iter().partition(|grade| grade.is_graded());
    let mut paragraphs = Vec::from_iter(causes(&not_graded));
    paragraphs.extend(ways(&graded));
    paragraphs.push(table(&[not_graded, graded].concat()));
    paragraphs.extend(
        findings.same_code().iter().take(LISTED).map(|names| format!("note: the same code: {}", listed(names))),
    );
    paragraphs.extend(on_times(findings.grades()));
    paragraphs
        .extend(copies.iter().map(|copy| format!("note: a file that had been edited is kept as {}", copy.display())));
    paragraphs.push(format!("Wrote {}", out.contents()));
    paragraphs.extend(filled.as_ref().map(|filled| account(filled, &out.gradebook())));
    paragraphs
}

fn causes(not_graded: &[&Grade]) -> Option<String> {
    let count = counted(not_graded.len(), "submission");
    let mut text = format!("\n{count} not graded. Mend the cause, or put the lines in harness.toml, and grade again:");
    for grade in not_graded {
        let _ = write!(text, "\n\n# {}: {}", name_of(grade), grade.summary().replace('\n', " "));
        if !grade.lines.is_empty() {
            let _ = write!(text, "\n{}", grade.lines.trim_end());
        }
    }
    (!not_graded.is_empty()).then_some(text)
}

fn ways(graded: &[&Grade]) -> Option<String> {
    let tables: Vec<_> = graded.iter().map(|grade| grade.lines.trim_end()).filter(|lines| !lines.is_empty()).collect();
    let lead = format!("\nWorked out how to run {}.", counted(tables.len(), "submission"));
    match tables.len() {
        0 => None,
        1..=LISTED => Some(format!("{lead} To correct one, put its lines in harness.toml:\n\n{}", tables.join("\n\n"))),
        _ => Some(format!("{lead} The page for staff has the lines for each.")),
    }
}

fn table(grades: &[&Grade]) -> String {
    let listed: Vec<_> = grades.iter().filter(|grade| grades.len() <= LISTED || !grade.summary().is_empty()).collect();
    let width = listed.iter().map(|grade| grade.student.name.chars().count()).max().unwrap_or(0).min(40);
    let mut text = String::from("\n");
    for grade in &listed {
        let name = name_of(grade);
        let row = if grade.is_graded() {
            let note = grade.summary().replace('\n', " ");
            format!("  {name:width$} {:>7} / {} {:>7}  {note}", grade.points, grade.max_points, grade.short_percent())
        } else {
            format!("  {name:width$}   not graded")
        };
        let _ = writeln!(text, "{}", row.trim_end());
    }
    if listed.len() < grades.len() {
        let _ = writeln!(text, "  {} without a note", counted(grades.len() - listed.len(), "submission"));
    }
    text
}

fn on_times(grades: &[Grade]) -> Vec<String> {
    let mut notes = Vec::new();
    let is_by_commit = |grade: &&Grade| {
        grade.terms.deadline.is_some()
            && grade.terms.handed_in.first().is_some_and(|time| time.by == TimeSource::Commit)
    };
    let by_commit = grades.iter().filter(is_by_commit).count();
    if by_commit > 0 {
        let count = counted(by_commit, "submission");
        notes.push(format!("note: the time of {count} is that of the last commit, which a student can set"));
    }
    let unknown: Vec<_> = grades.iter().filter(|grade| grade.terms.lacks_time()).map(name_of).collect();
    if !unknown.is_empty() {
        let help = "give Moodle's worksheet as --gradebook, or `handed_in` under [grade.student.NAME]";
        notes.push(format!("note: no penalty, as no time is known, for {}; {help}", listed(&unknown)));
    }
    notes
}

fn account(filled: &Filled, path: &Path) -> String {
    let grades = counted(filled.rows, "grade");
    let which = if filled.column_is_new { "a new" } else { "the" };
    let mut text = format!("Wrote {}, with {grades} in {which} column '{}'", path.display(), filled.column);
    text.extend(filled.unmatched.iter().map(|(name, why)| format!("\n  not entered: {name} ({why})")));
    text.extend(filled.absent.iter().map(|name| format!("\n  no submission matched: {name}")));
    text
}

fn name_of(grade: &Grade) -> String {
    grade.student.name.replace('\n', " ")
}
