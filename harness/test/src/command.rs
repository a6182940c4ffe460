//! An implementation that is a program.

use std::path::{Path, PathBuf};

use facit_suite::config::ImplementationConfig;

/// A program that runs the source of a case. It starts in the package's folder.
///
/// A path converts into one that gets the source's path as its only argument.
#[derive(Clone, Debug)]
pub struct Command {
    name: String,
    words: Vec<String>,
}

impl Command {
    /// `program` is a path or a name on the `PATH`, and is never split into words.
    pub fn new(program: impl AsRef<Path>) -> Self {
        let program = program.as_ref();
        let name = program.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Self { name, words: vec![program.to_string_lossy().into_owned()] }
    }

    /// Adds arguments. The source's path is put in place of `{file}`, or else last.
    #[must_use]
    pub fn args(mut self, args: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.words.extend(args.into_iter().map(Into::into));
        self
    }

    /// Sets the last part of its tests' names, which by default is the name of the program.
    #[must_use]
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.name = name.into();
        self
    }

    pub(crate) fn into_implementation(self, lang: String) -> (String, ImplementationConfig) {
        let command = shell_words::join(&self.words);
        (
            self.name,
            ImplementationConfig { lang: Some(lang), command, dir: ".".into(), ..ImplementationConfig::default() },
        )
    }
}

impl From<&str> for Command {
    fn from(program: &str) -> Self {
        Self::new(program)
    }
}

impl From<&Path> for Command {
    fn from(program: &Path) -> Self {
        Self::new(program)
    }
}

impl From<PathBuf> for Command {
    fn from(program: PathBuf) -> Self {
        Self::new(program)
    }
}
