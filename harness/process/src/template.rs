//! A command as a user writes it: words, with placeholders such as `{file}` in them.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::quoting::Quoting;

const FILE: &str = "{file}";
const DIR: &str = "{dir}";
const ARGS: &str = "{args}";
const SHELL_OPERATORS: [&str; 8] = ["&&", "||", "|", ";", "<", ">", ">>", "2>&1"];
const SHELLS: [&str; 5] = ["bash", "dash", "ksh", "sh", "zsh"];
/// Programs whose first argument, unless it is a flag, is a script to run. A version may follow the name.
const INTERPRETERS: [&str; 9] = ["bash", "lua", "luajit", "node", "perl", "php", "python", "ruby", "sh"];

#[derive(Clone, Debug)]
pub struct Template {
    text: String,
    /// Never empty.
    words: Vec<String>,
}

/// What the placeholders of one run stand for, besides `{dir}`. Any other stays as it is written.
#[derive(Clone, Copy, Default)]
pub struct Values<'a> {
    /// Each placeholder, with its braces, and its path.
    pub paths: &'a [(&'a str, &'a Path)],
    /// Whether the path of `{file}` is added to a command that has no place for it.
    pub adds_file: bool,
    pub args: Option<&'a [String]>,
    /// Whether `args` are added to a command that has no place for them.
    pub adds_args: bool,
}

impl Template {
    /// Splits `text` as a shell would. Paths are put in afterwards, so none of their characters is special.
    pub fn parse(text: &str) -> Result<Self> {
        let words = split_command(text).map_err(|_| {
            Error::new(format!("the command `{text}` has a quote that is never closed")).help("close the quote")
        })?;
        if words.first().is_none_or(String::is_empty) {
            return Err(Error::new("the command is empty").help("name a program, as in \"python3 main.py {file}\""));
        }
        Ok(Self { text: text.to_owned(), words })
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The words to run, of which there is at least one.
    pub(super) fn expand(&self, values: &Values, dir: &Path) -> Vec<OsString> {
        let args = values.args.unwrap_or_default();
        let mut words = Vec::with_capacity(self.words.len() + args.len() + 1);
        for (index, word) in self.words.iter().enumerate() {
            if word == ARGS && index > 0 && values.args.is_some() {
                words.extend(args.iter().map(OsString::from));
            } else {
                words.push(fill(word, values, dir, self.is_shell_script(index)));
            }
        }
        if let Some(file) = values.path(FILE).filter(|_| values.adds_file && !self.has(FILE)) {
            let final_args = if self.words[1..].last().is_some_and(|last| last == ARGS) { args.len() } else { 0 };
            words.insert(words.len() - final_args, file.into());
        }
        if values.adds_args && !args.is_empty() && !self.has(ARGS) {
            words.extend(args.iter().map(OsString::from));
        }
        words
    }

    /// The files that its words name, seen from `dir`.
    pub fn files_named(&self, dir: &Path) -> Vec<PathBuf> {
        let words = self.expand(&Values::default(), dir);
        words.into_iter().map(|word| dir.join(word)).filter(|path| path.is_file()).collect()
    }

    /// Whether the case's source is itself the program to start.
    pub fn starts_the_file(&self) -> bool {
        self.words[0].contains(FILE)
    }

    /// Whether the program to start is another one in each run.
    pub(super) fn starts_a_placeholder(&self) -> bool {
        [FILE, "{out}", "{scratch}"].iter().any(|name| self.words[0].contains(name))
    }

    /// Whether the word at `index` is there, and is the same in every run.
    pub(super) fn is_lasting(&self, index: usize) -> bool {
        self.words.get(index).is_some_and(|word| !word.replace(DIR, "").contains('{'))
    }

    /// Whether a case's arguments come among its first `count` words.
    pub(super) fn has_args_before(&self, count: usize) -> bool {
        self.words.iter().take(count).any(|word| word.contains(ARGS))
    }

    /// Whether it has a shell go to another folder, from where a relative path would not hold.
    pub fn changes_folder(&self) -> bool {
        let mut scripts = (0..self.words.len()).filter(|&index| self.is_shell_script(index));
        scripts.any(|index| self.words[index].split([' ', ';', '(', '&', '\n']).any(|word| word == "cd"))
    }

    /// The script that it hands to a well-known interpreter. A name without an extension may be one of many files.
    pub(super) fn script(&self, dir: &Path) -> Option<PathBuf> {
        let [program, script, ..] = &self.words[..] else { return None };
        let name = Path::new(program).file_name()?.to_str()?;
        let name = name.trim_end_matches(".exe").trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
        let varies = script.replace(DIR, "").contains('{');
        if !INTERPRETERS.contains(&name) || script.starts_with('-') || varies {
            return None;
        }
        Some(PathBuf::from(fill(script, &Values::default(), dir, false))).filter(|path| path.extension().is_some())
    }

    /// Advice for a command that seems to be written for a shell.
    pub(super) fn shell_hint(&self) -> Option<String> {
        let assignment = Some(&self.words[0]).filter(|word| word.contains('='));
        let word = assignment.or_else(|| self.words.iter().find(|word| SHELL_OPERATORS.contains(&word.as_str())))?;
        let shell = if cfg!(windows) { "cmd /c ..." } else { "sh -c '...'" };
        Some(format!("no shell runs the command, so `{word}` is an ordinary word; to use one, write {shell}"))
    }

    /// Advice for a command that runs in `cwd`, and names a file as if it ran in `dir`.
    pub(super) fn folder_hint(&self, dir: &Path, cwd: &Path) -> Option<String> {
        let is_astray = |word: &&String| dir.join(word).is_file() && !cwd.join(word).exists();
        let word = self.words[if self.script(dir).is_some() { 2 } else { 1 }..].iter().find(is_astray)?;
        Some(format!("the command does not run in the implementation's folder, so write {DIR}/{word} for `{word}`"))
    }

    fn has(&self, placeholder: &str) -> bool {
        let stands_in = |word: &String| word.match_indices(placeholder).any(|(at, _)| counts(placeholder, &word[..at]));
        self.words.iter().any(stands_in)
    }

    /// Whether the word at `index` is what a shell is to run, as in `sh -c WORD`.
    fn is_shell_script(&self, index: usize) -> bool {
        let [before @ .., flag] = &self.words[..index] else { return false };
        let is_shell = |word: &String| SHELLS.contains(&word.rsplit('/').next().unwrap_or_default());
        flag.starts_with('-') && !flag.starts_with("--") && flag.ends_with('c') && before.iter().any(is_shell)
    }
}

impl Values<'_> {
    fn path(&self, placeholder: &str) -> Option<&Path> {
        self.paths.iter().find(|(name, _)| *name == placeholder).map(|(_, path)| *path)
    }

    /// The words that `placeholder` stands for.
    fn words<'a>(&'a self, placeholder: &str, dir: &'a Path) -> Option<Vec<&'a OsStr>> {
        match placeholder {
            DIR => Some(vec![dir.as_os_str()]),
            ARGS => Some(self.args?.iter().map(OsStr::new).collect()),
            _ => Some(vec![self.path(placeholder)?.as_os_str()]),
        }
    }
}

/// The words of a command, as a Unix shell would take them. But on Windows a backslash is part of a path.
pub fn split_command(text: &str) -> Result<Vec<String>, shell_words::ParseError> {
    if cfg!(windows) {
        let words = shell_words::split(&text.replace('\\', "\0"))?;
        return Ok(words.iter().map(|word| word.replace('\0', "\\")).collect());
    }
    shell_words::split(text)
}

/// What [`split_command`] takes for the one word `word`.
pub fn quote_word(word: &str) -> Cow<'_, str> {
    if cfg!(windows) && word.contains('\'') {
        return format!("'{}'", word.replace('\'', r#"'"'"'"#)).into();
    }
    shell_words::quote(word)
}

/// After `$` it is a shell's variable, but for the two that commands have always had replaced there.
fn counts(placeholder: &str, before: &str) -> bool {
    !before.ends_with('$') || placeholder == FILE || placeholder == DIR
}

fn fill(word: &str, values: &Values, dir: &Path, is_shell_script: bool) -> OsString {
    let mut filled = OsString::new();
    let mut copied = 0;
    for (start, _) in word.match_indices('{') {
        let Some(length) = word[start..].find('}') else { break };
        let placeholder = &word[start..=start + length];
        let before = &word[..start];
        let Some(words) = values.words(placeholder, dir).filter(|_| counts(placeholder, before)) else { continue };
        let quoting = if is_shell_script { Quoting::after(before) } else { Quoting::NoShell };
        filled.push(&word[copied..start]);
        filled.push(quoting.join(&words));
        copied = start + placeholder.len();
    }
    filled.push(&word[copied..]);
    filled
}

#[cfg(test)]
mod tests {
    use super::*;

    fn expand_with(text: &str, args: &[&str]) -> Vec<OsString> {
        let paths = &[(FILE, Path::new("/a b/{dir}.x")), ("{out}", Path::new("/o"))];
        let args: Vec<_> = args.iter().map(|arg| arg.to_string()).collect();
        let values = Values { paths, adds_file: true, args: Some(&args), adds_args: true };
        Template::parse(text).unwrap().expand(&values, Path::new("/it's"))
    }

    fn expand(text: &str) -> Vec<OsString> {
        expand_with(text, &[])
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
    fn args_follow_the_file_unless_they_have_a_place() {
        let file = "/a b/{dir}.x";
        assert_eq!(expand_with("run -v", &["1", "{out}"]), ["run", "-v", file, "1", "{out}"]);
        assert_eq!(expand_with("run {args}", &["1", "2 3"]), ["run", file, "1", "2 3"]);
        assert_eq!(expand_with("run {args} {file}", &["1"]), ["run", "1", file]);
        assert_eq!(expand_with("run {args} {file}", &[]), ["run", file]);
    }

    #[test]
    fn a_shells_variable_is_no_placeholder() {
        assert_eq!(
            expand_with("x '${out} {out} ${args}' {file}", &["1"]),
            ["x", "${out} /o ${args}", "/a b/{dir}.x", "1"]
        );
    }

    #[test]
    fn only_an_interpreters_first_argument_is_taken_for_a_script() {
        let script = |text| Template::parse(text).unwrap().script(Path::new("/own"));
        assert_eq!(script("/usr/bin/python3.11 {dir}/main.py {file}"), Some("/own/main.py".into()));
        for text in ["sh", "sh {file}.sh", "python3 -m a.b", "node main", "java a.Main", "./lox out.txt", "sh {out}.sh"]
        {
            assert_eq!(script(text), None, "{text}");
        }
    }

    #[test]
    fn a_quoted_word_is_read_back() {
        for word in ["", "a b", r#"C:\it's\a "b"\"#, "#$*"] {
            assert_eq!(split_command(&quote_word(word)).unwrap(), [word]);
        }
    }

    #[test]
    fn an_empty_command_and_an_open_quote_are_refused() {
        for text in ["", "  ", "''", "run 'a"] {
            assert!(Template::parse(text).is_err(), "{text:?}");
        }
    }
}
