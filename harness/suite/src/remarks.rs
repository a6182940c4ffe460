//! What a reader could not make use of, so that nothing is misread in silence.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::sync::{Mutex, MutexGuard, PoisonError};

use facit_reports::listed;

/// Each remark once, with the places that it is true of.
#[derive(Debug, Default)]
pub struct Remarks(Mutex<BTreeMap<String, BTreeSet<String>>>);

impl Remarks {
    pub fn add(&self, remark: impl Into<String>, place: impl Display) {
        let place = crate::files::with_slashes(place.to_string().as_ref());
        self.all().entry(remark.into()).or_default().insert(place);
    }

    /// A line for each, with its first few places.
    pub fn notes(&self) -> Vec<String> {
        self.all().iter().map(|(remark, places)| format!("{remark}: {}", listed(&Vec::from_iter(places)))).collect()
    }

    /// Each with at most `limit` places, one to a line.
    pub fn in_full(&self, limit: usize) -> String {
        let mut text = String::new();
        for (remark, places) in self.all().iter() {
            text += &format!("  {remark}\n");
            text.extend(places.iter().take(limit).map(|place| format!("    {place}\n")));
            if places.len() > limit {
                text += &format!("    and {} more\n", places.len() - limit);
            }
        }
        text
    }

    /// Those on the file `name`, or on a line of it.
    pub fn on(&self, name: &str) -> Vec<String> {
        let line = format!("{name}:");
        let is_on_it = |places: &BTreeSet<String>| {
            places.contains(name) || places.range(line.clone()..).next().is_some_and(|it| it.starts_with(&line))
        };
        self.all().iter().filter(|(_, places)| is_on_it(places)).map(|(remark, _)| remark.clone()).collect()
    }

    fn all(&self) -> MutexGuard<'_, BTreeMap<String, BTreeSet<String>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
