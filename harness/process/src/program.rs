//! One command of an implementation, ready to run any number of times.

use std::ffi::{OsStr, OsString};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use super::{Ending, Finished, Launch, Limits, Scratch, Template, inherited_variables, os, search, starvation};
use crate::error::{Error, Result, describe};
use crate::paths::real_path;
use crate::sandbox::{Confinement, Policy, Sandbox};

/// An `Err` from any of its methods means that the command could not be started.
#[derive(Debug)]
pub struct Program {
    template: Template,
    dir: PathBuf,
    sandbox: Option<Sandbox>,
    /// Looked up at first use, since a build may have to make it.
    executable: OnceLock<Result<PathBuf>>,
    inherited: OnceLock<os::Environment>,
    idle: Mutex<Vec<Workspace>>,
}

/// Where one run takes place.
#[derive(Debug)]
struct Workspace {
    scratch: Scratch,
    confinement: Option<Confinement>,
}

impl Program {
    /// `command` runs in `dir`. With a policy it runs in a sandbox, where it can read `dir` too.
    pub fn new(command: &str, dir: &Path, policy: Option<&Policy>) -> Result<Self> {
        let template = Template::parse(command)?;
        let dir = real_path(if dir.as_os_str().is_empty() { Path::new(".") } else { dir }).map_err(|cause| {
            Error::io(&format!("run `{command}` in"), dir, &cause).help("set the implementation's `dir` to a folder")
        })?;
        let sandbox = policy.map(|policy| Sandbox::new(policy, &dir)).transpose()?;
        Ok(Self {
            template,
            dir,
            sandbox,
            executable: OnceLock::new(),
            inherited: OnceLock::new(),
            idle: Mutex::default(),
        })
    }

    #[cfg(all(test, target_os = "linux", feature = "sandbox"))]
    pub(crate) fn confined_by(self, sandbox: Sandbox) -> Self {
        Self { sandbox: Some(sandbox), ..self }
    }

    /// Fails if the program is missing, or the sandbox denies it. Call it after the build.
    pub fn check(&self) -> Result<()> {
        if self.template.starts_the_file() { Ok(()) } else { self.executable().map(drop) }
    }

    /// Fails too if its interpreter has no script to run, which would pass every case that expects an error.
    pub fn check_with_script(&self) -> Result<()> {
        self.check()?;
        let is_missing = |script: &PathBuf| self.dir.join(script).try_exists().is_ok_and(|exists| !exists);
        let Some(script) = self.template.script(&self.dir).filter(is_missing) else { return Ok(()) };
        Err(self.cannot_start(&format!("there is no file {}", script.display())).help("check its name and its folder"))
    }

    /// Saves `source` with `extension` in a fresh scratch folder, and runs the command on it.
    pub fn run_case(&self, source: &[u8], extension: &str, stdin: &[u8], limits: &Limits) -> Result<Finished> {
        let idle = self.idle().pop();
        let mut workspace = idle.map_or_else(|| self.new_workspace(), Ok)?;
        let name = if extension.is_empty() { "program".to_owned() } else { format!("program.{extension}") };
        let file = workspace.scratch.save(&name, source, self.template.starts_the_file())?;
        let finished = self.run(&workspace, Some(&file), stdin, limits)?;
        if workspace.scratch.renew(&file) {
            self.idle().push(workspace);
        }
        Ok(finished)
    }

    /// Runs the command without a file and without input.
    pub fn run_build(&self, limits: &Limits) -> Result<Finished> {
        self.run(&self.new_workspace()?, None, &[], limits)
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Workspace>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn new_workspace(&self) -> Result<Workspace> {
        let scratch = Scratch::new()?;
        let confinement = self.sandbox.as_ref().map(|sandbox| sandbox.confinement(scratch.path())).transpose()?;
        Ok(Workspace { scratch, confinement })
    }

    fn run(&self, workspace: &Workspace, file: Option<&Path>, stdin: &[u8], limits: &Limits) -> Result<Finished> {
        let words = &self.template.expand(file, &self.dir);
        let executable = if self.template.starts_the_file() { Path::new(&words[0]) } else { self.executable()? };
        let clean =
            self.sandbox.as_ref().map(|sandbox| os::Environment::new(sandbox.variables(workspace.scratch.path())));
        let environment = clean.as_ref().unwrap_or_else(|| self.inherited());
        let launch = Launch {
            executable,
            words,
            dir: &self.dir,
            environment,
            stdin,
            limits,
            confinement: workspace.confinement.as_ref(),
        };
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
        Error::cannot_start(self.template.text(), cause)
    }

    fn hint(&self, finished: &Finished, limits: &Limits) -> Option<String> {
        if !matches!(finished.ending, Ending::Exited(1..) | Ending::Signalled(_)) {
            return None;
        }
        let denial = self.sandbox.as_ref().and_then(|sandbox| sandbox.explain(&finished.stderr));
        denial.or_else(|| starvation::hint(finished, limits)).or_else(|| self.template.shell_hint())
    }
}
