//! One command of an implementation, ready to run any number of times.

use std::ffi::{OsStr, OsString};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use super::{Ending, Finished, Launch, Limits, Scratch, Template, inherited_variables, os, search, starvation};
use crate::error::{Error, Result, describe};
use crate::process::sandbox::{Cell, Policy, Sandbox};

/// How an error starts where the command is at fault, and not the machine.
pub(crate) const CANNOT_START: &str = "cannot start";

/// An `Err` from any of its methods means that the command could not be started.
#[derive(Debug)]
pub(crate) struct Program {
    template: Template,
    dir: PathBuf,
    sandbox: Option<Sandbox>,
    /// Looked up at first use, since a build may have to make it.
    executable: OnceLock<Result<PathBuf>>,
    inherited: OnceLock<os::Environment>,
    idle: Mutex<Vec<Room>>,
}

/// Where one run takes place.
#[derive(Debug)]
struct Room {
    scratch: Scratch,
    cell: Option<Cell>,
}

impl Program {
    /// `command` runs in `dir`. With a policy it runs in a sandbox, where it can read `dir` too.
    pub(crate) fn new(command: &str, dir: &Path, policy: Option<&Policy>) -> Result<Self> {
        let template = Template::parse(command)?;
        let dir = real_path(if dir.as_os_str().is_empty() { Path::new(".") } else { dir }).map_err(|cause| {
            Error::io(&format!("run `{command}` in"), dir, &cause).help("set the implementation's `dir` to a folder")
        })?;
        let sandbox = policy.map(|policy| Sandbox::new(policy, &dir)).transpose()?;
        let (executable, inherited, idle) = Default::default();
        Ok(Self { template, dir, sandbox, executable, inherited, idle })
    }

    #[cfg(all(test, target_os = "linux"))]
    pub(crate) fn confined_by(self, sandbox: Sandbox) -> Self {
        Self { sandbox: Some(sandbox), ..self }
    }

    /// Fails if the program is missing, or the sandbox denies it. Call it after the build.
    pub(crate) fn check(&self) -> Result<()> {
        if self.template.starts_the_file() { Ok(()) } else { self.executable().map(drop) }
    }

    /// Fails too if its interpreter has no script to run, which would pass every case that expects an error.
    pub(crate) fn check_with_script(&self) -> Result<()> {
        self.check()?;
        let is_missing = |script: &PathBuf| self.dir.join(script).try_exists().is_ok_and(|exists| !exists);
        let Some(script) = self.template.script(&self.dir).filter(is_missing) else { return Ok(()) };
        Err(self.cannot_start(&format!("there is no file {}", script.display())).help("check its name and its folder"))
    }

    /// Saves `source` with `extension` in a fresh scratch folder, and runs the command on it.
    pub(crate) fn run_case(&self, source: &[u8], extension: &str, stdin: &[u8], limits: &Limits) -> Result<Finished> {
        let idle = self.idle().pop();
        let mut room = idle.map_or_else(|| self.new_room(), Ok)?;
        let name = if extension.is_empty() { "program".to_owned() } else { format!("program.{extension}") };
        let file = room.scratch.save(&name, source, self.template.starts_the_file())?;
        let finished = self.run(&room, Some(&file), stdin, limits)?;
        if room.scratch.renew(&file) {
            self.idle().push(room);
        }
        Ok(finished)
    }

    /// Runs the command without a file and without input.
    pub(crate) fn run_build(&self, limits: &Limits) -> Result<Finished> {
        self.run(&self.new_room()?, None, &[], limits)
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Room>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn new_room(&self) -> Result<Room> {
        let scratch = Scratch::new()?;
        let cell = self.sandbox.as_ref().map(|sandbox| sandbox.cell(scratch.path())).transpose()?;
        Ok(Room { scratch, cell })
    }

    fn run(&self, room: &Room, file: Option<&Path>, stdin: &[u8], limits: &Limits) -> Result<Finished> {
        let words = &self.template.expand(file, &self.dir);
        let executable = if self.template.starts_the_file() { Path::new(&words[0]) } else { self.executable()? };
        let clean = self.sandbox.as_ref().map(|sandbox| os::Environment::new(sandbox.variables(room.scratch.path())));
        let environment = clean.as_ref().unwrap_or_else(|| self.inherited());
        let launch = Launch { executable, words, dir: &self.dir, environment, stdin, limits, cell: room.cell.as_ref() };
        let mut finished = os::run(&launch).map_err(|cause| self.refused(&cause))?;
        finished.hint = self.hint(&finished, limits);
        Ok(finished)
    }

    fn inherited(&self) -> &os::Environment {
        self.inherited.get_or_init(|| os::Environment::new(inherited_variables(&self.dir)))
    }

    fn executable(&self) -> Result<&Path> {
        self.executable.get_or_init(|| self.find(&self.name())).as_deref().map_err(Error::clone)
    }

    fn name(&self) -> OsString {
        self.template.expand(None, &self.dir).swap_remove(0)
    }

    fn find(&self, name: &OsStr) -> Result<PathBuf> {
        let candidates = search::candidates(name, &self.dir);
        let best = candidates.first().ok_or_else(|| self.missing(name))?;
        let Some(sandbox) = &self.sandbox else { return Ok(best.clone()) };
        candidates.iter().find(|path| sandbox.admits(path)).cloned().ok_or_else(|| {
            self.cannot_start(&format!("the sandbox denies {}", best.display())).help(sandbox.advice_on(best))
        })
    }

    fn missing(&self, name: &OsStr) -> Error {
        let shown = name.display();
        let (cause, help) = if Path::new(name).components().count() > 1 {
            (
                format!("there is no file {shown}"),
                format!("paths start from {}; is a build needed?", self.dir.display()),
            )
        } else if self.dir.join(name).is_file() {
            (format!("{shown} is not on the PATH"), format!("write ./{shown} for the file in its own folder"))
        } else {
            (format!("{shown} is not on the PATH"), "install it, or correct the command".to_owned())
        };
        self.cannot_start(&cause).help(self.template.shell_hint().unwrap_or(help))
    }

    fn refused(&self, cause: &io::Error) -> Error {
        os::pause_if_interrupted();
        let help = match cause.kind() {
            ErrorKind::NotFound => {
                "if it is a script, its #! line names a missing program or ends in a carriage return"
            }
            ErrorKind::PermissionDenied if self.sandbox.is_some() => {
                "make it executable (chmod +x), or admit the interpreter on its #! line with --allow-read PATH"
            }
            ErrorKind::PermissionDenied => "make it executable (chmod +x), or name its interpreter first",
            ErrorKind::WouldBlock | ErrorKind::OutOfMemory => "the machine is short of processes or memory; lower -j",
            _ if describe(cause).contains("open files") => "lower -j, or raise the limit with ulimit -n",
            _ => "check that the command runs in a terminal; a script needs a #! line",
        };
        self.cannot_start(&describe(cause)).help(help)
    }

    fn cannot_start(&self, cause: &str) -> Error {
        Error::new(format!("{CANNOT_START} `{}`: {cause}", self.template.text()))
    }

    fn hint(&self, finished: &Finished, limits: &Limits) -> Option<String> {
        if !matches!(finished.ending, Ending::Exited(1..) | Ending::Signalled(_)) {
            return None;
        }
        let denial = self.sandbox.as_ref().and_then(|sandbox| sandbox.explain(&finished.stderr));
        denial.or_else(|| starvation::hint(finished, limits)).or_else(|| self.template.shell_hint())
    }
}

/// Windows's canonical paths start with `\\?\`, which many programs cannot open.
pub(super) fn real_path(path: &Path) -> io::Result<PathBuf> {
    if cfg!(windows) { path.metadata().and_then(|_| std::path::absolute(path)) } else { path.canonicalize() }
}
