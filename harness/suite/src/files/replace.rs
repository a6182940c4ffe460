//! Writing a file whole or not at all.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use facit_process::Canonical;
use tempfile::NamedTempFile;

use super::folder_of;
use crate::error::{Error, Result};

/// A place where a file is going to be written, and whose the file was that lay there.
#[derive(Debug)]
pub struct Vacancy {
    path: PathBuf,
    /// Where a link at `path` leads.
    target: PathBuf,
    old: Option<Metadata>,
}

impl Vacancy {
    /// Leaves the old file until the new one is whole.
    pub fn at(path: &Path) -> Self {
        let target = followed(path);
        Self { path: path.to_owned(), old: fs::metadata(&target).ok(), target }
    }

    /// Whether a file lay there, and not nothing or a device.
    pub fn was_taken(&self) -> bool {
        self.old.as_ref().is_some_and(Metadata::is_file)
    }

    /// Removes the file, if there was one. A link is not left dangling: what it leads to is emptied.
    pub fn clear(&self) {
        if self.was_taken() {
            let _ = if self.path.is_symlink() { self.try_fill(|_| Ok(())) } else { fs::remove_file(&self.target) };
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn fill(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.try_fill(write).map_err(|cause| cannot_write(&self.path, &cause))
    }

    fn try_fill(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        if is_stream(&self.path) {
            return write_buffered(&File::options().write(true).open(&self.path)?, write);
        }
        let draft = draft_for(&self.target)?;
        if let Some(old) = &self.old {
            keep_owner(draft.as_file(), old);
            draft.as_file().set_permissions(old.permissions())?;
        }
        write_buffered(draft.as_file(), write)?;
        draft.as_file().sync_all()?;
        draft.persist(&self.target)?;
        Ok(())
    }
}

/// Replaces `path` with `contents`, or leaves it as it was.
pub fn replace(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    replace_with(path, |out| out.write_all(contents.as_ref()))
}

/// Replaces `path` with what `write` writes, or leaves it as it was. Missing folders are made, a link is followed, and
/// owner, group and permissions are kept.
pub fn replace_with(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    Vacancy::at(path).fill(write)
}

/// Writes the files that are missing, or none at all if a different file is in the way of one.
pub fn create_all(files: &[(PathBuf, &[u8])]) -> Result<()> {
    if let Some((path, _)) = files.iter().find(|(path, contents)| is_in_the_way(path, contents)) {
        let message = format!("{} is in the way, so nothing was written", path.display());
        return Err(Error::new(message).help("name a new folder"));
    }
    for (path, contents) in files.iter().filter(|(path, _)| !path.exists()) {
        replace(path, contents)?;
    }
    Ok(())
}

/// Whether something is at `path` other than a file that holds just `contents`.
pub fn is_in_the_way(path: &Path, contents: &[u8]) -> bool {
    path.symlink_metadata().is_ok() && !(path.is_file() && fs::read(path).is_ok_and(|present| present == contents))
}

/// Keeps other processes that ask for the same from changing `path`, for as long as the result lives. It is the folder
/// that is locked, since [`replace`] puts another file in the place of the old one. Not every file system has locks.
#[must_use]
pub fn lock(path: &Path) -> Option<File> {
    let folder = File::open(folder_of(&followed(path))).ok()?;
    folder.lock().ok()?;
    Some(folder)
}

/// Fails now if [`replace`] would fail later for want of a folder or a permission.
pub fn check_writable(path: &Path) -> Result<()> {
    if is_stream(path) {
        return Ok(());
    }
    draft_for(&followed(path)).map_err(|cause| cannot_write(path, &cause))?;
    Ok(())
}

/// Only root may give a file away, and others may only choose among their groups. Neither is worth failing for.
#[cfg(unix)]
fn keep_owner(file: &File, old: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
}

#[cfg(not(unix))]
fn keep_owner(_file: &File, _old: &Metadata) {}

fn write_buffered(file: &File, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    write(&mut out)?;
    out.flush()
}

/// A device or a named pipe is written to, never replaced.
fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

fn followed(path: &Path) -> PathBuf {
    path.canonical().unwrap_or_else(|_| path.to_owned())
}

fn draft_for(target: &Path) -> io::Result<NamedTempFile> {
    if target.is_dir() {
        return Err(io::Error::other("it is a folder"));
    }
    let folder = folder_of(target);
    fs::create_dir_all(folder)?;
    // Opened by hand, since `tempfile` would make it private to its owner.
    tempfile::Builder::new().prefix(".facit-").make_in(folder, |path| File::create_new(path))
}

fn cannot_write(path: &Path, cause: &io::Error) -> Error {
    let help = match cause.kind() {
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded | io::ErrorKind::FileTooLarge => {
            "make room and try again"
        }
        _ => "name a file in a folder that you may write to",
    };
    Error::io("write", path, cause).help(help)
}
