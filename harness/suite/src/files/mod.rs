//! Reading users' files, and replacing files without ever leaving half of one.

mod replace;

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

pub use facit_process::resolve;

pub use self::replace::{Vacancy, check_writable, create_all, is_in_the_way, lock, replace, replace_with};
use crate::error::{Error, Result};
use crate::units;
use facit_process::Canonical;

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

/// Reads a case file, or a file that a case names.
pub fn read_within(path: &Path, max_file: usize) -> Result<Vec<u8>> {
    read_file_at_most(path, max_file).map_err(|cause| Error::io("read", path, &cause))?.ok_or_else(|| {
        let limit = units::as_mebibytes(max_file);
        Error::new(format!("is larger than {limit} MiB; --max-case-file raises the limit")).about(path)
    })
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

/// `path` as every system reads it, and as reports hold it.
pub fn with_slashes(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// `.` for a file in the current folder.
pub fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// `path` as seen from `folder`, without needless `.` parts.
pub fn joined(folder: &Path, path: &Path) -> PathBuf {
    let joined: PathBuf = folder.join(path).components().filter(|part| *part != Component::CurDir).collect();
    if joined.as_os_str().is_empty() { ".".into() } else { joined }
}

/// The file `name` in `folder` or the nearest one above it, as a path that starts like `folder`.
pub fn nearest(folder: &Path, name: &str) -> Option<PathBuf> {
    let found = folder.canonical().ok()?.ancestors().map(|above| above.join(name)).find(|path| path.is_file())?;
    Some(if folder.is_absolute() { found } else { way_between(Path::new("."), &found) })
}

/// A relative path from the folder `from` to `to`, so that it holds in another checkout. A link at `to` keeps its name.
pub fn way_between(from: &Path, to: &Path) -> PathBuf {
    let from = resolve(from);
    let to = to.file_name().map_or_else(|| resolve(to), |name| resolve(folder_of(to)).join(name));
    let shared = from.ancestors().enumerate().find_map(|(ups, above)| Some((ups, to.strip_prefix(above).ok()?)));
    shared.map_or_else(|| to.clone(), |(ups, down)| joined(&PathBuf::from_iter(vec![".."; ups]), down))
}

/// Whether it starts with a byte-order mark.
pub fn is_marked(bytes: &[u8]) -> bool {
    matches!(bytes, [0xef, 0xbb, 0xbf, ..] | [0xff, 0xfe, ..] | [0xfe, 0xff, ..])
}

/// Whether it has line ends, and all are CRLF.
pub fn has_only_crlf(text: &str) -> bool {
    text.contains('\n') && text.matches("\r\n").count() == count_lines(text.as_bytes())
}
