//! Turning other tools' tests into cases. Nothing here writes a file.

mod comments;
mod pairs;
mod text;
mod turnt;

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

pub use self::turnt::Command;
use self::turnt::Turnt;
use crate::error::{Error, Result};
use crate::write::CaseText;

/// Extensions of files that may lie among tests, but are never their programs.
const NOT_PROGRAMS: [&str; 9] = ["ans", "bak", "err", "expected", "in", "md", "orig", "out", "toml"];

/// All that was found under one path.
#[derive(Default)]
pub struct Import {
    /// The extension of most programs.
    pub extension: String,
    /// By the path of their program, from where the search began.
    pub tests: BTreeMap<PathBuf, Test>,
    /// What could not be carried over, and the files that it is true of.
    pub losses: BTreeMap<String, Vec<PathBuf>>,
    /// How the other tool ran the tests.
    pub commands: BTreeSet<Command>,
}

/// One test, in the terms of a case.
#[derive(Default)]
pub struct Test {
    source: String,
    stdin: Option<String>,
    stdout: Option<String>,
    exit: Option<i32>,
    stderr_contains: Option<String>,
    skip: Option<String>,
    /// What the test said and the case cannot.
    losses: Vec<String>,
    /// The other files that it is made from.
    parts: Vec<PathBuf>,
}

/// A test, or why it is left out.
type Reading = Result<Test, String>;

impl Test {
    pub fn to_case(&self, lang: &str) -> String {
        let notes =
            self.losses.iter().fold(CaseText::default(), |case, loss| case.comment(&format!("Imported: {loss}.")));
        let case = notes.text("lang", lang).text("skip", self.skip.as_deref());
        let case = case.text("source", &*self.source).text("stdin", self.stdin.as_deref());
        let case = case.text("stdout", self.stdout.as_deref()).number("exit", self.exit.filter(|&status| status != 0));
        case.text("stderr_contains", self.stderr_contains.as_deref()).to_string()
    }
}

/// Reads the tests at `path`. Their programs have the extension `known`, if any file has.
pub fn read(path: &Path, known: &str) -> Result<Import> {
    let files = files_at(path)?;
    let mut finder = Finder { root: if path.is_dir() { path } else { folder_of(path) }, turnt: Turnt::default() };
    for file in files.iter() {
        finder.turnt.load_for(file)?;
    }
    let extension = finder.extension(&files, known);
    let (usual, others): (Vec<_>, Vec<_>) = files.iter().partition(|file| has_extension(file, &[&extension]));
    let uses_comments = usual.iter().any(|file| comments::are_in(file));
    let mut import = Import { extension, commands: finder.turnt.commands(), ..Import::default() };
    let mut used = BTreeSet::new();
    for file in usual {
        import.add(&finder, file, uses_comments, &mut used);
    }
    // `NAME.in` is the program only if nothing else is.
    let (inputs, others): (Vec<_>, Vec<_>) = others.into_iter().partition(|file| has_extension(file, &["in"]));
    for file in others.into_iter().filter(|file| finder.may_be_program(file)).chain(inputs) {
        if finder.expected_output(file).is_some_and(|output| !used.contains(&output)) && !used.contains(file) {
            import.add(&finder, file, false, &mut used);
        }
    }
    for orphan in files.iter().filter(|file| finder.is_expectation(file) && !used.contains(*file)) {
        import.lose("left out: no program belongs to it".to_owned(), orphan);
    }
    Ok(import)
}

impl Import {
    fn add(&mut self, finder: &Finder, file: &Path, uses_comments: bool, used: &mut BTreeSet<PathBuf>) {
        used.extend(finder.expected_output(file));
        match finder.read(file, uses_comments) {
            Ok(mut test) => {
                used.extend(test.parts.drain(..));
                for loss in &test.losses {
                    self.lose(loss.clone(), file);
                }
                self.tests.insert(finder.way_to(file).to_owned(), test);
            }
            Err(reason) => self.lose(format!("left out: {reason}"), file),
        }
    }

    pub fn lose(&mut self, loss: String, file: &Path) {
        self.losses.entry(loss).or_default().push(file.to_owned());
    }
}

struct Finder<'a> {
    root: &'a Path,
    turnt: Turnt,
}

impl Finder<'_> {
    fn read(&self, file: &Path, uses_comments: bool) -> Reading {
        let test = text::program(file)?;
        match (self.turnt.settings_of(file), pairs::output_of(file)) {
            (Some(settings), _) => settings.complete(test, file),
            (None, Some(output)) => pairs::complete(test, file, &output),
            (None, None) if uses_comments => comments::complete(test, self.way_to(file)),
            (None, None) => Err("it has no expected output".to_owned()),
        }
    }

    fn extension(&self, files: &[PathBuf], known: &str) -> String {
        if files.iter().any(|file| has_extension(file, &[known]) && self.may_be_program(file)) {
            return known.to_owned();
        }
        let mut counts = BTreeMap::<_, usize>::new();
        let is_test = |file: &&PathBuf| self.expected_output(file).is_some() || comments::are_in(file);
        for file in files.iter().filter(|file| self.may_be_program(file)).filter(is_test) {
            *counts.entry(extension_of(file)).or_default() += 1;
        }
        let commonest = counts.into_iter().filter_map(|(extension, count)| Some((count, extension?))).max();
        commonest.map_or("in", |(_, extension)| extension).to_owned()
    }

    fn expected_output(&self, file: &Path) -> Option<PathBuf> {
        self.turnt.settings_of(file).map_or_else(|| pairs::output_of(file), |settings| settings.snapshot_of(file))
    }

    fn may_be_program(&self, file: &Path) -> bool {
        !has_extension(file, &NOT_PROGRAMS) && !self.is_expectation(file)
    }

    fn is_expectation(&self, file: &Path) -> bool {
        let is_snapshot = |extension| self.turnt.settings_of(file).is_some_and(|settings| settings.saves(extension));
        has_extension(file, &pairs::OUTPUTS) || extension_of(file).is_some_and(is_snapshot)
    }

    fn way_to<'a>(&self, file: &'a Path) -> &'a Path {
        file.strip_prefix(self.root).unwrap_or(file)
    }
}

fn files_at(path: &Path) -> Result<Vec<PathBuf>> {
    let is_visible = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().as_encoded_bytes();
        entry.depth() == 0 || !(name.starts_with(b".") || name.ends_with(b"~") || name == b"__MACOSX")
    };
    let mut files = Vec::new();
    for entry in WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(is_visible) {
        let entry = entry.map_err(|fault| {
            let place = fault.path().unwrap_or(path).to_owned();
            let cause = fault.into_io_error().unwrap_or_else(|| std::io::Error::other("its links loop"));
            Error::io("read", &place, &cause).help("name the folder that holds the tests")
        })?;
        files.extend(Some(entry.into_path()).filter(|path| path.is_file()));
    }
    Ok(files)
}

fn extension_of(file: &Path) -> Option<&str> {
    file.extension().and_then(OsStr::to_str)
}

fn has_extension(file: &Path, among: &[&str]) -> bool {
    file.extension().is_some_and(|extension| among.iter().any(|wanted| extension.eq_ignore_ascii_case(wanted)))
}

fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}
