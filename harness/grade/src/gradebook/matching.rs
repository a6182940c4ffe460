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
        let mut aliases = Vec::new();
        for &column in &layout.aliases {
            let alias = cell(column).to_lowercase();
            if let Some((login, _)) = alias.split_once('@') {
                aliases.push(login.to_owned());
            }
            aliases.push(alias);
        }
        aliases.retain(|alias| !alias.is_empty());
        let mut keys = keys_of_name(cell(layout.name));
        keys.extend(aliases.iter().map(|alias| key(alias)));
        let id = digits(cell(layout.id));
        let group = layout.group.map(|column| key(cell(column))).unwrap_or_default();
        Self { index, id, group, keys, aliases }
    }
}

/// The rows that get the student's grade: one, or all of a team's. Otherwise the reason that there is none.
pub(super) fn rows_of(student: &Student, site: Site, rows: &[Row]) -> Result<Vec<usize>, &'static str> {
    let name = key(&student.name);
    let team = rows_where(rows, |row| !name.is_empty() && row.group == name);
    if !team.is_empty() {
        return Ok(team);
    }
    let found = match (&student.account, site) {
        (Some(Account::Canvas(id)), Site::Canvas) | (Some(Account::Moodle(id)), Site::Moodle) => {
            rows_where(rows, |row| row.id == *id)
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
    for wanted in [key(name), key(stem)] {
        let found = rows_where(rows, |row| row.keys.contains(&wanted));
        if !found.is_empty() {
            return found;
        }
    }
    for (at, _) in name.match_indices(['-', '_']) {
        let ending = name[at + 1..].to_lowercase();
        // A short number at the end counts a lab or a group, and only happens to be somebody's id.
        if ending.len() <= 3 && !ending.contains(char::is_alphabetic) {
            continue;
        }
        let found = rows_where(rows, |row| row.aliases.contains(&ending));
        if !found.is_empty() {
            return found;
        }
    }
    Vec::new()
}

fn rows_where(rows: &[Row], fits: impl Fn(&Row) -> bool) -> Vec<usize> {
    rows.iter().filter(|row| fits(row)).map(|row| row.index).collect()
}

/// A key that starts at each word: `doejane` and `janedoe` for `Doe, Jane`.
fn keys_of_name(name: &str) -> Vec<String> {
    let mut words: Vec<_> = name.split([' ', ',', '\u{a0}']).map(key).filter(|word| !word.is_empty()).collect();
    let mut keys = Vec::new();
    for _ in 0..words.len() {
        keys.push(words.concat());
        words.rotate_left(1);
    }
    keys
}

/// Letters and digits alone, in lower case and without accents.
fn key(text: &str) -> String {
    text.nfd().filter(|sign| sign.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The digits of an id, which a spreadsheet may have saved as `3,143` or `3143.00`.
fn digits(cell: &str) -> String {
    let is_fraction = |fraction: &str| fraction.len() < 3 && fraction.bytes().all(|digit| digit == b'0');
    let whole = match cell.rsplit_once(['.', ',']) {
        Some((whole, fraction)) if is_fraction(fraction) => whole,
        _ => cell,
    };
    whole.chars().filter(char::is_ascii_digit).collect()
}
