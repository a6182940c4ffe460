//! What one submission is worth.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use crate::formats::csv::text_cell;
use crate::{Outcome, Page, Run, Status};

/// What all submissions were graded on.
#[derive(Clone, Debug)]
pub struct Assignment {
    /// The suite, the shard and the rules, without results.
    pub run: Run,
    /// The points that a program would get if all it did was to exit with an error.
    pub error_only_points: f64,
}

/// Whose a submission is.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Student {
    #[serde(rename = "submission")]
    pub name: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub account: Option<Account>,
    /// Whether the course site marked it as late, which costs no points here.
    #[serde(default)]
    pub late: bool,
}

/// The id that a course site's bulk download gives a student.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Account {
    Canvas(String),
    Moodle(String),
}

/// One row of `grades.csv`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Grade {
    #[serde(flatten)]
    pub student: Student,
    pub points: f64,
    pub max_points: f64,
    pub passed: usize,
    pub total: usize,
    /// What went wrong beyond failed cases, on one line. Students see it, so it tells nothing of a hidden case.
    pub note: String,
    /// What a failed build printed.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub log: String,
}

/// A grade, and the results that it comes from.
#[derive(Debug, Serialize, Deserialize)]
pub struct Marked {
    pub grade: Grade,
    pub run: Run,
}

impl Student {
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), account: None, late: false }
    }
}

impl Account {
    pub fn id(&self) -> &str {
        let (Self::Canvas(id) | Self::Moodle(id)) = self;
        id
    }
}

impl Grade {
    /// Adds up `results`, of which the skipped ones count for nothing.
    pub fn new<'a>(student: Student, results: impl IntoIterator<Item = &'a Outcome>) -> Self {
        let (note, log) = Default::default();
        let mut grade = Self { student, points: 0.0, max_points: 0.0, passed: 0, total: 0, note, log };
        for outcome in results.into_iter().filter(|outcome| outcome.status != Status::Skip) {
            grade.max_points += outcome.case.points;
            grade.total += 1;
            if outcome.status.conforms() {
                grade.points += outcome.case.points;
                grade.passed += 1;
            }
        }
        Self { points: without_noise(grade.points), max_points: without_noise(grade.max_points), ..grade }
    }

    /// From 0 to 1.
    pub fn share(&self) -> f64 {
        if self.max_points > 0.0 { self.points / self.max_points } else { 0.0 }
    }

    pub fn percent(&self) -> f64 {
        rounded(100.0 * self.share())
    }

    /// `41 of 50 points (82%)`.
    pub fn verdict(&self) -> String {
        format!("{} of {} points ({}%)", self.points, self.max_points, self.percent())
    }

    /// The note and the log, as a student reads them.
    pub(super) fn remarks(&self) -> Option<String> {
        (!self.note.is_empty()).then(|| format!("{}\n\n{}", self.note, self.log).trim_end().to_owned())
    }
}

impl Marked {
    pub fn new(student: Student, results: Vec<Outcome>) -> Self {
        Self { grade: Grade::new(student, &results), run: Run { results, ..Run::default() } }
    }

    /// Writes the page to hand out.
    pub fn write_page(&self, out: &mut dyn Write) -> io::Result<()> {
        let page = Page::new(&self.run).title(&self.grade.student.name).headline(self.grade.verdict());
        self.grade.remarks().into_iter().fold(page, Page::note).withhold_hidden().write(out)
    }
}

/// To two decimals.
pub fn rounded(number: f64) -> f64 {
    (number * 100.0).round() / 100.0
}

/// Makes 0.1 + 0.2 come to 0.3.
pub(super) fn without_noise(points: f64) -> f64 {
    (points * 1e6).round() / 1e6
}

/// Writes `grades.csv`.
pub fn write_csv(grades: &[Grade], out: &mut dyn Write) -> io::Result<()> {
    let mut table = crate::formats::csv::for_excel(out)?;
    table.write_record(["submission", "points", "max_points", "percent", "passed", "total", "note"])?;
    for grade in grades {
        let numbers = [grade.points, grade.max_points, grade.percent(), grade.passed as f64, grade.total as f64];
        let cells = [text_cell(&grade.student.name)].into_iter().chain(numbers.iter().map(f64::to_string));
        table.write_record(cells.chain([text_cell(&grade.note)]))?;
    }
    table.flush()
}
