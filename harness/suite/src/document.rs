//! A TOML file that a user wrote, and errors that point into it.

use std::path::Path;

use serde::Deserialize;
use toml::de::{DeTable, DeValue};

use crate::error::{Error, Result, did_you_mean};
use crate::files::count_lines;

#[derive(Clone, Copy)]
pub struct Document<'a> {
    pub path: &'a Path,
    /// Its lines end in LF.
    pub text: &'a str,
}

impl<'a> Document<'a> {
    pub fn parse<T: Deserialize<'a>>(self) -> Result<T> {
        self.deserialize(self.table()?)
    }

    pub(crate) fn table(self) -> Result<toml::Spanned<DeTable<'a>>> {
        DeTable::parse(self.text).map_err(|fault| self.broken(&fault))
    }

    /// `table` is all of it, or any part.
    pub(crate) fn deserialize<T: Deserialize<'a>>(self, table: toml::Spanned<DeTable<'a>>) -> Result<T> {
        T::deserialize(toml::Deserializer::from(table)).map_err(|fault| self.invalid(&fault))
    }

    /// Puts `error` on the line of the value that `keys` lead to, or of the last one that they reach. A number among
    /// them is a position in an array.
    #[cold]
    pub fn blame(self, keys: &[&str], error: Error) -> Error {
        error.located(self.path, self.line_at(self.offsets(keys).pop().unwrap_or(0)))
    }

    /// Points at the key in the case's own table, else at the default that it inherits, else at the table.
    #[cold]
    pub(crate) fn blame_case(self, table: Option<usize>, key: &str, error: Error) -> Error {
        let Some(index) = table.map(|index| index.to_string()) else { return self.blame(&[key], error) };
        let own = ["case", &index, key];
        let is_inherited = !self.has(&own) && self.has(&[key]);
        self.blame(if is_inherited { &own[2..] } else { &own }, error)
    }

    /// Whether `keys` lead to a value.
    #[cold]
    pub fn has(self, keys: &[&str]) -> bool {
        self.offsets(keys).len() == keys.len()
    }

    /// Where each value starts on the way that `keys` lead.
    fn offsets(self, keys: &[&str]) -> Vec<usize> {
        let root = DeValue::Table(DeTable::parse(self.text).map(toml::Spanned::into_inner).unwrap_or_default());
        let way = keys.iter().scan(&root, |value, key| {
            let next = value.get(*key).or_else(|| value.get(key.parse::<usize>().ok()?))?;
            *value = next.get_ref();
            Some(next.span().start)
        });
        way.collect()
    }

    fn broken(self, fault: &toml::de::Error) -> Error {
        let help = "text goes in quotes, and several lines of it between ''' and '''";
        let cause = format!("this is not valid TOML: {}", fault.message().trim_end().replace('\n', "; "));
        let error = self.quoting(fault, &cause);
        if fault.message().contains("duplicate") { error.help("give each key once") } else { error.help(help) }
    }

    fn invalid(self, fault: &toml::de::Error) -> Error {
        let (cause, help) = cause_and_help(fault.message().trim_end());
        help.into_iter().fold(self.quoting(fault, &cause), Error::help)
    }

    /// An error that shows the line at fault below its cause.
    fn quoting(self, fault: &toml::de::Error, cause: &str) -> Error {
        const LONGEST: usize = 100;
        let offset = fault.span().map_or(0, |span| span.start).min(self.text.trim_end().len());
        let number = self.line_at(offset);
        let line = self.text.lines().nth(number - 1).unwrap_or_default();
        let shown = &line[..line.floor_char_boundary(LONGEST)];
        let cut = if shown.len() < line.len() { "…" } else { "" };
        Error::at(self.path, number, format!("{cause}\n{number:>5} | {shown}{cut}"))
    }

    pub(crate) fn line_at(self, offset: usize) -> usize {
        1 + count_lines(&self.text.as_bytes()[..offset.min(self.text.len())])
    }
}

/// What a message of serde's says, in a user's words.
pub(crate) fn plain_cause(message: &str) -> Error {
    let (cause, help) = cause_and_help(message);
    help.into_iter().fold(Error::new(cause), Error::help)
}

fn cause_and_help(message: &str) -> (String, Option<String>) {
    if let Some((key, valid)) = unknown(message, "field") {
        let help = for_foreign_key(key, &valid).unwrap_or_else(|| nearest_of(key, "keys", &valid));
        return (format!("unknown key `{key}`"), Some(help));
    }
    if let Some((value, valid)) = unknown(message, "variant") {
        return (format!("unknown value `{value}`"), Some(nearest_of(value, "values", &valid)));
    }
    (in_plain_words(message), None)
}

/// Takes serde's "unknown field `a`, expected one of `b`, `c`" apart, so that valid keys are listed in their type alone.
fn unknown<'m>(message: &'m str, what: &str) -> Option<(&'m str, Vec<&'m str>)> {
    let (word, valid) = message.strip_prefix(&format!("unknown {what} `"))?.rsplit_once("`, expected")?;
    Some((word, valid.split('`').skip(1).step_by(2).collect()))
}

/// Help with a key of other harnesses, whose nearest in spelling would mean something else.
fn for_foreign_key(key: &str, valid: &[&str]) -> Option<String> {
    let (ours, help) = match key {
        "stdout_contains" | "contains" => {
            ("stdout", r#"write compare = "pattern", and stdout = "...\n[..]TEXT[..]\n...""#)
        }
        "stdout_regex" | "stdout_matches" => ("stdout", r#"write compare = "regex", and the expression as `stdout`"#),
        "stderr_regex" | "stderr_matches" => {
            ("stderr", r#"write stderr_compare = "regex", and the expression as `stderr`"#)
        }
        "stdout_file" => ("stdout", r#"write stdout = { file = "PATH" }"#),
        "source_file" => ("source", r#"write source = { file = "PATH" }"#),
        "expected_stderr" => ("stderr", "did you mean `stderr`?"),
        "exit_code" | "return_code" | "status" => ("exit", "did you mean `exit`?"),
        _ => return None,
    };
    valid.contains(&ours).then(|| help.to_owned())
}

fn nearest_of(word: &str, things: &str, valid: &[&str]) -> String {
    if let Some(question) = did_you_mean(word, valid.iter().copied()) {
        return question;
    }
    let likeness = |candidate: &str| strsim::jaro_winkler(word, candidate);
    let nearest = valid.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))).unwrap_or(&"");
    format!("the nearest is `{nearest}`; the {things} are {}", valid.join(", "))
}

fn in_plain_words(message: &str) -> String {
    const WORDS: [(&str, &str); 11] = [
        ("invalid type:", "found"),
        ("expected a sequence", "expected a list in [ ]"),
        ("expected a map", "expected a table"),
        ("expected f64", "expected a number"),
        ("expected i32", "expected a whole number"),
        ("expected u32", "expected a whole number of 0 or more"),
        ("invalid value:", "found"),
        ("found sequence", "found a list"),
        ("found map", "found a table"),
        ("missing field", "missing key"),
        ("duplicate field", "two values for"),
    ];
    WORDS.iter().fold(message.to_owned(), |message, (theirs, ours)| message.replace(theirs, ours))
}
