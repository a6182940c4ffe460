//! Reading zips and tarballs.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::path::{Path, PathBuf};

use super::names;
use super::tree::{Entry, Tree, broken_archive};
use crate::stop::Stop;

/// The last two are known only so that they can be refused by name.
const EXTENSIONS: [&str; 10] =
    [".zip", ".tar.gz", ".tgz", ".tar.bz2", ".tbz2", ".tar.xz", ".txz", ".tar", ".rar", ".7z"];
const XZ_MEMORY_KIB: u32 = 80 * 1024;
const LONGEST_LINK: u64 = 4096;
/// Where `ustar` ends in the header of a tar.
const TAR_MAGIC_END: u64 = 262;

/// Decides whether unpacking goes on after the entry with this name has failed.
pub(super) type OnFault<'a> = &'a mut dyn FnMut(&Tree<'_>, &Path, Stop) -> Result<(), Stop>;

type Zip = zip::ZipArchive<BufReader<File>>;

/// `name` without its extension, if that is an archive's.
pub(super) fn stem(name: &str) -> Option<&str> {
    EXTENSIONS.iter().find_map(|extension| {
        let stem_length = name.len().checked_sub(extension.len())?;
        let (stem, end) = name.split_at_checked(stem_length)?;
        (end.eq_ignore_ascii_case(extension) && !stem.is_empty()).then_some(stem)
    })
}

/// The kind of archive is told by its first bytes, as students rename them freely.
pub(super) fn unpack(archive: &Path, tree: &mut Tree<'_>, on_fault: OnFault<'_>) -> Result<(), Stop> {
    let file = File::open(archive).map_err(|cause| Stop::copying("the archive", &cause))?;
    let mut file = BufReader::new(file);
    let mut start = Vec::new();
    file.by_ref().take(TAR_MAGIC_END).read_to_end(&mut start).map_err(broken_archive)?;
    file.rewind().map_err(broken_archive)?;
    match start.as_slice() {
        [b'P', b'K', 3 | 5 | 7, ..] => unzip(file, tree, on_fault),
        [0x1f, 0x8b, ..] => untar(&mut flate2::bufread::MultiGzDecoder::new(file), tree, on_fault),
        [b'B', b'Z', b'h', ..] => untar(&mut bzip2::bufread::MultiBzDecoder::new(file), tree, on_fault),
        [0xfd, b'7', b'z', ..] => {
            untar(&mut lzma_rust2::XzReader::new_mem_limit(file, true, XZ_MEMORY_KIB), tree, on_fault)
        }
        [b'R', b'a', b'r', b'!', ..] | [b'7', b'z', 0xbc, ..] => {
            Err(Stop::refused("RAR and 7z archives cannot be unpacked; hand in a zip or a tarball"))
        }
        _ if start.ends_with(b"ustar") => untar(&mut file, tree, on_fault),
        _ => Err(broken_archive("it is neither a zip nor a tarball")),
    }
}

fn unzip(file: BufReader<File>, tree: &mut Tree<'_>, on_fault: OnFault<'_>) -> Result<(), Stop> {
    let mut zip = Zip::new(file).map_err(broken_archive)?;
    for index in 0..zip.len() {
        let header = zip.by_index_raw(index).map_err(broken_archive)?;
        // PowerShell separates folders with a backslash.
        let name = names::from_zip(header.name_raw(), header.name()).replace('\\', "/");
        let is_encrypted = header.encrypted();
        drop(header);
        if names::holds_litter(Path::new(&name)) {
            continue;
        }
        let added = if is_encrypted {
            Err(Stop::refused("the archive needs a password"))
        } else {
            add_zipped(&mut zip, index, &name, tree)
        };
        if let Err(fault) = added {
            on_fault(tree, Path::new(&name), fault)?;
        }
    }
    Ok(())
}

fn add_zipped(zip: &mut Zip, index: usize, name: &str, tree: &mut Tree<'_>) -> Result<(), Stop> {
    let mut file = zip.by_index(index).map_err(broken_archive)?;
    let entry = if name.ends_with('/') {
        Entry::Folder
    } else if file.is_symlink() {
        let mut target = String::new();
        file.by_ref().take(LONGEST_LINK).read_to_string(&mut target).map_err(broken_archive)?;
        Entry::Link(target.into())
    } else {
        let executable = file.unix_mode().is_some_and(owner_may_execute);
        Entry::File { contents: &mut file, executable }
    };
    tree.add(Path::new(name), entry)
}

fn untar(stream: &mut dyn Read, tree: &mut Tree<'_>, on_fault: OnFault<'_>) -> Result<(), Stop> {
    let budget = Cell::new(HEADER_BYTES);
    let mut tar = tar::Archive::new(Metered { stream, budget: &budget });
    for file in tar.entries().map_err(broken_archive)? {
        let mut file = file.map_err(broken_archive)?;
        let name = file.path().map_err(broken_archive)?.into_owned();
        budget.set(u64::MAX);
        if let Err(fault) = add_tarred(&mut file, &name, tree) {
            on_fault(tree, &name, fault)?;
        }
        budget.set(HEADER_BYTES);
    }
    // The checksum of a compressed stream comes after the tar's own end.
    io::copy(&mut tar.into_inner(), &mut io::sink()).map_err(broken_archive)?;
    Ok(())
}

fn add_tarred<R: Read>(file: &mut tar::Entry<'_, R>, name: &Path, tree: &mut Tree<'_>) -> Result<(), Stop> {
    let target = file.link_name().map_err(broken_archive)?.map(PathBuf::from).unwrap_or_default();
    let executable = file.header().mode().is_ok_and(owner_may_execute);
    match file.header().entry_type() {
        tar::EntryType::Directory => tree.add(name, Entry::Folder),
        tar::EntryType::Symlink => tree.add(name, Entry::Link(target)),
        tar::EntryType::Link => tree.add(name, Entry::SameAs(target)),
        tar::EntryType::Regular | tar::EntryType::Continuous | tar::EntryType::GNUSparse => {
            tree.add(name, Entry::File { contents: file, executable })
        }
        _ => tree.skip(Entry::File { contents: file, executable }),
    }
}

fn owner_may_execute(mode: u32) -> bool {
    mode & 0o100 != 0
}

/// The most that may lie between two files of a tar. The `tar` crate holds a long name in memory, however long.
const HEADER_BYTES: u64 = 4 << 20;

/// A stream that fails once its budget is spent.
struct Metered<'a> {
    stream: &'a mut dyn Read,
    budget: &'a Cell<u64>,
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        let Some(left) = self.budget.get().checked_sub(count as u64) else {
            return Err(io::Error::other("a header is too long"));
        };
        self.budget.set(left);
        Ok(count)
    }
}
