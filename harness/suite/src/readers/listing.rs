//! The files in a folder of tests.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::discover::{is_visible, slashed, walk_error};
use crate::error::Result;
use crate::files;
use crate::location::Part;

/// Extensions of files that may lie among tests, but are never their programs unless `include` says so.
const NOT_PROGRAMS: [&str; 7] = ["bak", "bin", "md", "o", "orig", "rej", "toml"];

#[derive(Debug)]
pub(crate) struct File {
    pub(crate) path: PathBuf,
    /// From the table's folder, with `/` between its parts.
    pub(crate) way: String,
}

/// In the order of their ways.
pub(crate) struct Listing {
    pub(crate) files: Vec<File>,
    /// The way of the one program that is wanted, if the user has named a file.
    pub(crate) only: Option<String>,
}

impl File {
    pub(crate) fn name(&self) -> &str {
        self.way.rsplit('/').next().unwrap_or_default()
    }

    /// Empty if it has none.
    pub(crate) fn extension(&self) -> &str {
        self.name().rsplit_once('.').map_or("", |(_, extension)| extension)
    }

    /// Its way, less the extension.
    pub(crate) fn base(&self) -> &str {
        self.way.strip_suffix(self.extension()).and_then(|rest| rest.strip_suffix('.')).unwrap_or(&self.way)
    }

    pub(crate) fn stem(&self) -> &str {
        self.base().rsplit('/').next().unwrap_or_default()
    }

    pub(crate) fn may_be_program(&self) -> bool {
        !NOT_PROGRAMS.iter().any(|extension| self.extension().eq_ignore_ascii_case(extension))
    }
}

impl Listing {
    /// For a file, or a part with a `stem`, these are only the files whose names start alike.
    pub(crate) fn of(part: &Part) -> Result<Self> {
        let is_file = !part.path.is_dir();
        let (folder, within, stem) = match &part.stem {
            _ if is_file => {
                let stem = part.path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
                (files::folder_of(&part.path), part.within.parent().unwrap_or(Path::new("")), Some(stem))
            }
            stem => (&*part.path, &*part.within, stem.clone()),
        };
        let is_wanted = |entry: &DirEntry| {
            let name = entry.file_name().to_string_lossy();
            let is_kin = |stem: &String| name.strip_prefix(stem).is_some_and(|it| it.is_empty() || it.starts_with('.'));
            let is_litter =
                name.ends_with('~') || name == "__MACOSX" || name == "node_modules" || name == "__pycache__";
            entry.depth() == 0 || (is_visible(entry) && !is_litter && stem.as_ref().is_none_or(is_kin))
        };
        let mut all = Vec::new();
        for entry in WalkDir::new(folder)
            .follow_links(true)
            .max_depth(if stem.is_some() { 1 } else { usize::MAX })
            .into_iter()
            .filter_entry(is_wanted)
        {
            match entry {
                Ok(entry) if entry.file_type().is_file() => {
                    let below = entry.path().strip_prefix(folder).unwrap_or(entry.path());
                    all.push(File { way: slashed(&within.join(below)), path: files::joined(folder, below) });
                }
                Ok(_) => {}
                Err(fault) => walk_error(&fault).map_or(Ok(()), Err)?,
            }
        }
        all.sort_unstable_by(|a, b| a.way.cmp(&b.way));
        Ok(Self { files: all, only: is_file.then(|| slashed(&part.within)) })
    }

    pub(crate) fn has(&self, way: &str) -> bool {
        self.files.binary_search_by(|file| file.way.as_str().cmp(way)).is_ok()
    }

    /// Those in one folder whose ways are `base`, a dot and anything.
    pub(crate) fn kin_of<'a>(&'a self, base: &str) -> impl Iterator<Item = (&'a str, &'a File)> + use<'a> {
        let prefix = format!("{base}.");
        let first = self.files.partition_point(|file| file.way < prefix);
        let kin = self.files[first..].iter().map_while(move |file| Some((file.way.strip_prefix(&prefix)?, file)));
        kin.filter(|(rest, _)| !rest.contains('/'))
    }
}

/// The extension that most of `files` have.
pub(crate) fn commonest_extension<'a>(files: impl Iterator<Item = &'a File>) -> Option<&'a str> {
    extensions_by_count(files).first().map(|(extension, _)| *extension)
}

/// The commonest first.
pub(crate) fn extensions_by_count<'a>(files: impl Iterator<Item = &'a File>) -> Vec<(&'a str, usize)> {
    let mut counts = BTreeMap::<_, usize>::new();
    for file in files {
        *counts.entry(file.extension()).or_default() += 1;
    }
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    counts
}
