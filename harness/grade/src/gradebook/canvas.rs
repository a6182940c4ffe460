//! Undoing what a spreadsheet has done to an export, where Canvas would refuse or misread it.

use super::layout::Layout;
use super::matching::digits;
use super::sheet::Sheet;

/// Canvas minds their case.
const TITLES: [&str; 9] = [
    "Student",
    "LastName",
    "FirstName",
    "ID",
    "SIS User ID",
    "SIS Login ID",
    "Integration ID",
    "Root Account",
    "Section",
];

pub(super) fn make_importable(sheet: &mut Sheet, layout: &Layout, has_decimal_commas: bool) {
    if !b",;".contains(&sheet.separator) {
        sheet.separator = if has_decimal_commas { b';' } else { b',' };
    }
    for title in TITLES {
        if let Some(column) = sheet.column(layout.header, &[title]) {
            sheet.set(layout.header, column, title.to_owned());
        }
    }
    for &row in &layout.students {
        // It would read `3,143` as user 3.
        let id = sheet.cell(row, layout.id);
        if !id.starts_with(&digits(id)) {
            sheet.set(row, layout.id, digits(id));
        }
    }
    // It knows semicolons only where they make rows of one length.
    if sheet.separator == b';' {
        let width = sheet.rows[layout.header..].iter().map(Vec::len).max().unwrap_or(0);
        sheet.rows.iter_mut().for_each(|row| row.resize(width, String::new()));
    }
}

/// Older versions do not find `LastName` after a byte-order mark.
pub(super) fn takes_a_mark(sheet: &Sheet, layout: &Layout) -> bool {
    sheet.cell(layout.header, 0) != "LastName"
}
