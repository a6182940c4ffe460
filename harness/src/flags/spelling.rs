//! Flags written out again, for a command that somebody else is to run.

use std::fmt;

use clap::ValueEnum;
use facit_process::quoted_for_user as quote;
use facit_process::sandbox::{Isolation, MAX_FILE_MIB, MAX_PROCESSES};
use facit_suite::recipe::{Cwd, Recipe};
use facit_suite::units::as_mebibytes;

use super::recipe::{COMPILE, RecipeArgs};
use super::sandbox::SandboxArgs;
use super::settings::SettingsArgs;

/// Flags as a shell reads them, each after a space.
#[derive(Clone, Debug, Default)]
pub(crate) struct Flags(String);

impl Flags {
    /// Adds `--NAME VALUE` for each value, and so nothing for `None`.
    #[must_use]
    pub(crate) fn with(mut self, name: &str, values: impl IntoIterator<Item = impl fmt::Display>) -> Self {
        for value in values {
            let value = value.to_string();
            let separator = if value.starts_with('-') { '=' } else { ' ' };
            self.0 += &format!(" --{name}{separator}{}", quote(&value));
        }
        self
    }

    #[must_use]
    pub(crate) fn switch(mut self, name: &str, is_on: bool) -> Self {
        if is_on {
            self.0 += &format!(" --{name}");
        }
        self
    }

    /// Adds the settings that bear on a verdict.
    #[must_use]
    pub(crate) fn settings(self, settings: &SettingsArgs, max_case_file: Option<usize>) -> Self {
        let limits = &settings.limits;
        let compare = settings.compare.and_then(|compare| compare.to_possible_value());
        self.with("compare", compare.as_ref().map(|value| value.get_name()))
            .with("timeout", limits.timeout.map(|time| time.as_secs_f64()))
            .with("build-timeout", settings.build_timeout.map(|time| time.as_secs_f64()))
            .with("max-memory", limits.max_memory.map(as_mebibytes))
            .with("max-stack", settings.max_stack.map(as_mebibytes))
            .with("max-output", limits.max_output.map(as_mebibytes))
            .with("max-depth", limits.max_depth)
            .with("max-nesting", limits.max_nesting)
            .with("max-case-file", max_case_file.map(as_mebibytes))
            .with("retries", settings.retries)
            .switch("strict-errors", settings.strict_errors)
    }

    /// Adds all of `recipe` that flags can say. A variable that `given` passes on is named without its value.
    #[must_use]
    pub(crate) fn recipe(self, recipe: &Recipe, given: &RecipeArgs) -> Self {
        let compile = recipe.steps.first().filter(|step| step.name == COMPILE);
        let others = recipe.steps.iter().skip(compile.iter().count());
        let variable =
            |(name, value): (&String, _)| if given.passes_on(name) { name.clone() } else { format!("{name}={value}") };
        self.with("cmd", &recipe.command)
            .with("build", &recipe.build)
            .with("compile", compile.map(|step| &step.command))
            .with("step", others.map(|step| format!("{}={}", step.name, step.command)))
            .with("mode", recipe.modes.iter().map(|(name, command)| format!("{name}={command}")))
            .with("cwd", recipe.cwd.map(Cwd::name))
            .with("env", recipe.env.iter().map(variable))
    }

    /// Adds what differs from the usual sandbox.
    #[must_use]
    pub(crate) fn sandbox(self, sandbox: &SandboxArgs) -> Self {
        self.with("allow-read", sandbox.allow_read.iter().map(|path| path.display()))
            .with("isolation", sandbox.isolation.map(Isolation::name))
            .with("max-disk", sandbox.max_disk)
            .with("max-processes", Some(sandbox.max_processes).filter(|&limit| limit != MAX_PROCESSES))
            .with("max-file-size", Some(sandbox.max_file_size).filter(|&limit| limit != MAX_FILE_MIB))
    }
}

impl fmt::Display for Flags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
