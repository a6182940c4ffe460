//! What is left out as a submission is copied.

use std::path::{Path, PathBuf};

use facit_suite::config::GradeConfig;
use glob::{MatchOptions, Pattern};

use super::names::is_litter;

pub(super) const HISTORY: &str = ".git";

/// What build tools remember of another machine. With it they refuse to build, or take stale files for fresh.
const BUILD_STATE: [&str; 5] = ["CMakeCache.txt", "CMakeFiles", ".fingerprint", "config.cache", "meson-private"];

#[derive(Clone, Debug, Default)]
pub struct Filter {
    excluded: Vec<Pattern>,
    /// Whether a clone's last commit is wanted, so that its history has to come out of an archive.
    pub(super) keeps_history: bool,
}

impl Filter {
    pub fn new(config: &GradeConfig) -> Self {
        let pattern = |text: &String| Pattern::new(text.trim_start_matches("./").trim_matches('/')).ok();
        Self { excluded: config.exclude.iter().filter_map(pattern).collect(), keeps_history: config.has_deadline() }
    }

    /// For the archive of a whole class, in which nobody may vanish with their files.
    pub(super) fn without_patterns(&self) -> Self {
        Self { excluded: Vec::new(), ..self.clone() }
    }

    pub(super) fn without_history(&self) -> Self {
        Self { keeps_history: false, ..self.clone() }
    }

    /// Whether `path`, or a folder above it, is left out.
    pub(super) fn drops(&self, path: &Path) -> bool {
        let is_dropped =
            |name: &str| (is_litter(name) || BUILD_STATE.contains(&name)) && !(self.keeps_history && name == HISTORY);
        path.iter().filter_map(|part| part.to_str()).any(is_dropped) || self.excludes(path)
    }

    /// A pattern may match at any depth, since nobody knows yet which folders only wrap the rest.
    pub(super) fn excludes(&self, path: &Path) -> bool {
        let options = MatchOptions { case_sensitive: false, require_literal_separator: true, ..MatchOptions::new() };
        self.excluded.iter().any(|pattern| {
            path.ancestors().any(|above| {
                let mut ends = (0..above.iter().count()).map(|skipped| above.iter().skip(skipped).collect::<PathBuf>());
                ends.any(|end| pattern.matches_path_with(&end, options))
            })
        })
    }
}
