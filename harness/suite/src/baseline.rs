//! A file of known failures: one `LANGUAGE IMPLEMENTATION CASE` on each line, sorted, with `#` comments between.
//! `flaky:` before an entry lets it pass or fail.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use facit_reports::{Detail, Outcome, Status, composed, listed};

use crate::case::Case;
use crate::catalog::is_name;
use crate::error::{Error, Result};
use crate::files;

const HEADER: &str = "# Known failures, one on each line: language, implementation, case.\n";
const FLAKY: &str = "flaky: ";
/// A comment, so that the entry reads the same to an earlier release.
const CRASHES: &str = "# It crashes.\n";

#[derive(Debug, Default)]
pub struct Baseline {
    path: PathBuf,
    /// The comments before the first entry.
    header: String,
    entries: BTreeMap<String, Entry>,
    /// The comments after the last entry.
    footer: String,
    uses_crlf: bool,
    new_crashes: Mutex<BTreeSet<String>>,
}

#[derive(Debug, Default)]
struct Entry {
    /// The lines above it.
    comments: String,
    is_flaky: bool,
    crashes: bool,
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
            let after_mark = line.strip_prefix(FLAKY.trim_end());
            let key = parse_entry(after_mark.map_or(line, str::trim_start))?;
            let comments = std::mem::take(&mut self.footer);
            let is_first = self.entries.is_empty();
            let entry = self.entries.entry(key).or_default();
            entry.is_flaky |= after_mark.is_some();
            entry.crashes |= comments.ends_with(CRASHES);
            let kept = if is_first { &mut self.header } else { &mut entry.comments };
            kept.push_str(comments.trim_end_matches(CRASHES));
        }
        Ok(())
    }

    /// Turns a listed failure into `xfail`, and a listed pass into `xpass` unless it is flaky.
    pub fn apply(&self, outcome: &mut Outcome, rerun: impl FnOnce(&str) -> String) {
        let Some(entry) = self.entries.first_key_value().and_then(|_| self.entries.get(&entry_of(outcome))) else {
            return;
        };
        if outcome.status == Status::Pass && !entry.is_flaky && !outcome.flaky {
            let cause = format!("it passes, but {} lists it; --update-baseline takes it out", self.path.display());
            outcome.detail = Some(Box::new(Detail::new(cause).rerun(rerun(&outcome.implementation))));
            outcome.status = Status::Xpass;
        } else if can_be_listed(outcome.status) {
            if outcome.status == Status::Crash && !entry.crashes {
                self.new_crashes.lock().unwrap_or_else(PoisonError::into_inner).insert(outcome.case.id.clone());
            }
            outcome.status = Status::Xfail;
        }
    }

    /// A note on the known failures that [`Self::apply`] has seen crash, although they are not known to.
    pub fn note_on_crashes(&self) -> Option<String> {
        let ids = Vec::from_iter(self.new_crashes.lock().unwrap_or_else(PoisonError::into_inner).clone());
        let advice = "--update-baseline accepts that";
        (!ids.is_empty()).then(|| format!("a known failure has become a crash: {}; {advice}", listed(&ids)))
    }

    /// A note on the entries that name none of `cases`, which are a whole suite.
    pub fn note_on_strays(&self, cases: &[Case]) -> Option<String> {
        let known: HashSet<_> = cases.iter().map(|case| (&*case.lang, composed(&case.id))).collect();
        let langs: HashSet<_> = known.iter().map(|(lang, _)| *lang).collect();
        let is_stray = |entry: &&String| {
            let lang = entry.split(' ').next().unwrap_or_default();
            langs.contains(lang) && !known.contains(&(lang, entry[pair_of(entry).len() + 1..].into()))
        };
        let strays: Vec<_> = self.entries.keys().filter(is_stray).collect();
        let path = self.path.display();
        (!strays.is_empty()).then(|| format!("an entry of {path} names no case: {}", listed(&strays)))
    }

    /// Lists the failures among `results` in the file `path`, which become `xfail`, and unlists the passes. Other entries
    /// stay, unless the run `was_whole`: then those of its languages and implementations name cases that are gone.
    pub fn update(path: &Path, results: &mut [Outcome], was_whole: bool) -> Result<Update> {
        // It is read anew, since another shard may have changed it during this run.
        let _lock = files::lock(path);
        let mut baseline = Self::read_for_update(path)?;
        let mut update = Update { added: 0, removed: if was_whole { baseline.remove_stale(results) } else { 0 } };
        for outcome in results {
            baseline.record(outcome, &mut update);
        }
        files::replace(path, baseline.text())?;
        Ok(update)
    }

    fn record(&mut self, outcome: &mut Outcome, update: &mut Update) {
        let key = entry_of(outcome);
        let known = self.entries.get(&key);
        if can_be_listed(outcome.status) || outcome.flaky {
            update.added += usize::from(known.is_none());
            let entry = self.entries.entry(key).or_default();
            entry.is_flaky |= outcome.flaky;
            entry.crashes = outcome.status == Status::Crash;
            if !outcome.flaky {
                outcome.status = Status::Xfail;
            }
        } else if outcome.status == Status::Pass && known.is_some_and(|entry| !entry.is_flaky) {
            self.entries.remove(&key);
            update.removed += 1;
        }
    }

    fn remove_stale(&mut self, results: &[Outcome]) -> usize {
        let run: HashSet<_> = results.iter().map(entry_of).collect();
        let pairs: HashSet<_> = run.iter().map(|entry| pair_of(entry)).collect();
        let before = self.entries.len();
        self.entries.retain(|entry, _| run.contains(entry) || !pairs.contains(pair_of(entry)));
        before - self.entries.len()
    }

    fn text(&self) -> String {
        let mut text = self.header.clone();
        for (key, entry) in &self.entries {
            let crash = if entry.crashes { CRASHES } else { "" };
            let mark = if entry.is_flaky { FLAKY } else { "" };
            text.extend([&entry.comments, crash, mark, key, "\n"]);
        }
        text += &self.footer;
        if self.uses_crlf { text.replace('\n', "\r\n") } else { text }
    }
}

/// An `error` is a fault of the suite, which no baseline excuses.
fn can_be_listed(status: Status) -> bool {
    matches!(status, Status::Fail | Status::Timeout | Status::Limit | Status::Crash)
}

fn entry_of(outcome: &Outcome) -> String {
    format!("{} {} {}", outcome.case.lang, outcome.implementation, composed(&outcome.case.id))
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
    Ok(format!("{lang} {implementation} {}", composed(case.trim_start())))
}
