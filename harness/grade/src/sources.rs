//! The folder `sources` in `--out`: each submission as its author wrote it, for people and for tools that compare code.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use facit_reports::class::{Grade, Student};
use facit_suite::digest::Digest;
use facit_suite::error::{Error, Result};
use facit_suite::files;

use crate::intake::{self, Submission};
use crate::plan::GradingPlan;
use crate::stop::Stop;

pub(crate) struct Sources {
    folder: PathBuf,
    /// Where each waits until the whole class has been graded.
    waiting: PathBuf,
    /// Lists the folders that have been written, each with the digest of its code.
    list: PathBuf,
}

impl Sources {
    pub(crate) fn new(out: &Path, state: &Path) -> Self {
        Self { folder: out.join("sources"), waiting: state.join("unpacked"), list: state.join("sources") }
    }

    /// Removes what a run that was stopped has left.
    pub(crate) fn tidy(&self) {
        let _ = fs::remove_dir_all(&self.waiting);
    }

    /// One that cannot be unpacked has none.
    pub(crate) fn unpack(&self, submission: &Submission, plan: &GradingPlan) -> Result<()> {
        let place = self.place_of(&submission.student);
        let parts = place.with_extension("parts");
        let failed = |cause| Error::io("write", &place, &cause);
        fs::create_dir_all(&parts).map_err(failed)?;
        match intake::unpack_only(submission, &parts, plan.options.allowance, &plan.filter) {
            Ok(copy) => fs::rename(copy, &place).map_err(failed)?,
            Err(Stop::Submission(_)) => {}
            Err(Stop::Class(error)) => return Err(error),
        }
        fs::remove_dir_all(parts).map_err(failed)
    }

    /// Puts what has been unpacked in its place, and removes what an earlier run wrote of code that is no longer graded.
    /// Each grade comes with the name of its folder.
    pub(crate) fn publish<'a>(&self, class: impl Iterator<Item = (&'a str, &'a Grade)>) -> Result<()> {
        let json = fs::read(&self.list).unwrap_or_default();
        let mut earlier: BTreeMap<String, String> = serde_json::from_slice(&json).unwrap_or_default();
        let mut current = BTreeMap::new();
        for (name, grade) in class {
            let unpacked = self.place_of(&grade.student);
            if unpacked.exists() {
                let place = self.folder.join(name);
                self.remove(name)?;
                let moved = fs::create_dir_all(&self.folder).and_then(|()| fs::rename(unpacked, &place));
                moved.map_err(|cause| Error::io("write", &place, &cause))?;
            } else if earlier.get(name) != Some(&grade.digest) {
                continue;
            }
            earlier.remove(name);
            current.insert(name, &grade.digest);
        }
        earlier.keys().try_for_each(|name| self.remove(name))?;
        self.tidy();
        if json.is_empty() && current.is_empty() {
            return Ok(());
        }
        files::replace_with(&self.list, |out| Ok(serde_json::to_writer(out, &current)?))
    }

    fn remove(&self, name: &str) -> Result<()> {
        let Some(name) = Path::new(name).file_name() else { return Ok(()) };
        let path = self.folder.join(name);
        match fs::remove_dir_all(&path) {
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(Error::io("remove", &path, &cause)),
            _ => Ok(()),
        }
    }

    fn place_of(&self, student: &Student) -> PathBuf {
        self.waiting.join(Digest::of(&student.name))
    }
}
