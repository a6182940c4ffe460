//! Reading users' text files, and replacing files without ever leaving half of one.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

pub use facit_process::resolve;
use tempfile::NamedTempFile;

use crate::error::{Error, Result};

/// Replaces `path` with `contents`, or leaves it as it was.
pub fn replace(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    replace_with(path, |out| out.write_all(contents.as_ref()))
}

/// Replaces `path` with what `write` writes, or leaves it as it was. Missing folders are made, a link is followed and
/// permissions are kept.
pub fn replace_with(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    try_replace(path, write).map_err(|cause| cannot_write(path, &cause))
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

pub fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).map_err(|cause| Error::io("read", path, &cause))
}

/// Reads a text file in any encoding that a program may have.
pub fn read_text(path: &Path) -> Result<String> {
    decode_text(path, &read(path)?).map(Cow::into_owned)
}

/// Like [`read_text`], with every line ending in LF alone.
pub fn read_with_lf(path: &Path) -> Result<String> {
    Ok(with_lf(read_text(path)?.into()).into_owned())
}

/// Reads a file, or gives `None` if it holds more than `limit` bytes.
pub fn read_file_at_most(path: &Path, limit: usize) -> io::Result<Option<Vec<u8>>> {
    let file = File::open(path)?;
    read_at_most(&file, file.metadata()?.len(), limit)
}

/// The text of the file `path`, which a program wrote: a byte that is not Unicode is damage, and no other encoding.
/// PowerShell's `>` writes UTF-16.
pub fn decode_unicode<'a>(path: &Path, bytes: &'a [u8]) -> Result<Cow<'a, str>> {
    let text = decode_text(path, bytes)?;
    let Some((line, byte)) = first_stray_byte(bytes) else { return Ok(text) };
    let error = Error::at(path, line, format!("the byte {byte:#04x} is not UTF-8"));
    Err(error.help("the file is damaged, or was saved in another encoding; write it again"))
}

/// The line and the value of the first byte that is not UTF-8, unless the text is marked as UTF-16.
pub fn first_stray_byte(bytes: &[u8]) -> Option<(usize, u8)> {
    let is_utf16 = matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
    let at = str::from_utf8(bytes).err().filter(|_| !is_utf16)?.valid_up_to();
    Some((1 + count_lines(&bytes[..at]), bytes[at]))
}

pub fn count_lines(bytes: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', bytes).count()
}

/// Reads all of `input`, or gives `None` if it holds more than `limit` bytes.
pub fn read_at_most(input: impl Read, expected: u64, limit: usize) -> io::Result<Option<Vec<u8>>> {
    if expected > limit as u64 {
        return Ok(None);
    }
    let mut bytes = Vec::with_capacity(expected as usize + 1);
    input.take((limit as u64).saturating_add(1)).read_to_end(&mut bytes)?;
    Ok((bytes.len() <= limit).then_some(bytes))
}

/// The text of the file `path`, unless it is plainly not text. A stray NUL is left for a parser to point at.
pub fn decode_text<'a>(path: &Path, bytes: &'a [u8]) -> Result<Cow<'a, str>> {
    let text = facit_language::decode(bytes);
    let nuls = memchr::memchr_iter(0, text.as_bytes()).count();
    if nuls > 1 && (nuls * 10 > text.len() || std::str::from_utf8(bytes).is_err()) {
        let help = "if it is meant to be text, save it as UTF-8";
        return Err(Error::new(format!("{} is a binary file, not text", path.display())).help(help));
    }
    Ok(text)
}

/// `text` with every line ending in LF alone.
pub fn with_lf(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text }
}

fn try_replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    if is_stream(path) {
        return write_buffered(&File::options().write(true).open(path)?, write);
    }
    let target = followed(path);
    let draft = draft_for(&target)?;
    write_buffered(draft.as_file(), write)?;
    draft.as_file().sync_all()?;
    draft.persist(target)?;
    Ok(())
}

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
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn draft_for(target: &Path) -> io::Result<NamedTempFile> {
    if target.is_dir() {
        return Err(io::Error::other("it is a folder"));
    }
    let folder = folder_of(target);
    fs::create_dir_all(folder)?;
    // Opened by hand, since `tempfile` would make it private to its owner.
    let draft = tempfile::Builder::new().prefix(".facit-").make_in(folder, |path| File::create_new(path))?;
    if let Ok(old) = fs::metadata(target) {
        draft.as_file().set_permissions(old.permissions())?;
    }
    Ok(draft)
}

fn cannot_write(path: &Path, cause: &io::Error) -> Error {
    let help = match cause.kind() {
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded | io::ErrorKind::FileTooLarge => {
            "make room and try again; what the file held before is untouched"
        }
        _ => "name a file in a folder that you may write to",
    };
    Error::io("write", path, cause).help(help)
}
