//! From the text of a case file to its cases.

use std::sync::Arc;

use rayon::prelude::*;
use serde::Deserialize;
use toml::Spanned;

use super::discover::{Entry, one_line};
use super::keys::Keys;
use crate::case::{Case, CaseFile};
use crate::catalog::Catalog;
use crate::document::Document;
use crate::error::{Error, Result};
use crate::files::count_lines;
use crate::units;

/// A big file is parsed in pieces of about this many bytes, which keeps every core busy and the parser's tree small: it
/// takes some twenty times the size of its text.
const PIECE: usize = 32 * 1024;

/// The cases of a file, in order, in one list for each piece.
pub(super) fn cases(entry: Entry, catalog: &Catalog, max_file: usize) -> Result<Vec<Vec<Case>>> {
    let name = entry.path.strip_prefix(".").unwrap_or(&entry.path).to_string_lossy().into();
    let file = Arc::new(CaseFile { path: entry.path.clone(), name, embedded: entry.embedded.is_some() });
    entry.read(max_file, |text| {
        let reader = Reader { document: Document { path: &entry.path, text }, entry: &entry, file, catalog };
        reader.in_pieces().map_or_else(|| reader.whole().map(|cases| vec![cases]), Ok)
    })
}

struct Reader<'a> {
    document: Document<'a>,
    entry: &'a Entry,
    file: Arc<CaseFile>,
    catalog: &'a Catalog,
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
        self.cases_of(top).map_err(|fault| self.explain(fault))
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

    /// Adds the case that `keys` describe, once for each of its languages.
    fn add(&self, mut keys: Keys, table: Option<usize>, line: usize, cases: &mut Vec<Case>) -> Result<(), Fault> {
        let fault = |key| move |error| Fault { table, key, error };
        if let Some(sources) = keys.sources.take() {
            let model = self.case(keys, Arc::default(), String::new(), table, line);
            for (lang, source) in sources {
                let lang = self.catalog.resolve(&lang).map_err(fault("sources"))?;
                cases.push(Case { lang, source, ..model.clone() });
            }
            return Ok(());
        }
        let missing = || Error::new("the case has no `source`").help("add its program, as in source = '''…'''");
        let source = keys.source.take().ok_or_else(missing).map_err(fault(""))?;
        let lang = self.language(keys.lang.as_deref()).map_err(fault("lang"))?;
        cases.push(self.case(keys, lang, source, table, line));
        Ok(())
    }

    fn language(&self, named: Option<&str>) -> Result<Arc<str>> {
        if let Some(id) = named {
            return self.catalog.resolve(id);
        }
        self.entry.lang.clone().or_else(|| self.catalog.fallback()).ok_or_else(|| {
            Error::new("the case has no language")
                .help("add lang = \"ID\", or move it to a folder named like a language that is built in or configured")
        })
    }

    fn case(&self, keys: Keys, lang: Arc<str>, source: String, table: Option<usize>, line: usize) -> Case {
        let file_id = &self.entry.id;
        Case {
            id: keys.name.map_or_else(|| file_id.clone(), |name| [file_id, "/", &one_line(&name)].concat()),
            lang,
            file: Arc::clone(&self.file),
            table,
            line,
            description: keys.description,
            source,
            stdin: keys.stdin,
            stdout: keys.stdout,
            error: keys.error,
            exit: keys.exit,
            stderr_contains: keys.stderr_contains,
            compare: keys.compare,
            tolerance: keys.tolerance.unwrap_or(0.0),
            mode: keys.mode.unwrap_or_default(),
            rules: keys.rules.unwrap_or_default(),
            tags: keys.tags.unwrap_or_default(),
            points: keys.points.unwrap_or(1.0),
            hidden: keys.hidden.unwrap_or(false),
            timeout: keys.timeout.and_then(|number| units::seconds(number).ok()),
            skip: keys.skip,
        }
    }

    /// Points at the key in the case's own table, else at the default that it inherits, else at the table.
    #[cold]
    fn explain(&self, Fault { table, key, error }: Fault) -> Error {
        let Some(index) = table.map(|index| index.to_string()) else { return self.document.blame(&[key], error) };
        let own = ["case", &index, key];
        let is_inherited = !self.document.has(&own) && self.document.has(&[key]);
        self.document.blame(if is_inherited { &own[2..] } else { &own }, error)
    }
}

fn check(keys: &Keys, table: Option<usize>) -> Result<(), Fault> {
    let nested = (table.is_some() && keys.case.is_some()).then_some(("case", "cannot stand inside a case"));
    match nested.or_else(|| keys.fault()) {
        Some((key, cause)) => Err(Fault { table, key, error: Error::new(format!("`{key}` {cause}")) }),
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
