//! What a test target is made of.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use facit_language::Language;
use facit_suite::config::Config;
use facit_suite::error::{Error, Result};

use crate::arguments::Arguments;
use crate::command::Command;
use crate::target::Target;
use crate::trials;

/// A folder of cases or of tests in another format, and the implementations to run them on.
///
/// A `harness.toml` in the package's folder, or the nearest one above it, adds its languages, implementations and
/// settings.
#[must_use = "nothing is tested until `run` is called"]
pub struct Suite {
    root: PathBuf,
    languages: Vec<&'static dyn Language>,
    commands: Vec<(String, Command)>,
    config: ConfigFile,
}

enum ConfigFile {
    Nearest,
    At(PathBuf),
    None,
}

impl Suite {
    /// The cases in `folder`. Cargo starts a test in its package's folder, so a relative path holds from there.
    pub fn new(folder: impl AsRef<Path>) -> Self {
        Self {
            root: folder.as_ref().to_owned(),
            languages: Vec::new(),
            commands: Vec::new(),
            config: ConfigFile::Nearest,
        }
    }

    /// Adds a language that runs inside the test's process, with each of its engines as an implementation.
    pub fn language(self, language: &'static dyn Language) -> Self {
        self.languages(&[language])
    }

    /// Adds several, as [`Suite::language`] does.
    pub fn languages(mut self, languages: &[&'static dyn Language]) -> Self {
        self.languages.extend(languages);
        self
    }

    /// Adds a program as an implementation of the language with the id `lang`, which need not be defined anywhere else.
    /// It takes the place of an implementation of the same name in `harness.toml`.
    pub fn command(mut self, lang: impl Into<String>, command: impl Into<Command>) -> Self {
        self.commands.push((lang.into(), command.into()));
        self
    }

    /// Reads this configuration, and not the nearest `harness.toml`.
    pub fn config(self, file: impl AsRef<Path>) -> Self {
        Self { config: ConfigFile::At(file.as_ref().to_owned()), ..self }
    }

    /// Reads no configuration.
    pub fn without_config(self) -> Self {
        Self { config: ConfigFile::None, ..self }
    }

    /// Runs the tests that the command line selects. Return the result from `main`.
    ///
    /// A test is named like `loops::counts-down::vm`, by its case and its implementation. A fault in a case file or in
    /// the configuration is shown with its line, and gives the status 2.
    #[must_use = "`main` must return it, or failures go unnoticed"]
    pub fn run(self) -> ExitCode {
        let arguments = Arguments::from_command_line();
        match self.into_target().and_then(|target| trials::selected(&target, &arguments)) {
            Ok(trials) => libtest_mimic::run(&arguments.libtest, trials).exit_code(),
            Err(error) => {
                let _ = writeln!(io::stderr(), "{error}");
                ExitCode::from(2)
            }
        }
    }

    fn into_target(self) -> Result<Target> {
        let mut config = match &self.config {
            ConfigFile::Nearest => Config::find(None, &self.languages)?,
            ConfigFile::At(path) => Config::load(path, &self.languages)?,
            ConfigFile::None => Config::empty(&self.languages),
        };
        let mut names: Vec<String> =
            self.languages.iter().flat_map(|it| it.engines()).map(|it| it.to_string()).collect();
        for (lang, command) in self.commands {
            config.language.entry(lang.clone()).or_default();
            let (name, implementation) = command.into_implementation(lang)?;
            if names.contains(&name) {
                let error = Error::new(format!("two implementations are named `{name}`"));
                return Err(error.help("give one another name with `Command::name`"));
            }
            names.push(name.clone());
            config.implementation.insert(name, implementation);
        }
        Ok(Target { root: self.root, config })
    }
}
