//! Which rows of a gradebook a submission belongs to. A doubtful match is no match.

use facit_reports::class::{Account, Student};
use unicode_normalization::UnicodeNormalization;

use super::layout::{Layout, Site};
use super::sheet::Sheet;

const NO_ROW: &str = "no row has this student";

/// The ways in which one row names its student.
pub(super) struct Row {
    pub(super) index: usize,
    id: String,
    name: String,
    /// What a worksheet calls everybody: `Participant`, in its language.
    participant: String,
    /// As Moodle spells it in the name of a folder, and as a key. `None` where submissions are not by teams.
    group: Option<(String, String)>,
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
        Self {
            index,
            id: digits(cell(layout.id)),
            name: cell(layout.name).to_owned(),
            participant: key(cell(layout.id).trim_end_matches(|sign: char| sign.is_ascii_digit())),
            group: layout.group.map(|column| (as_folder(cell(column)), key(cell(column)))),
            keys,
            aliases,
        }
    }

    /// Whether a Moodle folder that has this row's number and `name` is its student's, and not a team's.
    fn bears(&self, name: &str) -> bool {
        let whole = key(name);
        // Some releases put the team's name before each member's.
        let own = self.group.as_ref().and_then(|(_, group)| whole.strip_prefix(group)).filter(|own| !own.is_empty());
        let is_its = |name: &str| name == self.participant || self.keys.iter().any(|key| key == name);
        let shares_a_word = || words(name).any(|word| word.len() > 2 && words(&self.name).any(|other| other == word));
        is_its(&whole) || own.is_some_and(is_its) || (self.group.is_none() && shares_a_word())
    }
}

/// The rows that get the student's grade: one, or all of a team's. Otherwise the reason that there is none.
pub(super) fn rows_of(student: &Student, site: Site, rows: &[Row]) -> Result<Vec<usize>, &'static str> {
    if let Some(team) = team(&student.name, rows) {
        return team;
    }
    match (&student.account, site) {
        (Some(Account::Canvas(id)), Site::Canvas) => only(rows_where(rows, |row| row.id == *id)),
        (Some(Account::Moodle(id)), Site::Moodle) => {
            let name = student.name.strip_suffix(&format!(" ({id})")).unwrap_or(&student.name);
            only(rows_where(rows, |row| row.id == *id && row.bears(name))).map_err(|why| {
                let has_number = why == NO_ROW && rows.iter().any(|row| row.id == *id);
                if has_number { "the row with its number has another name; for a team, give `members`" } else { why }
            })
        }
        _ => only(by_name(&student.name, rows)),
    }
}

/// The row of one whom staff name among a submission's `members`.
pub(super) fn row_of_member(member: &str, rows: &[Row]) -> Result<Vec<usize>, &'static str> {
    let by_alias = rows_where(rows, |row| row.aliases.contains(&member.to_lowercase()));
    only(if by_alias.is_empty() { rows_where(rows, |row| row.keys.contains(&key(member))) } else { by_alias })
}

fn only(found: Vec<usize>) -> Result<Vec<usize>, &'static str> {
    match found.len() {
        0 => Err(NO_ROW),
        1 => Ok(found),
        _ => Err("several rows fit"),
    }
}

/// The members of the team `name`, if there is one. `Team 1-1` and `Team 11` have one key, and are two teams.
fn team(name: &str, rows: &[Row]) -> Option<Result<Vec<usize>, &'static str>> {
    let (folder, wanted) = (as_folder(name), key(name));
    let with_group = || rows.iter().filter_map(|row| Some((row.index, row.group.as_ref()?)));
    let mut members: Vec<_> = with_group().filter(|(_, (spelt, _))| *spelt == folder).collect();
    if members.is_empty() {
        members = with_group().filter(|(_, (_, key))| !key.is_empty() && *key == wanted).collect();
    }
    let (_, first) = *members.first()?;
    let is_one_team = members.iter().all(|(_, group)| *group == first);
    Some(if is_one_team { Ok(members.iter().map(|(index, _)| *index).collect()) } else { Err("several teams fit") })
}

fn as_folder(group: &str) -> String {
    group.replace('_', " ").nfc().filter(|sign| !"&<>\"`|':\\/".contains(*sign)).collect()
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
    let mut words: Vec<_> = words(name).collect();
    let mut keys = Vec::new();
    for _ in 0..words.len() {
        keys.push(words.concat());
        words.rotate_left(1);
    }
    keys
}

fn words(name: &str) -> impl Iterator<Item = String> {
    name.split([' ', ',', '\u{a0}']).map(key).filter(|word| !word.is_empty())
}

/// Letters and digits alone, in lower case and without accents.
fn key(text: &str) -> String {
    text.nfd().filter(|sign| sign.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The digits of an id, which a spreadsheet may have saved as `3,143` or `3143.00`.
pub(super) fn digits(cell: &str) -> String {
    let is_fraction = |fraction: &str| fraction.len() < 3 && fraction.bytes().all(|digit| digit == b'0');
    let whole = match cell.rsplit_once(['.', ',']) {
        Some((whole, fraction)) if is_fraction(fraction) => whole,
        _ => cell,
    };
    whole.chars().filter(char::is_ascii_digit).collect()
}
