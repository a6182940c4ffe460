//! What one submission is worth.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use super::Terms;
use crate::text::{one_line, shorten};
use crate::{Outcome, Page, Run, Status};

const NOT_GRADED: &str = "This is not a mark. The submission could not be built or started here, for a cause outside \
    its own code, so you are not at fault. Staff are shown the cause, and will grade it again or by other means.";
const LONGEST_ERROR: usize = 200;

/// What all submissions were graded on.
#[derive(Clone, Debug)]
pub struct Assignment {
    /// The suite, the shard and the rules, without results.
    pub run: Run,
    /// The points that a program would get if all it did was to exit with an error.
    pub error_only_points: f64,
}

/// Whose a submission is.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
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
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Grade {
    #[serde(flatten)]
    pub student: Student,
    #[serde(default, skip_serializing_if = "is_default")]
    pub status: Standing,
    /// The final mark, which means nothing unless it is graded.
    pub points: f64,
    pub max_points: f64,
    pub passed: usize,
    pub total: usize,
    /// What went wrong beyond failed cases, on one line. Students see it, so it tells nothing of a hidden case.
    pub note: String,
    /// What a failed build printed.
    #[serde(default, skip_serializing_if = "is_default")]
    pub log: String,
    /// For staff to paste into their configuration: how it was run, or what would let it run.
    #[serde(default, skip_serializing_if = "is_default")]
    pub lines: String,
    /// Equal for submissions with the same code.
    #[serde(default, skip_serializing_if = "is_default")]
    pub digest: String,
    /// Names others with the same code, and so is for staff alone.
    #[serde(default, skip_serializing_if = "is_default")]
    pub same_as: String,
    #[serde(flatten)]
    pub terms: Terms,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Standing {
    #[default]
    #[serde(rename = "graded")]
    Graded,
    /// It could not be built or started, for a cause outside its own code.
    #[serde(rename = "not graded")]
    NotGraded,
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
        let mut grade = Self { student, ..Self::default() };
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

    pub fn is_graded(&self) -> bool {
        self.status == Standing::Graded
    }

    /// What its cases earned.
    pub fn case_points(&self) -> f64 {
        self.terms.case_points.unwrap_or(self.points)
    }

    /// Works out the final mark from the points of its cases and from its terms.
    pub fn reckon(&mut self) {
        let earned = self.case_points();
        let days = f64::from(self.terms.days_late.unwrap_or(0));
        self.terms.penalty = without_noise(earned * (days * self.terms.late_penalty / 100.0).min(1.0));
        let mark = without_noise(earned - self.terms.penalty + self.terms.adjustment);
        self.points = if self.is_graded() && mark > 0.0 { mark } else { 0.0 };
        self.terms.case_points = (self.points != earned).then_some(earned);
    }

    /// From 0 to 1, unless staff have added points.
    pub fn share(&self) -> f64 {
        if self.max_points > 0.0 { self.points / self.max_points } else { 0.0 }
    }

    /// The mark where `maximum` is full marks, which rounding never reaches.
    pub fn out_of(&self, maximum: f64, decimals: i32) -> f64 {
        let steps = 10_f64.powi(decimals);
        let nearest = (self.share() * maximum * steps).round();
        let below_full = (without_noise(maximum * steps).ceil() - 1.0).max(0.0);
        if self.points < self.max_points { nearest.min(below_full) / steps } else { nearest / steps }
    }

    pub fn percent(&self) -> f64 {
        self.out_of(100.0, 2)
    }

    /// `82.0%`.
    pub fn short_percent(&self) -> String {
        format!("{:.1}%", self.out_of(100.0, 1))
    }

    /// `41 of 50 points (82%)`.
    pub fn verdict(&self) -> String {
        if !self.is_graded() {
            return "Not graded".to_owned();
        }
        format!("{} of {} points ({}%)", self.points, self.max_points, self.percent())
    }

    /// The line of its log that first tells of an error.
    pub fn first_error(&self) -> Option<String> {
        let lines: Vec<_> = self.log.lines().map(|line| line.trim_start_matches([' ', '|']).trim_end()).collect();
        let line = lines.get(first_error_among(&lines).unwrap_or(0))?;
        Some(shorten(&one_line(line), LONGEST_ERROR).to_string())
    }

    /// All that staff should know of it, on one line.
    pub fn summary(&self) -> String {
        let parts = [
            self.note.clone(),
            self.first_error().filter(|error| !self.note.contains(error)).unwrap_or_default(),
            if self.student.late { "LATE in Canvas".to_owned() } else { String::new() },
            self.terms.lateness().unwrap_or_default(),
            self.terms.comment.replace('\n', " "),
            self.same_as.clone(),
        ];
        Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join("; ")
    }

    /// What a student reads under the mark, a paragraph at a time.
    pub(super) fn remarks(&self) -> Vec<String> {
        let mut remarks = Vec::new();
        if self.is_graded() {
            remarks.extend(self.terms.account(self.case_points()));
        } else {
            remarks.push(NOT_GRADED.to_owned());
        }
        if !self.terms.comment.is_empty() {
            remarks.push(format!("From staff: {}", self.terms.comment));
        }
        if !self.note.is_empty() {
            remarks.push(format!("{}\n\n{}", self.note, self.log).trim_end().to_owned());
        }
        remarks
    }
}

impl Marked {
    pub fn new(student: Student, results: Vec<Outcome>) -> Self {
        Self { grade: Grade::new(student, &results), run: Run { results, ..Run::default() } }
    }

    /// Writes the page to hand out.
    pub fn write_page(&self, out: &mut dyn Write) -> io::Result<()> {
        // Its cases were not run, and must not look as if they had failed.
        let nothing = Run::default();
        let run = if self.grade.is_graded() { &self.run } else { &nothing };
        let page = Page::new(run).title(&self.grade.student.name).headline(self.grade.verdict());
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

/// Which of the `lines` that a tool printed first tells of an error.
pub fn first_error_among(lines: &[&str]) -> Option<usize> {
    const SIGNS: [&str; 10] = [
        "error:",
        "error[",
        "error ",
        "error]",
        "undefined",
        "not found",
        "no such",
        "cannot ",
        "denied",
        "could not ",
    ];
    let is_error = |line: &&str| {
        let line = line.to_lowercase();
        // A line of make's with stars only says that something before it has failed.
        !line.contains("warning") && !line.contains(": *** [") && SIGNS.iter().any(|sign| line.contains(sign))
    };
    // Go, for one, gives a place and no such word.
    let has_place = |line: &&str| line.split(':').nth(1).is_some_and(|number| number.parse::<u32>().is_ok());
    lines.iter().position(is_error).or_else(|| lines.iter().position(has_place))
}

pub(super) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
