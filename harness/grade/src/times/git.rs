//! The time of a clone's last commit. It is read from the files, since `git` would obey the clone's configuration.
//!
//! Nothing outside the folder is opened, and every size is bounded.

use std::fs::{self, File};
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use facit_process::Canonical;
use flate2::bufread::ZlibDecoder;
use jiff::Timestamp;

const LARGEST_OBJECT: u64 = 1 << 20;
const LARGEST_LIST: u64 = 64 << 20;
/// Git's own limit is 50 unless it is told otherwise.
const LONGEST_CHAIN: usize = 300;

/// `folder` is the clone's `.git`.
pub(crate) fn last_commit(folder: &Path) -> Option<Timestamp> {
    let history = History(folder.canonical().ok().filter(|_| !folder.is_symlink())?);
    let id = history.head()?;
    let commit = history.loose(&id).or_else(|| history.packed(&id))?;
    let commit = String::from_utf8_lossy(&commit);
    let committer = commit.lines().take_while(|line| !line.is_empty()).find(|line| line.starts_with("committer "))?;
    // The line ends in the seconds and the offset.
    Timestamp::from_second(committer.rsplit(' ').nth(1)?.parse().ok()?).ok()
}

struct History(PathBuf);

impl History {
    fn open(&self, name: impl AsRef<Path>) -> Option<BufReader<File>> {
        let path = self.0.join(name).canonical().ok().filter(|path| path.starts_with(&self.0) && path.is_file())?;
        File::open(path).ok().map(BufReader::new)
    }

    fn text(&self, name: &str) -> Option<String> {
        String::from_utf8(at_most(self.open(name)?, LARGEST_LIST)?).ok()
    }

    /// The id of the commit, in hexadecimal.
    fn head(&self) -> Option<String> {
        let head = self.text("HEAD")?;
        let id = match head.trim().strip_prefix("ref: ") {
            None => head,
            Some(branch) => self.text(branch).or_else(|| {
                let list = self.text("packed-refs")?;
                Some(list.lines().find_map(|line| line.strip_suffix(branch)?.strip_suffix(' '))?.to_owned())
            })?,
        };
        let id = id.trim();
        (matches!(id.len(), 40 | 64) && id.bytes().all(|digit| digit.is_ascii_hexdigit())).then(|| id.to_owned())
    }

    fn loose(&self, id: &str) -> Option<Vec<u8>> {
        let object =
            at_most(ZlibDecoder::new(self.open(format!("objects/{}/{}", &id[..2], &id[2..]))?), LARGEST_OBJECT)?;
        let header = object.iter().position(|&byte| byte == 0)?;
        Some(object[header + 1..].to_vec())
    }

    fn packed(&self, id: &str) -> Option<Vec<u8>> {
        let byte = |at| u8::from_str_radix(&id[at..at + 2], 16).ok();
        let id: Vec<u8> = (0..id.len()).step_by(2).map(byte).collect::<Option<_>>()?;
        let paths = fs::read_dir(self.0.join("objects/pack")).ok()?.flatten().map(|entry| entry.path());
        paths.filter(|path| path.extension().is_some_and(|extension| extension == "idx")).find_map(|path| {
            let index = at_most(self.open(&path)?, LARGEST_LIST)?;
            let mut pack = Pack { file: self.open(path.with_extension("pack"))?, index, id_length: id.len() };
            pack.object_at(pack.offset_of(&id)?, LONGEST_CHAIN)
        })
    }
}

/// As in git's `gitformat-pack`, with an index of version 2.
struct Pack {
    file: BufReader<File>,
    index: Vec<u8>,
    id_length: usize,
}

impl Pack {
    fn offset_of(&self, id: &[u8]) -> Option<u64> {
        const IDS: usize = 8 + 256 * 4;
        let number_at = |at: usize| Some(u32::from_be_bytes(*self.index.get(at..)?.first_chunk()?));
        let count = number_at(IDS - 4).filter(|_| self.index.starts_with(b"\xfftOc\0\0\0\x02"))? as usize;
        let place = self.index[IDS..].chunks_exact(id.len()).take(count).position(|other| other == id)?;
        // A checksum for each lies between the ids and the offsets.
        number_at(IDS + count * (id.len() + 4) + place * 4).map(u64::from)
    }

    fn object_at(&mut self, offset: u64, deltas_left: usize) -> Option<Vec<u8>> {
        const DELTA_BY_OFFSET: u8 = 6;
        const DELTA_BY_ID: u8 = 7;
        self.file.seek(SeekFrom::Start(offset)).ok()?;
        let first = byte_of(&mut self.file)?;
        if first >= 0x80 {
            skip_size(&mut self.file)?;
        }
        let base = match first >> 4 & 7 {
            DELTA_BY_OFFSET => Some(offset.checked_sub(distance(&mut self.file)?)?),
            DELTA_BY_ID => {
                let id = at_most(&mut self.file, self.id_length as u64).filter(|id| !id.is_empty())?;
                Some(self.offset_of(&id)?)
            }
            _ => None,
        };
        let data = at_most(ZlibDecoder::new(&mut self.file), LARGEST_OBJECT)?;
        match base {
            Some(base) => patched(&self.object_at(base, deltas_left.checked_sub(1)?)?, &data),
            None => Some(data),
        }
    }
}

fn patched(base: &[u8], mut delta: &[u8]) -> Option<Vec<u8>> {
    skip_size(&mut delta)?;
    skip_size(&mut delta)?;
    let mut result = Vec::new();
    while let Some(instruction) = byte_of(&mut delta).filter(|_| (result.len() as u64) < LARGEST_OBJECT) {
        if instruction < 0x80 {
            result.extend(delta.split_off(..usize::from(instruction))?);
            continue;
        }
        // Each bit says whether a byte of the start, or of the length, is there.
        let mut bytes = [0; 8];
        for (bit, byte) in bytes.iter_mut().enumerate().take(7) {
            if instruction >> bit & 1 == 1 {
                *byte = byte_of(&mut delta)?;
            }
        }
        let both = u64::from_le_bytes(bytes);
        let length = if both >> 32 == 0 { 0x10000 } else { (both >> 32) as usize };
        result.extend(base.get(both as u32 as usize..)?.get(..length)?);
    }
    Some(result)
}

/// How far before a delta its base lies.
fn distance(input: &mut impl Read) -> Option<u64> {
    let mut byte = byte_of(input)?;
    let mut distance = u64::from(byte & 0x7f);
    while byte >= 0x80 {
        byte = byte_of(input)?;
        distance = distance.checked_add(1)?.checked_mul(0x80)? | u64::from(byte & 0x7f);
    }
    Some(distance)
}

fn skip_size(input: &mut impl Read) -> Option<()> {
    while byte_of(input)? >= 0x80 {}
    Some(())
}

fn byte_of(input: &mut impl Read) -> Option<u8> {
    let mut byte = [0];
    input.read_exact(&mut byte).ok()?;
    Some(byte[0])
}

fn at_most(input: impl Read, limit: u64) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(limit).read_to_end(&mut bytes).ok()?;
    Some(bytes)
}
