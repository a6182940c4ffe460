//! Where a Canvas export and a Moodle worksheet keep their students and their grades.

use facit_suite::error::{Error, Result};

use super::sheet::{Sheet, plain};
use super::words;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Site {
    Canvas,
    Moodle,
}

/// The places of a gradebook's parts, as rows and columns from 0.
pub(super) struct Layout {
    pub(super) site: Site,
    pub(super) header: usize,
    pub(super) id: usize,
    pub(super) name: usize,
    /// Columns with other names for a student: a login, an address, a number at the university.
    pub(super) aliases: Vec<usize>,
    pub(super) group: Option<usize>,
    /// Canvas's row of maxima.
    pub(super) maxima: Option<usize>,
    pub(super) students: Vec<usize>,
}

impl Layout {
    pub(super) fn of(sheet: &Sheet) -> Option<Self> {
        let mut rows = 0..sheet.rows.len();
        let canvas = rows.clone().find_map(|row| Self::canvas(sheet, row));
        canvas.or_else(|| rows.find_map(|row| Self::moodle(sheet, row)))
    }

    fn canvas(sheet: &Sheet, header: usize) -> Option<Self> {
        let name = sheet.column(header, &["Student", "LastName"])?;
        let id = sheet.column(header, &["ID"])?;
        let mut aliases = sheet.columns(header, &["SIS User ID", "SIS Login ID", "Integration ID"]);
        aliases.push(id);
        let below = header + 1..sheet.rows.len();
        let maxima = below.clone().find(|&row| plain(sheet.cell(row, name)).contains("pointspossible"));
        let is_somebody = |row| !sheet.cell(row, name).is_empty() || !sheet.cell(row, id).is_empty();
        let students = below.filter(|&row| Some(row) != maxima && is_somebody(row)).collect();
        Some(Self { site: Site::Canvas, header, id, name, aliases, group: None, maxima, students })
    }

    /// A worksheet is known by its identifiers, `Participant 17` in any language, under a row of titles.
    fn moodle(sheet: &Sheet, header: usize) -> Option<Self> {
        let first = (header + 1..sheet.rows.len()).find(|&row| sheet.filled_cells(row) > 0)?;
        let is_header = || sheet.filled_cells(header) > 3 && !is_participant(sheet.cell(header, 0));
        let id = match sheet.column(header, &["Identifier"]) {
            Some(column) => column,
            None if is_header() && is_participant(sheet.cell(first, 0)) => 0,
            None => return None,
        };
        let students: Vec<_> = (first..sheet.rows.len()).filter(|&row| is_participant(sheet.cell(row, id))).collect();
        let name = sheet.column(header, &["Full name"]).unwrap_or(id + 1);
        let has_addresses = |column: &usize| students.iter().any(|&row| is_address(sheet.cell(row, *column)));
        let mut aliases: Vec<_> = (0..sheet.rows[header].len()).filter(has_addresses).collect();
        aliases.extend(sheet.columns(header, &["ID number", "Username"]));
        let group = sheet.column(header, &words::GROUP);
        Some(Self { site: Site::Moodle, header, id, name, aliases, group, maxima: None, students })
    }

    /// The column to fill in: the one titled `wanted`, or the only one that could be meant. `None` asks for a new one.
    pub(super) fn grade_column(&self, sheet: &Sheet, wanted: Option<&str>) -> Result<Option<usize>> {
        match self.site {
            Site::Canvas => self.canvas_grade_column(sheet, wanted),
            Site::Moodle => self.moodle_grade_column(sheet, wanted).map(Some),
        }
    }

    fn canvas_grade_column(&self, sheet: &Sheet, wanted: Option<&str>) -> Result<Option<usize>> {
        let title = |column| sheet.cell(self.header, column);
        let mut assignments = self.assignments(sheet);
        if let Some(wanted) = wanted {
            if let Some(column) = sheet.column(self.header, &[wanted]) {
                if !assignments.contains(&column) {
                    let titles = assignments.into_iter().map(title);
                    return Err(ask_for_column("has that column, but not for an assignment", titles));
                }
                return Ok(Some(column));
            }
            assignments.retain(|&column| without_id(&plain(title(column))) == plain(wanted));
        }
        match assignments[..] {
            [column] => Ok(Some(column)),
            [] if wanted.is_some() => Ok(None),
            [] => Err(Error::new("has no assignment").help("give --column TITLE, which adds one")),
            _ => Err(ask_for_column("has several assignments", assignments.into_iter().map(title))),
        }
    }

    fn moodle_grade_column(&self, sheet: &Sheet, wanted: Option<&str>) -> Result<usize> {
        let found = match wanted {
            Some(wanted) => sheet.column(self.header, &[wanted]),
            None => sheet.column(self.header, &words::GRADE),
        };
        let titles = sheet.rows[self.header].iter().map(|title| title.trim());
        found.ok_or_else(|| ask_for_column("has no such column for the grade", titles))
    }

    /// Leaves out Canvas's totals, which it computes itself. They are `(read only)`, or known by their titles.
    fn assignments(&self, sheet: &Sheet) -> Vec<usize> {
        let about_student = ["Student", "LastName", "FirstName", "Section", "Root Account", "Notes"];
        let about_student = sheet.columns(self.header, &about_student);
        let mut assignments = Vec::new();
        for column in 0..sheet.rows[self.header].len() {
            let title = sheet.cell(self.header, column);
            let is_read_only = self.maxima.is_some_and(|row| plain(sheet.cell(row, column)).contains("readonly"));
            let is_about_student = about_student.contains(&column) || self.aliases.contains(&column);
            if !(title.is_empty() || is_title_of_total(title) || is_read_only || is_about_student) {
                assignments.push(column);
            }
        }
        assignments
    }

    /// The cell that says what full marks are in `row`, if the gradebook has one. In a worksheet it follows the grade.
    pub(super) fn maximum<'a>(&self, sheet: &'a Sheet, row: usize, grade: usize) -> &'a str {
        match self.site {
            Site::Canvas => self.maxima.map_or("", |maxima| sheet.cell(maxima, grade)),
            Site::Moodle => {
                let in_english = sheet.column(self.header, &["Identifier"]).is_some();
                match sheet.column(self.header, &["Maximum Grade", "Scale"]) {
                    Some(column) => sheet.cell(row, column),
                    None if in_english => "",
                    None => sheet.cell(row, grade + 1),
                }
            }
        }
    }

    /// The column of a worksheet that says whether a grade may be changed. It follows the maximum, and the state of the
    /// marking if there is one.
    pub(super) fn changeable_column(&self, sheet: &Sheet, grade: usize) -> Option<usize> {
        let is_answer = |cell: &str| words::is_among(cell, &words::YES) || words::is_among(cell, &words::NO);
        let has_answers = |column: &usize| self.students.iter().all(|&row| is_answer(sheet.cell(row, *column)));
        let found = sheet.column(self.header, &["Grade can be changed"]);
        found.or_else(|| (grade + 2..=grade + 3).find(has_answers)).filter(|_| self.site == Site::Moodle)
    }

    /// The column of a worksheet that says when a submission was last changed.
    pub(super) fn time_column(&self, sheet: &Sheet, grade: usize) -> Option<usize> {
        if sheet.column(self.header, &["Identifier"]).is_some() && sheet.column(self.header, &["Grade"]).is_some() {
            return sheet.column(self.header, &["Last modified (submission)"]);
        }
        self.changeable_column(sheet, grade).map(|column| column + 1)
    }
}

fn ask_for_column<'a>(problem: &str, titles: impl Iterator<Item = &'a str>) -> Error {
    let titles: Vec<_> = titles.filter(|title| !title.is_empty()).map(|title| format!("'{title}'")).collect();
    Error::new(problem).help(format!("give --column one of {}", titles.join(", ")))
}

/// `lab1` for `lab1(4711)`.
fn without_id(title: &str) -> &str {
    if let Some(rest) = title.strip_suffix(')')
        && let Some((bare, id)) = rest.rsplit_once('(')
        && id.bytes().all(|byte| byte.is_ascii_digit())
    {
        return bare;
    }
    title
}

/// Such as `Labs Current Score`.
fn is_title_of_total(title: &str) -> bool {
    let title = title.to_lowercase();
    let words: Vec<_> = title.split(' ').collect();
    matches!(words[..], [.., "current" | "final" | "override", "score" | "points" | "grade" | "status"])
}

fn is_participant(cell: &str) -> bool {
    cell.starts_with(char::is_alphabetic) && cell.ends_with(|sign: char| sign.is_ascii_digit())
}

fn is_address(cell: &str) -> bool {
    cell.contains('@') && !cell.contains(char::is_whitespace)
}
