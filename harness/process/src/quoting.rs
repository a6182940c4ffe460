//! Putting text into a shell's script so that it stays text.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};

/// How the text at some place in a word will be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quoting {
    NoShell,
    Bare,
    Single,
    Double,
}

/// `text`, quoted as it must be to follow `script`.
pub fn quoted_after(script: &str, text: &str) -> String {
    Quoting::after(script).protect(text).into_owned()
}

/// `word`, as the user is to type it. On Windows only double quotes hold both in cmd.exe and in PowerShell.
pub fn quoted_for_user(word: &str) -> Cow<'_, str> {
    if !cfg!(windows) {
        return shell_words::quote(word);
    }
    if !word.is_empty() && word.chars().all(|sign| sign.is_alphanumeric() || r"-_./\:=+".contains(sign)) {
        return word.into();
    }
    // A backslash escapes only a quote that follows it.
    let doubled = |part: &str| format!("{part}{}", &part[part.trim_end_matches('\\').len()..]);
    format!("\"{}\"", word.split('"').map(doubled).collect::<Vec<_>>().join("\"\"")).into()
}

impl Quoting {
    /// That which holds at the end of `script`.
    pub(crate) fn after(script: &str) -> Self {
        let mut quoting = Self::Bare;
        // For each open parenthesis, what holds again once it is closed.
        let mut outer = Vec::new();
        let mut characters = script.chars().peekable();
        while let Some(character) = characters.next() {
            match (quoting, character) {
                (Self::Single, '\'') | (Self::Double, '"') => quoting = Self::Bare,
                (Self::Single, _) => {}
                (_, '\\') => _ = characters.next(),
                (Self::Double, '$') if characters.next_if_eq(&'(').is_some() => {
                    outer.push(quoting);
                    quoting = Self::Bare;
                }
                (Self::Bare, '(') => outer.push(quoting),
                (Self::Bare, ')') => quoting = outer.pop().unwrap_or(quoting),
                (Self::Bare, '\'') => quoting = Self::Single,
                (Self::Bare, '"') => quoting = Self::Double,
                _ => {}
            }
        }
        quoting
    }

    pub(crate) fn join(self, words: &[&OsStr]) -> OsString {
        let mut joined = OsString::new();
        for (index, word) in words.iter().enumerate() {
            joined.push(if index == 0 { "" } else { " " });
            match word.to_str() {
                Some(text) => joined.push(&*self.protect(text)),
                None => joined.push(word),
            }
        }
        joined
    }

    fn protect(self, text: &str) -> Cow<'_, str> {
        match self {
            Self::NoShell => text.into(),
            Self::Bare => shell_words::quote(text),
            Self::Single => text.replace('\'', r"'\''").into(),
            Self::Double => {
                text.replace('\\', r"\\").replace('"', "\\\"").replace('$', r"\$").replace('`', r"\`").into()
            }
        }
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_shell_reads_back_what_was_put_in() {
        let text = r#"a b'c"d$e`f\g;*"#;
        for (before, after) in [("", ""), ("'", "'"), ("\"", "\""), ("\"$(printf %s ", ")\""), ("\"$(:)", "\"")] {
            let before = format!("printf %s {before}");
            let script = format!("{before}{}{after}", Quoting::after(&before).protect(text));
            let printed = std::process::Command::new("sh").args(["-c", &script]).output().unwrap().stdout;
            assert_eq!(printed, text.as_bytes(), "{script}");
        }
    }
}
