//! The conformance page.

mod data;
mod overview;

use std::io::{self, Write};

use askama::Template;

use self::data::Data;
use self::overview::{Advice, Language, Slow, Withheld};
use crate::text::{one_line, shorten, visible};
use crate::{Outcome, Run, Status};

/// Colours, type and controls, for every page.
pub(crate) const BASE_STYLE: &str = include_str!("../../templates/base.css");
const STYLE: &str = include_str!("../../templates/page/page.css");
/// These share one scope, in this order.
const SCRIPT: &str = concat!(
    include_str!("../../templates/page/dom.js"),
    include_str!("../../templates/page/data.js"),
    include_str!("../../templates/page/state.js"),
    include_str!("../../templates/page/matrix.js"),
    include_str!("../../templates/page/evidence.js"),
    include_str!("../../templates/page/dialog.js"),
    include_str!("../../templates/page/main.js"),
);
const NOTE_CHARACTERS: usize = 16_000;

/// The conformance page of a run: one file that needs no network.
#[derive(Debug)]
pub struct Page<'a> {
    run: &'a Run,
    title: Option<String>,
    headline: Option<String>,
    notes: Vec<String>,
    withhold_hidden: bool,
}

impl<'a> Page<'a> {
    /// The page of `run`, with every case.
    pub fn new(run: &'a Run) -> Self {
        Self { run, title: None, headline: None, notes: Vec::new(), withhold_hidden: false }
    }

    /// Sets the heading, such as a student's name.
    #[must_use]
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: Some(title.into()), ..self }
    }

    /// Sets the verdict under the heading, such as `41 of 50 points (82%)`.
    #[must_use]
    pub fn headline(self, headline: impl Into<String>) -> Self {
        Self { headline: Some(headline.into()), ..self }
    }

    /// Adds a notice at the top, such as the output of a failed build. Its line breaks are kept.
    #[must_use]
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Leaves out everything about hidden cases, except how many there are, how many pass, and their points.
    #[must_use]
    pub fn withhold_hidden(self) -> Self {
        Self { withhold_hidden: true, ..self }
    }

    /// Writes the page.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let withheld = self.withhold_hidden.then(|| Withheld::of(self.run)).flatten();
        let open_part = self.withhold_hidden.then(|| without_hidden(self.run));
        let run = open_part.as_ref().unwrap_or(self.run);
        let notes = [self.notes.clone(), run.all_notes()].concat();
        let view = View {
            title: one_line(self.title.as_ref().unwrap_or(&run.suite.name)).into_owned(),
            headline: self.headline.as_deref().map(|headline| one_line(headline).into_owned()),
            verdict: run.verdict(),
            succeeded: self.run.succeeded(),
            checked_nothing: self.run.checked_nothing(),
            notes: notes.iter().map(|note| visible(shorten(note, NOTE_CHARACTERS).as_bytes())).collect(),
            withheld,
            languages: Language::all(run),
            advice: Advice::all(run),
            slowest: Slow::all(run),
            data: Data::of(run),
        };
        view.write_into(out)
    }
}

/// The page is made from this copy, so no part of it can show a hidden case by mistake.
fn without_hidden(run: &Run) -> Run {
    let results: Vec<Outcome> = run.results.iter().filter(|outcome| !outcome.case.hidden).cloned().collect();
    Run { suite: run.suite.clone(), rules: run.rules.clone(), notes: Vec::new(), results, ..*run }
}

#[derive(Template)]
#[template(path = "page/page.html")]
struct View<'a> {
    title: String,
    headline: Option<String>,
    verdict: String,
    succeeded: bool,
    checked_nothing: bool,
    notes: Vec<String>,
    withheld: Option<Withheld>,
    languages: Vec<Language<'a>>,
    advice: Vec<Advice<'a>>,
    slowest: Vec<Slow<'a>>,
    data: Data<'a>,
}

/// The class that colours a status.
fn tone(status: Status) -> &'static str {
    match status {
        Status::Pass => "good",
        Status::Skip => "idle",
        Status::Xfail | Status::Xpass => "warn",
        _ => "bad",
    }
}
