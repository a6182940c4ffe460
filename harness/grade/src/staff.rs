//! What staff say of deadlines and of single students, and what that does to the marks. None of it runs anything.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use facit_reports::class::{Grade, Student, TimeSource};
use facit_reports::composed;
use facit_suite::config::{Config, GradeConfig, StudentConfig};
use facit_suite::document::Document;
use facit_suite::error::{Error, Result, did_you_mean};
use facit_suite::files;
use jiff::Timestamp;
use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;

use crate::gradebook::Gradebook;
use crate::times::Metadata;

const SECONDS_IN_A_DAY: f64 = 86_400.0;

pub struct StaffWord {
    config: GradeConfig,
    path: PathBuf,
    /// The keys of the students' tables, by their composed form.
    names: BTreeMap<String, String>,
    /// Of a single submission, whose folder's name says nothing.
    metadata: Metadata,
}

impl StaffWord {
    pub fn new(config: &Config) -> Result<Self> {
        let path = config.path.clone().unwrap_or_default();
        let mut staff =
            Self { config: config.grade.clone(), path, names: BTreeMap::new(), metadata: Metadata::default() };
        for name in config.grade.student.keys() {
            if staff.names.insert(composed(name).into_owned(), name.clone()).is_some() {
                return Err(
                    staff.blame(name, Error::new(format!("there are two tables for `{name}`")).help("join them"))
                );
            }
        }
        Ok(staff)
    }

    /// Makes it hold for the one submission that Gradescope tells of.
    pub fn set_metadata(&mut self, metadata: Metadata) {
        self.metadata = metadata;
    }

    /// Whether it says anything that bears on marks which have been worked out already.
    pub fn has_terms(&self) -> bool {
        self.config.deadline.is_some() || !self.config.student.is_empty()
    }

    /// Fails if a table is for nobody in `class`, since a slip in a name would cost an extension without a word.
    pub fn check_names<'a>(&self, class: impl IntoIterator<Item = &'a Student>) -> Result<()> {
        let class: BTreeSet<_> = class.into_iter().map(|student| student.name.as_str()).collect();
        let Some((composed, name)) = self.names.iter().find(|(name, _)| !class.contains(name.as_str())) else {
            return Ok(());
        };
        let help = did_you_mean(composed, class.iter().copied());
        let help = help.unwrap_or_else(|| "`harness grade SUBMISSIONS --list` prints the names".to_owned());
        Err(self.blame(name, Error::new(format!("no submission is named `{name}`")).help(help)))
    }

    pub(crate) fn table_of(&self, student: &Student) -> Option<&StudentConfig> {
        let names = self.metadata.names().into_iter().chain([student.name.clone()]);
        names.filter_map(|name| self.names.get(&*composed(&name))).find_map(|key| self.config.student.get(key))
    }

    /// Puts its terms in the place of those that `grade` has.
    pub(crate) fn set_terms(&self, grade: &mut Grade) {
        let own = self.table_of(&grade.student).cloned().unwrap_or_default();
        let terms = &mut grade.terms;
        terms.deadline = own.deadline.or(self.config.deadline).map(|time| time.to_string());
        terms.late_penalty = self.config.late_penalty;
        terms.set_time(TimeSource::Staff, own.handed_in.map(|time| time.to_string()));
        if let Some(time) = self.metadata.created_at.as_ref().filter(|_| terms.deadline.is_some()) {
            terms.set_time(TimeSource::Gradescope, Some(time.clone()));
        }
        terms.adjustment = own.adjust;
        terms.comment = own.comment.trim().to_owned();
        terms.members = own.members;
    }

    /// Fails now for a time in the `gradebook` that would not be understood later.
    pub fn check_times<'a>(&self, class: impl IntoIterator<Item = &'a Student>, gradebook: &Gradebook) -> Result<()> {
        class.into_iter().try_for_each(|student| {
            let mut grade = Grade::new(student.clone(), []);
            self.set_terms(&mut grade);
            reckon(&mut grade, Some(gradebook))
        })
    }

    fn blame(&self, name: &str, error: Error) -> Error {
        let text = files::read_with_lf(&self.path).unwrap_or_default();
        Document { path: &self.path, text: &text }.blame(&["grade", "student", name], error)
    }
}

/// Works out how late `grade` is, and then its final mark.
pub(crate) fn reckon(grade: &mut Grade, gradebook: Option<&Gradebook>) -> Result<()> {
    let terms = &mut grade.terms;
    terms.days_late = None;
    if let Some((deadline, offset)) = terms.deadline.as_deref().and_then(with_offset) {
        let is_settled = terms.handed_in.first().is_some_and(|time| time.by == TimeSource::Staff);
        if let Some(gradebook) = gradebook.filter(|_| !is_settled)
            && let Some(local) = gradebook.handed_in(&grade.student, &terms.members)?
        {
            // A worksheet names no zone, and the course's own is the likeliest.
            terms.set_time(TimeSource::Moodle, offset.to_timestamp(local).ok().map(|time| time.to_string()));
        }
        if let Some(first) = terms.handed_in.first_mut()
            && let Ok(time) = first.at.parse::<Timestamp>()
        {
            first.at = format!("{:.0}", time.display_with_offset(offset));
            let seconds = time.as_second() - deadline.as_second();
            terms.days_late = Some((seconds as f64 / SECONDS_IN_A_DAY).ceil() as u32);
        }
    }
    grade.reckon();
    Ok(())
}

fn with_offset(time: &str) -> Option<(Timestamp, Offset)> {
    Some((time.parse().ok()?, Pieces::parse(time).ok()?.to_numeric_offset()?))
}
