//! The Test Anything Protocol, in the part of version 14 that `prove` reads too: headed 13, with one-line values.

use std::io::{self, Write};

use super::json::milliseconds;
use crate::terminal::diff_text;
use crate::text::one_line;
use crate::{Outcome, Run, Status};

const STREAM_BYTES: usize = 2048;

pub(super) fn write(run: &Run, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "TAP version 13")?;
    let planned = run.results.len() + if run.interrupted { run.not_run } else { 0 };
    writeln!(out, "1..{planned}{}", if planned == 0 { " # SKIP no results" } else { "" })?;
    for (outcome, number) in run.results.iter().zip(1..) {
        point(outcome, number, out)?;
        if outcome.status.fails_run() {
            diagnostics(outcome, out)?;
        }
    }
    if run.interrupted {
        writeln!(out, "Bail out! {}", run.verdict())?;
    }
    Ok(())
}

fn point(outcome: &Outcome, number: usize, out: &mut impl Write) -> io::Result<()> {
    let (case, lang, implementation) = outcome.key();
    let name = escape(&format!("{case} ({lang} on {implementation})"));
    match outcome.status {
        Status::Pass => writeln!(out, "ok {number} - {name}"),
        Status::Skip => writeln!(out, "ok {number} - {name} # SKIP {}", escape(outcome.reason())),
        Status::Xfail => writeln!(out, "not ok {number} - {name} # TODO {}", escape(&outcome.brief())),
        // Not a TODO that passes, which no reader counts as a failure.
        _ => writeln!(out, "not ok {number} - {name}"),
    }
}

fn diagnostics(outcome: &Outcome, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "  ---\n  status: {}\n  duration_ms: {}", outcome.status, milliseconds(outcome.duration))?;
    for (key, value) in fields(outcome) {
        if let Some(value) = value.filter(|value| !value.is_empty()) {
            writeln!(out, "  {key}: \"{}\"", yaml(&value))?;
        }
    }
    writeln!(out, "  ...")
}

fn fields(outcome: &Outcome) -> [(&'static str, Option<String>); 10] {
    let detail = outcome.detail.as_deref();
    [
        ("message", Some(outcome.brief())),
        ("at", outcome.case.place()),
        ("step", detail.and_then(|detail| detail.step.clone())),
        ("rules", Some(outcome.case.rules.join(", "))),
        ("expected", detail.and_then(|detail| detail.expected.as_ref()).map(|text| text.marked(STREAM_BYTES))),
        ("got", detail.map(|detail| detail.stdout.marked(STREAM_BYTES))),
        ("diff", diff_text(outcome)),
        ("stderr", detail.map(|detail| detail.stderr.marked(STREAM_BYTES))),
        ("ended", detail.and_then(|detail| detail.ending())),
        ("rerun", detail.and_then(|detail| detail.rerun.clone())),
    ]
}

fn escape(text: &str) -> String {
    one_line(text).replace('\\', "\\\\").replace('#', "\\#")
}

/// The inside of a double-quoted scalar. GitHub Actions would obey `##[` in its log.
fn yaml(text: &str) -> String {
    let quote = |line| one_line(line).replace('\\', "\\\\").replace('"', "\\\"").replace("##[", "##\\x5b");
    let lines = text.split('\n').map(|line| line.split('\t').map(quote).collect::<Vec<_>>().join("\\t"));
    lines.collect::<Vec<_>>().join("\\n")
}
