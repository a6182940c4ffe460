//! Marked submissions, kept on disk until all are there, so that memory does not grow with the class.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use facit_process::Scratch;
use facit_reports::class::{Grade, Marked, Student};
use facit_reports::counted;
use facit_suite::digest::Digest;
use facit_suite::error::{Error, Result};

use crate::gradebook::Gradebook;
use crate::staff::{self, StaffWord};

pub struct MarkStore {
    scratch: Scratch,
    /// By the submission's name. They are small, and change after the results have been stored.
    grades: Mutex<BTreeMap<String, Grade>>,
}

impl MarkStore {
    pub fn new() -> Result<Self> {
        Ok(Self { scratch: Scratch::new()?, grades: Mutex::default() })
    }

    pub fn put(&self, marked: &Marked) -> Result<()> {
        let name = &marked.grade.student.name;
        let path = self.path_of(name);
        let written = File::create(&path).map(BufWriter::new).and_then(|mut file| {
            serde_json::to_writer(&mut file, &marked.run)?;
            file.flush()
        });
        written
            .map_err(|cause| Error::io("write", &path, &cause).help("make room, or set TMPDIR to another folder"))?;
        self.grades().insert(name.clone(), marked.grade.clone());
        Ok(())
    }

    pub fn students(&self) -> Vec<Student> {
        self.grades().values().map(|grade| grade.student.clone()).collect()
    }

    /// Works out the final marks: by what `staff` say, or else by the terms that each grade has.
    pub fn settle(&self, staff: Option<&StaffWord>, gradebook: Option<&Gradebook>) -> Result<()> {
        for grade in self.grades().values_mut() {
            if let Some(staff) = staff {
                staff.set_terms(grade);
            }
            if let Some(gradebook) = gradebook {
                gradebook.check_worth(grade.max_points)?;
            }
            staff::reckon(grade, gradebook)?;
        }
        Ok(())
    }

    /// Gives a note to each submission whose code is also another's.
    pub fn note_same_code(&self) {
        let mut grades = self.grades();
        let mut groups = BTreeMap::<String, Vec<String>>::new();
        for grade in grades.values().filter(|grade| !grade.digest.is_empty()) {
            groups.entry(grade.digest.clone()).or_default().push(grade.student.name.clone());
        }
        for grade in grades.values_mut() {
            let group = groups.get(&grade.digest).map_or(&[][..], Vec::as_slice);
            let Some(other) = group.iter().find(|name| **name != grade.student.name) else { continue };
            grade.same_as = match group.len() - 2 {
                0 => format!("the same code as {other}"),
                more => format!("the same code as {other} and {}", counted(more, "other")),
            };
        }
    }

    /// In the order of their names.
    pub(super) fn read(&self) -> impl Iterator<Item = io::Result<Marked>> {
        let grades = self.grades().clone();
        grades
            .into_iter()
            .map(|(name, grade)| Ok(Marked { grade, run: serde_json::from_slice(&fs::read(self.path_of(&name))?)? }))
    }

    fn path_of(&self, name: &str) -> PathBuf {
        self.scratch.path().join(Digest::of(&name))
    }

    fn grades(&self) -> MutexGuard<'_, BTreeMap<String, Grade>> {
        self.grades.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
