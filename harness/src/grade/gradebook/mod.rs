//! Fills in a Canvas export or a Moodle grading worksheet.

mod layout;
mod matching;
mod sheet;

use std::collections::BTreeMap;
use std::path::Path;

use facit_reports::class::{Grade, rounded};
use layout::{Layout, Site};
use matching::Row;
use sheet::Sheet;

use crate::error::{Error, Result};
use crate::files;

/// A gradebook that has been understood, so that a mistake shows before the class is graded.
pub(crate) struct Gradebook {
    sheet: Sheet,
    layout: Layout,
    column: usize,
    column_is_new: bool,
    decimal_comma: bool,
}

/// What filling in did, and what is left for staff to do by hand.
#[derive(Debug, Default)]
pub(crate) struct Filled {
    pub(crate) column: String,
    pub(crate) column_is_new: bool,
    pub(crate) rows: usize,
    /// Submissions whose grade was not entered, and why.
    pub(crate) unmatched: Vec<(String, &'static str)>,
    /// Students in the gradebook to whom no submission belongs.
    pub(crate) absent: Vec<String>,
}

impl Gradebook {
    pub(crate) fn open(path: &Path, column: Option<&str>) -> Result<Self> {
        let understood = Sheet::readings(path)?.find_map(|sheet| Some((Layout::of(&sheet)?, sheet)));
        let (layout, mut sheet) = understood.ok_or_else(|| {
            Error::new(format!(
                "{} has neither Canvas's columns Student and ID, nor Moodle's Identifier",
                path.display()
            ))
            .help("use Grades > Export in Canvas, or the assignment's 'Download grading worksheet' in Moodle")
        })?;
        let found = layout.grade_column(&sheet, column).map_err(|error| error.about(path))?;
        let column = found.unwrap_or_else(|| add_column(&mut sheet, &layout, column.unwrap_or_default()));
        let mut gradebook = Self { sheet, layout, column, column_is_new: found.is_none(), decimal_comma: false };
        gradebook.decimal_comma = gradebook.writes_decimal_commas();
        gradebook.check_maxima().map_err(|error| error.about(path))?;
        Ok(gradebook)
    }

    /// Writes the gradebook, with `grades` in it, to `path`.
    pub(crate) fn fill(mut self, grades: &[Grade], path: &Path) -> Result<Filled> {
        let column = self.sheet.cell(self.layout.header, self.column).into();
        let mut filled = Filled { column, column_is_new: self.column_is_new, ..Filled::default() };
        let claims = self.claims(grades, &mut filled);
        self.state_maximum(grades);
        for row in self.layout.students.clone() {
            let mut refuse = |grade: &Grade, why| filled.unmatched.push((grade.student.name.clone(), why));
            match claims.get(&row).map_or(&[][..], Vec::as_slice) {
                [] => filled.absent.push(self.sheet.cell(row, self.layout.name).to_owned()),
                [grade] if self.sheet.cell(row, self.column).eq_ignore_ascii_case("EX") => refuse(grade, "is excused"),
                [grade] => {
                    let scaled = self.maximum(row).map_or(grade.points, |maximum| grade.share() * maximum);
                    self.sheet.set(row, self.column, self.number(scaled));
                    filled.rows += 1;
                }
                rivals => rivals.iter().for_each(|grade| refuse(grade, "another submission fits the same row")),
            }
        }
        files::replace_with(path, |out| self.sheet.write(out))?;
        Ok(filled)
    }

    fn claims<'a>(&self, grades: &'a [Grade], filled: &mut Filled) -> BTreeMap<usize, Vec<&'a Grade>> {
        let rows: Vec<_> = self.layout.students.iter().map(|&row| Row::read(&self.sheet, &self.layout, row)).collect();
        let mut claims = BTreeMap::<usize, Vec<&Grade>>::new();
        for grade in grades {
            match matching::rows_of(&grade.student, self.layout.site, &rows) {
                Ok(found) => found.into_iter().for_each(|row| claims.entry(row).or_default().push(grade)),
                Err(why) => filled.unmatched.push((grade.student.name.clone(), why)),
            }
        }
        claims
    }

    /// Tells Canvas what a new assignment is out of.
    fn state_maximum(&mut self, grades: &[Grade]) {
        if let (Some(row), Some(grade)) = (self.layout.maxima, grades.first())
            && self.sheet.cell(row, self.column).is_empty()
        {
            self.sheet.set(row, self.column, self.number(grade.max_points));
        }
    }

    fn maximum(&self, row: usize) -> Option<f64> {
        parse_number(self.layout.maximum(&self.sheet, row, self.column)).filter(|maximum| *maximum > 0.0)
    }

    /// Grades are scaled in every row or in none.
    fn check_maxima(&self) -> Result<()> {
        let maxima = || self.layout.students.iter().map(|&row| self.layout.maximum(&self.sheet, row, self.column));
        let scales = maxima().any(|cell| !cell.is_empty());
        let Some(cell) = maxima().find(|cell| scales && parse_number(cell).is_none()) else { return Ok(()) };
        let help = match self.layout.site {
            Site::Canvas => "write a plain number, such as 100, in the row Points Possible",
            Site::Moodle => "set the assignment's grade type to points, and download the worksheet again",
        };
        Err(Error::new(format!("gives '{cell}' as full marks, which is no plain number")).help(help))
    }

    /// Follows the maximum's own spelling, and failing that the separator's custom.
    fn writes_decimal_commas(&self) -> bool {
        let maximum =
            self.layout.students.first().map_or("", |&row| self.layout.maximum(&self.sheet, row, self.column));
        maximum.chars().rfind(|sign| ".,".contains(*sign)).map_or(self.sheet.separator == b';', |sign| sign == ',')
    }

    fn number(&self, value: f64) -> String {
        rounded(value).to_string().replace('.', if self.decimal_comma { "," } else { "." })
    }
}

fn add_column(sheet: &mut Sheet, layout: &Layout, title: &str) -> usize {
    let column = sheet.rows.iter().map(Vec::len).max().unwrap_or_default();
    (layout.header..sheet.rows.len()).for_each(|row| sheet.set(row, column, String::new()));
    sheet.set(layout.header, column, title.to_owned());
    column
}

/// Reads `1,000.50` and `1 000,5`. `1,000` could be either of two numbers, so it is none.
fn parse_number(cell: &str) -> Option<f64> {
    let cell = cell.replace(char::is_whitespace, "");
    let (whole, fraction) = cell.rsplit_once(['.', ',']).unwrap_or((&cell, ""));
    let is_ambiguous = fraction.len() == 3 && !whole.contains(['.', ',']);
    let number: f64 = format!("{}.{fraction}", whole.replace(['.', ','], "")).parse().ok()?;
    (!is_ambiguous && number.is_finite()).then_some(number)
}
