//! The words of the command line, as a shell on Windows leaves them.

use std::ffi::OsString;

use clap::Command;
use facit_suite::error::{Error, Result};

/// Fails if they show that single quotes did not hold them together, as in cmd.exe.
pub(crate) fn check_quotes(words: &[OsString]) -> Result<()> {
    let words: Vec<_> = words.iter().map(|word| word.to_string_lossy()).collect();
    let has_one_quote = |word: &str| word.matches('\'').count() == 1;
    let opens =
        |word: &str| has_one_quote(word) && (word.starts_with('\'') || (word.starts_with("--") && word.contains("='")));
    let Some(first) = words.iter().position(|word| opens(word)) else { return Ok(()) };
    let Some(more) = words[first + 1..].iter().position(|word| has_one_quote(word) && word.ends_with('\'')) else {
        return Ok(());
    };
    let text = words[first..=first + 1 + more].join(" ");
    let error = Error::new(format!("{text} arrived as {} words", more + 2));
    Err(error.help(format!("cmd.exe knows only double quotes, so write {}", text.replace('\'', "\""))))
}

/// Puts the files that match in the place of a path with `*` or `?`, which no shell on Windows does. A flag's value
/// stays as it is, and so does a pattern that matches nothing.
pub(crate) fn with_wildcards_expanded(words: Vec<OsString>, cli: impl Fn() -> Command) -> Vec<OsString> {
    let mut expanded = Vec::<OsString>::new();
    for word in words {
        let pattern = word.to_str().filter(|word| word.contains(['*', '?']) && !word.starts_with('-'));
        let flag = expanded.last().and_then(|before| before.to_str()?.strip_prefix("--"));
        let pattern = pattern.filter(|_| !flag.is_some_and(|flag| takes_a_value(&cli(), flag)));
        let matches = pattern.map(matches_of).unwrap_or_default();
        if matches.is_empty() { expanded.push(word) } else { expanded.extend(matches) }
    }
    expanded
}

fn takes_a_value(command: &Command, flag: &str) -> bool {
    let own = command.get_arguments().any(|it| it.get_long() == Some(flag) && it.get_action().takes_values());
    own || command.get_subcommands().any(|command| takes_a_value(command, flag))
}

fn matches_of(pattern: &str) -> Vec<OsString> {
    let options = glob::MatchOptions { case_sensitive: false, require_literal_leading_dot: true, ..Default::default() };
    // A bracket is an ordinary letter there.
    let paths = glob::glob_with(&pattern.replace('[', "[[]"), options).into_iter().flatten().flatten();
    paths.map(OsString::from).collect()
}
