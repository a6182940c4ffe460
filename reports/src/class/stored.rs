//! A class's `results.json`: the results of a run whose implementations are the submissions, and their grades.
//!
//! Every later release must open it: add optional fields, and never rename or remove one.

use std::cell::RefCell;
use std::collections::HashMap;
use std::io::{self, Write};

use serde::ser::{Error as _, SerializeMap, SerializeSeq};
use serde::{Deserialize, Serialize, Serializer};

use super::{Assignment, Grade, Marked};
use crate::formats::json::{Layout, StoredCause, VERSION, store, without_bom};
use crate::{Outcome, Run, causes};

/// Writes `results.json` from one submission at a time, so that a large class is never in memory whole.
pub fn write_results(
    assignment: &Assignment,
    class: impl Iterator<Item = io::Result<Marked>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let Assignment { run, error_only_points } = assignment;
    let results =
        Results { class: RefCell::new(class), whole: run, grades: RefCell::default(), causes: RefCell::default() };
    let mut serializer = serde_json::Serializer::with_formatter(&mut *out, Layout::default());
    let mut map = serializer.serialize_map(None)?;
    map.serialize_entry("version", &VERSION)?;
    map.serialize_entry("suite", &run.suite)?;
    if let Some(shard) = &run.shard {
        map.serialize_entry("shard", shard)?;
    }
    if !run.notes.is_empty() {
        map.serialize_entry("notes", &run.notes)?;
    }
    map.serialize_entry("rules", &run.rules)?;
    map.serialize_entry("results", &results)?;
    map.serialize_entry("causes", &results.causes)?;
    map.serialize_entry("grades", &results.grades)?;
    map.serialize_entry("error_only_points", error_only_points)?;
    SerializeMap::end(map)?;
    writeln!(out)
}

struct Results<'a, Class> {
    class: RefCell<Class>,
    whole: &'a Run,
    /// Of the submissions written so far.
    grades: RefCell<Vec<Grade>>,
    causes: RefCell<Vec<StoredCause>>,
}

impl<Class: Iterator<Item = io::Result<Marked>>> Serialize for Results<'_, Class> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(None)?;
        for marked in &mut *self.class.borrow_mut() {
            let Marked { grade, run } = marked.map_err(S::Error::custom)?;
            for outcome in &run.results {
                list.serialize_element(&store(outcome, self.whole.shard.is_some()))?;
            }
            let found = run.groups().into_iter().flat_map(|group| causes::find(&group.results, &self.whole.rules));
            self.causes.borrow_mut().extend(found.map(StoredCause::from));
            self.grades.borrow_mut().push(grade);
        }
        list.end()
    }
}

/// What [`write_results`] wrote.
#[derive(Debug)]
pub struct Saved {
    pub assignment: Assignment,
    pub class: Vec<Marked>,
}

impl Saved {
    /// The caller names the file in an error.
    pub fn from_json(json: &[u8]) -> Result<Self, String> {
        #[derive(Deserialize)]
        struct OfClass {
            grades: Vec<Grade>,
            error_only_points: f64,
        }
        let mut run = Run::from_json(json).map_err(|error| error.to_string())?;
        let OfClass { grades, error_only_points } = serde_json::from_slice(without_bom(json))
            .map_err(|error| format!("these are not the results of `harness grade`: {error}"))?;
        let mut results = HashMap::<_, Vec<Outcome>>::new();
        for outcome in std::mem::take(&mut run.results) {
            results.entry(outcome.implementation.clone()).or_default().push(outcome);
        }
        let marked = |grade: Grade| {
            let results = results.remove(grade.student.name.as_str()).unwrap_or_default();
            Marked { grade, run: Run { results, ..Run::default() } }
        };
        Ok(Self { class: grades.into_iter().map(marked).collect(), assignment: Assignment { run, error_only_points } })
    }
}
