//! Where a suite is, how it is read, and where its ids start.

use std::fmt;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use crate::catalog::Catalog;
use crate::config::Config;
use crate::discover;
use crate::error::{Error, Printable, Result};
use crate::names::is_case_file;
use crate::readers::guess::Guess;
use crate::readers::{Reader, Tests};
use facit_process::Canonical;

const DEFAULT_SUITE: &str = "conformance";

/// The files of a suite that is inside the program: the path and the contents of each.
pub type Embedded = &'static [(&'static str, &'static [u8])];

/// The cases that a command is about.
#[derive(Clone, Debug)]
pub enum Location {
    Embedded(Embedded),
    Disk(Vec<Part>),
}

/// A file or folder of a suite.
#[derive(Clone, Debug)]
pub struct Part {
    /// As the user spelled it.
    pub(crate) path: PathBuf,
    /// The canonical folder at which ids start.
    pub(crate) root: PathBuf,
    /// The way from `root` to `path`.
    pub(crate) within: PathBuf,
    /// How it is read, unless it holds case files.
    pub(crate) tests: Option<Arc<Tests>>,
    /// If only the files of one test in the folder are wanted, their name less its extensions.
    pub(crate) stem: Option<String>,
}

/// What a user has said of the cases that they want.
#[derive(Clone, Copy)]
pub struct Wish<'a> {
    pub paths: &'a [PathBuf],
    pub config: &'a Config,
    pub reader: Option<Reader>,
    /// The language of tests in other formats, where no table names one.
    pub lang: Option<&'a str>,
}

impl Location {
    /// The paths of `wish`, else what is configured, else `./conformance`, else the `embedded` suite.
    pub fn choose(wish: Wish, embedded: Embedded) -> Result<Self> {
        let Config { suite, tests, .. } = wish.config;
        let default = Some(PathBuf::from(DEFAULT_SUITE)).filter(|folder| folder.is_dir());
        let roots: Vec<_> =
            suite.iter().chain(&default).filter_map(|root| root.canonical().ok()).filter(|it| it.is_dir()).collect();
        let mut parts = Vec::new();
        for path in wish.paths {
            parts.extend(wish.parts_at(path, &roots)?);
        }
        if wish.paths.is_empty() {
            if wish.reader.is_some() {
                return Err(Error::new("--reader needs a path").help("name the folder of the tests too"));
            }
            for path in suite.iter().chain(default.iter().filter(|_| suite.is_empty() && tests.is_empty())) {
                parts.push(wish.recognised(Part::new(path, &roots)?)?);
            }
            for table in tests {
                parts.push(wish.read_by(table, Part::new(&table.path, &[]).map_err(|error| table.blame(error))?));
            }
        }
        Ok(if parts.is_empty() { Self::Embedded(embedded) } else { Self::Disk(parts) })
    }

    /// Some case files or folders of the suite `root`, or all of it if there are none.
    pub fn inside(root: &Path, paths: Vec<PathBuf>) -> Result<Self> {
        let config = &Config { suite: vec![root.to_owned()], ..Config::default() };
        Self::choose(Wish { paths: &paths, config, reader: None, lang: None }, &[])
    }

    /// Only the files under `root` that the cases with these `ids` may come from. It takes no walk through the rest.
    pub fn of_ids(root: &Path, ids: &[String], wish: Wish) -> Result<Self> {
        let real = Part::new(root, &[])?.root;
        let starts = || ids.iter().flat_map(|id| id.match_indices('/').map(|(end, _)| &id[..end]).chain([id.as_str()]));
        let mut parts = Vec::new();
        for file in
            starts().map(|start| root.join(format!("{start}.toml"))).filter(|file| discover::looks_like_case(file))
        {
            parts.push(Part::new(&file, std::slice::from_ref(&real))?);
        }
        let tables: Vec<_> = wish
            .config
            .tests
            .iter()
            .filter(|it| it.path.canonical().is_ok_and(|it| it.starts_with(&real) || real.starts_with(it)))
            .collect();
        let has_case_files = !parts.is_empty();
        for start in starts() {
            for table in tables.iter().filter(|table| table.reader != Reader::Command) {
                parts.extend(Part::around(&table.path, start)?.map(|part| wish.read_by(table, part)));
            }
            if tables.is_empty() && !has_case_files {
                let guessed = Part::around(root, start)?.map(|part| wish.guessed(part)).transpose()?;
                parts.extend(guessed.filter(|part| part.tests.is_some()));
            }
        }
        for table in tables.iter().filter(|table| table.reader == Reader::Command) {
            let stem = ids.first().filter(|_| ids.len() == 1).cloned();
            parts.push(wish.read_by(table, Part { stem, ..Part::new(&table.path, &[])? }));
        }
        Ok(Self::Disk(parts))
    }

    /// `catalog`, with the languages that its tables name.
    pub fn completed(&self, mut catalog: Catalog) -> Catalog {
        for lang in self.tables().flat_map(Tests::langs) {
            catalog.define(lang, None);
        }
        catalog
    }

    /// How its parts in other formats are read.
    pub fn tables(&self) -> impl Iterator<Item = &Tests> {
        self.parts().iter().filter_map(|part| part.tests.as_deref())
    }

    pub(crate) fn parts(&self) -> &[Part] {
        match self {
            Self::Disk(parts) => parts,
            Self::Embedded(_) => &[],
        }
    }

    pub fn roots(&self) -> Vec<PathBuf> {
        let mut roots: Vec<_> = self.parts().iter().map(|part| part.root.clone()).collect();
        roots.sort();
        roots.dedup();
        roots
    }

    /// Whether it takes in the whole of a suite, and not just some of its files or folders.
    pub fn is_whole(&self) -> bool {
        let Self::Disk(parts) = self else { return true };
        parts.iter().any(|part| part.within.as_os_str().is_empty())
    }
}

impl Wish<'_> {
    /// A path may lie in the folders of tables, or hold them.
    fn parts_at(&self, path: &Path, roots: &[PathBuf]) -> Result<Vec<Part>> {
        let own = Part::new(path, roots)?;
        let real = own.root.join(&own.within);
        let mut parts = Vec::new();
        let mut is_in_table = false;
        for table in self.config.tests.iter().filter(|table| self.reader.is_none_or(|reader| reader == table.reader)) {
            let Ok(folder) = table.path.canonical() else { continue };
            if way_from(&folder, path, &real).is_some() {
                is_in_table = true;
                parts.push(self.read_by(table, Part::new(path, &[folder])?));
            } else if folder.starts_with(&real) {
                parts.push(self.read_by(table, Part::new(&table.path, &[])?));
            }
        }
        if parts.is_empty() {
            parts.push(self.recognised(own)?);
        } else if (!is_in_table || roots.contains(&own.root) || !path.is_dir()) && discover::has_case_files(path) {
            parts.insert(0, own);
        }
        Ok(parts)
    }

    /// `part` as case files if it holds any, and otherwise with the reader that its files suggest.
    fn recognised(&self, part: Part) -> Result<Part> {
        let is_case = !part.path.is_dir() && is_case_file(part.path.file_name().unwrap_or_default());
        if self.reader.is_none() && (is_case || discover::has_case_files(&part.path)) {
            return Ok(part);
        }
        let part = self.guessed(part)?;
        if part.tests.is_none() && !part.path.is_dir() {
            let help = "cases are .toml files; --reader reads a test in another format, `harness run FILE` runs a program, \
                        and --config reads a configuration";
            return Err(Error::new(format!("{} is not a case file", part.path.display())).help(help));
        }
        Ok(part)
    }

    fn guessed(&self, mut part: Part) -> Result<Part> {
        let Some(guess) = Guess::of(&part, self.reader)? else { return Ok(part) };
        let catalog = self.config.catalog();
        let by_extension = catalog.ids().find(|id| catalog.extension(id) == guess.extension);
        let only_own = self.config.language.keys().next().filter(|_| self.config.language.len() == 1);
        let lang = self.lang.or(by_extension).or(only_own.map(String::as_str)).unwrap_or(guess.lang());
        part.tests = Some(Arc::new(guess.tests(&part.path, Some(lang))?));
        Ok(part)
    }

    fn read_by(&self, table: &Tests, part: Part) -> Part {
        let mut table = table.clone();
        table.defaults.keys.lang = table.defaults.keys.lang.or(self.lang.map(str::to_owned));
        Part { tests: Some(Arc::new(table)), ..part }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::Disk(parts) = self else { return f.write_str("the embedded suite") };
        let name = |part: &Part| {
            let reader = part.tests.as_ref().map(|tests| format!(" (read as {})", tests.reader.name()));
            format!("{}{}", part.path.display(), reader.unwrap_or_default())
        };
        let mut names: Vec<_> = parts.iter().map(name).collect();
        names.dedup();
        write!(f, "{}", Printable(&facit_reports::listed(&names)))
    }
}

impl Part {
    pub(crate) fn new(path: &Path, roots: &[PathBuf]) -> Result<Self> {
        let help = "name a case file or a folder of them; `harness --help` lists the commands";
        let real = path.canonical().map_err(|cause| Error::io("read", path, &cause).help(help))?;
        let own_root = || match real.parent().zip(real.file_name()).filter(|_| !real.is_dir()) {
            Some((folder, name)) => (folder.to_owned(), name.into()),
            None => (real.clone(), PathBuf::new()),
        };
        let inside = roots.iter().find_map(|root| Some((root.clone(), way_from(root, path, &real)?)));
        let (root, within) = inside.unwrap_or_else(own_root);
        Ok(Self { path: path.to_owned(), root, within, tests: None, stem: None })
    }

    /// The files under `root` whose way is `start` and an extension, if their folder exists.
    fn around(root: &Path, start: &str) -> Result<Option<Self>> {
        let (within, stem) = start.rsplit_once('/').unwrap_or(("", start));
        let whole = Self::new(root, &[])?;
        let path = crate::files::joined(root, within.as_ref());
        Ok(path.is_dir().then(|| Self { path, within: within.into(), stem: Some(stem.to_owned()), ..whole }))
    }
}

/// The way from `root` to `path`, if it lies inside. A link inside the suite keeps its own name, as in a walk.
fn way_from(root: &Path, path: &Path, real: &Path) -> Option<PathBuf> {
    let absolute = std::path::absolute(path).ok()?;
    let spelled = absolute.ancestors().find(|above| above.canonical().is_ok_and(|above| above == root));
    let way = spelled.and_then(|above| absolute.strip_prefix(above).ok());
    let way = way.filter(|way| way.components().all(|part| matches!(part, Component::Normal(_))));
    way.or_else(|| real.strip_prefix(root).ok()).map(Path::to_owned)
}
