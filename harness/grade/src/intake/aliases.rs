//! Second names for files that a submission knows by another: Canvas renames uploads, and macOS and Windows take
//! several spellings for one name.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::{fs, io};

use unicode_normalization::char::is_combining_mark;

use super::disk::{add_name, is_plain_file};
use super::expected::Expected;
use super::names::{folded, is_document, name_of, without_repeat_mark};
use super::repairs::{own_entries, text_of};

/// A build may take every file with one of these, and would then compile one with two names twice.
const COMPILED: [&str; 12] = ["c", "cc", "cpp", "cs", "cxx", "d", "go", "java", "kt", "s", "scala", "swift"];

/// The ways in which the files of a submission spell each other's names, by the folded name.
pub(super) struct Mentions(HashMap<String, BTreeSet<String>>);

impl Mentions {
    pub(super) fn in_folder(folder: &Path) -> Self {
        let entries: Vec<_> = own_entries(folder).collect();
        let mut spellings = HashMap::<String, BTreeSet<String>>::new();
        for name in entries.iter().map(|entry| name_of(entry.path())) {
            spellings.entry(folded(stem_of(&name))).or_default();
            spellings.entry(folded(&name)).or_default();
        }
        let is_code = |entry: &&walkdir::DirEntry| entry.file_type().is_file() && !is_document(&name_of(entry.path()));
        for text in entries.iter().filter(is_code).filter_map(|entry| text_of(entry.path())) {
            let text = String::from_utf8_lossy(&text);
            let ends_name = |sign: char| !(sign.is_alphanumeric() || is_combining_mark(sign) || "._-".contains(sign));
            // A plain word is far more often a variable than a file.
            for word in text.split(ends_name).filter(|word| word.contains(['.', '-']) || !word.is_ascii()) {
                if let Some(known) = spellings.get_mut(&folded(word)) {
                    known.insert(word.to_owned());
                }
            }
        }
        Self(spellings)
    }

    fn of(&self, name: &str) -> impl Iterator<Item = &String> + use<'_> {
        self.0.get(&folded(name)).into_iter().flatten()
    }

    fn has(&self, name: &str) -> bool {
        self.of(name).chain(self.of(stem_of(name))).next().is_some()
    }
}

/// Gives each file the spellings by which others name it. Returns notes on those that differ for the eye.
pub(super) fn supply_spellings(folder: &Path, mentions: &Mentions) -> Vec<String> {
    let mut notes = Vec::new();
    let paths: Vec<_> = own_entries(folder).map(walkdir::DirEntry::into_path).collect();
    for path in paths.iter().filter(|path| !is_compiled(path) && !is_document(&name_of(path))) {
        let name = name_of(path);
        for spelling in mentions.of(&name) {
            if add_name(path, spelling) && name_of(Path::new(spelling)) != name {
                notes.push(format!("{name} also has the name {spelling}"));
            }
        }
        // Python looks for a module by its composed name, however the program spells it.
        if !name.is_ascii() && mentions.has(&name) {
            add_name(path, &name);
        }
    }
    notes
}

/// Gives `main-2.py` the name `main.py` too, which may or may not have been its own. `uploads` lie in one folder, the
/// oldest first. `part-1.py` beside `part-2.py` were named so by the student. Returns notes.
pub(super) fn undo_renames(uploads: &[PathBuf], mentions: &Mentions, expected: &Expected) -> io::Result<Vec<String>> {
    let mut by_bare_name = BTreeMap::<String, Vec<&PathBuf>>::new();
    for path in uploads.iter().filter(|path| is_plain_file(path)) {
        if let Some(bare) = without_repeat_mark(&name_of(path)) {
            by_bare_name.entry(bare).or_default().push(path);
        }
    }
    let mut notes = Vec::new();
    for (bare, marked) in by_bare_name {
        let latest = marked[marked.len() - 1];
        let name = name_of(latest);
        let original = latest.with_file_name(&bare);
        let is_named = mentions.has(&name) || expected.names(&name);
        if is_plain_file(&original) {
            // Both came in one attempt. Only a later file that nothing asks for can be a second upload of the first.
            let is_later = uploads.iter().position(|it| it == latest) > uploads.iter().position(|it| *it == original);
            if is_later && !is_named && expected.names(&bare) {
                fs::rename(latest, original)?;
                notes.push(format!("{name} is taken for a later upload of {bare}"));
            }
        } else if marked.len() > 1 || original.symlink_metadata().is_ok() {
            continue;
        } else if is_compiled(latest) && !is_named {
            fs::rename(latest, original)?;
        } else if !is_compiled(latest) {
            add_name(latest, &bare);
        }
    }
    Ok(notes)
}

fn stem_of(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

fn is_compiled(path: &Path) -> bool {
    path.extension().and_then(|extension| extension.to_str()).is_some_and(|extension| COMPILED.contains(&extension))
}
