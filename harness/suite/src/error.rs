//! What stops the harness itself, as opposed to a case that fails.

use std::path::Path;
use std::{fmt, io};

pub use facit_process::describe;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A fault in the command line, configuration, suite or surroundings. The program shows it and exits with status 2.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    message: String,
    help: Option<String>,
}

impl Error {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), help: None }
    }

    /// A fault in a file as a whole.
    pub fn in_file(path: &Path, cause: impl fmt::Display) -> Self {
        Self::new(format!("{}: {cause}", path.display()))
    }

    /// A fault on one line of a file.
    pub fn at(path: &Path, line: usize, cause: impl fmt::Display) -> Self {
        Self::new(format!("{}:{line}: {cause}", path.display()))
    }

    /// Reads as "cannot VERB PATH: CAUSE".
    pub fn io(verb: &str, path: &Path, cause: &io::Error) -> Self {
        facit_process::Error::io(verb, path, cause).into()
    }

    /// Says what to do next.
    #[must_use]
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Puts it on one line of a file.
    #[must_use]
    pub fn located(self, path: &Path, line: usize) -> Self {
        Self { help: self.help, ..Self::at(path, line, self.message) }
    }

    /// Makes `path` the subject of a message such as "has no header".
    #[must_use]
    pub fn about(self, path: &Path) -> Self {
        Self { message: format!("{} {}", path.display(), self.message), ..self }
    }

    /// The first line of the message, and the help, for a cell of a table.
    pub fn on_one_line(&self) -> String {
        self.message.lines().take(1).chain(self.help.as_deref()).collect::<Vec<_>>().join("; ")
    }

    pub fn message(&self) -> &str {
        &self.message
    }
}

/// Help for one who wrote `word`: the nearest of `valid`, or else all of them, which are `things`.
pub fn choices<'a>(word: &str, things: &str, valid: impl IntoIterator<Item = &'a str>) -> String {
    let valid: Vec<_> = valid.into_iter().collect();
    match did_you_mean(word, valid.iter().copied()) {
        Some(question) => question,
        None if valid.is_empty() => format!("there are no {things}"),
        None => format!("the {things} are {}", valid.join(", ")),
    }
}

/// Help for one who wrote `word`, if it looks like a slip for one of `valid`.
pub fn did_you_mean<'a>(word: &str, valid: impl IntoIterator<Item = &'a str>) -> Option<String> {
    facit_language::nearest(word, valid).map(|nearest| format!("did you mean `{nearest}`?"))
}

impl From<facit_process::Error> for Error {
    fn from(error: facit_process::Error) -> Self {
        Self { message: error.message, help: error.help }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "error: {}", Printable(&self.message))?;
        if let Some(help) = &self.help {
            write!(f, "\n help: {}", Printable(help))?;
        }
        Ok(())
    }
}

/// Messages quote users' text, which must not steer the terminal.
pub struct Printable<'a>(pub &'a str);

impl fmt::Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&facit_reports::visible(self.0.as_bytes()))
    }
}
