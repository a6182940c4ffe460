//! Changing some values in a case file, and no other byte.
//!
//! The parser says where each value is. The text is then spliced, since printing a document again would make its
//! line ends uniform.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{Path, PathBuf};

use base64::prelude::{BASE64_STANDARD, Engine as _};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::encoding::Encoding;
use super::{CHANGED, Expectation, Verdict, text};
use crate::case::Case;
use crate::content::Content;
use crate::error::{Error, Result};
use crate::files;

type Splice = (Range<usize>, String);

/// Makes those of `changes` that stand in the case file `path` itself.
pub(super) fn rewrite(
    path: &Path,
    changes: &[(&Case, Expectation)],
    written: &mut BTreeSet<PathBuf>,
) -> Result<Vec<Verdict>> {
    let bytes = files::read(path)?;
    let (new, verdicts) = edited(&bytes, changes).map_err(Error::new)?;
    if new != bytes {
        files::replace(path, new)?;
        written.insert(path.to_owned());
    }
    Ok(verdicts)
}

fn edited(bytes: &[u8], changes: &[(&Case, Expectation)]) -> Result<(Vec<u8>, Vec<Verdict>), &'static str> {
    let encoding = Encoding::of(bytes);
    let text = facit_language::decode(bytes);
    let parsable = without_lone_cr(&text);
    let top = DeTable::parse(&parsable).map_err(|_| CHANGED)?.into_inner();
    let file = File { text: &text, top: &top, encoding, newline: newline_of(&text) };
    let mut splices = Vec::new();
    let verdicts = changes.iter().map(|(case, new)| file.splices(case, new).map(|more| splices.extend(more))).collect();
    let new_text = spliced(&text, splices);
    let new_bytes = encoding.encode(&new_text);
    if encoding.encode(&text) != bytes || facit_language::decode(&new_bytes) != new_text {
        return Err("its file cannot be saved in the encoding that it has; save it as UTF-8");
    }
    DeTable::parse(&without_lone_cr(&new_text)).map_err(|_| "its keys are laid out in a way that cannot be edited")?;
    Ok((new_bytes, verdicts))
}

/// The harness reads CR alone as a line end, and TOML does not. Offsets stay as they are.
fn without_lone_cr(text: &str) -> String {
    text.split("\r\n").map(|part| part.replace('\r', "\n")).collect::<Vec<_>>().join("\r\n")
}

fn newline_of(text: &str) -> &'static str {
    let first = &text[text.find(['\r', '\n']).unwrap_or(text.len())..];
    ["\r\n", "\r"].into_iter().find(|newline| first.starts_with(newline)).unwrap_or("\n")
}

fn spliced(text: &str, mut splices: Vec<Splice>) -> String {
    splices.sort_by_key(|(range, _)| (range.start, range.end));
    let mut new = String::with_capacity(text.len());
    let mut copied = 0;
    for (range, replacement) in splices {
        new.extend([&text[copied..range.start.max(copied)], &replacement]);
        copied = range.end.max(copied);
    }
    new + &text[copied..]
}

struct File<'a> {
    text: &'a str,
    top: &'a DeTable<'a>,
    encoding: Encoding,
    newline: &'static str,
}

/// The keys of one case.
struct Table<'a> {
    file: &'a File<'a>,
    keys: &'a DeTable<'a>,
    /// Whether it is written between braces.
    inline: bool,
    /// Its header or its braces; `None` at the top level.
    span: Option<Range<usize>>,
}

impl File<'_> {
    fn splices(&self, case: &Case, new: &Expectation) -> Result<Vec<Splice>, String> {
        let table = self.table(case.table).filter(|table| table.holds(case)).ok_or(CHANGED)?;
        let mut splices = Vec::new();
        if new.stdout != case.stdout {
            let key = if table.keys.contains_key("expected_stdout") { "expected_stdout" } else { "stdout" };
            splices.extend(table.set_content(key, new.stdout.as_ref()));
        }
        if new.stderr != case.stderr {
            splices.extend(table.set_content("stderr", new.stderr.as_ref()));
        }
        match &new.error {
            error if *error == case.error => {}
            Some(kind) => splices.push(table.set("error", &table.string(kind))),
            None => splices.push(table.remove("error").ok_or("it now succeeds; take its `error` out by hand")?),
        }
        if let Some(exit) = new.exit.as_ref().filter(|_| new.exit != case.exit) {
            splices.push(table.set("exit", &format!("{exit:?}")));
        }
        Ok(splices)
    }

    fn table(&self, index: Option<usize>) -> Option<Table<'_>> {
        let Some(index) = index else {
            return Some(Table { file: self, keys: self.top, inline: false, span: None });
        };
        let item = self.top.get("case")?.get_ref().get(index)?;
        let inline = self.text[item.span()].starts_with('{');
        Some(Table { file: self, keys: item.get_ref().as_table()?, inline, span: Some(item.span()) })
    }

    /// Where the last `KEY = VALUE` of `table` ends, and where its key starts. Those under another header do not count.
    fn last_entry(&self, table: &DeTable) -> Option<(usize, usize)> {
        let entries = table.iter().filter_map(|(key, value)| match value.get_ref() {
            _ if self.text[key.span().end..].trim_start().starts_with('=') => {
                Some((value.span().end, key.span().start))
            }
            DeValue::Table(dotted) if !self.is_in_header(key.span().start) => self.last_entry(dotted),
            _ => None,
        });
        entries.max()
    }

    fn is_in_header(&self, key: usize) -> bool {
        let before = &self.text[self.line_start(key)..key];
        before.trim_start().starts_with('[')
    }

    fn line_start(&self, offset: usize) -> usize {
        self.text[..offset].rfind(['\r', '\n']).map_or(0, |newline| newline + 1)
    }

    fn line_end(&self, offset: usize) -> usize {
        self.text[offset..].find(['\r', '\n']).map_or(self.text.len(), |length| offset + length)
    }
}

impl Table<'_> {
    /// Whether this is still the program that was run.
    fn holds(&self, case: &Case) -> bool {
        let is_same_in = |keys: &DeTable| {
            let item = keys.get("source").or_else(|| keys.get("sources")?.get_ref().get(&*case.lang))?.get_ref();
            Some(match &case.source {
                Content::Text(source) => {
                    item.as_str().is_some_and(|it| it.replace('\r', "") == source.replace('\r', ""))
                }
                Content::Bytes(_) => item.get("base64").is_some(),
                Content::File(file) => {
                    let name = item.get("file").and_then(|name| name.get_ref().as_str());
                    name.is_some_and(|name| files::joined(case.file.folder(), name.as_ref()) == file.path)
                }
            })
        };
        is_same_in(self.keys).or_else(|| is_same_in(self.file.top)).unwrap_or(false)
    }

    /// `None` if the content is kept in a file of its own.
    fn set_content(&self, key: &str, content: Option<&Content>) -> Option<Splice> {
        match content? {
            Content::File(_) => None,
            Content::Text(text) => Some(self.set(key, &self.string(text))),
            Content::Bytes(bytes) => {
                let digits = format!("\"{}\"", BASE64_STANDARD.encode(bytes));
                Some(match self.keys.get(key).and_then(|table| table.get_ref().get("base64")) {
                    Some(old) => (old.span(), digits),
                    None => self.insert(&format!("{key} = {{ base64 = {digits} }}")),
                })
            }
        }
    }

    fn string(&self, text: &str) -> String {
        if self.inline || !(self.file.encoding.is_unicode() || text.is_ascii()) {
            return text::plain_string(text);
        }
        text::string(text).replace('\n', self.file.newline)
    }

    fn set(&self, key: &str, value: &str) -> Splice {
        match self.keys.get(key).map(Spanned::span) {
            Some(span) => (span, value.to_owned()),
            None => self.insert(&format!("{key} = {value}")),
        }
    }

    /// After the last value of the table itself, and so before any table within it.
    fn insert(&self, entry: &str) -> Splice {
        let file = self.file;
        let newline = file.newline;
        let last = file.last_entry(self.keys);
        let (at, text) = match (last, &self.span) {
            (Some((end, _)), _) if self.inline => (end, format!(", {entry}")),
            (None, Some(braces)) if self.inline => (braces.start + 1, format!(" {entry}, ")),
            (Some((end, key)), _) => {
                let line = &file.text[file.line_start(key)..key];
                let indent = &line[..line.len() - line.trim_start().len()];
                (file.line_end(end), format!("{newline}{indent}{entry}"))
            }
            (None, Some(header)) => (file.line_end(header.start), format!("{newline}{entry}")),
            (None, None) => {
                let first_table = self.keys.values().map(|item| item.span().start).min();
                (file.line_start(first_table.unwrap_or(0)), format!("{entry}{newline}"))
            }
        };
        (at..at, text)
    }

    /// A comment on the key's line stays. `None` if the file's default would take the key's place.
    fn remove(&self, key: &str) -> Option<Splice> {
        let file = self.file;
        if self.inline || (self.span.is_some() && file.top.contains_key(key)) {
            return None;
        }
        let (name, item) = self.keys.get_key_value(key)?;
        let start = name.span().start;
        let end = item.span().end;
        let rest = &file.text[end..file.line_end(end)];
        let from = match file.text[..file.line_start(start)].strip_suffix(file.newline) {
            Some(before) if rest.trim().is_empty() => before.len(),
            _ => start,
        };
        Some((from..end + rest.len() - rest.trim_start().len(), String::new()))
    }
}
