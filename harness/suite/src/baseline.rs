//! A file of known failures: one `LANGUAGE IMPLEMENTATION CASE` on each line, sorted, with `#` comments between.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use facit_reports::{Detail, Outcome, Status};

use crate::catalog::is_name;
use crate::error::{Error, Result};
use crate::files;

const HEADER: &str = "# Known failures, one on each line: language, implementation, case.\n";

#[derive(Debug, Default)]
pub struct Baseline {
    path: PathBuf,
    /// The comments before the first entry.
    header: String,
    /// Each entry, with the comments above it.
    entries: BTreeMap<String, String>,
    /// The comments after the last entry.
    footer: String,
    uses_crlf: bool,
}

/// How many entries an update added and removed.
pub struct Update {
    pub added: usize,
    pub removed: usize,
}

impl Baseline {
    pub fn read(path: &Path) -> Result<Self> {
        let help = "--update-baseline writes one from the failures of a run";
        let text = files::read_text(path).map_err(|error| if path.exists() { error } else { error.help(help) })?;
        let mut baseline = Self { path: path.to_owned(), uses_crlf: text.contains("\r\n"), ..Self::default() };
        for (index, line) in files::with_lf(text.into()).lines().enumerate() {
            baseline.add_line(line.trim()).map_err(|error| error.located(path, index + 1))?;
        }
        if baseline.entries.is_empty() {
            baseline.header = std::mem::take(&mut baseline.footer);
        }
        Ok(baseline)
    }

    /// Reads a baseline that is going to be written, and so need not exist yet.
    pub fn read_for_update(path: &Path) -> Result<Self> {
        files::check_writable(path)?;
        if path.exists() {
            Self::read(path)
        } else {
            Ok(Self { path: path.into(), header: HEADER.into(), ..Self::default() })
        }
    }

    fn add_line(&mut self, line: &str) -> Result<()> {
        if line.starts_with('#') {
            self.footer.extend([line, "\n"]);
        } else if !line.is_empty() {
            let entry = parse_entry(line)?;
            let comments = std::mem::take(&mut self.footer);
            let is_first = self.entries.is_empty();
            let own = self.entries.entry(entry).or_default();
            if is_first { &mut self.header } else { own }.push_str(&comments);
        }
        Ok(())
    }

    /// Turns a listed failure into `xfail`, and a listed pass into `xpass`.
    pub fn apply(&self, outcome: &mut Outcome, rerun: impl FnOnce(&str) -> String) {
        if self.entries.is_empty() || !self.entries.contains_key(&entry_of(outcome)) {
            return;
        }
        if outcome.status == Status::Pass {
            let cause = format!("it passes, but {} lists it; --update-baseline takes it out", self.path.display());
            outcome.detail = Some(Box::new(Detail::new(cause).rerun(rerun(&outcome.implementation))));
            outcome.status = Status::Xpass;
        } else if can_be_listed(outcome.status) {
            outcome.status = Status::Xfail;
        }
    }

    /// Lists the failures among `results`, which become `xfail`, and unlists the passes. Other entries stay, unless the
    /// run `was_whole`: then those of its languages and implementations name cases that are gone.
    pub fn update(&mut self, results: &mut [Outcome], was_whole: bool) -> Result<Update> {
        let mut update = Update { added: 0, removed: if was_whole { self.remove_stale(results) } else { 0 } };
        for outcome in results {
            if outcome.status == Status::Pass {
                update.removed += usize::from(self.entries.remove(&entry_of(outcome)).is_some());
            } else if can_be_listed(outcome.status) {
                let before = self.entries.len();
                self.entries.entry(entry_of(outcome)).or_default();
                update.added += self.entries.len() - before;
                outcome.status = Status::Xfail;
            }
        }
        files::replace(&self.path, self.text())?;
        Ok(update)
    }

    fn remove_stale(&mut self, results: &[Outcome]) -> usize {
        let run: HashSet<_> = results.iter().map(entry_of).collect();
        let pairs: HashSet<_> = run.iter().map(|entry| pair_of(entry)).collect();
        let before = self.entries.len();
        self.entries.retain(|entry, _| run.contains(entry) || !pairs.contains(pair_of(entry)));
        before - self.entries.len()
    }

    fn text(&self) -> String {
        let entries = self.entries.iter().flat_map(|(entry, comments)| [comments, entry, "\n"]);
        let text: String = [&*self.header].into_iter().chain(entries).chain([&*self.footer]).collect();
        if self.uses_crlf { text.replace('\n', "\r\n") } else { text }
    }
}

/// An `error` is a fault of the suite, which no baseline excuses.
fn can_be_listed(status: Status) -> bool {
    matches!(status, Status::Fail | Status::Timeout | Status::Limit | Status::Crash)
}

fn entry_of(outcome: &Outcome) -> String {
    format!("{} {} {}", outcome.case.lang, outcome.implementation, outcome.case.id)
}

/// An entry's language and implementation.
fn pair_of(entry: &str) -> &str {
    entry.match_indices(' ').nth(1).map_or(entry, |(end, _)| &entry[..end])
}

fn parse_entry(line: &str) -> Result<String> {
    let name = |text| str::split_once(text, char::is_whitespace).filter(|(name, _)| is_name(name));
    let parts = name(line).and_then(|(lang, rest)| Some((lang, name(rest.trim_start())?)));
    let Some((lang, (implementation, case))) = parts else {
        let help = "write the language, the implementation and the case's id";
        return Err(Error::new("this is not a line of a baseline").help(help));
    };
    Ok(format!("{lang} {implementation} {}", case.trim_start()))
}
