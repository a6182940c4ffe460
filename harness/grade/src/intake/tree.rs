//! Writes a stranger's files into one folder, and never outside it or beyond an allowance.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Component, Path, PathBuf};
use std::time::{Duration, SystemTime};

use walkdir::WalkDir;

use super::allowance::Spent;
use super::disk::{is_executable, set_mode, symlink};
use super::filter::Filter;
use super::names::substitute;
use crate::stop::Stop;

/// Links are made last, so that no file is ever written through one.
pub(super) struct Tree<'a> {
    root: PathBuf,
    spent: &'a mut Spent,
    filter: &'a Filter,
    links: Vec<PendingLink>,
    changes: Changes,
}

/// What is not as it was handed in, by its path from the root.
#[derive(Default)]
pub(super) struct Changes {
    /// Links that would lie in another link, or on top of a file.
    pub(super) dropped_links: Vec<PathBuf>,
    /// Files whose names this system cannot hold.
    pub(super) renamed: Vec<PathBuf>,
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

/// What is said of a file that has been renamed to `path`.
pub(super) fn note_on_renamed(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    if name.len() < 200 {
        return format!("renamed a file to {name}, since this system cannot hold its path as it was");
    }
    let start: String = name.chars().take(12).collect();
    format!("shortened the name of {start}…, which is too long for this system")
}

impl<'a> Tree<'a> {
    pub(super) fn new(root: &Path, spent: &'a mut Spent, filter: &'a Filter) -> Result<Self, Stop> {
        fs::create_dir_all(root).map_err(|cause| Stop::copying("the submission", &cause))?;
        Ok(Self { root: root.to_owned(), spent, filter, links: Vec::new(), changes: Changes::default() })
    }

    pub(super) fn drops(&self, name: &Path) -> bool {
        self.filter.drops(name)
    }

    pub(super) fn is_overdrawn(&self) -> bool {
        self.spent.is_overdrawn()
    }

    pub(super) fn add(&mut self, name: &Path, entry: Entry<'_>) -> Result<(), Stop> {
        let path = self.place(name)?;
        let failed = |cause| Stop::copying(&name.to_string_lossy(), &cause);
        if self.drops(name) {
            return self.skip(entry);
        }
        if name.file_name().and_then(substitute).is_some() {
            self.changes.renamed.push(path.strip_prefix(&self.root).unwrap_or(&path).to_owned());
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
        let filter = self.filter;
        for found in walk.filter_entry(|entry| !filter.drops(entry.path().strip_prefix(folder).unwrap_or(entry.path())))
        {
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
        if self.drops(name) {
            return Ok(());
        }
        let mut file = File::open(original).map_err(failed)?;
        let executable = is_executable(&file.metadata().map_err(failed)?);
        self.add(name, Entry::File { contents: &mut file, executable })
    }

    /// Makes the links.
    pub(super) fn finish(mut self) -> Changes {
        for link in &self.links {
            if !self.make_link(link) {
                let name = link.path.strip_prefix(&self.root).unwrap_or(&link.path);
                self.changes.dropped_links.push(name.to_owned());
            }
        }
        self.changes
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
            return Err(cannot_unpack(&format!("the path {} leaves the submission's folder", name.display())));
        }
        let parts = name.iter().map(|part| substitute(part).unwrap_or_else(|| part.to_owned()));
        Ok(self.root.join(PathBuf::from_iter(parts)).components().collect())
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
        // A zip made on Windows has no modes, so a program is known by how it starts.
        set_mode(&file, executable || start.starts_with(b"#!") || start == b"\x7fELF").map_err(failed)?;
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
    cannot_unpack(&format!("the archive is broken: {cause}"))
}

pub(super) fn cannot_unpack(cause: &str) -> Stop {
    Stop::not_graded(format!("{cause}; put a folder with its files in the place of the archive"))
}

/// Whether a file of a copy has been written since the copy was made.
pub(crate) fn was_made_here(metadata: &fs::Metadata) -> bool {
    metadata.modified().is_ok_and(|time| time > modified(b""))
}

/// Times are fixed, so that `make` acts the same on every copy. What was compiled on the student's own machine (ELF,
/// Mach-O, PE, a Java class, a library) is older than its sources, and so gets built again.
pub(super) fn modified(start: &[u8]) -> SystemTime {
    const NEW_YEAR_2020: u64 = 1_577_836_800;
    let compiled = matches!(
        start,
        b"\x7fELF" | b"\xcf\xfa\xed\xfe" | b"\xca\xfe\xba\xbe" | b"MZ\x90\0" | b"!<ar" | [0x64, 0x86, ..]
    );
    let seconds = if compiled { NEW_YEAR_2020 - 3600 } else { NEW_YEAR_2020 };
    SystemTime::UNIX_EPOCH + Duration::from_secs(seconds)
}

fn make_parent(path: &Path) -> io::Result<()> {
    match path.parent() {
        Some(parent) => fs::create_dir_all(parent),
        None => Ok(()),
    }
}
