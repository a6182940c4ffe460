//! Marked submissions, kept on disk until all are there, so that memory does not grow with the class.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use facit_reports::Run;
use facit_reports::class::{Assignment, Marked, Saved};

use super::publish::RESULTS;
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::files;
use crate::process::Scratch;

pub(crate) struct Spool {
    scratch: Scratch,
    /// By the submission's name.
    files: Mutex<BTreeMap<String, PathBuf>>,
}

impl Spool {
    pub(crate) fn new() -> Result<Self> {
        Ok(Self { scratch: Scratch::new()?, files: Mutex::default() })
    }

    /// Reads what every shard of one run wrote. Each is named by its folder or its `results.json`.
    pub(crate) fn of_shards(shards: &[PathBuf]) -> Result<(Assignment, Self)> {
        let (spool, mut runs, mut error_only_points) = (Self::new()?, Vec::new(), 0.0);
        for path in shards {
            let Saved { assignment, class } = read(path)?;
            if assignment.run.shard.is_none() && shards.len() > 1 {
                return Err(Error::new("is a whole run, not a shard")
                    .about(path)
                    .help("give the folders that --shard wrote"));
            }
            class.iter().try_for_each(|marked| spool.put(marked))?;
            error_only_points = assignment.error_only_points;
            runs.push((path.display().to_string(), assignment.run));
        }
        let run = Run::merge(runs).map_err(|cause| Error::new(cause.to_string()))?;
        Ok((Assignment { run, error_only_points }, spool))
    }

    pub(crate) fn put(&self, marked: &Marked) -> Result<()> {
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

fn read(shard: &Path) -> Result<Saved> {
    let path = if shard.is_dir() { shard.join(RESULTS) } else { shard.to_owned() };
    let help = "a shard that has not finished has no results; run it again, and it goes on where it stopped";
    let json = files::read(&path).map_err(|error| error.help(help))?;
    Saved::from_json(files::decode_unicode(&path, &json)?.as_bytes()).map_err(|cause| Error::in_file(&path, cause))
}
