//! The files in `--out` that somebody may well edit, and that are therefore never lost.

use std::path::{Path, PathBuf};
use std::{fs, io};

use facit_suite::digest::Digest;
use facit_suite::error::{Error, Result};
use facit_suite::files;

pub(crate) struct Editable {
    path: PathBuf,
    /// Holds the digests of what was written last, and of what was about to be.
    record: PathBuf,
}

impl Editable {
    pub(crate) fn new(folder: &Path, state: &Path, name: &str) -> Self {
        Self { path: folder.join(name), record: state.join(name).with_added_extension("digest") }
    }

    /// Makes the file hold `contents`, or removes it for `None`. If it holds something that no run wrote, that is kept
    /// under another name, which is returned. `older` gives what a release that kept no record would have written.
    pub(crate) fn replace(
        &self,
        contents: Option<&[u8]>,
        older: impl FnOnce() -> Option<Vec<u8>>,
    ) -> Result<Option<PathBuf>> {
        let old = match fs::read(&self.path) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => None,
            read => Some(read.map_err(|cause| Error::io("read", &self.path, &cause))?),
        };
        let record = fs::read_to_string(&self.record).unwrap_or_default();
        let is_ours = |old: &[u8]| {
            contents == Some(old) || record.contains(&digest(old)) || older().is_some_and(|bytes| bytes == old)
        };
        let copy = old.as_deref().filter(|old| !is_ours(old)).map(|old| self.keep(old)).transpose()?;
        // Both count, in case the run is killed between the two writes.
        let both: Vec<_> = old.as_deref().into_iter().chain(contents).map(digest).collect();
        match contents {
            Some(contents) => {
                files::replace(&self.record, both.join("\n"))?;
                files::replace(&self.path, contents)?;
            }
            None if old.is_some() => {
                fs::remove_file(&self.path).map_err(|cause| Error::io("remove", &self.path, &cause))?
            }
            None => {}
        }
        Ok(copy)
    }

    fn keep(&self, contents: &[u8]) -> Result<PathBuf> {
        let mut names = (1..).map(|number| self.path.with_extension(format!("edited-{number}.csv")));
        let copy = names.find(|path| !files::is_in_the_way(path, contents)).unwrap_or_default();
        files::replace(&copy, contents)?;
        Ok(copy)
    }
}

fn digest(bytes: &[u8]) -> String {
    Digest::of(&bytes)
}
