//! `grades.csv`.

use std::io::{self, Write};

use super::Grade;
use crate::formats::csv::{for_excel, text_cell};

/// Scripts read these by their places, so a new one goes last.
const COLUMNS: [&str; 12] = [
    "submission",
    "points",
    "max_points",
    "percent",
    "passed",
    "total",
    "note",
    "status",
    "case_points",
    "days_late",
    "penalty",
    "adjustment",
];
const COLUMNS_OF_VERSION_1: usize = 7;

pub fn write_csv(grades: &[Grade], out: &mut dyn Write) -> io::Result<()> {
    let mut table = for_excel(out)?;
    table.write_record(COLUMNS)?;
    for grade in grades {
        table.write_record(row(grade, &grade.summary()))?;
    }
    table.flush()
}

/// Writes it as format version 1 did, by which one can tell whether such a file has been edited.
pub fn write_csv_of_version_1(grades: &[Grade], out: &mut dyn Write) -> io::Result<()> {
    let mut table = for_excel(out)?;
    table.write_record(&COLUMNS[..COLUMNS_OF_VERSION_1])?;
    for grade in grades {
        table.write_record(&row(grade, &grade.note)[..COLUMNS_OF_VERSION_1])?;
    }
    table.flush()
}

fn row(grade: &Grade, note: &str) -> [String; COLUMNS.len()] {
    let if_graded = |number: f64| if grade.is_graded() { number.to_string() } else { String::new() };
    let days_late = match grade.terms.days_late {
        None if grade.terms.lacks_time() || grade.student.late => String::new(),
        days => days.unwrap_or(0).to_string(),
    };
    [
        text_cell(&grade.student.name),
        if_graded(grade.points),
        grade.max_points.to_string(),
        if_graded(grade.percent()),
        grade.passed.to_string(),
        grade.total.to_string(),
        text_cell(note),
        if grade.is_graded() { "graded" } else { "not graded" }.to_owned(),
        grade.case_points().to_string(),
        days_late,
        grade.terms.penalty.to_string(),
        grade.terms.adjustment.to_string(),
    ]
}
