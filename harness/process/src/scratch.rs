//! Temporary folders. All lie in one root, which a sandbox hides and which goes when the harness ends.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use super::os;
use crate::error::{Error, Result};
use crate::paths::Canonical;

static ROOT: OnceLock<Result<PathBuf>> = OnceLock::new();

/// A new, empty folder. Dropping it removes it, whatever a program has done to its contents.
#[derive(Debug)]
pub struct Scratch {
    path: PathBuf,
}

impl Scratch {
    pub fn new() -> Result<Self> {
        let path = unused_path()?;
        #[cfg_attr(not(unix), allow(unused_mut))]
        let mut builder = fs::DirBuilder::new();
        // A spare user can pass through the root.
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        builder.create(&path).map_err(|cause| cannot_make(&path, &cause))?;
        Ok(Self { path })
    }

    /// Absolute, and free of links.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The folder that holds every scratch folder of this process.
    pub fn root() -> Result<&'static Path> {
        ROOT.get_or_init(make_root).as_deref().map_err(Error::clone)
    }

    pub(super) fn save(&self, name: &Path, contents: &[u8], executable: bool) -> Result<PathBuf> {
        let path = self.path.join(name);
        if let Some(folder) = path.parent().filter(|folder| *folder != self.path) {
            fs::create_dir_all(folder).map_err(|cause| cannot_make(folder, &cause))?;
        }
        let saved = create(&path, executable).and_then(|mut file| file.write_all(contents));
        saved.map_err(|cause| cannot_make(&path, &cause))?;
        Ok(path)
    }

    /// Makes the folder as good as new, if `files` are all that it holds: that is cheaper than making another. It gets
    /// a new name, since tools keep caches by path.
    pub(super) fn renew(&mut self, files: &[PathBuf]) -> bool {
        let Ok(path) = unused_path() else { return false };
        // A program may have put a link in the place of an inner folder, so nothing is removed through one.
        let is_removed = |file: &PathBuf| file.parent() == Some(&self.path) && fs::remove_file(file).is_ok();
        let renewed = files.iter().all(is_removed) && is_pristine(&self.path) && fs::rename(&self.path, &path).is_ok();
        if renewed {
            self.path = path;
        }
        renewed
    }

    /// Empties the folder, and says whether it could.
    #[cfg(all(target_os = "linux", feature = "sandbox"))]
    pub(super) fn clear(&self) -> bool {
        empty(&self.path).is_ok()
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        remove(&self.path);
    }
}

/// Removes every scratch folder, as the process ends.
pub(super) fn remove_all() {
    if let Some(Ok(root)) = ROOT.get() {
        // Under another name, so that threads that are still at work cannot add to it.
        let doomed = root.with_added_extension("old");
        remove(if fs::rename(root, &doomed).is_ok() { &doomed } else { root });
    }
}

fn make_root() -> Result<PathBuf> {
    os::clean_up_at_the_end();
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    let made = builder.prefix("facit-").tempdir().and_then(|root| root.keep().canonical());
    made.map_err(|cause| cannot_make(&std::env::temp_dir().join("facit-*"), &cause))
}

fn unused_path() -> Result<PathBuf> {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    Ok(Scratch::root()?.join(NEXT.fetch_add(1, Ordering::Relaxed).to_string()))
}

#[cfg_attr(not(unix), allow(unused_variables))]
fn create(path: &Path, executable: bool) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, if executable { 0o777 } else { 0o666 });
    options.write(true).create_new(true).open(path)
}

fn is_pristine(folder: &Path) -> bool {
    static USUAL: OnceLock<Option<fs::Permissions>> = OnceLock::new();
    let permissions = |path: &Path| Some(fs::symlink_metadata(path).ok()?.permissions());
    let usual = USUAL.get_or_init(|| permissions(Scratch::new().ok()?.path()));
    usual.is_some() && permissions(folder) == *usual && fs::read_dir(folder).is_ok_and(|mut all| all.next().is_none())
}

pub(super) fn remove(folder: &Path) {
    if fs::remove_dir(folder).is_err() {
        let _ = empty(folder).and_then(|()| fs::remove_dir(folder));
    }
}

/// `fs::remove_dir_all` stops at a folder without permissions, and recurses as deep as a program cares to nest.
/// Here each inner folder is moved up to the top instead, to be emptied in a later round.
fn empty(top: &Path) -> io::Result<()> {
    unlock(top)?;
    let mut pending = vec![top.to_owned()];
    let mut names = (0_u64..).map(|number| top.join(format!(".removed-{number}"))).filter(|path| !path.exists());
    while let Some(folder) = pending.pop() {
        for entry in fs::read_dir(&folder)?.collect::<io::Result<Vec<_>>>()? {
            if entry.file_type()?.is_dir() {
                let moved = names.next().ok_or(io::ErrorKind::AlreadyExists)?;
                unlock(&entry.path()).and_then(|()| fs::rename(entry.path(), &moved))?;
                pending.push(moved);
            } else {
                fs::remove_file(entry.path())?;
            }
        }
        if folder != top {
            fs::remove_dir(&folder)?;
        }
    }
    Ok(())
}

/// Lets the owner change `folder`. A link that a program has put in its place is refused, never followed.
fn unlock(folder: &Path) -> io::Result<()> {
    if !fs::symlink_metadata(folder)?.is_dir() {
        return Err(io::ErrorKind::NotADirectory.into());
    }
    #[cfg(unix)]
    fs::set_permissions(folder, std::os::unix::fs::PermissionsExt::from_mode(0o700))?;
    Ok(())
}

fn cannot_make(path: &Path, cause: &io::Error) -> Error {
    crate::pause_if_interrupted();
    let variable = if cfg!(windows) { "TEMP" } else { "TMPDIR" };
    Error::io("make", path, cause).help(format!("set {variable} to a folder that has room and that you may write to"))
}
