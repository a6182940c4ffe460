//! A failure, explained. What a program wrote always stands right of a `│`, and what we say about it never does.

use anstyle::Style;
use unicode_width::UnicodeWidthStr;

use super::pen::{BOLD, CYAN, DIM, GREEN, PLAIN, Pen, RED, YELLOW, style_of};
use crate::diff::{Diff, Row, Side};
use crate::model::Excerpt;
use crate::text::{counted, shorten, time, unwrapped};
use crate::{Answer, Detail, Outcome, Rule};

/// Failures shown in full, and then in a line each.
const FULL: usize = 20;
const BRIEF: usize = 200;
const SOURCE_LINES: usize = 20;
const STREAM_LINES: usize = 12;
/// Of a rule or a description.
const PROSE_CHARACTERS: usize = 320;
const PROSE_COLUMNS: usize = 90;

pub(super) fn all<'a>(pen: &mut Pen, failures: impl Iterator<Item = &'a Outcome>, rules: &[Rule]) {
    let failures: Vec<_> = failures.collect();
    let mut alike = failures.chunk_by(|left, right| left.fails_like(right));
    for outcomes in alike.by_ref().take(FULL) {
        full(pen, outcomes, rules);
        pen.end();
    }
    if alike.clone().next().is_none() {
        return;
    }
    for outcomes in alike.by_ref().take(BRIEF) {
        heading(pen, outcomes).put(PLAIN, "  ").put(PLAIN, shorten(outcomes[0].cause(), 100)).end();
    }
    match alike.map(<[_]>::len).sum() {
        0 => {}
        more => pen.put(PLAIN, format!("and {}", counted(more, "more failure"))).end(),
    }
    pen.put(DIM, "To see these in full, narrow the run with `--filter TEXT`, or add `--report report.html`.").end();
    pen.end();
}

/// One failure, which all of `outcomes` share.
pub(super) fn full(pen: &mut Pen, outcomes: &[&Outcome], rules: &[Rule]) {
    heading(pen, outcomes).end();
    body(pen, outcomes[0], rules);
}

fn heading<'p>(pen: &'p mut Pen, outcomes: &[&Outcome]) -> &'p mut Pen {
    let Outcome { case, status, .. } = outcomes[0];
    let implementations: Vec<_> = outcomes.iter().map(|outcome| &*outcome.implementation).collect();
    pen.put(style_of(*status).bold(), status.name().to_uppercase()).put(PLAIN, " ").put(BOLD, &case.id);
    pen.put(DIM, format!(" ({} on {})", case.lang, implementations.join(", ")))
}

pub(super) fn body(pen: &mut Pen, outcome: &Outcome, rules: &[Rule]) {
    let case = &outcome.case;
    for line in outcome.reason().lines() {
        pen.put(PLAIN, "  ").put(BOLD, line).end();
    }
    if let Some(place) = case.place() {
        label(pen, "at").put(PLAIN, place).end();
    }
    if let Some(description) = &case.description {
        prose(label(pen, "about"), 0, description);
    }
    let (own, used): (Vec<_>, Vec<_>) =
        case.rules.iter().partition(|&id| case.about.as_ref().is_none_or(|it| it == id));
    for id in own {
        let text = Rule::find(rules, id, &case.lang).map_or("", |rule| &rule.text);
        prose(
            label(pen, "rule").put(CYAN, id).put(PLAIN, if text.is_empty() { "" } else { " " }),
            id.width() + 2,
            text,
        );
    }
    if !used.is_empty() {
        prose(label(pen, "uses"), 0, &used.into_iter().cloned().collect::<Vec<_>>().join(", "));
    }
    if let Some(detail) = &outcome.detail {
        evidence(pen, detail);
        let ending = detail.ending().map_or_else(String::new, |ending| format!(", {ending}"));
        label(pen, "took").put(PLAIN, time(outcome.duration)).put(PLAIN, ending).end();
        if let Some(command) = &detail.rerun {
            label(pen, "rerun").put(CYAN, command).end();
        }
        if let Some(command) = &detail.reduce {
            label(pen, "reduce").put(CYAN, command).end();
        }
    }
}

/// Ends the line with some prose, wrapped; `column` is how much the line holds after its label.
fn prose(pen: &mut Pen, mut column: usize, text: &str) {
    for word in shorten(&unwrapped(text), PROSE_CHARACTERS).split_terminator(' ') {
        if column > 0 && column + word.width() >= PROSE_COLUMNS {
            pen.end();
            label(pen, "");
            column = 0;
        }
        pen.put(PLAIN, if column == 0 { "" } else { " " }).put(PLAIN, word);
        column += word.width() + 1;
    }
    pen.end();
}

fn label<'p>(pen: &'p mut Pen, label: &str) -> &'p mut Pen {
    pen.put(DIM, format!("  {label:<7}"))
}

fn evidence(pen: &mut Pen, detail: &Detail) {
    if let Some(step) = &detail.step {
        label(pen, "step").put(PLAIN, step).end();
    }
    listing(pen, "source", &detail.source, SOURCE_LINES);
    listing(pen, "stdin", &detail.stdin, STREAM_LINES);
    if let Some(diff) = &detail.diff {
        difference(pen, "stdout", diff, detail.expected_from.as_deref().unwrap_or("expected"));
    } else if detail.answers.is_empty() {
        listing(pen, "stdout", &detail.stdout, STREAM_LINES);
    }
    for given in &detail.answers {
        answer(pen, given);
    }
    if let Some(diff) = &detail.stderr_diff {
        difference(pen, "stderr", diff, "expected");
    }
    // The diff of a pattern shows one line, and why a program failed may be on any.
    if detail.stderr_diff.as_ref().is_none_or(|diff| !diff.shows_all_of(&detail.stderr.bytes)) {
        listing(pen, "stderr", &detail.stderr, STREAM_LINES);
    }
}

fn difference(pen: &mut Pen, stream: &str, diff: &Diff, expected: &str) {
    label(pen, stream).put(PLAIN, &diff.summary).put(PLAIN, "  ");
    pen.put(GREEN, format!("- {expected}")).put(PLAIN, " ").put(RED, "+ actual").end();
    rows(pen, &diff.rows);
}

fn answer(pen: &mut Pen, answer: &Answer) {
    label(pen, "answer").put(PLAIN, "of ").put(BOLD, answer.implementations.join(", "));
    if answer.stdout.is_empty() {
        pen.put(PLAIN, ", no output");
    }
    pen.put(PLAIN, answer.ending.as_ref().map_or_else(String::new, |ending| format!(", then {ending}"))).end();
    rows(pen, &numbered(&answer.stdout, STREAM_LINES));
}

fn listing(pen: &mut Pen, name: &str, text: &Excerpt, limit: usize) {
    if !text.is_empty() {
        pen.put(DIM, format!("  {name}")).end();
        rows(pen, &numbered(text, limit));
    }
}

fn numbered(text: &Excerpt, limit: usize) -> Vec<Row> {
    let lines: Vec<_> = text.bytes.split_inclusive(|&byte| byte == b'\n').take(limit).collect();
    let rest = text.bytes.len() - lines.iter().map(|line| line.len()).sum::<usize>();
    let mut rows: Vec<_> = lines.iter().zip(1..).map(|(line, number)| Row::plain(number, &untabbed(line))).collect();
    match rest.saturating_add(text.omitted) {
        0 => {}
        more => rows.push(Row::gap(format!("cut: {}", counted(more, "more byte")))),
    }
    rows
}

/// A line without its end, and with spaces for the tabs that indent it.
fn untabbed(line: &[u8]) -> Vec<u8> {
    let line = line.strip_suffix(b"\r\n").or_else(|| line.strip_suffix(b"\n")).unwrap_or(line);
    let tabs = line.iter().take_while(|&&byte| byte == b'\t').count();
    [&b"    ".repeat(tabs), &line[tabs..]].concat()
}

pub(super) fn rows(pen: &mut Pen, rows: &[Row]) {
    let digits = rows.iter().map(|row| row.line.to_string().len()).max().unwrap_or(0).max(3);
    let margin = " ".repeat(digits + 5);
    let pointed = first_marked(rows);
    for (index, row) in rows.iter().enumerate() {
        if row.side != Side::Gap {
            content(pen, row, digits);
        }
        if pointed == Some(index) {
            pen.put(PLAIN, &margin).put(YELLOW.bold(), format!("  {}", carets(row))).end();
        }
        if let Some(note) = &row.note {
            let sign = if row.side == Side::Gap { '⋮' } else { '╰' };
            pen.put(PLAIN, &margin).put(DIM, format!("{sign} {note}")).end();
        }
    }
}

fn content(pen: &mut Pen, row: &Row, digits: usize) {
    let (sign, style) = match row.side {
        Side::Expected => ('-', GREEN),
        Side::Actual => ('+', RED),
        Side::Both | Side::Gap => (' ', PLAIN),
    };
    pen.put(style.bold(), format!("  {sign} ")).put(DIM, format!("{:>digits$} │", row.line));
    pen.put(PLAIN, if row.parts.is_empty() { "" } else { " " });
    for part in &row.parts {
        pen.put(emphasis(style, part.changed, part.escape), &part.text);
    }
    pen.end();
}

fn emphasis(style: Style, changed: bool, escape: bool) -> Style {
    let style = if changed { style.invert() } else { style };
    if escape { style.underline() } else { style }
}

/// The row that shows the first differing word, if the first change has a line on each side: the actual one if it can.
fn first_marked(rows: &[Row]) -> Option<usize> {
    let start = rows.iter().position(|row| matches!(row.side, Side::Expected | Side::Actual))?;
    let first =
        |side| (start..rows.len()).take_while(|&at| rows[at].side != Side::Both).find(|&at| rows[at].side == side);
    let pair = [first(Side::Actual)?, first(Side::Expected)?];
    pair.into_iter().find(|&at| rows[at].parts.iter().any(|part| part.changed))
}

fn carets(row: &Row) -> String {
    let before: usize = row.parts.iter().take_while(|part| !part.changed).map(|part| part.text.width()).sum();
    let marked = row.parts.iter().skip_while(|part| !part.changed).take_while(|part| part.changed);
    " ".repeat(before) + &"^".repeat(marked.map(|part| part.text.width()).sum::<usize>().max(1))
}
