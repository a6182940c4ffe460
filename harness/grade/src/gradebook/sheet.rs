//! A CSV file as any spreadsheet may have saved it.

use std::io::{self, Write};
use std::path::Path;

use facit_suite::error::{Error, Result};
use facit_suite::files;
use unicode_normalization::UnicodeNormalization;

const SEPARATORS: [u8; 4] = *b",;\t|";

/// Every cell of the file, as it stood.
pub(super) struct Sheet {
    pub(super) rows: Vec<Vec<String>>,
    /// The line of the file on which each row starts.
    pub(super) lines: Vec<usize>,
    pub(super) separator: u8,
}

impl Sheet {
    /// The readings of the file, one for each separator.
    pub(super) fn readings(path: &Path) -> Result<impl Iterator<Item = Self>> {
        let help = "give --gradebook a Canvas export or a Moodle grading worksheet";
        let bytes = files::read(path).map_err(|error| error.help(help))?;
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            let error = Error::new(format!("{} is a workbook, which Canvas and Moodle do not import", path.display()));
            return Err(error.help("save it as CSV"));
        }
        check_one_encoding(path, &bytes)?;
        let text = files::decode_text(path, &bytes)?.into_owned();
        Ok(SEPARATORS.into_iter().map(move |separator| Self::parse(&text, separator)))
    }

    fn parse(text: &str, separator: u8) -> Self {
        let mut format = csv::ReaderBuilder::new();
        format.has_headers(false).flexible(true).delimiter(separator);
        let table = without_separator_hint(text);
        let lines_before = usize::from(table.len() < text.len());
        let mut rows = Vec::new();
        let mut lines = Vec::new();
        for record in format.from_reader(table.as_bytes()).into_records().flatten() {
            lines.push(lines_before + record.position().map_or(0, |position| position.line() as usize));
            rows.push(record.iter().map(String::from).collect());
        }
        Self { rows, lines, separator }
    }

    /// The cell without the blanks around it; empty where the row is shorter.
    pub(super) fn cell(&self, row: usize, column: usize) -> &str {
        self.rows[row].get(column).map_or("", |cell| cell.trim())
    }

    pub(super) fn set(&mut self, row: usize, column: usize, value: String) {
        let cells = &mut self.rows[row];
        if cells.len() <= column {
            cells.resize(column + 1, String::new());
        }
        cells[column] = value;
    }

    /// The column that has one of `titles` in `row`.
    pub(super) fn column(&self, row: usize, titles: &[&str]) -> Option<usize> {
        titles.iter().find_map(|title| self.rows[row].iter().position(|cell| plain(cell) == plain(title)))
    }

    /// The column of each of `titles` that `row` has.
    pub(super) fn columns(&self, row: usize, titles: &[&str]) -> Vec<usize> {
        titles.iter().filter_map(|title| self.column(row, &[title])).collect()
    }

    /// How many cells of `row` are not blank.
    pub(super) fn filled_cells(&self, row: usize) -> usize {
        self.rows[row].iter().filter(|cell| !cell.trim().is_empty()).count()
    }

    /// Writes the rows from `header` on, since both course sites take the first for the header. It is UTF-8, which they
    /// expect, and `is_marked` if it may have the mark by which Excel knows that.
    pub(super) fn write(&self, header: usize, is_marked: bool, out: &mut dyn Write) -> io::Result<()> {
        if is_marked {
            out.write_all("\u{feff}".as_bytes())?;
        }
        let mut writer = csv::WriterBuilder::new().flexible(true).delimiter(self.separator).from_writer(out);
        for row in &self.rows[header..] {
            writer.write_record(row)?;
        }
        writer.flush()
    }
}

/// Excel's hint about the separator is no row, and Canvas would take it for the header.
fn without_separator_hint(text: &str) -> &str {
    let start = text.trim_start_matches('"').get(..4).unwrap_or_default();
    if !start.eq_ignore_ascii_case("sep=") {
        return text;
    }
    text.split_once(['\n', '\r']).map_or("", |(_, rest)| rest)
}

/// UTF-8 with a stray byte would be read as Windows-1252, and every name in it written back garbled.
fn check_one_encoding(path: &Path, bytes: &[u8]) -> Result<()> {
    match files::first_stray_byte(bytes) {
        Some((line, _)) if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) => {
            Err(Error::at(path, line, "this line is not UTF-8, though other text is")
                .help("save the file as CSV UTF-8"))
        }
        _ => Ok(()),
    }
}

/// A title without what retyping it may change: case, blanks and the width of its characters.
pub(super) fn plain(title: &str) -> String {
    title.nfkc().filter(|sign| !sign.is_whitespace() && *sign != '_').flat_map(char::to_lowercase).collect()
}
