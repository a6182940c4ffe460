//! Paths in their canonical form.

use std::io;
use std::path::{Path, PathBuf};

/// The canonical form of a path that need not exist yet.
pub fn resolve(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| ".".into());
    for above in path.ancestors() {
        if let (Ok(real), Ok(rest)) = (above.canonicalize(), path.strip_prefix(above)) {
            return real.components().chain(rest.components()).collect();
        }
    }
    path
}

/// Windows's canonical paths start with `\\?\`, which many programs cannot open.
pub(crate) fn real_path(path: &Path) -> io::Result<PathBuf> {
    if cfg!(windows) {
        path.metadata()?;
        return std::path::absolute(path);
    }
    path.canonicalize()
}
