//! Fills in a Canvas export or a Moodle grading worksheet.

mod canvas;
mod layout;
mod matching;
mod scale;
mod sheet;
mod words;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use facit_reports::class::{Grade, Student, rounded};
use facit_suite::error::{Error, Result};
use jiff::civil::DateTime;
use layout::{Layout, Site};
use matching::Row;
use scale::Scale;
use sheet::Sheet;

use crate::times::parse_moodle_time;

/// A gradebook that has been understood, so that a mistake shows before the class is graded.
pub struct Gradebook {
    path: PathBuf,
    sheet: Sheet,
    layout: Layout,
    rows: Vec<Row>,
    column: usize,
    column_is_new: bool,
    time_column: Option<usize>,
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
        let mut gradebook = Self {
            path: path.to_owned(),
            rows: layout.students.iter().map(|&row| Row::read(&sheet, &layout, row)).collect(),
            time_column: layout.time_column(&sheet, column),
            sheet,
            layout,
            column,
            column_is_new: found.is_none(),
            decimal_comma: false,
        };
        gradebook.decimal_comma = gradebook.writes_decimal_commas();
        gradebook.check_maxima().map_err(|error| error.about(path))?;
        Ok(gradebook)
    }

    /// Fails if the cases are worth nothing in all, which would turn every grade into 0.
    pub fn check_worth(&self, max_points: f64) -> Result<()> {
        if max_points > 0.0 {
            return Ok(());
        }
        let error = Error::new("cannot be filled in, since every case is worth 0 points").about(&self.path);
        Err(error.help("give some case `points`, or its tag a weight above 0"))
    }

    /// When a worksheet says that `student` last changed the submission, in the zone of whoever downloaded it.
    pub(crate) fn handed_in(&self, student: &Student, members: &[String]) -> Result<Option<DateTime>> {
        let Some(column) = self.time_column else { return Ok(None) };
        let mut latest = None;
        for row in self.rows_for(student, members).into_iter().filter_map(|(_, rows)| rows.ok()).flatten() {
            let cell = self.sheet.cell(row, column);
            if cell.contains(|sign: char| sign.is_numeric()) {
                let unreadable = || {
                    let error = Error::at(&self.path, self.sheet.lines[row], format!("cannot read the time '{cell}'"));
                    error.help(
                        "download the worksheet in English, and do not save it from a spreadsheet; or give `handed_in`",
                    )
                };
                latest = latest.max(Some(parse_moodle_time(cell).ok_or_else(unreadable)?));
            }
        }
        Ok(latest)
    }

    /// Enters `grades`, and leaves every other cell alone.
    pub fn fill(&mut self, grades: &[Grade]) -> Filled {
        let column = self.sheet.cell(self.layout.header, self.column).into();
        let mut filled = Filled { column, column_is_new: self.column_is_new, ..Filled::default() };
        let by_row = self.grades_by_row(grades, &mut filled);
        let changeable = self.layout.changeable_column(&self.sheet, self.column);
        self.state_maximum(grades);
        for row in self.layout.students.clone() {
            let name = self.sheet.cell(row, self.layout.name).to_owned();
            let is_excused = self.sheet.cell(row, self.column).eq_ignore_ascii_case("EX");
            let is_locked = changeable.is_some_and(|column| words::is_among(self.sheet.cell(row, column), &words::NO));
            match by_row.get(&row).map_or(&[][..], Vec::as_slice) {
                [] => filled.absent.push(name),
                [grade] if !grade.is_graded() => filled.leave_out(grade, "is not graded"),
                [grade] if is_excused => filled.leave_out(grade, "is excused"),
                [_] if is_locked => filled.unmatched.push((name, "Moodle says that the grade may not be changed")),
                [grade] => {
                    self.sheet.set(row, self.column, self.cell_for(grade, row));
                    filled.rows += 1;
                }
                rivals => {
                    for grade in rivals {
                        filled.leave_out(grade, "another submission fits the same row");
                    }
                }
            }
        }
        // A team has several rows.
        filled.unmatched.dedup();
        match self.layout.site {
            Site::Canvas => canvas::make_importable(&mut self.sheet, &self.layout, self.decimal_comma),
            Site::Moodle if self.sheet.separator == b'|' => self.sheet.separator = b',',
            Site::Moodle => {}
        }
        filled
    }

    /// Writes it as its service reads it.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        self.sheet.write(self.layout.header, canvas::takes_a_mark(&self.sheet, &self.layout), out)
    }

    /// Each who is to get a submission's grade, by name, and their rows or the reason that they have none.
    fn rows_for(&self, student: &Student, members: &[String]) -> Vec<(String, Result<Vec<usize>, &'static str>)> {
        if members.is_empty() {
            return vec![(student.name.clone(), matching::rows_of(student, self.layout.site, &self.rows))];
        }
        let of_member =
            |member: &String| (format!("{member} of {}", student.name), matching::row_of_member(member, &self.rows));
        members.iter().map(of_member).collect()
    }

    /// The grades that fit each row. Those that fit none are noted in `filled`.
    fn grades_by_row<'a>(&self, grades: &'a [Grade], filled: &mut Filled) -> BTreeMap<usize, Vec<&'a Grade>> {
        let mut by_row = BTreeMap::<usize, Vec<&Grade>>::new();
        for grade in grades {
            let mut rows = BTreeSet::new();
            for (name, found) in self.rows_for(&grade.student, &grade.terms.members) {
                match found {
                    Ok(found) => rows.extend(found),
                    Err(why) => filled.unmatched.push((name, why)),
                }
            }
            for row in rows {
                by_row.entry(row).or_default().push(grade);
            }
        }
        by_row
    }

    fn cell_for(&self, grade: &Grade, row: usize) -> String {
        let mut grade = grade.clone();
        // Moodle passes over a grade above the maximum.
        if self.layout.site == Site::Moodle {
            grade.points = grade.points.min(grade.max_points);
        }
        Scale::read(self.maximum_cell(row)).unwrap_or(Scale::Unknown).cell_for(&grade, |value| self.number(value))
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

    fn maximum_cell(&self, row: usize) -> &str {
        self.layout.maximum(&self.sheet, row, self.column)
    }

    /// Grades are scaled in every row or in none.
    fn check_maxima(&self) -> Result<()> {
        let maxima: Vec<_> = self.layout.students.iter().map(|&row| self.maximum_cell(row)).collect();
        if maxima.iter().all(|cell| cell.is_empty()) {
            return Ok(());
        }
        let Some(cell) = maxima.iter().find(|cell| cell.is_empty() || Scale::read(cell).is_none()) else {
            return Ok(());
        };
        let cell = cell.replace('\n', ", ");
        let help = match self.layout.site {
            Site::Canvas => "write a plain number, such as 100, in the row Points Possible",
            Site::Moodle => {
                "set the assignment's grade type to points, or to a scale of rising numbers, and download the worksheet again"
            }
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

/// Of the readings of the file that have a known layout, the one with the first header, and then the most titles. A wrong separator may seem to give
/// one too, since dates and numbers hold commas.
fn read(path: &Path) -> Result<(Sheet, Layout)> {
    let known = Sheet::readings(path)?.filter_map(|sheet| Layout::of(&sheet).map(|layout| (sheet, layout)));
    let worth = |(sheet, layout): &(Sheet, Layout)| (layout.header, Reverse(sheet.filled_cells(layout.header)));
    if let Some(best) = known.min_by_key(worth) {
        return Ok(best);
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
