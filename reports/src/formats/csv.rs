//! A row for each result, for a spreadsheet.

use std::io::{self, Write};

use super::json::milliseconds;
use crate::text::one_line;
use crate::{Outcome, Run};

const HEADER: [&str; 12] = [
    "case",
    "lang",
    "implementation",
    "status",
    "duration_ms",
    "points",
    "hidden",
    "file",
    "line",
    "rules",
    "tags",
    "message",
];

pub(super) fn write(run: &Run, out: &mut impl Write) -> io::Result<()> {
    let mut table = for_excel(out)?;
    table.write_record(HEADER)?;
    for outcome in &run.results {
        table.write_record(row(outcome))?;
    }
    table.flush()
}

/// Starts with a byte-order mark, without which Excel reads UTF-8 as the local code page.
pub(crate) fn for_excel<W: Write>(mut out: W) -> io::Result<csv::Writer<W>> {
    out.write_all("\u{feff}".as_bytes())?;
    Ok(csv::Writer::from_writer(out))
}

fn row(outcome: &Outcome) -> [String; HEADER.len()] {
    let case = &outcome.case;
    [
        text_cell(&case.id),
        text_cell(&case.lang),
        text_cell(&outcome.implementation),
        outcome.status.to_string(),
        milliseconds(outcome.duration).to_string(),
        case.points.to_string(),
        case.hidden.to_string(),
        text_cell(&case.file),
        if case.line == 0 { String::new() } else { case.line.to_string() },
        text_cell(&case.rules.join(" ")),
        text_cell(&case.tags.join(" ")),
        text_cell(&outcome.brief()),
    ]
}

/// `text` on one line, with an apostrophe before it if a spreadsheet would take it for a formula.
pub(crate) fn text_cell(text: &str) -> String {
    let text = one_line(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text.into_owned() }
}
