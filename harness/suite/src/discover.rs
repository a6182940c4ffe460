//! Finding the files of a suite.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use toml::de::DeTable;
use walkdir::{DirEntry, WalkDir};

use super::location::{Embedded, Location, Part};
use crate::catalog::Catalog;
use crate::error::{Error, Result};
use crate::names::{SPEC, is_case_file, is_suite_file};
use crate::{files, ignored};

/// Both lists are sorted.
pub(super) struct Found {
    pub(super) case_files: Vec<Entry>,
    pub(super) specs: Vec<Entry>,
}

/// A file that has been found, but not read.
pub(super) struct Entry {
    pub(super) path: PathBuf,
    /// Its path in the suite, less `.toml`.
    pub(super) id: String,
    /// The language of the nearest folder above that is named like one.
    pub(super) lang: Option<Arc<str>>,
    pub(super) embedded: Option<&'static [u8]>,
    /// How many of the last parts of `path` the search found, and the user did not name.
    pub(super) depth: usize,
}

pub(super) fn files_at(location: &Location, catalog: &Catalog) -> Result<Found> {
    let mut case_files = match location {
        Location::Embedded(files) => embedded(files, catalog),
        Location::Disk(parts) => on_disk(parts, catalog)?,
    };
    let mut specs: Vec<_> = case_files.extract_if(.., |entry| entry.path.ends_with(SPEC)).collect();
    case_files.par_sort_by(|a, b| a.id.cmp(&b.id));
    specs.sort_by(|a, b| (&a.lang, &a.id).cmp(&(&b.lang, &b.id)));
    Ok(Found { case_files, specs })
}

fn embedded(files: Embedded, catalog: &Catalog) -> Vec<Entry> {
    let entries = files.iter().map(|&(path, bytes)| {
        let path = Path::new(path);
        let lang = language_above(path, catalog);
        Entry { path: path.to_owned(), id: id_of(path), lang, embedded: Some(bytes), depth: 0 }
    });
    entries.collect()
}

fn on_disk(parts: &[Part], catalog: &Catalog) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    let mut seen = HashSet::new();
    for part in parts {
        let mut paths = if part.tests.is_some() { Vec::new() } else { walk(&part.path).collect::<Result<_>>()? };
        // Only parts can overlap, and only a `SPEC.md` is looked for twice.
        paths.retain(|path| {
            (parts.len() == 1 && !path.ends_with(SPEC)) || seen.insert(part.root.join(way_to(path, part)))
        });
        entries.par_extend(paths.into_par_iter().map(|path| entry(&way_to(&path, part), path, part, catalog)));
        for spec in specs_around(part, catalog).into_iter().filter(|spec| seen.insert(spec.clone())) {
            let way = spec.strip_prefix(&part.root).unwrap_or(Path::new(SPEC));
            entries.push(entry(way, spec.clone(), part, catalog));
        }
    }
    Ok(entries)
}

/// The file at `path`, to which `way` leads from the root of `part`.
fn entry(way: &Path, path: PathBuf, part: &Part, catalog: &Catalog) -> Entry {
    let depth = path.strip_prefix(&part.path).map_or(0, |found| found.iter().count());
    Entry { path, id: id_of(way), lang: language_above(&part.root.join(way), catalog), embedded: None, depth }
}

/// The way from the root to `file`, which was found by walking `part`.
fn way_to(file: &Path, part: &Part) -> PathBuf {
    part.within.components().chain(file.strip_prefix(&part.path).unwrap_or(file).components()).collect()
}

/// The `SPEC.md` files that may hold for the cases of `part` although they lie outside it.
fn specs_around(part: &Part, catalog: &Catalog) -> Vec<PathBuf> {
    let mut folders: Vec<_> = part.within.ancestors().map(|above| part.root.join(above)).collect();
    folders.extend(catalog.ids().map(|id| part.root.join(id)));
    // One language's folder, taken as a suite of its own, still has the rules that it shares with the others.
    if let Some(home) = part.root.ancestors().find(|folder| language_named(folder, catalog).is_some()) {
        folders.extend(home.ancestors().take(2).map(Path::to_owned));
    }
    folders.into_iter().map(|folder| folder.join(SPEC)).filter(|spec| spec.is_file()).collect()
}

/// The case files and `SPEC.md` files at or below `path`.
pub fn walk(path: &Path) -> impl Iterator<Item = Result<PathBuf>> {
    WalkDir::new(path).follow_links(true).into_iter().filter_entry(is_visible).filter_map(move |entry| match entry {
        Ok(entry) if entry.file_type().is_dir() || !is_suite_file(entry.file_name()) => None,
        Ok(entry) if entry.file_type().is_file() => Some(Ok(entry.into_path())),
        Ok(entry) => Some(Err(Error::new(format!("{} is not an ordinary file", entry.path().display())))),
        Err(fault) => walk_error(&fault).map(Err),
    })
}

/// Hidden names are editors' and archivers' leavings, and Cargo marks its `target` as a cache.
pub(crate) fn is_visible(entry: &DirEntry) -> bool {
    let is_cache = || entry.file_name() == "target" && entry.path().join("CACHEDIR.TAG").exists();
    entry.depth() == 0 || !(is_hidden(entry.file_name()) || is_cache())
}

fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".")
}

/// A link to nothing matters only if it is named like a case file.
pub(crate) fn walk_error(fault: &walkdir::Error) -> Option<Error> {
    let path = fault.path().unwrap_or(Path::new("the suite"));
    let name = path.file_name().unwrap_or_default();
    match (fault.io_error(), fault.loop_ancestor()) {
        _ if fault.depth() > 0 && (is_hidden(name) || ignored::by_git(path, fault.depth())) => None,
        (Some(cause), _) if cause.kind() == std::io::ErrorKind::NotFound && !is_case_file(name) => None,
        (Some(cause), _) => Some(Error::io("read", path, cause).help("repair it, or move it out of the suite")),
        (None, above) => {
            let cause = format!("the link {} loops back to {}", path.display(), above.unwrap_or(path).display());
            Some(Error::new(cause).help("remove the link"))
        }
    }
}

/// Whether some file at or below `path` is meant as a case. The search ends at the first.
pub(crate) fn has_case_files(path: &Path) -> bool {
    walk(path).flatten().any(|file| !file.ends_with(SPEC) && looks_like_case(&file))
}

/// Whether it has a key that starts a case. A file too large to tell is left for the loader to refuse.
pub(crate) fn looks_like_case(file: &Path) -> bool {
    match file.is_file().then(|| files::read_file_at_most(file, crate::units::MIB)) {
        Some(Ok(Some(bytes))) => has_key_of_a_case(&files::with_lf(facit_language::decode(&bytes))),
        Some(Ok(None)) => true,
        Some(Err(_)) | None => false,
    }
}

fn has_key_of_a_case(text: &str) -> bool {
    const KEYS: [&str; 3] = ["source", "sources", "case"];
    let starts_a_case = |line: &str| {
        let key = line.split(['=', '.']).next().unwrap_or_default().trim();
        KEYS.contains(&key) || key == "[sources]" || key.starts_with("[[case]]")
    };
    // Other tools have a `source` too, but within a table.
    let is_at_the_top = |top: toml::Spanned<DeTable>| KEYS.iter().any(|key| top.get_ref().contains_key(*key));
    text.lines().any(starts_a_case) && DeTable::parse(text).map_or(true, is_at_the_top)
}

/// `way` with `/` between its parts.
pub(crate) fn slashed(way: &Path) -> String {
    Vec::from_iter(way.iter().map(OsStr::to_string_lossy)).join("/")
}

fn id_of(way: &Path) -> String {
    let mut id = slashed(way);
    id.truncate(id.rfind('.').unwrap_or(id.len()));
    one_line(&id).into_owned()
}

/// Spells out control characters, since an id must be one line in a list, a baseline and a report. Baselines
/// store ids, so this spelling stays as it is, however messages come to show such characters.
pub(super) fn one_line(name: &str) -> Cow<'_, str> {
    let name = name.trim();
    if !name.contains(char::is_control) {
        return name.into();
    }
    let spelled = |character: char| match character {
        '\n' | '\t' => character.escape_default().to_string(),
        _ if character.is_control() => format!("\\x{:02x}", u32::from(character)),
        _ => character.to_string(),
    };
    name.chars().map(spelled).collect()
}

fn language_above(file: &Path, catalog: &Catalog) -> Option<Arc<str>> {
    file.ancestors().skip(1).find_map(|folder| language_named(folder, catalog))
}

fn language_named(folder: &Path, catalog: &Catalog) -> Option<Arc<str>> {
    catalog.of_folder(folder.file_name()?.to_str()?)
}

impl Entry {
    /// Whether it is another tool's file, in what git ignores. Cases that are generated, or kept from students, are
    /// often ignored too, so one that looks like a case is a case.
    pub(super) fn is_foreign(&self) -> bool {
        let is_installed = self.path.iter().rev().take(self.depth).any(|part| part == "node_modules");
        is_installed || (ignored::by_git(&self.path, self.depth) && !looks_like_case(&self.path))
    }

    /// Calls `with` on the file's text, whose lines end in LF.
    pub(super) fn read<T>(&self, max_file: usize, with: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        let bytes = match self.embedded {
            Some(bytes) => Cow::Borrowed(bytes),
            None => Cow::Owned(files::read_within(&self.path, max_file)?),
        };
        with(&files::with_lf(files::decode_text(&self.path, &bytes)?))
    }
}
