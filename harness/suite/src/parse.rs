//! From the text of a case file to its cases.

use rayon::prelude::*;
use serde::Deserialize;
use toml::Spanned;

use super::discover::Entry;
use super::keys::Keys;
use crate::case::{Case, CaseFile};
use crate::catalog::Catalog;
use crate::document::Document;
use crate::error::{Error, Result};
use crate::files::count_lines;
use crate::make::{LoadOptions, Maker, Position};

/// A big file is parsed in pieces of about this many bytes, which keeps every core busy and the parser's tree small: it
/// takes some twenty times the size of its text.
const PIECE: usize = 32 * 1024;

/// The cases of a file, in order, in one list for each piece.
pub(super) fn cases(entry: &Entry, catalog: &Catalog, options: LoadOptions) -> Result<Vec<Vec<Case>>> {
    let name = crate::files::with_slashes(entry.path.strip_prefix(".").unwrap_or(&entry.path)).into();
    let file = CaseFile { path: entry.path.clone(), name, embedded: entry.embedded.is_some(), ..CaseFile::default() };
    let maker = Maker::new(file, catalog, options);
    entry.read(options.max_file, |text| {
        let reader = Reader { document: Document { path: &entry.path, text }, entry, maker };
        reader.in_pieces().map_or_else(|| reader.whole().map(|cases| vec![cases]), Ok)
    })
}

struct Reader<'a> {
    document: Document<'a>,
    entry: &'a Entry,
    maker: Maker<'a>,
}

/// A stretch of a file that holds whole tables.
#[derive(Clone, Copy)]
struct Piece<'a> {
    text: &'a str,
    first_line: usize,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Tables {
    case: Vec<Spanned<Keys>>,
}

/// What is wrong with a case, and the key that has the fault.
struct Fault {
    table: Option<usize>,
    key: &'static str,
    error: Error,
}

impl Reader<'_> {
    fn whole(&self) -> Result<Vec<Case>> {
        let top = self.document.parse()?;
        self.cases_of(top).map_err(|Fault { table, key, error }| self.document.blame_case(table, key, error))
    }

    fn cases_of(&self, mut top: Keys) -> Result<Vec<Case>, Fault> {
        check(&top, None)?;
        if let Some(tables) = top.case.take() {
            return self.tables(tables, &top, Piece { text: self.document.text, first_line: 1 });
        }
        let mut cases = Vec::new();
        self.add(top, None, 1, &mut cases)?;
        Ok(cases)
    }

    /// Gives `None` if the file is small, or if anything is amiss, which [`Self::whole`] then explains. A cut that falls
    /// inside a string is amiss, since it leaves the piece before it unfinished.
    fn in_pieces(&self) -> Option<Vec<Vec<Case>>> {
        let pieces = split(self.document.text)?;
        let defaults: Keys = toml::from_str(pieces[0].text).ok()?;
        if defaults.case.is_some() || defaults.fault().is_some() {
            return None;
        }
        let parse =
            |&piece: &Piece| self.tables(toml::from_str::<Tables>(piece.text).ok()?.case, &defaults, piece).ok();
        let mut lists: Vec<_> = pieces[1..].par_iter().map(parse).collect::<Option<_>>()?;
        number_through(&mut lists);
        Some(lists)
    }

    fn tables(&self, tables: Vec<Spanned<Keys>>, defaults: &Keys, piece: Piece) -> Result<Vec<Case>, Fault> {
        let mut cases = Vec::with_capacity(tables.len());
        let mut offset = 0;
        let mut line = piece.first_line;
        for (index, table) in tables.into_iter().enumerate() {
            let start = table.span().start.max(offset);
            line += count_lines(&piece.text.as_bytes()[offset..start]);
            offset = start;
            let keys = table.into_inner().or(defaults);
            check(&keys, Some(index))?;
            self.add(keys, Some(index), line, &mut cases)?;
        }
        Ok(cases)
    }

    fn add(&self, keys: Keys, table: Option<usize>, line: usize, cases: &mut Vec<Case>) -> Result<(), Fault> {
        let position = Position { id: &self.entry.id, lang: self.entry.lang.as_ref(), table, line };
        self.maker.add(keys, position, cases).map_err(|(key, error)| Fault { table, key, error })
    }
}

fn check(keys: &Keys, table: Option<usize>) -> Result<(), Fault> {
    let is_nested = table.is_some() && keys.case.is_some();
    let nested = is_nested.then(|| ("case", Error::new("`case` cannot stand inside a case")));
    match nested.or_else(|| keys.fault()) {
        Some((key, error)) => Err(Fault { table, key, error }),
        None => Ok(()),
    }
}

/// Cuts a big file before its first `[[case]]` line, and before another one every [`PIECE`] bytes.
fn split(text: &str) -> Option<Vec<Piece<'_>>> {
    const HEADER: &str = "\n[[case]]";
    if text.len() < 2 * PIECE {
        return None;
    }
    let header_after =
        |from: usize| Some(from + memchr::memmem::find(text.as_bytes().get(from..)?, HEADER.as_bytes())? + 1);
    let first = if text.starts_with(&HEADER[1..]) { 0 } else { header_after(0)? };
    let cuts = std::iter::successors(Some(first), |cut| header_after(cut + PIECE)).chain([text.len()]);
    let pieces = cuts.scan((0, 1), |(start, line), end| {
        let piece = Piece { text: &text[*start..end], first_line: *line };
        *start = end;
        *line += count_lines(piece.text.as_bytes());
        Some(piece)
    });
    Some(pieces.collect())
}

/// Each piece counts its tables from 0; this makes them count on from the piece before.
fn number_through(lists: &mut [Vec<Case>]) {
    let mut before = 0;
    for cases in lists {
        for table in cases.iter_mut().filter_map(|case| case.table.as_mut()) {
            *table += before;
        }
        before = cases.last().and_then(|case| case.table).map_or(before, |last| last + 1);
    }
}
