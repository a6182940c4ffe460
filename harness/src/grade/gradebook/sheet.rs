//! A CSV file as any spreadsheet may have saved it.

use std::io::{self, Write};
use std::path::Path;

use crate::error::{Error, Result};

const SEPARATORS: [u8; 4] = *b",;\t|";

/// Every cell of the file, as it stood.
pub(super) struct Sheet {
    pub(super) rows: Vec<Vec<String>>,
    pub(super) separator: u8,
}

impl Sheet {
    /// The readings of the file, one for each separator.
    pub(super) fn readings(path: &Path) -> Result<impl Iterator<Item = Self>> {
        let bytes = std::fs::read(path).map_err(|cause| {
            Error::io("read", path, &cause).help("give --gradebook a Canvas export or a Moodle grading worksheet")
        })?;
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            let error = Error::new(format!("{} is a workbook, which Canvas and Moodle do not import", path.display()));
            return Err(error.help("save it as CSV"));
        }
        let text = facit_language::decode(&bytes).into_owned();
        Ok(SEPARATORS.into_iter().map(move |separator| Self::parse(&text, separator)))
    }

    fn parse(text: &str, separator: u8) -> Self {
        // Excel's hint about the separator is no row, and Canvas would take it for the header.
        let hint = text.trim_start_matches('"').get(..4).is_some_and(|start| start.eq_ignore_ascii_case("sep="));
        let text = if hint { text.split_once(['\n', '\r']).map_or("", |(_, rest)| rest) } else { text };
        let mut format = csv::ReaderBuilder::new();
        let reader = format.has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes());
        let rows = reader.into_records().flatten().map(|record| record.iter().map(String::from).collect());
        Self { rows: rows.collect(), separator }
    }

    /// The cell without the blanks around it; empty where the row is shorter.
    pub(super) fn cell(&self, row: usize, column: usize) -> &str {
        self.rows[row].get(column).map_or("", |cell| cell.trim())
    }

    pub(super) fn set(&mut self, row: usize, column: usize, value: String) {
        let cells = &mut self.rows[row];
        cells.resize(cells.len().max(column + 1), String::new());
        cells[column] = value;
    }

    /// The column that has one of `titles` in `row`.
    pub(super) fn column(&self, row: usize, titles: &[&str]) -> Option<usize> {
        let plain = |title: &str| title.to_lowercase().replace(|sign: char| sign.is_whitespace() || sign == '_', "");
        titles.iter().find_map(|title| self.rows[row].iter().position(|cell| plain(cell) == plain(title)))
    }

    /// Writes UTF-8, which both course sites expect, with the mark by which Excel knows it.
    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all("\u{feff}".as_bytes())?;
        let mut writer = csv::WriterBuilder::new().flexible(true).delimiter(self.separator).from_writer(out);
        self.rows.iter().try_for_each(|row| writer.write_record(row))?;
        writer.flush()
    }
}
