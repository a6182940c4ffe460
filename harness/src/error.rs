//! What stops the harness itself, as opposed to a case that fails.

use std::path::Path;
use std::{fmt, io};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// A fault in the command line, configuration, suite or surroundings. The program shows it and exits with status 2.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Error {
    message: String,
    help: Option<String>,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), help: None }
    }

    /// A fault in a file as a whole.
    pub(crate) fn in_file(path: &Path, cause: impl fmt::Display) -> Self {
        Self::new(format!("{}: {cause}", path.display()))
    }

    /// A fault on one line of a file.
    pub(crate) fn at(path: &Path, line: usize, cause: impl fmt::Display) -> Self {
        Self::new(format!("{}:{line}: {cause}", path.display()))
    }

    /// Reads as "cannot VERB PATH: CAUSE".
    pub(crate) fn io(verb: &str, path: &Path, cause: &io::Error) -> Self {
        Self::new(format!("cannot {verb} {}: {}", path.display(), describe(cause)))
    }

    /// Says what to do next.
    #[must_use]
    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Puts it on one line of a file.
    #[must_use]
    pub(crate) fn located(self, path: &Path, line: usize) -> Self {
        Self { help: self.help, ..Self::at(path, line, self.message) }
    }

    /// Makes `path` the subject of a message such as "has no header".
    #[must_use]
    pub(crate) fn about(self, path: &Path) -> Self {
        Self { message: format!("{} {}", path.display(), self.message), ..self }
    }

    /// The first line of the message, and the help, for a cell of a table.
    pub(crate) fn on_one_line(&self) -> String {
        self.message.lines().take(1).chain(self.help.as_deref()).collect::<Vec<_>>().join("; ")
    }

    pub(crate) fn message(&self) -> &str {
        &self.message
    }
}

/// Help for one who wrote `word`: the nearest of `valid`, or else all of them, which are `things`.
pub(crate) fn choices<'a>(word: &str, things: &str, valid: impl IntoIterator<Item = &'a str>) -> String {
    let valid: Vec<_> = valid.into_iter().collect();
    match did_you_mean(word, valid.iter().copied()) {
        Some(question) => question,
        None if valid.is_empty() => format!("there are no {things}"),
        None => format!("the {things} are {}", valid.join(", ")),
    }
}

/// Help for one who wrote `word`, if it looks like a slip for one of `valid`.
pub(crate) fn did_you_mean<'a>(word: &str, valid: impl IntoIterator<Item = &'a str>) -> Option<String> {
    facit_language::nearest(word, valid).map(|nearest| format!("did you mean `{nearest}`?"))
}

/// The system's words for `cause`, without its error number.
pub(crate) fn describe(cause: &io::Error) -> String {
    let text = cause.to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "error: {}", Printable(&self.message))?;
        self.help.iter().try_for_each(|help| write!(f, "\n help: {}", Printable(help)))
    }
}

/// Messages quote users' text, which must not steer the terminal.
pub(crate) struct Printable<'a>(pub(crate) &'a str);

impl fmt::Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&facit_reports::visible(self.0.as_bytes()))
    }
}
