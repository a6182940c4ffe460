//! Why a command could not be run at all.

use std::io;
use std::path::Path;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub message: String,
    /// What to do next.
    pub help: Option<String>,
    /// Whether the command is to blame, and not the machine.
    pub is_fault_of_command: bool,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), help: None, is_fault_of_command: false }
    }

    /// Reads as "cannot VERB PATH: CAUSE".
    pub fn io(verb: &str, path: &Path, cause: &io::Error) -> Self {
        Self::new(format!("cannot {verb} {}: {}", path.display(), describe(cause)))
    }

    pub(crate) fn cannot_start(command: &str, cause: &str) -> Self {
        Self { is_fault_of_command: true, ..Self::new(format!("cannot start `{command}`: {cause}")) }
    }

    #[must_use]
    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        Self::other(error.message)
    }
}

/// The system's words for `cause`, without its error number.
pub fn describe(cause: &io::Error) -> String {
    let text = cause.to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}
