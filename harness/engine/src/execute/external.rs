//! An implementation that is a command.

use std::fmt::Arguments;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use facit_process::Finished;
use facit_process::sandbox::Policy;
use facit_suite::config::ImplementationConfig;
use facit_suite::error::{Error, Printable, Result};
use facit_suite::files;
use facit_suite::recipe::Cwd;

use super::{Pipeline, Placement};
use crate::settings::Settings;

/// How much of a failed build's output is shown, in lines and in bytes of a line.
const SHOWN_LINES: usize = 40;
const SHOWN_BYTES: usize = 400;

pub struct External {
    pub name: Arc<str>,
    pub(crate) config: ImplementationConfig,
    sandbox: Option<Policy>,
    /// Made at first use, so that a fault in an implementation that is not selected stops nothing.
    pipeline: OnceLock<Result<Pipeline, facit_process::Error>>,
}

impl External {
    pub fn new(name: &str, config: ImplementationConfig, sandbox: Option<Policy>) -> Self {
        Self { name: name.into(), config, sandbox, pipeline: OnceLock::new() }
    }

    /// Whether it implements the language `id`.
    pub fn runs(&self, id: &str) -> bool {
        self.config.lang.as_deref().is_none_or(|own| own == id)
    }

    /// The folder in which all its cases run and may write, if they share one.
    pub fn shared_folder(&self) -> Option<&Path> {
        let is_shared = self.config.cwd.unwrap_or_default() == Cwd::Implementation && self.sandbox.is_none();
        is_shared.then_some(&self.config.dir)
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
        Ok(self.pipeline()?.check()?)
    }

    /// Why it has stopped starting warm, if it has.
    pub fn why_cold(&self) -> Option<&str> {
        self.pipeline().ok()?.why_cold()
    }

    pub fn can_start_warm(&self) -> bool {
        self.pipeline().is_ok_and(Pipeline::can_start_warm)
    }

    pub(super) fn pipeline(&self) -> Result<&Pipeline> {
        let placement = if self.sandbox.is_some() { Placement::Copied } else { Placement::InPlace };
        let make = || Pipeline::new(&self.config.recipe(), &self.config.dir, self.sandbox.as_ref(), placement);
        self.pipeline.get_or_init(make).as_ref().map_err(|error| error.clone().into())
    }

    /// Something hidden that lies in its folder. Landlock can make no exception inside a folder that may be written.
    fn exposed_to_build(&self) -> Option<PathBuf> {
        let dir = files::resolve(&self.config.dir);
        let hidden = self.sandbox.iter().flat_map(|policy| &policy.hide).map(|path| files::resolve(path));
        hidden.filter(|path| path.exists()).find(|path| path.starts_with(&dir))
    }

    fn build(&self, command: &str, settings: &Settings) -> Result<()> {
        let limits = &settings.build_limits();
        let built = Pipeline::build(&self.config.recipe(), &self.config.dir, self.sandbox.as_ref(), limits)?;
        let Some(finished) = built else { return Ok(()) };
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
