//! Where a Canvas export and a Moodle worksheet keep their students and their grades.

use super::sheet::{Sheet, plain};
use crate::error::{Error, Result};

/// A worksheet's titles follow the language of the site. In any other, `--column` names the grade's.
const MOODLE_GRADE: [&str; 11] = [
    "Grade",
    "Betyg",
    "Bewertung",
    "Note",
    "Calificación",
    "Cijfer",
    "Arvosana",
    "Karakter",
    "Valutazione",
    "Nota",
    "Ocena",
];
const MOODLE_GROUP: [&str; 6] = ["Group", "Grupp", "Gruppe", "Groupe", "Grupo", "Groep"];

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
        let rows = || 0..sheet.rows.len();
        rows().find_map(|row| Self::canvas(sheet, row)).or_else(|| rows().find_map(|row| Self::moodle(sheet, row)))
    }

    fn canvas(sheet: &Sheet, header: usize) -> Option<Self> {
        let (name, id) = (sheet.column(header, &["Student", "LastName"])?, sheet.column(header, &["ID"])?);
        let below = header + 1..sheet.rows.len();
        let maxima = below.clone().find(|&row| plain(sheet.cell(row, name)).contains("pointspossible"));
        let aliases = ["SIS User ID", "SIS Login ID", "Integration ID"].map(|title| sheet.column(header, &[title]));
        let is_somebody = |row| [name, id].iter().any(|&column| !sheet.cell(row, column).is_empty());
        let students = below.filter(|&row| Some(row) != maxima && is_somebody(row)).collect();
        let aliases = aliases.into_iter().flatten().chain([id]).collect();
        Some(Self { site: Site::Canvas, header, id, name, aliases, group: None, maxima, students })
    }

    /// A worksheet is known by its identifiers, `Participant 17` in any language, under a row of titles.
    fn moodle(sheet: &Sheet, header: usize) -> Option<Self> {
        let titles = sheet.rows[header].iter().filter(|title| !title.trim().is_empty()).count();
        let first = (header + 1..sheet.rows.len()).find(|&row| sheet.rows[row].iter().any(|c| !c.trim().is_empty()))?;
        let by_value = || Some(0).filter(|_| titles > 3 && is_participant(sheet.cell(first, 0)));
        let id = sheet.column(header, &["Identifier"]).or_else(by_value)?;
        let students: Vec<_> = (first..sheet.rows.len()).filter(|&row| is_participant(sheet.cell(row, id))).collect();
        let name = sheet.column(header, &["Full name"]).unwrap_or(id + 1);
        let has_addresses = |column: &usize| students.iter().any(|&row| is_address(sheet.cell(row, *column)));
        let named = ["ID number", "Username"].into_iter().filter_map(|title| sheet.column(header, &[title]));
        let aliases = (0..sheet.rows[header].len()).filter(has_addresses).chain(named).collect();
        let group = sheet.column(header, &MOODLE_GROUP);
        Some(Self { site: Site::Moodle, header, id, name, aliases, group, maxima: None, students })
    }

    /// The column to fill in: the one titled `wanted`, or the only one that could be meant. `None` asks for a new one.
    pub(super) fn grade_column(&self, sheet: &Sheet, wanted: Option<&str>) -> Result<Option<usize>> {
        let title = |column| sheet.cell(self.header, column);
        let named = wanted.and_then(|wanted| sheet.column(self.header, &[wanted]));
        if self.site == Site::Moodle {
            let found = if wanted.is_some() { named } else { sheet.column(self.header, &MOODLE_GRADE) };
            let all = 0..sheet.rows[self.header].len();
            return found.map(Some).ok_or_else(|| choose("has no such column for the grade", all.map(title)));
        }
        let assignments = self.assignments(sheet);
        let is_meant = |column: &usize| wanted.is_none_or(|w| without_id(&plain(title(*column))) == plain(w));
        match (named, assignments.iter().copied().filter(is_meant).collect::<Vec<_>>().as_slice()) {
            (Some(column), _) if !assignments.contains(&column) => {
                Err(choose("has that column, but not for an assignment", assignments.into_iter().map(title)))
            }
            (Some(column), _) | (None, &[column]) => Ok(Some(column)),
            (None, []) if wanted.is_some() => Ok(None),
            (None, []) => Err(Error::new("has no assignment").help("give --column TITLE, which adds one")),
            (None, several) => Err(choose("has several assignments", several.iter().copied().map(title))),
        }
    }

    /// Canvas's totals, which it computes itself, are `(read only)` or have titles such as `Labs Current Score`.
    fn assignments(&self, sheet: &Sheet) -> Vec<usize> {
        let about_student = ["Student", "LastName", "FirstName", "Section", "Root Account", "Notes"];
        let taken: Vec<_> = about_student.iter().filter_map(|title| sheet.column(self.header, &[title])).collect();
        let is_assignment = |column: &usize| {
            let title = sheet.cell(self.header, *column).to_lowercase();
            let kind = title.rsplit(' ').take(2).collect::<Vec<_>>();
            let is_total =
                matches!(kind[..], ["score" | "points" | "grade" | "status", "current" | "final" | "override"]);
            let read_only = self.maxima.is_some_and(|row| plain(sheet.cell(row, *column)).contains("readonly"));
            !(title.is_empty() || is_total || read_only || taken.contains(column) || self.aliases.contains(column))
        };
        (0..sheet.rows[self.header].len()).filter(is_assignment).collect()
    }

    /// The cell that says what full marks are in `row`, if the gradebook has one. In a worksheet it follows the grade.
    pub(super) fn maximum<'a>(&self, sheet: &'a Sheet, row: usize, grade: usize) -> &'a str {
        match self.site {
            Site::Canvas => self.maxima.map_or("", |maxima| sheet.cell(maxima, grade)),
            Site::Moodle => {
                let in_english = sheet.column(self.header, &["Identifier"]).is_some();
                let column = sheet.column(self.header, &["Maximum Grade", "Scale"]);
                column.or((!in_english).then_some(grade + 1)).map_or("", |column| sheet.cell(row, column))
            }
        }
    }
}

fn choose<'a>(problem: &str, titles: impl Iterator<Item = &'a str>) -> Error {
    let titles: Vec<_> = titles.filter(|title| !title.is_empty()).map(|title| format!("'{title}'")).collect();
    Error::new(problem).help(format!("give --column one of {}", titles.join(", ")))
}

/// `lab1` for `lab1(4711)`.
fn without_id(title: &str) -> &str {
    let split = title.strip_suffix(')').and_then(|rest| rest.rsplit_once('('));
    split.filter(|(_, id)| id.bytes().all(|byte| byte.is_ascii_digit())).map_or(title, |(title, _)| title)
}

fn is_participant(cell: &str) -> bool {
    cell.starts_with(char::is_alphabetic) && cell.ends_with(|sign: char| sign.is_ascii_digit())
}

fn is_address(cell: &str) -> bool {
    cell.contains('@') && !cell.contains(char::is_whitespace)
}
