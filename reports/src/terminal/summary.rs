//! The end of a run on a terminal.

use unicode_width::UnicodeWidthStr;

use super::pen::{BOLD, CYAN, DIM, GREEN, PLAIN, Pen, RED, YELLOW, style_of};
use crate::model::Group;
use crate::text::grouped;
use crate::{Changes, Outcome, Run, causes};

const CAUSES: usize = 5;
const LISTED_CHANGES: usize = 200;
const LISTED_SLOWER: usize = 20;

pub(super) fn run(pen: &mut Pen, run: &Run) {
    if run.tally().failures() > 0 {
        what_to_fix(pen, run);
    }
    for note in run.all_notes() {
        pen.put(YELLOW.bold(), "note").put(PLAIN, ": ").put(PLAIN, note).end();
    }
    let groups = run.groups();
    let widest = |width: fn(&Group<'_>) -> usize| groups.iter().map(width).max().unwrap_or(0);
    let widths = [widest(|group| group.lang.width()), widest(|group| group.implementation.width())];
    for group in groups.iter() {
        group_line(pen, group, widths);
    }
    let (word, style) = match run.succeeded() {
        true if run.checked_nothing() => ("nothing was checked", YELLOW),
        true => ("ok", GREEN),
        false => ("FAILED", RED),
    };
    pen.put(style.bold(), word).put(PLAIN, format!(": {}", run.verdict())).end();
}

fn group_line(pen: &mut Pen, group: &Group<'_>, [lang_width, name_width]: [usize; 2]) {
    let (sign, style) = match group.tally.failures() {
        0 if group.tally.percent().is_none() => ("- ", YELLOW),
        0 => ("✓ ", GREEN),
        _ => ("✗ ", RED),
    };
    pen.put(style, sign).put(BOLD, padded(group.lang, lang_width)).put(PLAIN, padded(group.implementation, name_width));
    for (index, (status, count)) in group.tally.present().enumerate() {
        let separator = if index == 0 { "" } else { ", " };
        pen.put(PLAIN, separator).put(style_of(status), format!("{} {}", grouped(count), status.participle()));
    }
    pen.end();
}

fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width + 2 - text.width()))
}

fn what_to_fix(pen: &mut Pen, run: &Run) {
    let causes = causes::of_run(run, CAUSES);
    if causes.is_empty() {
        return;
    }
    pen.put(BOLD, "What to fix first").end();
    for (cause, rank) in causes.iter().zip(1..) {
        let case = &cause.example.case;
        pen.put(PLAIN, format!("  {rank}. {}", cause.summary));
        pen.put(DIM, format!(" ({} on {})", case.lang, cause.implementations.join(", "))).end();
        if let Some(rule) = cause.rule {
            pen.put(DIM, "     rule      ").put(CYAN, rule.id).put(DIM, format!("  {}", rule.score())).end();
        }
        pen.put(DIM, "     shortest  ").put(PLAIN, &case.id).end();
    }
    pen.end();
}

pub(super) fn changes(pen: &mut Pen, changes: &Changes<'_>) {
    for (title, style, outcomes) in [
        ("Broke", RED, &changes.broke),
        ("New and failing", RED, &changes.new_failures),
        ("Fixed", GREEN, &changes.fixed),
    ] {
        if !outcomes.is_empty() {
            pen.put(style.bold(), format!("{title} ({})", grouped(outcomes.len()))).end();
            list(pen, outcomes);
        }
    }
    if !changes.slower.is_empty() {
        pen.put(YELLOW.bold(), format!("Much slower ({})", grouped(changes.slower.len()))).end();
        for slower in changes.slower.iter().take(LISTED_SLOWER) {
            let (case, lang, implementation) = slower.outcome.key();
            pen.put(PLAIN, format!("  {case}")).put(DIM, format!(" ({lang} on {implementation})"));
            pen.put(PLAIN, format!("  {}", slower.times())).end();
        }
        pen.end();
    }
    pen.put(BOLD, "Since the earlier run: ").put(PLAIN, changes.verdict()).end();
    pen.end();
}

fn list(pen: &mut Pen, outcomes: &[&Outcome]) {
    for outcome in outcomes.iter().take(LISTED_CHANGES) {
        let (case, lang, implementation) = outcome.key();
        pen.put(style_of(outcome.status), format!("  {:<8}", outcome.status)).put(PLAIN, case);
        pen.put(DIM, format!(" ({lang} on {implementation})")).end();
    }
    if outcomes.len() > LISTED_CHANGES {
        pen.put(DIM, format!("  and {} more", grouped(outcomes.len() - LISTED_CHANGES))).end();
    }
    pen.end();
}
