//! Listing a folder, and the modes and links that only Unix has.

use std::path::{Path, PathBuf};
use std::{fs, io};

pub(crate) use os::is_executable;
pub(super) use os::{set_mode, symlink};

/// What `folder` holds, by name.
pub(super) fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        paths.push(entry?.path());
    }
    paths.sort();
    Ok(paths)
}

/// Whether it is a file, and no link to one.
pub(crate) fn is_plain_file(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|metadata| metadata.is_file())
}

pub(crate) fn make_executable(path: &Path) -> io::Result<()> {
    set_mode(&fs::File::open(path)?, true)
}

pub(super) fn is_plain_folder(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|metadata| metadata.is_dir())
}

/// Gives the file or folder `path` a second `name` beside its own, unless that is taken. Says whether it did.
pub(super) fn add_name(path: &Path, name: impl AsRef<Path>) -> bool {
    let second = path.with_file_name(name.as_ref());
    if is_plain_file(path) {
        fs::hard_link(path, second).is_ok()
    } else {
        symlink(Path::new(path.file_name().unwrap_or_default()), &second).is_ok()
    }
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
