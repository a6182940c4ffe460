//! Flags written out again, for a command that somebody else is to run.

use std::fmt;

use clap::ValueEnum;
use facit_process::sandbox::{MAX_FILE_MIB, MAX_PROCESSES};
use facit_suite::units::as_mebibytes;
use shell_words::quote;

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
            .with("max-output", limits.max_output.map(as_mebibytes))
            .with("max-depth", limits.max_depth)
            .with("max-nesting", limits.max_nesting)
            .with("max-case-file", max_case_file.map(as_mebibytes))
            .switch("strict-errors", settings.strict_errors)
    }

    /// Adds what differs from the usual sandbox.
    #[must_use]
    pub(crate) fn sandbox(self, sandbox: &SandboxArgs) -> Self {
        self.with("allow-read", sandbox.allow_read.iter().map(|path| path.display()))
            .with("max-processes", Some(sandbox.max_processes).filter(|&limit| limit != MAX_PROCESSES))
            .with("max-file-size", Some(sandbox.max_file_size).filter(|&limit| limit != MAX_FILE_MIB))
    }
}

impl fmt::Display for Flags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
