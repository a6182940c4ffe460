//! The files that commands name: in which folder of a submission they are, and what stands in for those that are not.

use std::collections::BTreeMap;
use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};

use super::disk::{self, add_name, is_plain_file, is_plain_folder};
use super::names::{folded, is_document, is_vendored, name_of, without_repeat_mark};
use super::repairs::make_startable;
use crate::detect::manifests_of;
use crate::stop::Stop;

/// How many folders down the files are looked for.
const DEEPEST: usize = 4;
/// With one of these a tool may look for its manifest in another folder.
const ELSEWHERE: [&str; 8] = ["cd", "-C", "-S", "-f", "-p", "--manifest-path", "--prefix", "--project"];
/// In a shell's script, a program follows each of these.
const BEFORE_A_PROGRAM: [&str; 5] = ["&&", "||", "|", ";", "exec"];

/// Paths from the folder in which commands run.
#[derive(Default)]
pub(crate) struct Expected(BTreeMap<PathBuf, Role>);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    /// No command names it, but a tool among them reads it.
    Manifest,
    Argument,
    Program,
}

impl Expected {
    pub(crate) fn of<'a>(commands: impl IntoIterator<Item = &'a str>) -> Self {
        let mut expected = Self::default();
        for words in commands.into_iter().filter_map(|command| facit_process::split_command(command).ok()) {
            let words: Vec<_> = words.iter().map(|word| word.replace(MAIN_SEPARATOR, "/")).collect();
            expected.add_command(&Vec::from_iter(words.iter().map(String::as_str)));
            // It may be a script for a shell.
            for word in words.iter().filter(|word| word.contains(' ')) {
                expected.add_command(&Vec::from_iter(word.split_whitespace()));
            }
        }
        expected
    }

    pub(crate) fn folder(dir: &Path) -> Self {
        Self([(dir.to_owned(), Role::Argument)].into())
    }

    fn add_command(&mut self, words: &[&str]) {
        let looks_here = !words.iter().any(|word| ELSEWHERE.contains(word));
        for (index, word) in words.iter().enumerate() {
            let is_first = index == 0 || BEFORE_A_PROGRAM.contains(&words[index - 1]);
            if is_first && !word.contains('/') {
                manifests_of(word).filter(|_| looks_here).for_each(|name| self.add(name, Role::Manifest));
            } else if !word.starts_with('-') {
                self.add(word, if is_first { Role::Program } else { Role::Argument });
            }
        }
    }

    fn add(&mut self, word: &str, role: Role) {
        let whole = Path::new(word.trim_start_matches("{dir}/").trim_start_matches("./"));
        let is_literal = |part: &Component<'_>| matches!(part, Component::Normal(name) if !name.to_string_lossy().contains(['*', '?', '{', '$']));
        // Of `src/*.c`, there is `src` to look for.
        let path: PathBuf = whole.components().take_while(is_literal).collect();
        if !path.as_os_str().is_empty() {
            let role = if path == whole { role } else { Role::Argument };
            let known = self.0.entry(path).or_insert(role);
            *known = role.max(*known);
        }
    }

    pub(super) fn names(&self, name: &str) -> bool {
        self.0.contains_key(Path::new(name))
    }

    fn count_in(&self, folder: &Path) -> usize {
        let is_there = |(path, role): &(&PathBuf, &Role)| {
            spelt_anyhow(folder, path).is_some_and(|found| **role == Role::Argument || found.is_file())
        };
        self.0.iter().filter(is_there).count()
    }

    /// Whether nothing is expected, or something that is lies in `folder`.
    pub(super) fn is_met_in(&self, folder: &Path) -> bool {
        self.0.is_empty() || self.count_in(folder) > 0
    }

    /// Whether `outer` only wraps `inner`. Not if commands name that folder, as `python3 src/main.py` does, and not if
    /// it is a package, which is imported from outside.
    pub(super) fn is_wrapping(&self, outer: &Path, inner: &Path) -> bool {
        let [outside, inside] = [outer, inner].map(|folder| self.count_in(folder));
        inside > outside || (inside == outside && !inner.join("__init__.py").exists())
    }

    /// The way from `top` to the folder in which the commands are meant to run. Fails with the ways to all that fit,
    /// if there are several.
    pub(crate) fn locate(&self, top: &Path) -> Result<PathBuf, Vec<PathBuf>> {
        let way_to = |folder: &Path| folder.strip_prefix(top).unwrap_or(folder).to_owned();
        let mut folder = top.to_owned();
        while let Some(inner) = only_folder_but_for_documents(&folder).filter(|inner| self.is_wrapping(&folder, inner))
        {
            folder = inner;
        }
        let mut level = vec![folder.clone()];
        for _ in 0..=DEEPEST {
            let most = level.iter().map(|it| self.count_in(it)).max().unwrap_or(0);
            if most > 0 {
                level.retain(|it| self.count_in(it) == most);
                return if let [only] = &level[..] {
                    Ok(way_to(only))
                } else {
                    Err(level.iter().map(|it| way_to(it)).collect())
                };
            }
            let below = level.iter().flat_map(|it| disk::entries(it).unwrap_or_default());
            level = below.filter(|path| is_plain_folder(path) && !is_vendored(path)).collect();
        }
        Ok(way_to(&folder))
    }

    /// Gives the names that the commands use to files that have nearly those, and lets programs be started. Returns notes.
    pub(crate) fn supply(&self, folder: &Path) -> Result<Vec<String>, Stop> {
        let mut notes = Vec::new();
        let mut files = disk::entries(folder).unwrap_or_default();
        files.retain(|path| is_plain_file(path) && !is_document(&name_of(path)));
        for (path, &role) in self.0.iter().filter(|(_, role)| **role != Role::Manifest) {
            let place = folder.join(path);
            if place.symlink_metadata().is_err() {
                if let Some(found) = spelt_anyhow(folder, path).filter(|found| role != Role::Program || found.is_file())
                {
                    respell(folder, path);
                    let found = found.strip_prefix(folder).unwrap_or(&found).display().to_string();
                    notes.push(format!("{found} also has the name {}, which the command uses", path.display()));
                } else if let Some(file) = stand_in_for(path, &files) {
                    add_name(file, path);
                }
            }
            if role == Role::Program && is_plain_file(&place) {
                let name = path.display();
                if make_startable(&place).map_err(|cause| Stop::copying(&name.to_string(), &cause))? {
                    notes.push(format!("{name} has no #! line, so sh runs it"));
                }
            }
        }
        Ok(notes)
    }
}

/// The folder that is all that `folder` holds, besides a report and the like.
pub(super) fn only_folder_but_for_documents(folder: &Path) -> Option<PathBuf> {
    let mut entries = disk::entries(folder).ok()?;
    entries.retain(|path| is_plain_folder(path) || !is_document(&name_of(path)));
    entries.retain(|path| !name_of(path).starts_with('.'));
    entries.pop().filter(|only| entries.is_empty() && is_plain_folder(only))
}

/// What `path` would lead to from `folder` on a system that minds neither case nor how accents are encoded.
fn spelt_anyhow(folder: &Path, path: &Path) -> Option<PathBuf> {
    path.iter().try_fold(folder.to_owned(), |above, part| {
        let exact = above.join(part);
        if exact.exists() {
            return Some(exact);
        }
        let wanted = folded(&part.to_string_lossy());
        disk::entries(&above).ok()?.into_iter().find(|entry| folded(&name_of(entry)) == wanted)
    })
}

/// Makes `path` lead to what [`spelt_anyhow`] finds.
fn respell(folder: &Path, path: &Path) {
    let mut above = folder.to_owned();
    for part in path {
        if let Some(found) = spelt_anyhow(&above, Path::new(part)) {
            add_name(&found, part);
        }
        above.push(part);
    }
}

/// The last of `files` that is `name` but for a repeat mark, or else a lone file with its extension.
fn stand_in_for<'a>(name: &Path, files: &'a [PathBuf]) -> Option<&'a PathBuf> {
    let bare = |path: &Path| without_repeat_mark(&name_of(path)).unwrap_or_else(|| name_of(path));
    let first = files.first().filter(|_| name.iter().count() == 1)?;
    let is_lone = files.iter().all(|file| bare(file) == bare(first));
    let has_its_extension = name.extension().is_some() && first.extension() == name.extension();
    files.iter().rfind(|file| bare(file) == bare(name)).or((is_lone && has_its_extension).then_some(first))
}
