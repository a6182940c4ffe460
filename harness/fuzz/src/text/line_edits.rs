//! Ways to shorten a program by whole lines. Each lists its edits with the boldest first.

use std::cmp::Reverse;

use super::outline::{Edit, Outline, Sort, Span, cut, indentation};

/// What may begin a comment that runs to the end of its line.
pub(super) const COMMENT_MARKS: [&str; 5] = ["//", "#", "--", ";;", "%"];
/// In a program of at most so many lines, it pays to try what does not follow its structure.
const FEW_LINES: usize = 40;
const DEEPEST: usize = 12;
const COLUMNS: usize = 80;

/// Removes all that follows `mark` on each line.
pub(super) fn without_comments(outline: &Outline<'_>, mark: &str) -> Edit {
    let mut edit = Edit::new();
    for token in outline.tokens.iter().filter(|token| token.sort == Sort::Symbol) {
        let line = &outline.lines[token.line];
        let is_new_line = edit.last().is_none_or(|(last, _)| last.end <= line.start);
        if is_new_line && outline.text[token.span.start..].starts_with(mark) {
            let kept = outline.text[line.start..token.span.start].trim_end().len();
            let end = line.start + outline.line(token.line).trim_end().len();
            edit.push((if kept == 0 { line.clone() } else { line.start + kept..end }, String::new()));
        }
    }
    edit
}

pub(super) fn comments(outline: &Outline<'_>) -> Vec<Edit> {
    let blank = outline.lines.iter().filter(|&line| outline.text[line.clone()].trim().is_empty());
    let mut edits = Vec::from(COMMENT_MARKS.map(|mark| without_comments(outline, mark)));
    edits.push(blank.map(|line| (line.clone(), String::new())).collect());
    edits
}

/// Removes runs of statements: halves, quarters and so on, at each depth.
pub(super) fn statements(outline: &Outline<'_>) -> Vec<Edit> {
    let mut spans = Vec::new();
    add_runs(outline, 0..outline.lines.len(), 0, &mut spans);
    // A later statement may need an earlier one, and seldom the reverse.
    spans.sort_by_key(|&(first, last)| Reverse(((last - first + 1).ilog2(), first)));
    spans.dedup();
    spans.into_iter().map(|(first, last)| cut(outline.line_span(first, last))).collect()
}

fn add_runs(outline: &Outline<'_>, lines: Span, depth: usize, spans: &mut Vec<(usize, usize)>) {
    let blocks = outline.blocks(lines);
    let mut length = blocks.len();
    while length > 0 {
        spans.extend(blocks.rchunks(length).map(|run| (run[0].0, run[run.len() - 1].1)));
        length = if length == 1 { 0 } else { length.div_ceil(2) };
    }
    for (first, last) in blocks.into_iter().filter(|(first, last)| last > first && depth < DEEPEST) {
        add_runs(outline, body(outline, first, last), depth + 1, spans);
    }
}

/// The lines of a block less those that open and close it.
fn body(outline: &Outline<'_>, first: usize, last: usize) -> Span {
    let start = first + 1 + usize::from(first + 1 < last && outline.line(first + 1).trim() == "{");
    let is_closer = indentation(outline.line(last)) <= indentation(outline.line(first));
    start..last + 1 - usize::from(is_closer)
}

/// Puts a block's body, or one of its statements, in the place of the block.
pub(super) fn unwrapped(outline: &Outline<'_>) -> Vec<Edit> {
    let mut edits = Vec::new();
    for first in 0..outline.lines.len() {
        let last = outline.block_end(first);
        if last == first {
            continue;
        }
        let body = body(outline, first, last);
        let inner = outline.blocks(body.clone()).into_iter().map(|(first, last)| first..last + 1).take(FEW_LINES);
        for kept in [body].into_iter().chain(inner).filter(|kept| !kept.is_empty()) {
            let surplus = indentation(outline.line(kept.start)).saturating_sub(indentation(outline.line(first)));
            let lines = kept.map(|number| outline.line(number)).map(|line| &line[surplus.min(indentation(line))..]);
            edits.push(vec![(outline.line_span(first, last), lines.collect())]);
        }
    }
    edits
}

/// Removes lines whatever the structure seems to be, since indentation may lie.
pub(super) fn any_lines(outline: &Outline<'_>) -> Vec<Edit> {
    let count = outline.lines.len();
    let mut edits = Vec::new();
    for length in (1..=count.min(8)).rev() {
        edits.extend((0..=count - length).rev().map(|first| cut(outline.line_span(first, first + length - 1))));
    }
    if count <= FEW_LINES {
        // Those that open and close a block, as `while` and `end` do.
        for last in (0..count).filter(|&last| outline.line(last).split_whitespace().count() == 1) {
            let both = |first: usize| [first, last].map(|line| (outline.lines[line].clone(), String::new())).into();
            edits.extend((0..last).rev().map(both));
        }
    }
    edits
}

/// Sets what is left in a pair of brackets on one line, if it fits, and removes indentation and spare spaces.
pub(super) fn tidied(outline: &Outline<'_>) -> Vec<Edit> {
    let mut edits = Vec::new();
    for (open, close) in outline.groups().rev() {
        let first = outline.tokens[open].line;
        let first = first - usize::from(first > 0 && outline.line(first).trim() == "{");
        let lines = outline.line_span(first, outline.tokens[close].line);
        let text = &outline.text[lines.clone()];
        if text.len() < 4 * COLUMNS {
            let joined = text.lines().map(str::trim).collect::<Vec<_>>().join(" ");
            if joined.len() <= COLUMNS {
                edits.push(vec![(lines, format!("{}{joined}\n", &text[..indentation(text)]))]);
            }
        }
    }
    for (before, after) in outline.tokens.iter().zip(outline.tokens.iter().skip(1)) {
        let gap = before.span.end..after.span.start;
        let is_tight = matches!(after.text, ";" | "," | ")" | "]") || matches!(before.text, "(" | "[");
        let wanted = if is_tight { "" } else { " " };
        if before.line == after.line && gap.len() > wanted.len() {
            edits.push(vec![(gap, wanted.to_owned())]);
        }
    }
    for number in 1..outline.lines.len() {
        let (before, after) = (outline.line(number - 1).trim_end(), outline.line(number).trim());
        if before.ends_with([',', '(']) && before.len() + after.len() < COLUMNS {
            edits.push(vec![(outline.line_span(number - 1, number), format!("{before} {after}\n"))]);
        }
    }
    // One space is what is left of a removed token, and no indentation.
    let spaced = outline.lines.iter().filter(|&line| indentation(&outline.text[line.clone()]) == 1);
    edits.extend(spaced.map(|line| cut(line.start..line.start + 1)));
    for (first, last) in outline.blocks(0..outline.lines.len()).into_iter().filter(|(first, last)| first == last) {
        let line = outline.line(first);
        edits.push(vec![(outline.line_span(first, last), format!("{}\n", line.trim()))]);
    }
    edits
}
