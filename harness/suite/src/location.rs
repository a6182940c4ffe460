//! Where a suite is, and where its ids start.

use std::fmt;
use std::path::{Component, Path, PathBuf};

use crate::error::{Error, Printable, Result};
use crate::names::is_case_file;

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
    pub(super) path: PathBuf,
    /// The canonical folder at which ids start.
    pub(super) root: PathBuf,
    /// The way from `root` to `path`.
    pub(super) within: PathBuf,
}

impl Location {
    /// `paths`, else the `configured` folders, else `./conformance`, else the `embedded` suite.
    pub fn choose(paths: &[PathBuf], configured: &[PathBuf], embedded: Embedded) -> Result<Self> {
        let mut roots = configured.to_vec();
        if Path::new(DEFAULT_SUITE).is_dir() {
            roots.push(DEFAULT_SUITE.into());
        }
        let Some(paths) = [paths, configured, &roots].into_iter().find(|paths| !paths.is_empty()) else {
            return Ok(Self::Embedded(embedded));
        };
        let roots: Vec<_> = roots.iter().filter_map(|root| root.canonicalize().ok()).filter(|it| it.is_dir()).collect();
        let parts = paths.iter().map(|path| Part::new(path, &roots));
        Ok(Self::Disk(parts.collect::<Result<_>>()?))
    }

    /// Some files or folders of the suite `root`, or all of it if there are none.
    pub fn inside(root: &Path, paths: Vec<PathBuf>) -> Result<Self> {
        Self::choose(&paths, &[root.to_owned()], &[])
    }

    pub fn roots(&self) -> Vec<PathBuf> {
        let Self::Disk(parts) = self else { return Vec::new() };
        let mut roots: Vec<_> = parts.iter().map(|part| part.root.clone()).collect();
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
}

/// The way from `root` to `path`, if it lies inside. A link inside the suite keeps its own name, as in a walk.
fn way_from(root: &Path, path: &Path, real: &Path) -> Option<PathBuf> {
    let absolute = std::path::absolute(path).ok()?;
    let spelled = absolute.ancestors().find(|above| above.canonicalize().is_ok_and(|above| above == root));
    let way = spelled.and_then(|above| absolute.strip_prefix(above).ok());
    let way = way.filter(|way| way.components().all(|part| matches!(part, Component::Normal(_))));
    way.or_else(|| real.strip_prefix(root).ok()).map(Path::to_owned)
}
