//! Where a suite is, and where its ids start.

use std::fmt;
use std::path::{Component, Path, PathBuf};

use super::discover::is_case_file;
use crate::config::Config;
use crate::error::{Error, Printable, Result};

const DEFAULT_SUITE: &str = "conformance";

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
    pub(super) path: PathBuf,
    /// The canonical folder at which ids start.
    pub(super) root: PathBuf,
    /// The way from `root` to `path`.
    pub(super) within: PathBuf,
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
