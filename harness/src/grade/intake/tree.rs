//! Writes a stranger's files into one folder, and never outside it or beyond an allowance.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Component, Path, PathBuf};
use std::time::{Duration, SystemTime};

use walkdir::WalkDir;

use super::Allowance;
use super::names::{holds_litter, is_litter};
use crate::grade::stop::Stop;
use crate::units::MIB;

/// Links are made last, so that no file is ever written through one.
pub(super) struct Tree<'a> {
    root: PathBuf,
    spent: &'a mut Spent,
    links: Vec<(PathBuf, PathBuf)>,
}

/// What a submission has used of its allowance.
pub(super) struct Spent {
    allowance: Allowance,
    bytes: u64,
    files: u64,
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

impl Spent {
    pub(super) fn nothing_of(allowance: Allowance) -> Self {
        Self { allowance, bytes: 0, files: 0 }
    }

    pub(super) fn is_overdrawn(&self) -> bool {
        self.files > self.allowance.files || self.bytes > self.allowance.mebibytes.saturating_mul(MIB as u64)
    }

    fn charge(&mut self, files: u64, bytes: usize) -> Result<(), Stop> {
        self.files += files;
        self.bytes += bytes as u64;
        let Allowance { mebibytes, files } = self.allowance;
        if self.files > files {
            return Err(Stop::refused(format!("too large: more than {files} files (--max-files raises the limit)")));
        }
        if self.is_overdrawn() {
            let reason = format!("too large: more than {mebibytes} MiB unpacked (--max-size raises the limit)");
            return Err(Stop::refused(reason));
        }
        Ok(())
    }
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
        self.spent.charge(path.ancestors().take_while(|above| !above.exists()).count().max(1) as u64, 0)?;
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
                self.links.push((path, target));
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
        let make = |(path, target): &(PathBuf, PathBuf)| {
            let in_link = path.ancestors().skip(1).take_while(|above| *above != self.root).any(Path::is_symlink);
            *path != self.root && !in_link && make_parent(path).and_then(|()| symlink(target, path)).is_ok()
        };
        let refused = self.links.iter().filter(|link| !make(link));
        refused.map(|(path, _)| path.strip_prefix(&self.root).unwrap_or(path).to_owned()).collect()
    }

    fn place(&self, name: &Path) -> Result<PathBuf, Stop> {
        let has_drive = matches!(name.as_os_str().as_encoded_bytes(), [b'A'..=b'Z' | b'a'..=b'z', b':', b'/', ..]);
        if has_drive || !name.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir)) {
            return Err(Stop::refused(format!("the path {} leaves the submission's folder", name.display())));
        }
        Ok(self.root.join(name).components().collect())
    }

    /// What is left out of a tarball has to be unpacked to get past it, so it counts too.
    pub(super) fn skip(&mut self, entry: Entry<'_>) -> Result<(), Stop> {
        self.spent.charge(1, 0)?;
        match entry {
            Entry::File { contents, .. } => self.pour(Path::new(""), contents, &mut io::sink()).map(drop),
            _ => Ok(()),
        }
    }

    fn write(&mut self, name: &Path, path: &Path, contents: &mut dyn Read, executable: bool) -> Result<(), Stop> {
        let failed = |cause| Stop::copying(&name.to_string_lossy(), &cause);
        let mut file = make_parent(path).and_then(|()| File::create(path)).map_err(failed)?;
        let start = self.pour(name, contents, &mut file)?;
        // A zip made on Windows has no modes, so a script is known by its first line.
        set_mode(&file, executable || start.starts_with(b"#!")).map_err(failed)?;
        file.set_modified(modified(&start)).map_err(failed)
    }

    /// Copies `contents`, whatever size it claims to have, and returns its first bytes.
    fn pour(&mut self, name: &Path, contents: &mut dyn Read, out: &mut dyn Write) -> Result<Vec<u8>, Stop> {
        let (mut buffer, mut start) = ([0; 32 * 1024], Vec::new());
        loop {
            let count = contents.read(&mut buffer).map_err(super::archive::broken)?;
            if count == 0 {
                return Ok(start);
            }
            self.spent.charge(0, count)?;
            start.extend(buffer[..count].iter().take(4 - start.len()));
            out.write_all(&buffer[..count]).map_err(|cause| Stop::copying(&name.to_string_lossy(), &cause))?;
        }
    }
}

/// Times are fixed, so that `make` acts the same on every copy. What was compiled on the student's own machine (ELF,
/// Mach-O, a Java class) is older than its sources, and so gets built again.
fn modified(start: &[u8]) -> SystemTime {
    const NEW_YEAR_2020: u64 = 1_577_836_800;
    let compiled = matches!(start, b"\x7fELF" | b"\xcf\xfa\xed\xfe" | b"\xca\xfe\xba\xbe");
    SystemTime::UNIX_EPOCH + Duration::from_secs(if compiled { NEW_YEAR_2020 - 3600 } else { NEW_YEAR_2020 })
}

fn make_parent(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)
}

pub(super) use os::is_executable;
use os::{set_mode, symlink};

#[cfg(unix)]
mod os {
    use std::fs::{File, Metadata, Permissions};
    use std::io;
    use std::os::unix::fs::PermissionsExt;
    pub(super) use std::os::unix::fs::symlink;

    pub(in crate::grade::intake) fn is_executable(metadata: &Metadata) -> bool {
        metadata.permissions().mode() & 0o100 != 0
    }

    pub(super) fn set_mode(file: &File, executable: bool) -> io::Result<()> {
        file.set_permissions(Permissions::from_mode(if executable { 0o755 } else { 0o644 }))
    }
}

#[cfg(not(unix))]
mod os {
    use std::fs::{File, Metadata};
    use std::io;
    use std::path::Path;

    pub(in crate::grade::intake) fn is_executable(_: &Metadata) -> bool {
        false
    }

    pub(super) fn set_mode(_: &File, _: bool) -> io::Result<()> {
        Ok(())
    }

    pub(super) fn symlink(_: &Path, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
