//! Where a suite is, and which files it holds.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ffi::OsStr;
use std::fmt;
use std::fs::File;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use walkdir::{DirEntry, WalkDir};

use crate::catalog::Catalog;
use crate::config::{self, Config};
use crate::error::{Error, Printable, Result};
use crate::{files, units};

const DEFAULT_SUITE: &str = "conformance";
const SPEC: &str = "SPEC.md";

/// The cases that a command is about.
#[derive(Clone, Debug)]
pub(crate) enum Location {
    Embedded,
    Disk(Vec<Part>),
}

/// A file or folder of a suite.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    /// As the user spelled it.
    path: PathBuf,
    /// The canonical folder at which ids start.
    root: PathBuf,
    /// The way from `root` to `path`.
    within: PathBuf,
}

#[derive(Default)]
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
}

impl Location {
    /// `paths`, else the configured suite, else `./conformance`, else the embedded one.
    pub(crate) fn choose(paths: &[PathBuf], config: &Config) -> Result<Self> {
        let mut roots = config.suite.clone();
        roots.extend(Some(PathBuf::from(DEFAULT_SUITE)).filter(|folder| folder.is_dir()));
        let paths = [paths, &config.suite, &roots].into_iter().find(|paths| !paths.is_empty());
        let Some(paths) = paths else { return Ok(Self::Embedded) };
        let roots: Vec<_> = roots.iter().filter_map(|root| root.canonicalize().ok()).filter(|it| it.is_dir()).collect();
        paths.iter().map(|path| Part::new(path, &roots)).collect::<Result<_>>().map(Self::Disk)
    }

    /// Some files or folders of the suite `root`, or all of it if there are none.
    pub(crate) fn inside(root: &Path, paths: Vec<PathBuf>) -> Result<Self> {
        Self::choose(&paths, &Config { suite: vec![root.to_owned()], ..Config::default() })
    }

    pub(crate) fn roots(&self) -> Vec<PathBuf> {
        let Self::Disk(parts) = self else { return Vec::new() };
        let mut roots: Vec<_> = parts.iter().map(|part| part.root.clone()).collect();
        roots.sort();
        roots.dedup();
        roots
    }

    /// Whether it takes in the whole of a suite, and not just some of its files or folders.
    pub(crate) fn is_whole(&self) -> bool {
        let Self::Disk(parts) = self else { return true };
        parts.iter().any(|part| part.within.as_os_str().is_empty())
    }

    pub(super) fn discover(&self, catalog: &Catalog) -> Result<Found> {
        let mut found = match self {
            Self::Embedded => embedded(catalog),
            Self::Disk(parts) => on_disk(parts, catalog)?,
        };
        found.case_files.sort_by(|a, b| a.id.cmp(&b.id));
        found.specs.sort_by(|a, b| (&a.lang, &a.id).cmp(&(&b.lang, &b.id)));
        Ok(found)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 3;
        let Self::Disk(parts) = self else { return f.write_str("the embedded suite") };
        let paths: Vec<_> = parts.iter().take(SHOWN).map(|part| part.path.to_string_lossy()).collect();
        write!(f, "{}", Printable(&paths.join(", ")))?;
        if parts.len() > SHOWN { write!(f, " and {} more", parts.len() - SHOWN) } else { Ok(()) }
    }
}

impl Part {
    fn new(path: &Path, roots: &[PathBuf]) -> Result<Self> {
        let help = "name a case file or a folder of them; `harness --help` lists the commands";
        let real = path.canonicalize().map_err(|cause| Error::io("read", path, &cause).help(help))?;
        if !real.is_dir() && !is_case_file(path.file_name().unwrap_or_default()) {
            let help = "cases are .toml files; `harness run FILE` runs a program, and --config reads a configuration";
            return Err(Error::new(format!("{} is not a case file", path.display())).help(help));
        }
        let own_root = || match real.parent().zip(real.file_name()).filter(|_| !real.is_dir()) {
            Some((folder, name)) => (folder.to_owned(), name.into()),
            None => (real.clone(), PathBuf::new()),
        };
        let inside = roots.iter().find_map(|root| Some((root.clone(), way_from(root, path, &real)?)));
        let (root, within) = inside.unwrap_or_else(own_root);
        Ok(Self { path: path.to_owned(), root, within })
    }

    /// The way from the root to `file`, which was found by walking this part.
    fn way_to(&self, file: &Path) -> PathBuf {
        self.within.components().chain(file.strip_prefix(&self.path).unwrap_or(file).components()).collect()
    }

    /// The `SPEC.md` files that may hold for this part's cases although they lie outside it.
    fn specs_around(&self, catalog: &Catalog) -> Vec<PathBuf> {
        let mut folders: Vec<_> = self.within.ancestors().map(|above| self.root.join(above)).collect();
        folders.extend(catalog.ids().map(|id| self.root.join(id)));
        // One language's folder, taken as a suite of its own, still has the rules that it shares with the others.
        if let Some(home) = self.root.ancestors().find(|folder| language_named(folder, catalog).is_some()) {
            folders.extend(home.ancestors().take(2).map(Path::to_owned));
        }
        folders.into_iter().map(|folder| folder.join(SPEC)).filter(|spec| spec.is_file()).collect()
    }
}

/// The way from `root` to `path`, if it lies inside. A link inside the suite keeps its own name, as in a walk.
fn way_from(root: &Path, path: &Path, real: &Path) -> Option<PathBuf> {
    let absolute = std::path::absolute(path).ok()?;
    let spelled = absolute.ancestors().find(|above| above.canonicalize().is_ok_and(|above| above == root));
    let way = spelled.and_then(|above| absolute.strip_prefix(above).ok());
    let way = way.filter(|way| way.components().all(|part| matches!(part, Component::Normal(_))));
    way.or_else(|| real.strip_prefix(root).ok()).map(Path::to_owned)
}

fn embedded(catalog: &Catalog) -> Found {
    let entries = facit_conformance::FILES.iter().map(|&(path, bytes)| {
        let path = Path::new(path);
        Entry { path: path.to_owned(), id: id_of(path), lang: language_above(path, catalog), embedded: Some(bytes) }
    });
    let (specs, case_files) = entries.partition(|entry| entry.path.ends_with(SPEC));
    Found { case_files, specs }
}

fn on_disk(parts: &[Part], catalog: &Catalog) -> Result<Found> {
    let (mut found, mut seen) = (Found::default(), HashSet::new());
    let mut add = |path: PathBuf, way: &Path, full: PathBuf| {
        let entry = Entry { path, id: id_of(way), lang: language_above(&full, catalog), embedded: None };
        let is_spec = way.ends_with(SPEC);
        // Only parts can overlap, and only a `SPEC.md` is looked for twice.
        if (parts.len() == 1 && !is_spec) || seen.insert(full) {
            if is_spec { &mut found.specs } else { &mut found.case_files }.push(entry);
        }
    };
    for part in parts {
        for path in walk(&part.path) {
            let path = path?;
            let way = part.way_to(&path);
            add(path, &way, part.root.join(&way));
        }
        for spec in part.specs_around(catalog) {
            add(spec.clone(), spec.strip_prefix(&part.root).unwrap_or(Path::new(SPEC)), spec.clone());
        }
    }
    Ok(found)
}

/// The case files and `SPEC.md` files at or below `path`.
fn walk(path: &Path) -> impl Iterator<Item = Result<PathBuf>> {
    let is_wanted = |name: &OsStr| is_case_file(name) || name == SPEC;
    WalkDir::new(path).follow_links(true).into_iter().filter_entry(is_visible).filter_map(move |entry| match entry {
        Ok(entry) if entry.file_type().is_dir() || !is_wanted(entry.file_name()) => None,
        Ok(entry) if entry.file_type().is_file() => Some(Ok(entry.into_path())),
        Ok(entry) => Some(Err(Error::new(format!("{} is not an ordinary file", entry.path().display())))),
        Err(fault) => walk_error(&fault).map(Err),
    })
}

/// Hidden names are editors' and archivers' leavings, and Cargo marks its `target` as a cache.
fn is_visible(entry: &DirEntry) -> bool {
    let is_cache = || entry.file_name() == "target" && entry.path().join("CACHEDIR.TAG").exists();
    entry.depth() == 0 || !(is_hidden(entry.file_name()) || is_cache())
}

fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".")
}

fn is_case_file(name: &OsStr) -> bool {
    let is_toml = Path::new(name).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
    is_toml && name != config::FILE_NAME && name != "Cargo.toml"
}

/// A link to nothing matters only if it is named like a case file.
fn walk_error(fault: &walkdir::Error) -> Option<Error> {
    let path = fault.path().unwrap_or(Path::new("the suite"));
    let name = path.file_name().unwrap_or_default();
    match (fault.io_error(), fault.loop_ancestor()) {
        _ if fault.depth() > 0 && is_hidden(name) => None,
        (Some(cause), _) if cause.kind() == std::io::ErrorKind::NotFound && !is_case_file(name) => None,
        (Some(cause), _) => Some(Error::io("read", path, cause).help("repair it, or move it out of the suite")),
        (None, above) => {
            let cause = format!("the link {} loops back to {}", path.display(), above.unwrap_or(path).display());
            Some(Error::new(cause).help("remove the link"))
        }
    }
}

fn id_of(way: &Path) -> String {
    let parts: Vec<_> = way.iter().map(OsStr::to_string_lossy).collect();
    let mut id = parts.join("/");
    id.truncate(id.rfind('.').unwrap_or(id.len()));
    one_line(&id).into_owned()
}

/// Spells out control characters, since an id must be one line in a list, a baseline and a report.
pub(super) fn one_line(name: &str) -> Cow<'_, str> {
    let name = name.trim();
    if !name.contains(char::is_control) {
        return name.into();
    }
    Printable(name).to_string().replace('\n', "\\n").replace('\t', "\\t").into()
}

fn language_above(file: &Path, catalog: &Catalog) -> Option<Arc<str>> {
    file.ancestors().skip(1).find_map(|folder| language_named(folder, catalog))
}

fn language_named(folder: &Path, catalog: &Catalog) -> Option<Arc<str>> {
    catalog.of_folder(folder.file_name()?.to_str()?)
}

impl Entry {
    /// Calls `with` on the file's text, whose lines end in LF.
    pub(super) fn read<T>(&self, max_file: usize, with: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        let bytes = match self.embedded {
            Some(bytes) => Cow::Borrowed(bytes),
            None => Cow::Owned(self.read_from_disk(max_file)?),
        };
        with(&files::with_lf(files::decode_text(&self.path, &bytes)?))
    }

    fn read_from_disk(&self, max_file: usize) -> Result<Vec<u8>> {
        let read = File::open(&self.path).and_then(|file| files::read_at_most(&file, file.metadata()?.len(), max_file));
        read.map_err(|cause| Error::io("read", &self.path, &cause))?.ok_or_else(|| {
            let (path, limit) = (self.path.display(), units::as_mebibytes(max_file));
            Error::new(format!("{path} is larger than {limit} MiB; --max-case-file raises the limit"))
        })
    }
}
