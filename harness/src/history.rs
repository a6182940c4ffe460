//! What failed and what was slow the last time, kept in the user's cache for each project.
//!
//! It is no stored format: a file that cannot be read or written is no error.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

use facit_reports::{Outcome, Status};
use facit_suite::digest::Digest;
use facit_suite::{Case, files};

/// A quicker case makes no difference to when a run ends.
const SLOW: Duration = Duration::from_millis(50);
const PROJECTS_KEPT: usize = 500;

pub(crate) struct History {
    path: Option<PathBuf>,
    /// By case, and then by language and implementation. `None` if there has been no run.
    known: Option<BTreeMap<String, BTreeMap<String, Record>>>,
}

/// Whether it failed, and its milliseconds.
type Record = (bool, u64);

impl History {
    /// The project is the folder of `config`, or else the current one.
    pub(crate) fn read(config: Option<&Path>) -> Self {
        let project = files::resolve(config.map_or(Path::new("."), files::folder_of));
        let path = cache().map(|cache| cache.join("facit/history").join(format!("{:.16}.json", Digest::of(&project))));
        let known = path.as_ref().and_then(|path| serde_json::from_slice(&fs::read(path).ok()?).ok());
        Self { path, known }
    }

    pub(crate) fn has_a_run(&self) -> bool {
        self.known.is_some()
    }

    pub(crate) fn is_blank(&self) -> bool {
        self.known.as_ref().is_none_or(BTreeMap::is_empty)
    }

    /// Whether `case` failed on any of `implementations`, and how long it took if that was long.
    pub(crate) fn of<'a>(&self, case: &Case, implementations: impl Iterator<Item = &'a str>) -> Record {
        let Some(records) = self.known.as_ref().and_then(|known| known.get(&case.id)) else { return (false, 0) };
        let own = implementations.filter_map(|name| records.get(&key(&case.lang, name)));
        own.fold((false, 0), |sum, record| (sum.0 || record.0, sum.1.saturating_add(record.1)))
    }

    /// What was not run this time keeps its record.
    pub(crate) fn write_with(&self, results: &[Outcome]) {
        let Some(path) = &self.path else { return };
        let mut known = self.known.clone().unwrap_or_default();
        for outcome in results {
            let key = || key(&outcome.case.lang, &outcome.implementation);
            let has_failed = outcome.status.fails_run();
            if has_failed || (outcome.duration >= SLOW && outcome.status != Status::Skip) {
                let record = (has_failed, outcome.duration.as_millis() as u64);
                known.entry(outcome.case.id.clone()).or_default().insert(key(), record);
            } else if let Some(records) = known.get_mut(&outcome.case.id) {
                records.remove(&key());
            }
        }
        known.retain(|_, records| !records.is_empty());
        if self.known.is_none() {
            make_room(files::folder_of(path));
        }
        if self.known.as_ref() != Some(&known) {
            let _ = files::replace(path, serde_json::json!(known).to_string());
        }
    }
}

fn key(lang: &str, implementation: &str) -> String {
    format!("{lang} {implementation}")
}

fn cache() -> Option<PathBuf> {
    let folder = |name| env::var_os(name).map(PathBuf::from).filter(|folder| folder.is_absolute());
    folder("XDG_CACHE_HOME").or_else(|| folder("LOCALAPPDATA")).or_else(|| Some(folder("HOME")?.join(".cache")))
}

/// Forgets the projects that have rested longest.
fn make_room(folder: &Path) {
    let _ = fs::create_dir_all(folder);
    let mut entries: Vec<_> = fs::read_dir(folder).into_iter().flatten().flatten().collect();
    if entries.len() > 2 * PROJECTS_KEPT {
        entries.sort_by_cached_key(|entry| entry.metadata().and_then(|it| it.modified()).ok());
        for entry in &entries[..PROJECTS_KEPT] {
            let _ = fs::remove_file(entry.path());
        }
    }
}
