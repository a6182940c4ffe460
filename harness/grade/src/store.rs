//! Marked submissions, kept on disk until all are there, so that memory does not grow with the class.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use facit_process::Scratch;
use facit_reports::class::Marked;
use facit_suite::digest::Digest;
use facit_suite::error::{Error, Result};

pub struct MarkStore {
    scratch: Scratch,
    /// By the submission's name.
    files: Mutex<BTreeMap<String, PathBuf>>,
}

impl MarkStore {
    pub fn new() -> Result<Self> {
        Ok(Self { scratch: Scratch::new()?, files: Mutex::default() })
    }

    pub fn put(&self, marked: &Marked) -> Result<()> {
        let name = &marked.grade.student.name;
        let path = self.scratch.path().join(Digest::of(name));
        let written = File::create(&path).map(BufWriter::new).and_then(|mut file| {
            serde_json::to_writer(&mut file, marked)?;
            file.flush()
        });
        written
            .map_err(|cause| Error::io("write", &path, &cause).help("make room, or set TMPDIR to another folder"))?;
        self.files.lock().unwrap_or_else(PoisonError::into_inner).insert(name.clone(), path);
        Ok(())
    }

    /// In the order of their names.
    pub(super) fn read(&self) -> impl Iterator<Item = io::Result<Marked>> {
        let files = self.files.lock().unwrap_or_else(PoisonError::into_inner).clone();
        files.into_values().map(|path| Ok(serde_json::from_slice(&fs::read(path)?)?))
    }
}
