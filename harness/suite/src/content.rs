//! A program, an input or an expected output, and where it is kept.

use std::fmt;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::files;

#[derive(Clone, PartialEq, Eq)]
pub enum Content {
    /// A string in the case.
    Text(String),
    /// Base 64 in the case.
    Bytes(Vec<u8>),
    File(Arc<NamedFile>),
}

/// A file that a case names, as it was when the suite was read.
#[derive(PartialEq, Eq)]
pub struct NamedFile {
    /// From the current folder.
    pub path: PathBuf,
    /// `None` for an expected output that is yet to be recorded.
    pub bytes: Option<Vec<u8>>,
}

impl Content {
    pub fn file(path: PathBuf, bytes: Option<Vec<u8>>) -> Self {
        Self::File(Arc::new(NamedFile { path, bytes }))
    }

    /// The file `path`, which need not exist.
    pub(crate) fn read(path: &Path, max_file: usize) -> Result<Self> {
        let bytes = match path.metadata() {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => None,
            Ok(metadata) if !metadata.is_file() => return Err(Error::new("is not an ordinary file").about(path)),
            _ => Some(files::read_within(path, max_file)?),
        };
        Ok(Self::file(path.to_owned(), bytes))
    }

    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Text(text) => text.as_bytes(),
            Self::Bytes(bytes) => bytes,
            Self::File(file) => file.bytes.as_deref().unwrap_or_default(),
        }
    }

    /// `None` if it is not UTF-8.
    pub fn text(&self) -> Option<&str> {
        str::from_utf8(self.bytes()).ok()
    }

    /// `None` if it stands in the case itself.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::File(file) => Some(&file.path),
            Self::Text(_) | Self::Bytes(_) => None,
        }
    }

    /// Whether it is a file that does not exist.
    pub fn is_missing(&self) -> bool {
        matches!(self, Self::File(file) if file.bytes.is_none())
    }

    /// `bytes`, kept where this is. `None` if that place can hold only text.
    pub fn replaced_by(&self, bytes: &[u8]) -> Option<Self> {
        match self {
            Self::Text(_) => Some(Self::Text(str::from_utf8(bytes).ok()?.to_owned())),
            Self::Bytes(_) => Some(Self::Bytes(bytes.to_vec())),
            Self::File(file) => Some(Self::file(file.path.clone(), Some(bytes.to_vec()))),
        }
    }
}

impl Default for Content {
    fn default() -> Self {
        Self::Text(String::new())
    }
}

impl From<Vec<u8>> for Content {
    fn from(bytes: Vec<u8>) -> Self {
        String::from_utf8(bytes).map_or_else(|error| Self::Bytes(error.into_bytes()), Self::Text)
    }
}

impl From<String> for Content {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

/// Journals store digests of this. So it shows no path, and text just as a `String` does.
impl fmt::Debug for Content {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Self::Text(text) = self {
            return text.fmt(f);
        }
        let mut digest = Digest::new();
        let _ = digest.write_all(self.bytes());
        f.write_str(&digest.finish())
    }
}
