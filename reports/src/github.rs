//! GitHub Actions. The step summary is [`Format::Markdown`](crate::Format::Markdown), appended to the file that
//! `GITHUB_STEP_SUMMARY` names.

use std::io::{self, Write};

use crate::terminal::diff_text;
use crate::text::{counted, one_line, shorten};
use crate::{Detail, Outcome, Run};

/// A step keeps this many annotations of a kind.
const ANNOTATIONS: usize = 10;
/// The runner cuts a message at 4,096 characters, without a mark.
const MESSAGE_CHARACTERS: usize = 3000;

/// Writes the workflow commands that put failures on their cases' lines, for a run in the repository's root.
pub fn annotate(run: &Run, out: &mut dyn Write) -> io::Result<()> {
    annotate_with(run, str::to_owned, out)
}

/// The same for a run in any folder. `locate` gives the path of a case's file from the repository's root.
pub fn annotate_with(run: &Run, locate: impl Fn(&str) -> String, out: &mut dyn Write) -> io::Result<()> {
    let failures: Vec<_> = run.results.iter().filter(|outcome| outcome.status.fails_run()).collect();
    let mut alike = failures.chunk_by(|left, right| left.fails_like(right));
    for outcomes in alike.by_ref().take(ANNOTATIONS) {
        writeln!(out, "::error {}::{}", properties(outcomes, &locate), escape(&message(outcomes[0])))?;
    }
    match alike.map(<[_]>::len).sum() {
        0 => Ok(()),
        more => writeln!(out, "::notice title=Facit::{}: see the summary or the log", counted(more, "more failure")),
    }
}

fn properties(outcomes: &[&Outcome], locate: impl Fn(&str) -> String) -> String {
    let Outcome { case, status, .. } = outcomes[0];
    let implementations: Vec<_> = outcomes.iter().map(|outcome| &*outcome.implementation).collect();
    let title = format!("{status} {} ({} on {})", case.id, case.lang, implementations.join(", "));
    let file = case.file.strip_prefix("./").unwrap_or(&case.file);
    let place = match (file, case.line) {
        ("", _) => String::new(),
        (file, 0) => format!("file={},", property(&locate(file))),
        (file, line) => format!("file={},line={line},", property(&locate(file))),
    };
    format!("{place}title={}", property(&title))
}

fn message(outcome: &Outcome) -> String {
    let detail = outcome.detail.as_deref();
    let mut lines = vec![one_line(outcome.reason()).into_owned()];
    lines.extend(detail.and_then(Detail::first_diff).map(|diff| one_line(&diff.summary).into_owned()));
    lines.extend(diff_text(outcome).map(|diff| shorten(diff.trim_end(), MESSAGE_CHARACTERS / 2).into_owned()));
    if !outcome.case.rules.is_empty() {
        lines.push(format!("rules: {}", one_line(&outcome.case.rules.join(", "))));
    }
    lines
        .extend(detail.and_then(|detail| detail.rerun.as_ref()).map(|command| format!("rerun: {}", one_line(command))));
    shorten(&lines.join("\n"), MESSAGE_CHARACTERS).into_owned()
}

fn escape(message: &str) -> String {
    message.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

fn property(value: &str) -> String {
    escape(&one_line(value)).replace(':', "%3A").replace(',', "%2C")
}
