//! Fills in a Canvas export or a Moodle grading worksheet.

mod layout;
mod matching;
mod sheet;

use std::collections::BTreeMap;
use std::path::Path;

use facit_reports::class::{Grade, rounded};
use facit_suite::error::{Error, Result};
use facit_suite::files;
use layout::{Layout, Site};
use matching::Row;
use sheet::Sheet;

/// A gradebook that has been understood, so that a mistake shows before the class is graded.
pub struct Gradebook {
    sheet: Sheet,
    layout: Layout,
    column: usize,
    column_is_new: bool,
    decimal_comma: bool,
}

/// What filling in did, and what is left for staff to do by hand.
#[derive(Debug, Default)]
pub struct Filled {
    pub column: String,
    pub column_is_new: bool,
    pub rows: usize,
    /// Submissions whose grade was not entered, and why.
    pub unmatched: Vec<(String, &'static str)>,
    /// Students in the gradebook to whom no submission belongs.
    pub absent: Vec<String>,
}

impl Filled {
    fn leave_out(&mut self, grade: &Grade, why: &'static str) {
        self.unmatched.push((grade.student.name.clone(), why));
    }
}

impl Gradebook {
    pub fn open(path: &Path, column: Option<&str>) -> Result<Self> {
        let (mut sheet, layout) = read(path)?;
        let found = layout.grade_column(&sheet, column).map_err(|error| error.about(path))?;
        let column = match found {
            Some(existing) => existing,
            None => add_column(&mut sheet, &layout, column.unwrap_or_default()),
        };
        let mut gradebook = Self { sheet, layout, column, column_is_new: found.is_none(), decimal_comma: false };
        gradebook.decimal_comma = gradebook.writes_decimal_commas();
        gradebook.check_maxima().map_err(|error| error.about(path))?;
        Ok(gradebook)
    }

    /// Writes the gradebook, with `grades` in it, to `path`.
    pub fn fill(mut self, grades: &[Grade], path: &Path) -> Result<Filled> {
        let column = self.sheet.cell(self.layout.header, self.column).into();
        let mut filled = Filled { column, column_is_new: self.column_is_new, ..Filled::default() };
        let by_row = self.grades_by_row(grades, &mut filled);
        self.state_maximum(grades);
        for row in self.layout.students.clone() {
            let is_excused = self.sheet.cell(row, self.column).eq_ignore_ascii_case("EX");
            match by_row.get(&row).map_or(&[][..], Vec::as_slice) {
                [] => filled.absent.push(self.sheet.cell(row, self.layout.name).to_owned()),
                [grade] if is_excused => filled.leave_out(grade, "is excused"),
                [grade] => {
                    let scaled = match self.maximum(row) {
                        Some(maximum) => grade.share() * maximum,
                        None => grade.points,
                    };
                    self.sheet.set(row, self.column, self.number(scaled));
                    filled.rows += 1;
                }
                rivals => {
                    for grade in rivals {
                        filled.leave_out(grade, "another submission fits the same row");
                    }
                }
            }
        }
        files::replace_with(path, |out| self.sheet.write(out))?;
        Ok(filled)
    }

    /// The grades that fit each row. Those that fit none are noted in `filled`.
    fn grades_by_row<'a>(&self, grades: &'a [Grade], filled: &mut Filled) -> BTreeMap<usize, Vec<&'a Grade>> {
        let rows: Vec<_> = self.layout.students.iter().map(|&row| Row::read(&self.sheet, &self.layout, row)).collect();
        let mut by_row = BTreeMap::<usize, Vec<&Grade>>::new();
        for grade in grades {
            match matching::rows_of(&grade.student, self.layout.site, &rows) {
                Ok(found) => {
                    for row in found {
                        by_row.entry(row).or_default().push(grade);
                    }
                }
                Err(why) => filled.leave_out(grade, why),
            }
        }
        by_row
    }

    /// Tells Canvas what a new assignment is out of.
    fn state_maximum(&mut self, grades: &[Grade]) {
        if let Some(row) = self.layout.maxima
            && let Some(grade) = grades.first()
            && self.sheet.cell(row, self.column).is_empty()
        {
            self.sheet.set(row, self.column, self.number(grade.max_points));
        }
    }

    fn maximum(&self, row: usize) -> Option<f64> {
        parse_number(self.maximum_cell(row)).filter(|maximum| *maximum > 0.0)
    }

    fn maximum_cell(&self, row: usize) -> &str {
        self.layout.maximum(&self.sheet, row, self.column)
    }

    /// Grades are scaled in every row or in none.
    fn check_maxima(&self) -> Result<()> {
        let maxima: Vec<_> = self.layout.students.iter().map(|&row| self.maximum_cell(row)).collect();
        if maxima.iter().all(|cell| cell.is_empty()) {
            return Ok(());
        }
        let Some(cell) = maxima.iter().find(|cell| parse_number(cell).is_none()) else { return Ok(()) };
        let help = match self.layout.site {
            Site::Canvas => "write a plain number, such as 100, in the row Points Possible",
            Site::Moodle => "set the assignment's grade type to points, and download the worksheet again",
        };
        Err(Error::new(format!("gives '{cell}' as full marks, which is no plain number")).help(help))
    }

    /// Follows the maximum's own spelling, and failing that the separator's custom.
    fn writes_decimal_commas(&self) -> bool {
        let maximum = self.layout.students.first().map_or("", |&row| self.maximum_cell(row));
        match maximum.chars().rfind(|sign| matches!(sign, '.' | ',')) {
            Some(sign) => sign == ',',
            None => self.sheet.separator == b';',
        }
    }

    fn number(&self, value: f64) -> String {
        let text = rounded(value).to_string();
        if self.decimal_comma { text.replace('.', ",") } else { text }
    }
}

/// The first reading of the file that has a known layout.
fn read(path: &Path) -> Result<(Sheet, Layout)> {
    for sheet in Sheet::readings(path)? {
        if let Some(layout) = Layout::of(&sheet) {
            return Ok((sheet, layout));
        }
    }
    let problem = format!("{} has neither Canvas's columns Student and ID, nor Moodle's Identifier", path.display());
    let help = "use Grades > Export in Canvas, or the assignment's 'Download grading worksheet' in Moodle";
    Err(Error::new(problem).help(help))
}

fn add_column(sheet: &mut Sheet, layout: &Layout, title: &str) -> usize {
    let column = sheet.rows.iter().map(Vec::len).max().unwrap_or_default();
    for row in layout.header..sheet.rows.len() {
        sheet.set(row, column, String::new());
    }
    sheet.set(layout.header, column, title.to_owned());
    column
}

/// Reads `1,000.50` and `1 000,5`. `1,000` could be either of two numbers, so it is none.
fn parse_number(cell: &str) -> Option<f64> {
    let cell = cell.replace(char::is_whitespace, "");
    let (whole, fraction) = cell.rsplit_once(['.', ',']).unwrap_or((&cell, ""));
    let is_ambiguous = fraction.len() == 3 && !whole.contains(['.', ',']);
    if is_ambiguous {
        return None;
    }
    let whole = whole.replace(['.', ','], "");
    let number: f64 = format!("{whole}.{fraction}").parse().ok()?;
    number.is_finite().then_some(number)
}
