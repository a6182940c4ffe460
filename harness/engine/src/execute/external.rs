//! An implementation that is a command.

use std::fmt::Arguments;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use facit_language::Limits;
use facit_process::sandbox::Policy;
use facit_process::{Finished, Program};
use facit_suite::config::ImplementationConfig;
use facit_suite::error::{Error, Printable, Result};
use facit_suite::{Case, files};

use super::{Ending, Execution};
use crate::settings::{Settings, command_limits};

/// How much of a failed build's output is shown, in lines and in bytes of a line.
const SHOWN_LINES: usize = 40;
const SHOWN_BYTES: usize = 400;

pub struct External {
    pub name: Arc<str>,
    config: ImplementationConfig,
    sandbox: Option<Policy>,
    /// Made at first use, so that a fault in an implementation that is not selected stops nothing.
    program: OnceLock<Result<Program, facit_process::Error>>,
}

impl External {
    pub fn new(name: &str, config: ImplementationConfig, sandbox: Option<Policy>) -> Self {
        Self { name: name.into(), config, sandbox, program: OnceLock::new() }
    }

    /// Whether it implements the language `id`.
    pub fn runs(&self, id: &str) -> bool {
        self.config.lang.as_deref().is_none_or(|own| own == id)
    }

    /// Builds it, and makes sure that it can be started.
    pub fn prepare(&self, settings: &Settings, tell: impl Fn(Arguments)) -> Result<()> {
        settings.check_for_commands()?;
        if let Some(build) = &self.config.build {
            tell(format_args!("Building {}: {}", self.name, Printable(build)));
            if let Some(path) = self.exposed_to_build() {
                let path = Printable(&path.to_string_lossy()).to_string();
                tell(format_args!("warning: the build can read and change {path}; `harness grade --single` hides it"));
            }
            self.build(build, settings)?;
        }
        Ok(self.program()?.check_with_script()?)
    }

    pub(super) fn run(&self, case: &Case, extension: &str, limits: Limits) -> Result<Execution> {
        let stdin = case.stdin.as_deref().unwrap_or_default().as_bytes();
        let finished = self.program()?.run_case(case.source.as_bytes(), extension, stdin, &command_limits(limits));
        Ok(finished?.into())
    }

    fn program(&self) -> Result<&Program> {
        let make = || Program::new(&self.config.command, &self.config.dir, self.sandbox.as_ref());
        self.program.get_or_init(make).as_ref().map_err(|error| error.clone().into())
    }

    /// Something hidden that lies in its folder. Landlock can make no exception inside a folder that may be written.
    fn exposed_to_build(&self) -> Option<PathBuf> {
        let dir = files::resolve(&self.config.dir);
        let hidden = self.sandbox.iter().flat_map(|policy| &policy.hide).map(|path| files::resolve(path));
        hidden.filter(|path| path.exists()).find(|path| path.starts_with(&dir))
    }

    fn build(&self, command: &str, settings: &Settings) -> Result<()> {
        let dir = &self.config.dir;
        let sandbox = self.sandbox.clone().map(|policy| Policy { write: vec![dir.clone()], ..policy });
        let finished = Program::new(command, dir, sandbox.as_ref())?.run_build(&settings.build_limits())?;
        let help = match finished.ending {
            facit_process::Ending::Exited(0) => return Ok(()),
            facit_process::Ending::TimedOut(_) => "--build-timeout raises the limit",
            _ => finished.hint.as_deref().unwrap_or("no case was run; mend the build and try again"),
        };
        let name = &self.name;
        let ending = finished.ending;
        Err(Error::new(format!("the build of {name} failed: `{command}` {ending}{}", last_words(&finished))).help(help))
    }
}

/// The end of what a build printed, indented, on lines of its own.
pub fn last_words(finished: &Finished) -> String {
    let texts = [&finished.stdout, &finished.stderr].map(|stream| String::from_utf8_lossy(stream));
    let lines: Vec<_> = texts.iter().flat_map(|text| text.lines()).collect();
    let skipped = lines.len().saturating_sub(SHOWN_LINES);
    let shown = lines[skipped..].iter().map(|line| match line.floor_char_boundary(SHOWN_BYTES) {
        end if end < line.len() => format!("\n  | {}…", &line[..end]),
        _ => format!("\n  | {line}"),
    });
    (skipped > 0).then(|| format!("\n  ({skipped} earlier lines are left out)")).into_iter().chain(shown).collect()
}

impl From<Finished> for Execution {
    fn from(Finished { ending, stdout, stderr, duration, hint }: Finished) -> Self {
        let ending = match ending {
            facit_process::Ending::Exited(status) => Ending::Exited(status),
            facit_process::Ending::Signalled(signal) => Ending::Signalled(signal),
            facit_process::Ending::TimedOut(_) => Ending::TimedOut,
            facit_process::Ending::Exceeded(excess) => Ending::Exceeded(excess),
        };
        Self { stdout, stderr, ending, duration, hint }
    }
}
