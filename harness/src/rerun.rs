//! The command that runs just one case again.

use std::path::Path;

use clap::ValueEnum;
use shell_words::quote;

use crate::plan::ImplementationArgs;
use crate::process;
use crate::selection::SuiteArgs;
use crate::settings::SettingsArgs;
use crate::suite::Case;
use crate::units::as_mebibytes;

pub(crate) struct Rerun {
    /// The program and the suite's paths. They stay as they were given, since ids depend on them.
    start: String,
    /// The flags that bear on a verdict.
    flags: String,
    /// `--cmd` and `--build`, if they were given.
    command: String,
    /// The `--impl` flags that were given.
    implementations: String,
}

impl Rerun {
    pub(crate) fn new(suite: &SuiteArgs, implementations: &ImplementationArgs, settings: &SettingsArgs) -> Self {
        let paths: String = suite.paths.iter().map(|path| format!(" {}", quote(&as_argument(path)))).collect();
        let command = flags([("cmd", implementations.cmd.clone()), ("build", implementations.build.clone())]);
        Self {
            // Without `test`, a folder named like a command would be taken for it.
            start: format!("{} test{paths}", quote(&program())),
            flags: verdict_flags(suite, settings) + &sandbox_flags(implementations),
            command,
            implementations: flags(implementations.names.iter().map(|name| ("impl", Some(name.clone())))),
        }
    }

    /// For a student, whose machine has none of the staff's paths.
    pub(crate) fn for_students(command: Option<String>, build: Option<String>, settings: &SettingsArgs) -> Self {
        Self {
            start: "harness test".to_owned(),
            flags: verdict_flags(&SuiteArgs::default(), settings),
            command: flags([("cmd", command), ("build", build)]),
            implementations: String::new(),
        }
    }

    pub(crate) fn command(&self, case: &Case, implementation: &str) -> String {
        self.selecting("case", case, implementation)
    }

    /// For a case whose id may get a prefix, since its folder may lie inside a suite.
    pub(crate) fn command_by_filter(&self, case: &Case, implementation: &str) -> String {
        self.selecting("filter", case, implementation)
    }

    fn selecting(&self, flag: &'static str, case: &Case, implementation: &str) -> String {
        let who = match implementation {
            // Such a case is judged by comparing them all.
            _ if case.stdout.is_none() => format!("{}{}", self.implementations, self.command),
            "cmd" if !self.command.is_empty() => self.command.clone(),
            name => flags([("impl", Some(name.to_owned()))]),
        };
        let which = flags([(flag, Some(case.id.clone())), ("lang", Some(case.lang.to_string()))]);
        format!("{}{which}{who}{}", self.start, self.flags)
    }
}

pub(crate) fn verdict_flags(suite: &SuiteArgs, settings: &SettingsArgs) -> String {
    let limits = &settings.limits;
    let size = |bytes: Option<usize>| bytes.map(|bytes| as_mebibytes(bytes).to_string());
    let valued = flags([
        ("config", suite.config.as_deref().map(|path| path.to_string_lossy().into_owned())),
        ("compare", settings.compare.and_then(|it| it.to_possible_value()).map(|it| it.get_name().to_owned())),
        ("timeout", limits.timeout.map(|time| time.as_secs_f64().to_string())),
        ("build-timeout", settings.build_timeout.map(|time| time.as_secs_f64().to_string())),
        ("max-memory", size(limits.max_memory)),
        ("max-output", size(limits.max_output)),
        ("max-depth", limits.max_depth.map(|calls| calls.to_string())),
        ("max-nesting", limits.max_nesting.map(|levels| levels.to_string())),
        ("max-case-file", size(suite.max_case_file)),
    ]);
    if settings.strict_errors { valued + " --strict-errors" } else { valued }
}

fn sandbox_flags(implementations: &ImplementationArgs) -> String {
    if !implementations.sandbox {
        return String::new();
    }
    format!(" --sandbox{}", flags(implementations.sandbox_flags.given()))
}

/// Each flag that has a value, after a space.
pub(crate) fn flags(flags: impl IntoIterator<Item = (&'static str, Option<String>)>) -> String {
    let spell = |(flag, value): (_, Option<String>)| {
        value.map(|value| format!(" --{flag}{}{}", if value.starts_with('-') { '=' } else { ' ' }, quote(&value)))
    };
    flags.into_iter().filter_map(spell).collect()
}

/// How this program was called, which is how the same shell can call it again.
fn program() -> String {
    let called = std::env::args_os().next().unwrap_or_else(|| "harness".into());
    let is_found = |name| process::candidates(name, Path::new("")).first().is_some_and(|path| *path == called);
    Path::new(&called).file_name().filter(|name| is_found(*name)).unwrap_or(&called).to_string_lossy().into_owned()
}

fn as_argument(path: &Path) -> String {
    let text = path.to_string_lossy();
    if text.starts_with('-') { format!("./{text}") } else { text.into_owned() }
}
