//! Listing a folder, and the modes and links that only Unix has.

use std::path::{Path, PathBuf};
use std::{fs, io};

pub(super) use os::{is_executable, set_mode, symlink};

/// What `folder` holds, by name.
pub(super) fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        paths.push(entry?.path());
    }
    paths.sort();
    Ok(paths)
}

#[cfg(unix)]
mod os {
    use std::fs::{File, Metadata, Permissions};
    use std::io;
    use std::os::unix::fs::PermissionsExt;
    pub(crate) use std::os::unix::fs::symlink;

    pub(crate) fn is_executable(metadata: &Metadata) -> bool {
        metadata.permissions().mode() & 0o100 != 0
    }

    pub(crate) fn set_mode(file: &File, executable: bool) -> io::Result<()> {
        file.set_permissions(Permissions::from_mode(if executable { 0o755 } else { 0o644 }))
    }
}

#[cfg(not(unix))]
mod os {
    use std::fs::{File, Metadata};
    use std::io;
    use std::path::Path;

    pub(crate) fn is_executable(_: &Metadata) -> bool {
        false
    }

    pub(crate) fn set_mode(_: &File, _: bool) -> io::Result<()> {
        Ok(())
    }

    pub(crate) fn symlink(_: &Path, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
