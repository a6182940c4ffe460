//! The isolation `user`: a view, made true by the permissions of files.
//!
//! What is hidden is closed to others while the harness runs, and a closed folder on the way to something readable is
//! opened just enough. The old modes are written down first, so the next run restores them if this one is killed.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::fs::{self, File, Permissions};
use std::io::{self, Read, Seek, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, chown, lchown};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use rustix::fs::Access;
use rustix::process::{Gid, Uid};
use rustix::thread::CapabilitySet;
use walkdir::WalkDir;

use super::identity::{self, Identity, Lease};
use super::layout::c_path;
use super::view::View;
use crate::error::describe;
use crate::{Scratch, apart, scratch};

const RECORD: &str = "/run/facit-modes";
/// Where anybody may write.
const COMMON: [&str; 4] = ["/tmp", "/var/tmp", "/dev/shm", "/run/lock"];

/// Locked, so that no other run restores a mode that this one relies on.
static LOCKED_RECORD: Mutex<Option<File>> = Mutex::new(None);

/// The way to one implementation's folder, which is open to its group alone.
#[derive(Debug)]
pub(super) struct Doors {
    pub(super) group: Lease,
    /// The scratch folder in which it lies, if it does.
    top: Option<PathBuf>,
}

impl Doors {
    pub(super) fn set(view: &View, identity: Identity) -> io::Result<Self> {
        let root = Scratch::root()?;
        // The trial of this isolation hides nothing that lasts, and so need not wait for another run.
        if view.hidden.iter().any(|path| !path.starts_with(root)) || !root.ancestors().skip(1).all(can_pass) {
            take_turn()?;
        }
        let group = identity.lease()?.ok_or(io::ErrorKind::Unsupported)?;
        let top = view.own.ancestors().find(|above| above.parent() == Some(root)).map(Path::to_owned);
        fs::set_permissions(root, Permissions::from_mode(0o711))?;
        if let Some(top) = &top {
            chown(top, None, Some(group.0))?;
            fs::set_permissions(top, Permissions::from_mode(0o750))?;
        }
        let is_lasting = |path: &&PathBuf| !path.starts_with(root);
        let wanted: BTreeSet<_> = view.readable.iter().filter(is_lasting).map(|it| &**it).chain([root]).collect();
        for closed in wanted.iter().filter_map(|path| path.ancestors().skip(1).filter(|it| !can_pass(it)).last()) {
            seal(closed, &wanted)?;
        }
        let hidden: Vec<_> =
            view.hidden.iter().filter(is_lasting).filter(|it| !wanted.contains(it.as_path())).collect();
        for path in hidden.iter().filter(|path| path.ancestors().skip(1).all(can_pass)) {
            seal(path, &wanted)?;
        }
        let doors = Self { group, top };
        doors.try_to_read(&hidden)?;
        Ok(doors)
    }

    /// Some file systems ignore modes.
    fn try_to_read(&self, hidden: &[&PathBuf]) -> io::Result<()> {
        let paths: Vec<_> = hidden.iter().map(c_path).collect();
        let mut readable = None;
        apart(&mut || {
            identity::assume(Some((Uid::from_raw(self.group.0), Gid::from_raw(self.group.0))), CapabilitySet::empty())?;
            readable = paths.iter().position(|path| rustix::fs::access(&**path, Access::READ_OK).is_ok());
            Ok(())
        })?;
        readable
            .map_or(Ok(()), |at| Err(io::Error::other(format!("no mode keeps others from {}", hidden[at].display()))))
    }
}

impl Drop for Doors {
    fn drop(&mut self) {
        if let Some(top) = &self.top {
            let _ = fs::set_permissions(top, Permissions::from_mode(0o700));
        }
    }
}

fn can_pass(folder: &Path) -> bool {
    folder.metadata().is_ok_and(|it| it.mode() & 0o001 != 0)
}

/// Leaves nothing at `path` open to others, but the ways to what is `wanted`.
fn seal(path: &Path, wanted: &BTreeSet<&Path>) -> io::Result<()> {
    if wanted.contains(path) {
        return Ok(());
    } else if !wanted.iter().any(|below| below.starts_with(path)) {
        return give_others(path, 0);
    }
    fs::read_dir(path)?.try_for_each(|entry| seal(&entry?.path(), wanted))?;
    give_others(path, 0o001)
}

fn give_others(path: &Path, rights: u32) -> io::Result<()> {
    let Some(old) = path.symlink_metadata().ok().filter(|it| !it.is_symlink() && it.mode() & 0o007 != rights) else {
        return Ok(());
    };
    let mut record = LOCKED_RECORD.lock().unwrap_or_else(PoisonError::into_inner);
    let record = record.as_mut().ok_or(io::ErrorKind::NotFound)?;
    record.write_all(&[&[b'0' + (old.mode() & 0o007) as u8], path.as_os_str().as_bytes(), b"\0"].concat())?;
    set_others(path, rights)
        .map_err(|cause| io::Error::other(format!("cannot close {}: {}", path.display(), describe(&cause))))
}

fn set_others(path: &Path, rights: u32) -> io::Result<()> {
    let now = path.symlink_metadata()?;
    if now.is_symlink() {
        Ok(())
    } else {
        fs::set_permissions(path, Permissions::from_mode(now.mode() & 0o7770 | rights))
    }
}

/// Waits until no other run has changed any modes. Call it before looking at any.
fn take_turn() -> io::Result<()> {
    static WAITING: Mutex<()> = Mutex::new(());
    let _alone = WAITING.lock().unwrap_or_else(PoisonError::into_inner);
    if LOCKED_RECORD.lock().unwrap_or_else(PoisonError::into_inner).is_none() {
        let mut record = File::options().read(true).append(true).create(true).mode(0o600).open(RECORD)?;
        if record.try_lock().is_err() {
            let _ = writeln!(io::stderr(), "Waiting for another run with the isolation `user` to end");
            record.lock()?;
        }
        restore_from(&mut record)?;
        *LOCKED_RECORD.lock().unwrap_or_else(PoisonError::into_inner) = Some(record);
    }
    Ok(())
}

/// As the harness ends, when no command is left.
pub(crate) fn restore_permissions() {
    if let Some(mut record) = LOCKED_RECORD.lock().unwrap_or_else(PoisonError::into_inner).take() {
        let _ = restore_from(&mut record);
    }
}

fn restore_from(record: &mut File) -> io::Result<()> {
    let mut entries = Vec::new();
    record.rewind().and_then(|()| record.read_to_end(&mut entries))?;
    for (digit, path) in entries.rsplit(|&byte| byte == 0).filter_map(<[u8]>::split_first) {
        let _ = set_others(OsStr::from_bytes(path).as_ref(), u32::from(digit & 0o007));
    }
    record.set_len(0)
}

/// Gives what `from` owns in `folder` to `to`. A file of root's with two names may be one from elsewhere.
pub(super) fn hand_over(folder: &Path, from: u32, to: (u32, Option<u32>), is_hidden: impl Fn(&Path) -> bool) {
    for entry in WalkDir::new(folder).into_iter().filter_entry(|it| it.depth() == 0 || !is_hidden(it.path())).flatten()
    {
        if entry.metadata().is_ok_and(|it| it.uid() == from && (it.is_dir() || it.nlink() == 1 || from != 0)) {
            let _ = lchown(entry.path(), Some(to.0), to.1);
        }
    }
}

/// Removes what `user` has left in the folders that are open to all.
pub(super) fn sweep(user: u32) {
    for entry in COMMON.iter().filter_map(|folder| fs::read_dir(folder).ok()).flatten().flatten() {
        match entry.metadata() {
            Ok(it) if it.uid() == user && it.is_dir() => scratch::remove(&entry.path()),
            Ok(it) if it.uid() == user => _ = fs::remove_file(entry.path()),
            _ => {}
        }
    }
}
