//! A command as a user writes it: words, with `{file}` and `{dir}` in them.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

const FILE: &str = "{file}";
const DIR: &str = "{dir}";
const SHELL_OPERATORS: [&str; 8] = ["&&", "||", "|", ";", "<", ">", ">>", "2>&1"];
/// Programs whose first argument, unless it is a flag, is a script to run. A version may follow the name.
const INTERPRETERS: [&str; 9] = ["bash", "lua", "luajit", "node", "perl", "php", "python", "ruby", "sh"];

#[derive(Clone, Debug)]
pub struct Template {
    text: String,
    /// Never empty.
    words: Vec<String>,
}

impl Template {
    /// Splits `text` as a shell would. Paths are put in afterwards, so none of their characters is special.
    pub fn parse(text: &str) -> Result<Self> {
        let words = split(text).map_err(|_| {
            Error::new(format!("the command `{text}` has a quote that is never closed")).help("close the quote")
        })?;
        if words.first().is_none_or(String::is_empty) {
            return Err(Error::new("the command is empty").help("name a program, as in 'python3 main.py {file}'"));
        }
        Ok(Self { text: text.to_owned(), words })
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The words to run. Without `{file}` among them, `file` is the last.
    pub(super) fn expand(&self, file: Option<&Path>, dir: &Path) -> Vec<OsString> {
        let mut words: Vec<_> = self.words.iter().map(|word| fill(word, file, dir)).collect();
        if !self.words.iter().any(|word| word.contains(FILE)) {
            words.extend(file.map(OsString::from));
        }
        words
    }

    /// The files that its words name, seen from `dir`.
    pub fn files_named(&self, dir: &Path) -> Vec<PathBuf> {
        self.expand(None, dir).into_iter().map(|word| dir.join(word)).filter(|path| path.is_file()).collect()
    }

    /// Whether the case's source is itself the program to start.
    pub(super) fn starts_the_file(&self) -> bool {
        self.words[0].contains(FILE)
    }

    /// The script that it hands to a well-known interpreter. A name without an extension may be one of many files.
    pub(super) fn script(&self, dir: &Path) -> Option<PathBuf> {
        let [program, script, ..] = &self.words[..] else { return None };
        let name = Path::new(program).file_name()?.to_str()?.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
        let is_script = INTERPRETERS.contains(&name) && !script.starts_with('-') && !script.contains(FILE);
        is_script.then(|| PathBuf::from(fill(script, None, dir))).filter(|path| path.extension().is_some())
    }

    /// Advice for a command that seems to be written for a shell.
    pub(super) fn shell_hint(&self) -> Option<String> {
        let assignment = Some(&self.words[0]).filter(|word| word.contains('='));
        let word = assignment.or_else(|| self.words.iter().find(|word| SHELL_OPERATORS.contains(&word.as_str())))?;
        Some(format!("no shell runs the command, so `{word}` is an ordinary word; to use one, write sh -c '...'"))
    }
}

/// On Windows a backslash is part of a path.
fn split(text: &str) -> Result<Vec<String>, shell_words::ParseError> {
    if cfg!(windows) {
        let words = shell_words::split(&text.replace('\\', "\0"))?;
        return Ok(words.iter().map(|word| word.replace('\0', "\\")).collect());
    }
    shell_words::split(text)
}

fn fill(mut word: &str, file: Option<&Path>, dir: &Path) -> OsString {
    let mut filled = OsString::new();
    while let Some(brace) = word.find('{') {
        let (before, rest) = word.split_at(brace);
        let (value, length) = match file {
            Some(file) if rest.starts_with(FILE) => (file.as_os_str(), FILE.len()),
            _ if rest.starts_with(DIR) => (dir.as_os_str(), DIR.len()),
            _ => ("{".as_ref(), 1),
        };
        filled.extend([before.as_ref(), value]);
        word = &rest[length..];
    }
    filled.push(word);
    filled
}

#[cfg(test)]
mod tests {
    use super::*;

    fn expand(text: &str) -> Vec<OsString> {
        Template::parse(text).unwrap().expand(Some(Path::new("/a b/{dir}.x")), Path::new("/it's"))
    }

    #[test]
    fn paths_stay_within_their_word() {
        assert_eq!(expand("{dir}/run --in={file} '{x} $y'"), ["/it's/run", "--in=/a b/{dir}.x", "{x} $y"]);
    }

    #[test]
    fn the_file_comes_last_unless_it_has_a_place() {
        assert_eq!(expand("run \"a b\""), ["run", "a b", "/a b/{dir}.x"]);
    }

    #[test]
    fn only_an_interpreters_first_argument_is_taken_for_a_script() {
        let script = |text| Template::parse(text).unwrap().script(Path::new("/own"));
        assert_eq!(script("/usr/bin/python3.11 {dir}/main.py {file}"), Some("/own/main.py".into()));
        for text in ["sh", "sh {file}.sh", "python3 -m a.b", "node main", "java a.Main", "./lox out.txt"] {
            assert_eq!(script(text), None, "{text}");
        }
    }

    #[test]
    fn an_empty_command_and_an_open_quote_are_refused() {
        for text in ["", "  ", "''", "run 'a"] {
            assert!(Template::parse(text).is_err(), "{text:?}");
        }
    }
}
