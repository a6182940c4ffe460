//! Which rows of a gradebook a submission belongs to. A doubtful match is no match.

use facit_reports::class::{Account, Student};
use unicode_normalization::UnicodeNormalization;

use super::layout::{Layout, Site};
use super::sheet::Sheet;

/// The ways in which one row names its student.
pub(super) struct Row {
    pub(super) index: usize,
    id: String,
    group: String,
    /// The name with its parts in each usual order, and the aliases, all without case or punctuation.
    keys: Vec<String>,
    aliases: Vec<String>,
}

impl Row {
    pub(super) fn read(sheet: &Sheet, layout: &Layout, index: usize) -> Self {
        let cell = |column| sheet.cell(index, column);
        let aliases = layout.aliases.iter().map(|&column| cell(column).to_lowercase());
        let aliases = aliases.flat_map(|alias| [alias.split('@').next().unwrap_or_default().to_owned(), alias]);
        let aliases: Vec<_> = aliases.filter(|alias| !alias.is_empty()).collect();
        let words: Vec<_> = cell(layout.name).split([' ', ',', '\u{a0}']).map(key).filter(|w| !w.is_empty()).collect();
        let orders = (0..words.len()).map(|first| [&words[first..], &words[..first]].concat().concat());
        let keys = orders.chain(aliases.iter().map(|alias| key(alias))).collect();
        Self {
            index,
            id: digits(cell(layout.id)),
            group: layout.group.map(cell).map(key).unwrap_or_default(),
            keys,
            aliases,
        }
    }
}

/// The rows that get the student's grade: one, or all of a team's. Otherwise the reason that there is none.
pub(super) fn rows_of(student: &Student, site: Site, rows: &[Row]) -> Result<Vec<usize>, &'static str> {
    let those = |fits: &dyn Fn(&Row) -> bool| rows.iter().filter(|row| fits(row)).map(|row| row.index).collect();
    let name = key(&student.name);
    let team: Vec<_> = those(&|row| !name.is_empty() && row.group == name);
    let found = match (&student.account, site) {
        _ if !team.is_empty() => return Ok(team),
        (Some(Account::Canvas(id)), Site::Canvas) | (Some(Account::Moodle(id)), Site::Moodle) => {
            those(&|row| row.id == *id)
        }
        _ => by_name(&student.name, rows),
    };
    match found.len() {
        0 => Err("no row has this student"),
        1 => Ok(found),
        _ => Err("several rows fit"),
    }
}

/// Tries the whole name, then without an extension (`ab123.py`), then what follows each hyphen (`lab-1-ab123`).
fn by_name(name: &str, rows: &[Row]) -> Vec<usize> {
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    let whole =
        [name, stem].map(key).map(|name| rows.iter().filter(|row| row.keys.contains(&name)).collect::<Vec<_>>());
    let endings = name.match_indices(['-', '_']).map(|(at, _)| name[at + 1..].to_lowercase());
    // A short number at the end counts a lab or a group, and only happens to be somebody's id.
    let endings = endings.filter(|ending| ending.len() > 3 || ending.contains(char::is_alphabetic));
    let logins = endings.map(|ending| rows.iter().filter(|row| row.aliases.contains(&ending)).collect::<Vec<_>>());
    let found = whole.into_iter().chain(logins).find(|found| !found.is_empty()).unwrap_or_default();
    found.into_iter().map(|row| row.index).collect()
}

/// Letters and digits alone, in lower case and without accents.
fn key(text: &str) -> String {
    text.nfd().filter(|sign| sign.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The digits of an id, which a spreadsheet may have saved as `3,143` or `3143.00`.
fn digits(cell: &str) -> String {
    let is_fraction = |fraction: &str| fraction.len() < 3 && fraction.bytes().all(|digit| digit == b'0');
    let whole =
        cell.rsplit_once(['.', ',']).filter(|(_, fraction)| is_fraction(fraction)).map_or(cell, |(whole, _)| whole);
    whole.chars().filter(char::is_ascii_digit).collect()
}
