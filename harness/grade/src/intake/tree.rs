//! Writes a stranger's files into one folder, and never outside it or beyond an allowance.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Component, Path, PathBuf};
use std::time::{Duration, SystemTime};

use walkdir::WalkDir;

use super::allowance::Spent;
use super::disk::{is_executable, set_mode, symlink};
use super::names::{holds_litter, is_litter};
use crate::stop::Stop;

/// Links are made last, so that no file is ever written through one.
pub(super) struct Tree<'a> {
    root: PathBuf,
    spent: &'a mut Spent,
    links: Vec<PendingLink>,
}

struct PendingLink {
    path: PathBuf,
    target: PathBuf,
}

/// One thing in a folder or an archive.
pub(super) enum Entry<'a> {
    Folder,
    File {
        contents: &'a mut dyn Read,
        executable: bool,
    },
    Link(PathBuf),
    /// A tar's second name for an earlier file.
    SameAs(PathBuf),
}

impl<'a> Tree<'a> {
    pub(super) fn new(root: &Path, spent: &'a mut Spent) -> Result<Self, Stop> {
        fs::create_dir_all(root).map_err(|cause| Stop::copying("the submission", &cause))?;
        Ok(Self { root: root.to_owned(), spent, links: Vec::new() })
    }

    pub(super) fn is_overdrawn(&self) -> bool {
        self.spent.is_overdrawn()
    }

    pub(super) fn add(&mut self, name: &Path, entry: Entry<'_>) -> Result<(), Stop> {
        let path = self.place(name)?;
        let failed = |cause| Stop::copying(&name.to_string_lossy(), &cause);
        if holds_litter(name) {
            return self.skip(entry);
        }
        // The folders above it count too, or a few deep paths could fill the disk.
        let missing = path.ancestors().take_while(|above| !above.exists()).count();
        self.spent.charge(missing.max(1) as u64, 0)?;
        match entry {
            Entry::Folder => fs::create_dir_all(path).map_err(failed),
            Entry::File { contents, executable } => self.write(name, &path, contents, executable),
            // `tar cf a.tar *.py main.py` stores the second `main.py` as another name for itself.
            Entry::SameAs(first) if self.place(&first)? == path => Ok(()),
            Entry::SameAs(first) => {
                let mut file = File::open(self.place(&first)?).map_err(failed)?;
                let executable = is_executable(&file.metadata().map_err(failed)?);
                self.write(name, &path, &mut file, executable)
            }
            Entry::Link(target) => {
                self.links.push(PendingLink { path, target });
                Ok(())
            }
        }
    }

    /// Copies what `folder` holds. Pipes, sockets and devices are left out.
    pub(super) fn add_folder(&mut self, folder: &Path) -> Result<(), Stop> {
        let walk = WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter();
        for found in walk.filter_entry(|entry| !entry.file_name().to_str().is_some_and(is_litter)) {
            let found = found.map_err(|cause| Stop::copying("a folder", &cause.into()))?;
            let name = found.path().strip_prefix(folder).unwrap_or(found.path());
            if found.file_type().is_dir() {
                self.add(name, Entry::Folder)?;
            } else if found.file_type().is_file() {
                self.add_file(name, found.path())?;
            } else if let Ok(target) = fs::read_link(found.path()) {
                self.add(name, Entry::Link(target))?;
            }
        }
        Ok(())
    }

    pub(super) fn add_file(&mut self, name: &Path, original: &Path) -> Result<(), Stop> {
        let failed = |cause| Stop::copying(&name.to_string_lossy(), &cause);
        let mut file = File::open(original).map_err(failed)?;
        let executable = is_executable(&file.metadata().map_err(failed)?);
        self.add(name, Entry::File { contents: &mut file, executable })
    }

    /// Makes the links, and returns the names of those that would lie in another link or on top of a file.
    pub(super) fn finish(self) -> Vec<PathBuf> {
        let mut refused = Vec::new();
        for link in &self.links {
            if !self.make_link(link) {
                let name = link.path.strip_prefix(&self.root).unwrap_or(&link.path);
                refused.push(name.to_owned());
            }
        }
        refused
    }

    /// Returns whether the link was made.
    fn make_link(&self, PendingLink { path, target }: &PendingLink) -> bool {
        let mut folders_above = path.ancestors().skip(1).take_while(|above| *above != self.root);
        if *path == self.root || folders_above.any(Path::is_symlink) {
            return false;
        }
        make_parent(path).is_ok() && symlink(target, path).is_ok()
    }

    fn place(&self, name: &Path) -> Result<PathBuf, Stop> {
        let has_drive = matches!(name.as_os_str().as_encoded_bytes(), [b'A'..=b'Z' | b'a'..=b'z', b':', b'/', ..]);
        let only_descends = name.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
        if has_drive || !only_descends {
            return Err(Stop::refused(format!("the path {} leaves the submission's folder", name.display())));
        }
        Ok(self.root.join(name).components().collect())
    }

    /// What is left out of a tarball has to be unpacked to get past it, so it counts too.
    pub(super) fn skip(&mut self, entry: Entry<'_>) -> Result<(), Stop> {
        self.spent.charge(1, 0)?;
        if let Entry::File { contents, .. } = entry {
            self.copy_contents(Path::new(""), contents, &mut io::sink())?;
        }
        Ok(())
    }

    fn write(&mut self, name: &Path, path: &Path, contents: &mut dyn Read, executable: bool) -> Result<(), Stop> {
        let failed = |cause| Stop::copying(&name.to_string_lossy(), &cause);
        make_parent(path).map_err(failed)?;
        let mut file = File::create(path).map_err(failed)?;
        let start = self.copy_contents(name, contents, &mut file)?;
        // A zip made on Windows has no modes, so a script is known by its first line.
        set_mode(&file, executable || start.starts_with(b"#!")).map_err(failed)?;
        file.set_modified(modified(&start)).map_err(failed)
    }

    /// Copies `contents`, whatever size it claims to have, and returns its first bytes.
    fn copy_contents(&mut self, name: &Path, contents: &mut dyn Read, out: &mut dyn Write) -> Result<Vec<u8>, Stop> {
        let mut buffer = [0; 32 * 1024];
        let mut start = Vec::new();
        loop {
            let count = contents.read(&mut buffer).map_err(broken_archive)?;
            if count == 0 {
                return Ok(start);
            }
            self.spent.charge(0, count)?;
            start.extend(buffer[..count].iter().take(4 - start.len()));
            out.write_all(&buffer[..count]).map_err(|cause| Stop::copying(&name.to_string_lossy(), &cause))?;
        }
    }
}

pub(super) fn broken_archive(cause: impl Display) -> Stop {
    Stop::refused(format!("the archive is broken: {cause}"))
}

/// Times are fixed, so that `make` acts the same on every copy. What was compiled on the student's own machine (ELF,
/// Mach-O, a Java class) is older than its sources, and so gets built again.
fn modified(start: &[u8]) -> SystemTime {
    const NEW_YEAR_2020: u64 = 1_577_836_800;
    let compiled = matches!(start, b"\x7fELF" | b"\xcf\xfa\xed\xfe" | b"\xca\xfe\xba\xbe");
    let seconds = if compiled { NEW_YEAR_2020 - 3600 } else { NEW_YEAR_2020 };
    SystemTime::UNIX_EPOCH + Duration::from_secs(seconds)
}

fn make_parent(path: &Path) -> io::Result<()> {
    match path.parent() {
        Some(parent) => fs::create_dir_all(parent),
        None => Ok(()),
    }
}
