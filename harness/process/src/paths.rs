//! Paths in their canonical form.

use std::io;
use std::path::{Path, PathBuf};

/// The canonical form of a path that need not exist yet.
pub fn resolve(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| ".".into());
    for above in path.ancestors() {
        if let (Ok(real), Ok(rest)) = (above.canonical(), path.strip_prefix(above)) {
            return real.components().chain(rest.components()).collect();
        }
    }
    path
}

pub trait Canonical {
    /// As [`Path::canonicalize`], but on Windows without the `\\?\` at its start, which many programs cannot open.
    fn canonical(&self) -> io::Result<PathBuf>;
}

impl Canonical for Path {
    fn canonical(&self) -> io::Result<PathBuf> {
        dunce::canonicalize(self)
    }
}
