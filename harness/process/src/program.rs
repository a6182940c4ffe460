//! One command of an implementation, ready to run any number of times.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::{Ending, Finished, Launch, Limits, os, out_of_memory, search};
use crate::error::{Error, Result, describe};
use crate::launcher::{Launcher, Workspace};
use crate::template::{Template, Values};
use crate::variables::Variables;
use crate::warm::{self, Invocation, Warmth};

/// An `Err` from any of its methods means that the command could not be started.
#[derive(Debug)]
pub struct Program {
    template: Template,
    launcher: Arc<Launcher>,
    /// Looked up at first use, since a build may have to make it.
    executable: OnceLock<PathBuf>,
    warmth: Warmth,
}

/// How a command is started.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Start {
    #[default]
    Cold,
    /// In a fork of a runtime that is already there, if the command is of that sort.
    Warm,
}

/// What one run of a program is given.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub values: Values<'a>,
    /// Where it runs, if not in the launcher's folder.
    pub cwd: Option<&'a Path>,
    /// Besides the launcher's.
    pub variables: &'a Variables,
    pub stdin: &'a [u8],
    pub limits: &'a Limits,
    pub start: Start,
}

impl<'a> Call<'a> {
    /// One without a file and without input.
    pub fn bare(limits: &'a Limits) -> Self {
        static NONE: Variables = Variables::new();
        Self { values: Values::default(), cwd: None, variables: &NONE, stdin: &[], limits, start: Start::Cold }
    }
}

impl Program {
    pub fn new(command: &str, launcher: &Arc<Launcher>) -> Result<Self> {
        let template = Template::parse(command)?;
        Ok(Self { template, launcher: Arc::clone(launcher), executable: OnceLock::new(), warmth: Warmth::default() })
    }

    /// Whether it starts Python or Ruby on a script. Call it after the build.
    pub fn can_start_warm(&self) -> bool {
        cfg!(target_os = "linux") && self.invocation().is_some() && self.warmth.refusal.get().is_none()
    }

    /// Why it starts cold after all, though it is of the right sort.
    pub fn why_cold(&self) -> Option<&str> {
        self.warmth.refusal.get().map(String::as_str)
    }

    fn invocation(&self) -> Option<&Invocation> {
        let recognise = || {
            let executable = self.executable().ok().filter(|_| !self.template.starts_a_placeholder())?;
            let paths = &[("{file}", Path::new("file"))];
            let words =
                self.template.expand(&Values { paths, adds_file: true, ..Values::default() }, &self.launcher.dir);
            Invocation::of(executable, &words).filter(|it| !self.template.has_args_before(it.script + 1))
        };
        self.warmth.invocation.get_or_init(recognise).as_ref()
    }

    fn run_warm(&self, workspace: &Workspace, call: &Call, launch: &Launch, dir: &Path) -> Option<Finished> {
        let invocation = self.invocation().filter(|it| self.can_start_warm() && it.script < launch.words.len())?;
        if call.variables.keys().any(|name| warm::is_read_at_the_start(name))
            || (invocation.is_module && launch.dir != dir)
        {
            return None;
        }
        let plain = self.launcher.environment(workspace, launch.dir, &Variables::new(), call.limits.memory);
        let is_lasting = self.template.is_lasting(invocation.script);
        workspace.residents.run(launch, invocation, &self.warmth, is_lasting, &plain.variables)
    }

    pub fn template(&self) -> &Template {
        &self.template
    }

    /// Whether what it starts is a file of the implementation's or of one run, and no tool of the machine's.
    pub fn starts_own_file(&self) -> bool {
        let name = PathBuf::from(self.name());
        let is_own =
            if name.is_relative() { name.components().count() > 1 } else { name.starts_with(&self.launcher.dir) };
        let is_left_by_a_build = name.starts_with("/tmp") && is_missing(&name);
        is_own || is_left_by_a_build || self.template.starts_a_placeholder()
    }

    /// Fails if the program is missing, or the sandbox denies it. Call it after the build.
    pub fn check(&self) -> Result<()> {
        if !self.template.starts_a_placeholder() {
            self.executable()?;
        }
        Ok(())
    }

    /// Fails too if its interpreter has no script to run, which would pass every case that expects an error.
    pub fn check_with_script(&self) -> Result<()> {
        self.check()?;
        let dir = &self.launcher.dir;
        match self.template.script(dir) {
            Some(script) if is_missing(&dir.join(&script)) && !self.is_built(&script) => Err(self.no_script(&script)),
            _ => Ok(()),
        }
    }

    /// Runs the command without a file and without input.
    pub fn run_bare(&self, limits: &Limits) -> Result<Finished> {
        self.run(&self.launcher.workspace()?, &Call::bare(limits))
    }

    /// `workspace` is one of its launcher's.
    pub fn run(&self, workspace: &Workspace, call: &Call) -> Result<Finished> {
        let dir = workspace.copy().unwrap_or(&self.launcher.dir);
        let cwd = call.cwd.unwrap_or(dir);
        let mut words = self.template.expand(&call.values, dir);
        self.locate_script(&mut words, workspace, dir, cwd)?;
        let executable = self.executable_among(&words, workspace, dir, cwd)?;
        if cwd != dir && Path::new(&words[0]).components().count() > 1 {
            // A program may look for its own files from its name.
            words[0] = executable.as_os_str().to_owned();
        }
        let environment = self.launcher.environment(workspace, cwd, call.variables, call.limits.memory);
        let launch = Launch {
            executable: &executable,
            words: &words,
            dir: cwd,
            environment: &environment.variables,
            stdin: call.stdin,
            limits: call.limits,
            confinement: workspace.confinement.as_ref(),
        };
        let warm = if call.start == Start::Warm { self.run_warm(workspace, call, &launch, dir) } else { None };
        let mut finished = match warm {
            Some(finished) => finished,
            None => os::run(&launch).map_err(|cause| self.refused(&cause))?,
        };
        environment.echo.remove_from(&mut finished.stdout);
        environment.echo.remove_from(&mut finished.stderr);
        finished.hint = self.hint(&finished, cwd, call.limits);
        Ok(finished)
    }

    /// An interpreter's script is found from the implementation's folder, unless it lies where the command runs.
    fn locate_script(&self, words: &mut [OsString], workspace: &Workspace, dir: &Path, cwd: &Path) -> Result<()> {
        let is_missing = |path: PathBuf| is_missing(&path) && !workspace.has_privately(&path);
        let Some(script) = self.template.script(dir).filter(|script| is_missing(cwd.join(script))) else {
            return Ok(());
        };
        if is_missing(dir.join(&script)) {
            return Err(self.no_script(&script));
        }
        words[1] = dir.join(script).into();
        Ok(())
    }

    fn executable_among(
        &self,
        words: &[OsString],
        workspace: &Workspace,
        dir: &Path,
        cwd: &Path,
    ) -> Result<Cow<'_, Path>> {
        let is_placeholder = self.template.starts_a_placeholder();
        let path = if is_placeholder { cwd } else { dir }.join(&words[0]);
        if Path::new(&words[0]).components().count() > 1 && workspace.has_privately(&path) {
            return Ok(path.into());
        } else if !is_placeholder {
            return Ok(self.executable()?.into());
        } else if is_missing(&path) {
            return Err(self.cannot_start(&format!("there is no file {}", path.display())));
        }
        Ok(path.into())
    }

    fn is_built(&self, path: &Path) -> bool {
        self.launcher.sandbox.as_ref().is_some_and(|sandbox| sandbox.has_built(path))
    }

    fn executable(&self) -> Result<&Path> {
        if let Some(known) = self.executable.get() {
            return Ok(known);
        }
        let found = self.find(&self.name())?;
        Ok(self.executable.get_or_init(|| found))
    }

    fn name(&self) -> OsString {
        self.template.expand(&Values::default(), &self.launcher.dir).swap_remove(0)
    }

    fn find(&self, name: &OsStr) -> Result<PathBuf> {
        let Launcher { dir, sandbox, variables, .. } = &*self.launcher;
        if self.is_built(name.as_ref()) {
            return Ok(name.into());
        }
        let path = variables.iter().find(|(name, _)| crate::variables::key(name.into()) == "PATH");
        let candidates = search::candidates_on(path.map(|(_, folders)| folders.into()), name, dir);
        let best = candidates.into_iter().next().ok_or_else(|| self.missing(name))?;
        match sandbox.as_ref().filter(|sandbox| !sandbox.admits(&best)) {
            Some(sandbox) => {
                Err(self.cannot_start(&format!("the sandbox denies {}", best.display())).help(sandbox.advice_on(&best)))
            }
            None => Ok(best),
        }
    }

    fn no_script(&self, script: &Path) -> Error {
        self.cannot_start(&format!("there is no file {}", script.display())).help("check its name and its folder")
    }

    fn missing(&self, name: &OsStr) -> Error {
        let shown = name.display();
        let (cause, help) = if Path::new(name).components().count() > 1 {
            (
                format!("there is no file {shown}"),
                format!("paths start from {}; is a build needed?", self.launcher.dir.display()),
            )
        } else if self.launcher.dir.join(name).is_file() {
            (format!("{shown} is not on the PATH"), format!("write ./{shown} for the file in its own folder"))
        } else {
            (format!("{shown} is not on the PATH"), "install it, or correct the command".to_owned())
        };
        self.cannot_start(&cause).help(self.template.shell_hint().unwrap_or(help))
    }

    fn refused(&self, cause: &io::Error) -> Error {
        crate::pause_if_interrupted();
        let help = match cause.kind() {
            _ if cfg!(windows) => {
                "if it is a script, install its interpreter and name it first, as in \"python main.py\""
            }
            ErrorKind::NotFound => {
                "if it is a script, its #! line names a missing program or ends in a carriage return"
            }
            ErrorKind::PermissionDenied if self.launcher.sandbox.is_some() => {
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

    fn hint(&self, finished: &Finished, cwd: &Path, limits: &Limits) -> Option<String> {
        let has_failed = matches!(finished.ending, Ending::Exited(1..) | Ending::Signalled(_));
        // A script may go on after a refusal, and then print the wrong thing.
        let is_troubled = has_failed || !finished.stderr.is_empty();
        let denial = self.launcher.sandbox.as_ref().filter(|_| is_troubled).and_then(|it| it.explain(finished, cwd));
        if !has_failed {
            return denial;
        }
        denial
            .or_else(|| out_of_memory::hint(finished, limits))
            .or_else(|| self.template.shell_hint())
            .or_else(|| self.template.folder_hint(&self.launcher.dir, cwd))
    }
}

fn is_missing(path: &Path) -> bool {
    path.try_exists().is_ok_and(|exists| !exists)
}
