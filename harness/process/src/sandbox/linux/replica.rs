//! A copy of a folder for a case to write in, where there can be no overlay. Only what a case changes is copied again.

use std::collections::HashMap;
use std::fs::{self, File, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, lchown, symlink};
use std::path::{Path, PathBuf};
use std::time::Duration;

use walkdir::WalkDir;

use super::disk;
use super::view::View;
use crate::{Scratch, scratch};

/// The longest that a file system's clock stands still, in which time a change would not show.
const TICK: Duration = Duration::from_millis(10);

#[derive(Debug)]
pub(super) struct Replica {
    scratch: Scratch,
    source: PathBuf,
    /// What is copied, each folder before its contents.
    originals: Vec<(PathBuf, Metadata)>,
    owner: Option<u32>,
    stamps: HashMap<PathBuf, Stamp>,
}

type Stamp = (u64, u32, [i64; 4]);

impl Replica {
    /// `None` if `source` holds more than `room` bytes.
    pub(super) fn new(source: &Path, view: &View, room: u64, owner: Option<u32>) -> io::Result<Option<Self>> {
        let mut originals = Vec::new();
        let mut size = 0;
        let shown =
            WalkDir::new(source).into_iter().filter_entry(|it| it.depth() == 0 || !view.hidden.contains(it.path()));
        for (metadata, entry) in shown.flatten().filter_map(|entry| Some((entry.metadata().ok()?, entry))) {
            size += metadata.len().max(disk::SMALLEST);
            if size > room {
                return Ok(None);
            }
            originals.push((entry.path().strip_prefix(source).unwrap_or(entry.path()).to_owned(), metadata));
        }
        let scratch = Scratch::new()?;
        let mut replica = Self { scratch, source: source.to_owned(), originals, owner, stamps: HashMap::new() };
        replica.fill()?;
        Ok(Some(replica))
    }

    pub(super) fn path(&self) -> &Path {
        self.scratch.path()
    }

    /// Takes it as it is now for what it should be.
    pub(super) fn adopt(&mut self) {
        self.stamps = self.current().collect();
    }

    pub(super) fn is_changed(&self) -> bool {
        let mut count = 0;
        !self.current().inspect(|_| count += 1).all(|(path, now)| self.stamps.get(&path) == Some(&now))
            || count != self.stamps.len()
    }

    /// Call it when no process of the command is left.
    pub(super) fn restore(&mut self) -> io::Result<()> {
        let mut folders = vec![self.path().to_owned()];
        while let Some(folder) = folders.pop() {
            fs::set_permissions(&folder, Permissions::from_mode(0o700))?;
            for entry in fs::read_dir(folder)? {
                let path = entry?.path();
                let now = path.symlink_metadata()?;
                match self.stamps.get(&path) {
                    Some((inode, ..)) if now.is_dir() && *inode == now.ino() => folders.push(path),
                    Some(old) if *old == stamp(&now) => {}
                    _ if now.is_dir() => scratch::remove(&path),
                    _ => fs::remove_file(&path)?,
                }
            }
        }
        self.fill()
    }

    fn fill(&mut self) -> io::Result<()> {
        let mut has_new_files = false;
        for (way, original) in &self.originals {
            let (from, to) = (self.source.join(way), self.path().join(way));
            if to.symlink_metadata().is_ok() {
                continue;
            } else if original.is_dir() {
                fs::create_dir(&to)?;
            } else if original.is_symlink() {
                symlink(fs::read_link(from)?, &to)?;
            } else if let Some(mut from) = original.is_file().then(|| File::open(from).ok()).flatten() {
                let mut copy = File::create_new(&to)?;
                io::copy(&mut from, &mut copy)?;
                self.finish(&copy, original, original.mode() & 0o777)?;
                has_new_files = true;
            }
            if original.is_symlink() {
                lchown(&to, self.owner, None)?;
            }
        }
        for (way, original) in self.originals.iter().filter(|(_, it)| it.is_dir()) {
            let mode = if way.as_os_str().is_empty() { 0o700 } else { original.mode() & 0o777 | 0o700 };
            self.finish(&File::open(self.path().join(way))?, original, mode)?;
        }
        self.adopt();
        if has_new_files {
            std::thread::sleep(TICK);
        }
        Ok(())
    }

    /// `make` goes by the times.
    fn finish(&self, copy: &File, original: &Metadata, mode: u32) -> io::Result<()> {
        copy.set_modified(original.modified()?)?;
        copy.set_permissions(Permissions::from_mode(mode))?;
        self.owner.map_or(Ok(()), |owner| std::os::unix::fs::fchown(copy, Some(owner), None))
    }

    fn current(&self) -> impl Iterator<Item = (PathBuf, Stamp)> + use<> {
        let entries = WalkDir::new(self.path()).into_iter().flatten();
        entries.filter_map(|entry| Some((entry.path().to_owned(), stamp(&entry.metadata().ok()?))))
    }
}

fn stamp(it: &Metadata) -> Stamp {
    (it.ino(), it.mode(), [it.mtime(), it.mtime_nsec(), it.ctime(), it.ctime_nsec()])
}
