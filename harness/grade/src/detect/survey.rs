//! What a submission holds, as far as that tells how to run it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use regex::Regex;
use walkdir::WalkDir;

use super::table::{Row, TABLE};
use crate::intake::{is_document, is_vendored, name_of};

const MOST_FILES: usize = 5000;
const BYTES_READ: u64 = 256 << 10;
/// Of one language, or for one manifest.
const MOST_CANDIDATES: usize = 4;

const OUTPUT_FOLDERS: [&str; 6] = ["build", "cmake-build-debug", "cmake-build-release", "obj", "out", "target"];
/// What lies in these, or has such a word in its name, serves the program and is not part of it.
const ASIDE: [&str; 22] = [
    "bench",
    "benches",
    "benchmark",
    "benchmarks",
    "conftest",
    "doc",
    "docs",
    "example",
    "examples",
    "external",
    "fuzz",
    "gen",
    "old",
    "samples",
    "setup",
    "spec",
    "specs",
    "test",
    "testdata",
    "tests",
    "tool",
    "tools",
];
const MAIN_NAMES: [&str; 9] = ["__main__", "app", "cli", "index", "main", "program", "run", "start", "your_program"];

static MAIN_PATTERNS: LazyLock<BTreeMap<&str, Regex>> = LazyLock::new(|| {
    let patterns: BTreeSet<_> = TABLE.iter().map(|row| row.main).filter(|pattern| !pattern.is_empty()).collect();
    patterns.into_iter().map(|pattern| (pattern, crate::pattern(pattern))).collect()
});

pub(super) struct Survey {
    /// The start of each file's text, by its path. It is empty for a file that is not text.
    files: BTreeMap<PathBuf, String>,
    /// The id of the language that the class implements, after which programs are often named.
    lang: String,
    pub(super) has_compiled_files: bool,
}

impl Survey {
    pub(super) fn of(folder: &Path, lang: &str) -> Self {
        let is_skipped = |path: &Path| is_vendored(path) || OUTPUT_FOLDERS.contains(&name_of(path).as_str());
        let walk = WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter();
        let own = walk.filter_entry(|entry| !(entry.file_type().is_dir() && is_skipped(entry.path()))).flatten();
        let mut survey = Self { files: BTreeMap::new(), lang: lang.to_lowercase(), has_compiled_files: false };
        // Programs in the class's own language are its tests, and may be thousands.
        let ending = format!(".{lang}");
        let is_only_a_guest = !TABLE.iter().any(|row| row.extensions.contains(&lang));
        let is_of_interest = |entry: &walkdir::DirEntry| {
            let name = name_of(entry.path());
            entry.file_type().is_file() && !is_document(&name) && !(is_only_a_guest && name.ends_with(&ending))
        };
        for entry in own.filter(is_of_interest).take(MOST_FILES) {
            let mut start = Vec::new();
            let _ = File::open(entry.path()).and_then(|file| file.take(BYTES_READ).read_to_end(&mut start));
            let is_text = !start.contains(&0) || facit_suite::files::is_marked(&start);
            survey.has_compiled_files |= !is_text && entry.path().extension().is_none_or(|it| it == "o" || it == "out");
            let text = if is_text { facit_language::decode(&start).into_owned() } else { String::new() };
            survey.files.insert(entry.path().strip_prefix(folder).unwrap_or(entry.path()).to_owned(), text);
        }
        survey
    }

    pub(super) fn text(&self, path: &Path) -> &str {
        self.files.get(path).map_or("", String::as_str)
    }

    pub(super) fn paths_under<'a>(&'a self, dir: &'a Path) -> impl Iterator<Item = &'a Path> {
        self.files.keys().map(PathBuf::as_path).filter(move |path| path.starts_with(dir))
    }

    /// The row's manifests, the likeliest first. One that lies below another is a part of that one's project.
    pub(super) fn manifests(&self, row: &Row) -> Vec<&Path> {
        let mut found: Vec<_> = self.paths_under(Path::new("")).filter(|path| is_manifest(row, path)).collect();
        found.sort_by_key(|path| (is_aside(path), path.iter().count(), Reverse(*path)));
        let mut kept: Vec<&Path> = Vec::new();
        for path in found {
            let is_part =
                kept.iter().any(|above| above.file_name() == path.file_name() && path.starts_with(folder_of(above)));
            if !is_part && (kept.is_empty() || !is_aside(path)) {
                kept.push(path);
            }
        }
        kept.truncate(MOST_CANDIDATES);
        kept
    }

    /// The files under `dir` in the row's language. Tests and tools count only where there is nothing else.
    pub(super) fn sources<'a>(&'a self, row: &Row, dir: &'a Path) -> Vec<&'a Path> {
        let all: Vec<_> = self.paths_under(dir).filter(|path| self.is_source(row, path)).collect();
        let has_others = all.iter().any(|path| !is_aside(path));
        all.into_iter().filter(|path| !(has_others && is_aside(path))).collect()
    }

    fn is_source(&self, row: &Row, path: &Path) -> bool {
        let first_line = self.text(path).lines().next().filter(|line| line.starts_with("#!"));
        let names_it = !row.interpreter.is_empty() && first_line.is_some_and(|line| line.contains(row.interpreter));
        let extension = path.extension().map(|extension| extension.to_string_lossy().to_lowercase());
        names_it || extension.is_some_and(|extension| row.extensions.contains(&extension.as_str()))
    }

    pub(super) fn starts_a_program(&self, row: &Row, path: &Path) -> bool {
        MAIN_PATTERNS.get(row.main).is_some_and(|pattern| pattern.is_match(self.text(path)))
    }

    /// The files under `dir` with which a program in the row's language may start, the likeliest first.
    pub(super) fn mains<'a>(&'a self, row: &Row, dir: &'a Path) -> Vec<&'a Path> {
        let mut found = self.sources(row, dir);
        let is_lone = found.len() == 1 && self.count_sources() == 1;
        // A generator in another language is no candidate, unless there is no other.
        if found.iter().all(|path| is_aside(path)) && self.starts().any(|path| !is_aside(path)) {
            return Vec::new();
        }
        // A script may only call what another file defines.
        let may_be_bare = |path: &Path| {
            row.builds.is_empty() && (self.has_main_name(path) || self.text(path).starts_with("#!")) && !is_aside(path)
        };
        found.retain(|path| is_lone || self.starts_a_program(row, path) || may_be_bare(path));
        found.sort_by_cached_key(|path| {
            let signs = usize::from(self.has_main_name(path)) + usize::from(self.starts_a_program(row, path));
            (Reverse(signs), path.iter().count(), Reverse(*path))
        });
        found.truncate(MOST_CANDIDATES);
        found
    }

    pub(super) fn has_main_name(&self, path: &Path) -> bool {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
        MAIN_NAMES.contains(&stem.as_str()) || stem.ends_with(&self.lang)
    }

    pub(super) fn is_named_for_the_language(&self, name: &str) -> bool {
        name.to_lowercase().contains(&self.lang)
    }

    /// Of every language.
    pub(super) fn count_sources(&self) -> usize {
        self.files.keys().filter(|path| TABLE.iter().any(|row| self.is_source(row, path))).count()
    }

    /// Whether just one file, of any language, starts a program.
    pub(super) fn has_one_start(&self) -> bool {
        self.count_sources() == 1 || self.starts().filter(|path| !is_aside(path)).count() == 1
    }

    fn starts(&self) -> impl Iterator<Item = &PathBuf> {
        self.files
            .keys()
            .filter(|path| TABLE.iter().any(|row| self.is_source(row, path) && self.starts_a_program(row, path)))
    }
}

pub(super) fn is_manifest(row: &Row, path: &Path) -> bool {
    let name = name_of(path);
    row.manifests.iter().any(|it| it.strip_prefix('*').map_or(*it == name, |ending| name.ends_with(ending)))
}

pub(super) fn is_aside(path: &Path) -> bool {
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    // Java's packages are folders too, and `com.example` is a usual one.
    let is_package = |part: &str| part == "example" && path.extension().is_some_and(|it| it == "java" || it == "kt");
    let folders = folder_of(path).iter().map(|part| part.to_string_lossy().to_lowercase());
    let words = name.split(['_', '-', '.']).map(str::to_lowercase);
    folders
        .chain(words)
        .any(|part| (ASIDE.contains(&part.as_str()) || part.starts_with("generate")) && !is_package(&part))
        || name.ends_with("Test")
}

/// Empty for a file at the top.
pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}
