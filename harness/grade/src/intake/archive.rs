//! Reading zips and tarballs.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::path::{Path, PathBuf};

use zip::result::ZipError;

use super::compressed::Compression;
use super::names;
use super::tree::{Entry, Tree, broken_archive, cannot_unpack};
use crate::stop::Stop;

/// Some are known only so that staff are told why they cannot be unpacked. The longer of two that overlap comes first.
const EXTENSIONS: [&str; 18] = [
    ".zip", ".tar.gz", ".tgz", ".tar.bz2", ".tbz2", ".tar.xz", ".txz", ".tar.zst", ".tzst", ".tar", ".gz", ".bz2",
    ".xz", ".zst", ".rar", ".7z", ".tar.lz", ".tar.lz4",
];
/// Zips that are used as they are.
const PACKAGES: [&str; 12] = ["egg", "epub", "jar", "key", "love", "nupkg", "odp", "ods", "phar", "pyz", "war", "whl"];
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

enum Kind {
    Zip,
    Tar,
    Compressed(Compression),
    /// By the name of its format.
    Unsupported(&'static str),
}

impl Kind {
    /// Told by the first bytes, as students rename archives freely.
    fn of(start: &[u8]) -> Option<Self> {
        match start {
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] | [b'P', b'K', 7, 8, ..] => Some(Self::Zip),
            [b'R', b'a', b'r', b'!', ..] | [b'7', b'z', 0xbc, ..] => Some(Self::Unsupported("RAR and 7z")),
            [b'L', b'Z', b'I', b'P', ..] | [0x04, 0x22, 0x4d, 0x18, ..] => Some(Self::Unsupported("lzip and LZ4")),
            _ if start.len() as u64 == TAR_MAGIC_END && start.ends_with(b"ustar") => Some(Self::Tar),
            _ => Compression::of(start).map(Self::Compressed),
        }
    }
}

/// Whether the file at `path`, which its author called `name`, is there to be unpacked.
pub(super) fn is_archive(path: &Path, name: &str) -> bool {
    let extension = name.rsplit_once('.').map(|(_, extension)| extension.to_lowercase()).unwrap_or_default();
    let starts_like_one =
        || File::open(path).and_then(|mut file| start_of(&mut file)).is_ok_and(|it| Kind::of(&it).is_some());
    stem(name).is_some() || (!names::is_document(name) && !PACKAGES.contains(&extension.as_str()) && starts_like_one())
}

/// `name` is what its author called it.
pub(super) fn unpack(archive: &Path, name: &str, tree: &mut Tree<'_>, on_fault: OnFault<'_>) -> Result<(), Stop> {
    let file = File::open(archive).map_err(|cause| Stop::copying("the archive", &cause))?;
    let mut file = BufReader::new(file);
    let start = start_of(&mut file).map_err(broken_archive)?;
    file.rewind().map_err(broken_archive)?;
    match Kind::of(&start) {
        Some(Kind::Zip) => unzip(file, tree, on_fault),
        Some(Kind::Tar) => untar(&mut file, tree, on_fault),
        Some(Kind::Compressed(compression)) => decompress(&mut compression.decoder(file), name, tree, on_fault),
        Some(Kind::Unsupported(formats)) => Err(cannot_unpack(&format!("{formats} archives cannot be unpacked"))),
        None => Err(broken_archive("it is neither a zip nor a tarball")),
    }
}

fn start_of(stream: &mut dyn Read) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    stream.take(TAR_MAGIC_END).read_to_end(&mut start)?;
    Ok(start)
}

/// What is compressed is a tar, or else the one file that `name` names.
fn decompress(stream: &mut dyn Read, name: &str, tree: &mut Tree<'_>, on_fault: OnFault<'_>) -> Result<(), Stop> {
    let start = start_of(stream).map_err(broken_archive)?;
    let mut whole = start.as_slice().chain(stream);
    // The oldest tars have no mark, but like all they fill the rest of a name with zeros.
    let has_header = start.len() as u64 == TAR_MAGIC_END && start[90..100] == [0; 10];
    match Kind::of(&start) {
        Some(Kind::Tar) => untar(&mut whole, tree, on_fault),
        None if has_header => untar(&mut whole, tree, on_fault),
        _ => tree.add(Path::new(stem(name).unwrap_or(name)), Entry::File { contents: &mut whole, executable: false }),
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
        if tree.drops(Path::new(&name)) {
            continue;
        }
        let added = if is_encrypted {
            Err(cannot_unpack("the archive needs a password"))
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
    let mut file = zip.by_index(index).map_err(|cause| match cause {
        ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => {
            cannot_unpack(&format!("the zip compresses {name} by a method that cannot be unpacked"))
        }
        _ => broken_archive(cause),
    })?;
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
