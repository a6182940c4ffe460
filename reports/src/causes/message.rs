//! What a program said on standard error, less what differs from case to case.

use super::symptom::{Kind, Symptom, quoted, words};
use crate::{Case, Detail};

const ALARMS: [&str; 6] = ["error", "exception", "panic", "fatal", "fault", "abort"];
const MOST_WORDS: usize = 200;
const QUOTES: [char; 5] = ['\'', '"', '`', '‘', '“'];

/// The message as it is, then without its numbers, then also without the program's own names.
pub(super) fn symptoms(detail: &Detail, case: &Case) -> Vec<Symptom> {
    let stderr = String::from_utf8_lossy(&detail.stderr.bytes);
    let Some(line) = telling_line(&stderr) else { return Vec::new() };
    of_line("stop with", &line, detail, case.id.rsplit('/').next().unwrap_or_default())
}

/// `program` is the name that the program's file may have, less its extension.
pub(super) fn of_line(verb: &str, line: &str, detail: &Detail, program: &str) -> Vec<Symptom> {
    let source = String::from_utf8_lossy(&detail.source.bytes);
    let say = |line: &str| format!("{verb} {}", quoted(line));
    let exact = say(&rewritten(line, program, |_| false, false));
    let narrow = say(&rewritten(line, program, |_| false, true));
    let wide = say(&rewritten(line, program, |name| words(&source).any(|word| word == name), true));
    vec![Symptom::new(Kind::Coincidence, exact), Symptom::narrow(Kind::Trace, narrow), Symptom::new(Kind::Trace, wide)]
}

pub(super) fn is_alarming(line: &str) -> bool {
    let line = line.to_lowercase();
    ALARMS.iter().any(|alarm| line.contains(alarm))
}

/// The line that says what went wrong, among warnings, quoted source and the frames of a stack.
pub fn telling_line(stderr: &str) -> Option<String> {
    let stderr = without_colours(stderr);
    let lines: Vec<_> = stderr.lines().map(str::trim_end).filter(|line| !line.is_empty()).collect();
    let is_margin = |line: &&&str| !line.starts_with([' ', '\t']) && !line.contains("warning:");
    if lines.iter().any(|line| line.starts_with("Traceback (most recent call last)")) {
        return lines.iter().rfind(is_margin).map(|&line| line.to_owned());
    }
    // Rust gives the place, and then the message on a line of its own.
    if let Some(place) = lines.iter().position(|line| line.contains("panicked at")) {
        let from = lines[place].find("panicked at").unwrap_or_default();
        return Some([&lines[place][from..], lines.get(place + 1).unwrap_or(&"")].join(" "));
    }
    let alarming = lines.iter().filter(is_margin).find(|line| is_alarming(line));
    alarming.or_else(|| lines.iter().find(is_margin)).or(lines.first()).map(|line| line.trim().to_owned())
}

fn without_colours(text: &str) -> String {
    let mut parts = text.split("\x1b[");
    let first = parts.next().unwrap_or_default();
    let plain = parts.map(|part| part.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';'));
    [first].into_iter().chain(plain.map(|part| part.strip_prefix(['m', 'K']).unwrap_or(part))).collect()
}

/// `line` without folders. With `blurs`, numbers and the names that are `is_own` become `…`.
fn rewritten(line: &str, program: &str, is_own: impl Fn(&str) -> bool, blurs: bool) -> String {
    let chunks: Vec<_> = line.split_whitespace().take(MOST_WORDS).collect();
    let chunk = |(place, &chunk): (usize, &&str)| {
        let short = without_folders(chunk);
        match file_of(short) {
            _ if !blurs => short.to_owned(),
            // A line of the implementation's own source tells one crash from another.
            Some(file) if file != program && file != "program" => short.to_owned(),
            Some(_) => "…".to_owned(),
            None => blurred(short, place + 1 == chunks.len(), &is_own),
        }
    };
    chunks.iter().enumerate().map(chunk).collect::<Vec<_>>().join(" ")
}

fn without_folders(chunk: &str) -> &str {
    chunk.rsplit_once(['/', '\\']).map(|(_, name)| name).filter(|name| file_of(name).is_some()).unwrap_or(chunk)
}

/// The stem of `name.ext:12`.
fn file_of(chunk: &str) -> Option<&str> {
    let (file, line) = chunk.split_once(':')?;
    file.rsplit_once('.').map(|(stem, _)| stem).filter(|_| line.starts_with(|c: char| c.is_ascii_digit()))
}

/// A name is the program's only in quotes or at the end, since `for` and `in` are English too.
fn blurred(chunk: &str, is_last: bool, is_own: impl Fn(&str) -> bool) -> String {
    let may_be_own = is_last || chunk.contains(QUOTES);
    let is_letter = |c: &char| c.is_alphanumeric() || *c == '_';
    let characters: Vec<_> = chunk.chars().collect();
    let pieces = characters.chunk_by(|a, b| is_letter(a) && is_letter(b)).map(String::from_iter);
    let varies = |piece: &str| piece.starts_with(|c: char| c.is_ascii_digit()) || (may_be_own && is_own(piece));
    pieces.map(|piece| if varies(&piece) { "…".to_owned() } else { piece }).collect::<String>().replace("….…", "…")
}
