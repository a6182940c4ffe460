//! An implementation that is a program.

use std::path::{Path, PathBuf};

use facit_suite::config::ImplementationConfig;
use facit_suite::error::Result;
use facit_suite::recipe::{Cwd, Recipe, Step};

/// A program that runs the source of a case. It starts in the package's folder.
///
/// A path converts into one that gets the source's path as its only argument.
#[derive(Clone, Debug)]
pub struct Command {
    name: String,
    words: Vec<String>,
    /// All but its `command`.
    recipe: Recipe,
}

impl Command {
    /// `program` is a path or a name on the `PATH`, and is never split into words.
    pub fn new(program: impl AsRef<Path>) -> Self {
        let program = program.as_ref();
        let name = program.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Self { name, words: vec![program.to_string_lossy().into_owned()], recipe: Recipe::default() }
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

    /// Adds a step that runs before it for each case, and must succeed. Of `step`, only its words count. The tests are
    /// named after the first step's program, if this one is a placeholder:
    ///
    /// ```
    /// # use facit_test::Command;
    /// let compiler = Command::new("target/debug/mycc").args(["{file}", "-o", "{out}"]);
    /// let implementation = Command::new("{out}").step("compile", compiler);
    /// ```
    #[must_use]
    pub fn step(mut self, name: impl Into<String>, step: impl Into<Self>) -> Self {
        let step = step.into();
        self.recipe.steps.push(Step { name: name.into(), command: step.line() });
        if self.name.contains('{') {
            self.name = step.name;
        }
        self
    }

    /// Has the words of `command` run the cases of the mode `name`.
    #[must_use]
    pub fn mode(mut self, name: impl Into<String>, command: impl Into<Self>) -> Self {
        self.recipe.modes.insert(name.into(), command.into().line());
        self
    }

    /// Sets an environment variable, for its steps and modes too.
    #[must_use]
    pub fn env(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.recipe.env.insert(name.into(), value.into());
        self
    }

    /// Runs each case in a fresh folder, as `cwd = "scratch"` does.
    #[must_use]
    pub fn in_scratch(mut self) -> Self {
        self.recipe.cwd = Some(Cwd::Scratch);
        self
    }

    fn line(&self) -> String {
        self.words.iter().map(|word| facit_process::quote_word(word)).collect::<Vec<_>>().join(" ")
    }

    pub(crate) fn into_implementation(self, lang: String) -> Result<(String, ImplementationConfig)> {
        let recipe = Recipe { command: Some(self.line()), ..self.recipe };
        recipe.check().map_err(|(_, error)| error)?;
        Ok((self.name, ImplementationConfig::new(Some(lang), recipe)))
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
