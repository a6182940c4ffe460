//! How one submission is built and run, and the lines that say so in a configuration.

use std::path::PathBuf;
use std::time::Duration;

use facit_suite::recipe::Recipe;
use facit_suite::write::string;

use crate::intake::Expected;

#[derive(Clone, Debug, Default)]
pub struct Way {
    /// Where in the submission its commands run. It is empty for the top.
    pub(crate) dir: PathBuf,
    pub(crate) fetch: Option<String>,
    pub recipe: Recipe,
    /// Whether staff have said that it needs no build.
    pub(crate) is_unbuilt: bool,
    /// For a case, where staff give this submission its own.
    pub timeout: Option<Duration>,
}

impl Way {
    pub(crate) fn is_build_given(&self) -> bool {
        self.is_unbuilt || self.recipe.build.is_some()
    }

    #[must_use]
    pub(crate) fn with_command(&self, command: String) -> Self {
        Self { recipe: Recipe { command: Some(command), ..self.recipe.clone() }, ..self.clone() }
    }

    pub(crate) fn expected(&self) -> Expected {
        Expected::of(self.recipe.commands())
    }

    /// The keys for a student's table.
    pub(crate) fn keys(&self) -> String {
        let build = self.recipe.build.as_deref().map(|build| key("build", build)).unwrap_or_default();
        let command = match &self.recipe.command {
            Some(command) => key("command", command),
            None => format!("# {}", key("command", "PROGRAM {file}")),
        };
        self.dir_key() + &build + &command
    }

    pub(crate) fn dir_key(&self) -> String {
        let parts: Vec<_> = self.dir.iter().map(|part| part.to_string_lossy()).filter(|part| part != ".").collect();
        key("dir", &if parts.is_empty() { ".".to_owned() } else { parts.join("/") })
    }
}

pub(crate) fn key(name: &str, value: &str) -> String {
    format!("{name} = {}\n", string(value))
}

/// The whole table for the submission `name`, unless there are no `keys`.
pub(crate) fn table(name: &str, keys: &str) -> String {
    if keys.is_empty() {
        return String::new();
    }
    // As JSON writes a string it is always on one line, and TOML reads it alike.
    format!("[grade.student.{}]\n{keys}", serde_json::Value::from(name))
}
