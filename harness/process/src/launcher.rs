//! What the commands of one implementation share: a folder, an environment, a sandbox, and scratch folders to work in.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use crate::error::{Error, Result};
use crate::paths::Canonical;
use crate::runtimes::{self, Echo};
use crate::sandbox::{Confinement, Policy, Sandbox};
use crate::variables::{self, Variables};
use crate::warm::Residents;
use crate::{Scratch, os};

#[derive(Debug)]
pub struct Launcher {
    pub(crate) dir: PathBuf,
    pub(crate) sandbox: Option<Sandbox>,
    pub(crate) variables: Variables,
    /// Whether runtimes are told the limit on memory.
    tells_runtimes: bool,
    /// That of a command outside a sandbox which runs in `dir` with no further variables, as most do.
    usual_environment: OnceLock<Arc<Environment>>,
    idle: Mutex<Vec<Workspace>>,
}

#[derive(Debug)]
pub(crate) struct Environment {
    pub(crate) variables: os::Environment,
    pub(crate) echo: Echo,
    /// The limit that it was made for.
    memory: u64,
}

/// A fresh scratch folder, in which commands may run one after another.
#[derive(Debug)]
pub struct Workspace {
    /// First, so that they end before their sandbox does.
    pub(crate) residents: Residents,
    pub(crate) confinement: Option<Confinement>,
    scratch: Scratch,
    saved: Vec<PathBuf>,
}

impl Launcher {
    /// Commands are found from `dir`, and get `variables`. With a policy they run in a sandbox, where they can read
    /// `dir` too.
    pub fn new(dir: &Path, variables: &Variables, policy: Option<&Policy>) -> Result<Arc<Self>> {
        let dir = real_folder(dir)?;
        let sandbox = policy.map(|policy| Sandbox::new(policy, &dir)).transpose()?;
        Ok(Self::with_sandbox(dir, variables.clone(), sandbox))
    }

    /// For the suite's own commands, whose environment gets nothing but `variables` added.
    pub fn plain(dir: &Path, variables: &Variables) -> Result<Arc<Self>> {
        Ok(Arc::new(Self { tells_runtimes: false, ..Self::of(real_folder(dir)?, variables.clone(), None) }))
    }

    pub(crate) fn with_sandbox(dir: PathBuf, variables: Variables, sandbox: Option<Sandbox>) -> Arc<Self> {
        Arc::new(Self::of(dir, variables, sandbox))
    }

    fn of(dir: PathBuf, variables: Variables, sandbox: Option<Sandbox>) -> Self {
        Self {
            dir,
            sandbox,
            variables,
            tells_runtimes: true,
            usual_environment: OnceLock::new(),
            idle: Mutex::default(),
        }
    }

    /// Absolute, and free of links.
    pub fn dir(&self) -> &Path {
        &self.dir
    }

    pub fn workspace(&self) -> Result<Workspace> {
        self.workspace_with(self.sandbox.as_ref().is_some_and(Sandbox::needs_a_copy))
    }

    /// Some sandboxes give a case a copy of its folder to write in only once that has been seen to matter. If a case
    /// that ran in `first` may have wanted one, this is where to try it again.
    pub fn workspace_for_a_second_try(
        &self,
        first: &Workspace,
        has_failed: bool,
        stderr: &[u8],
    ) -> Result<Option<Workspace>> {
        let is_wanted = first.copy().is_none()
            && self.sandbox.as_ref().is_some_and(|it| it.wants_to_try_a_copy(has_failed, stderr));
        Ok(is_wanted.then(|| self.workspace_with(true)).transpose()?.filter(|second| second.copy().is_some()))
    }

    /// Whether the case in `second` has written in its copy. All later cases then get one.
    pub fn learns_from(&self, second: &Workspace) -> bool {
        let has_written = second.confinement.as_ref().is_some_and(Confinement::has_changed_its_copy);
        self.sandbox.iter().filter(|_| has_written).for_each(Sandbox::learn_that_it_needs_a_copy);
        has_written
    }

    fn workspace_with(&self, copy: bool) -> Result<Workspace> {
        let mut idle = self.idle();
        if let Some(at) = idle.iter().rposition(|workspace| workspace.copy().is_some() == copy) {
            return Ok(idle.swap_remove(at));
        }
        drop(idle);
        let scratch = Scratch::new()?;
        let confinement = self.sandbox.as_ref().map(|sandbox| sandbox.confinement(scratch.path(), copy)).transpose()?;
        Ok(Workspace { residents: Residents::default(), scratch, confinement, saved: Vec::new() })
    }

    /// Takes back a workspace, to use it again if that is cheaper than making another.
    pub fn release(&self, mut workspace: Workspace) {
        let Workspace { residents, scratch, confinement, saved } = &mut workspace;
        let remounts = confinement.as_ref().map(Confinement::remounts);
        let is_renewed = match self.sandbox.as_ref().zip(confinement.as_mut()) {
            Some((sandbox, confinement)) => confinement.renew(sandbox, scratch, saved),
            None => scratch.renew(saved),
        };
        if confinement.as_ref().map(Confinement::remounts) != remounts {
            *residents = Residents::default();
        }
        if self.sandbox.is_none() && !is_renewed {
            // Nothing ties a resident to the folder, so it can go on with another.
            let Ok(fresh) = Scratch::new() else { return };
            *scratch = fresh;
        }
        if is_renewed || self.sandbox.is_none() {
            saved.clear();
            self.idle().push(workspace);
        }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Workspace>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn environment(
        &self,
        workspace: &Workspace,
        cwd: &Path,
        more: &Variables,
        memory: u64,
    ) -> Arc<Environment> {
        let make = || {
            let mut all: BTreeMap<OsString, OsString> = match &self.sandbox {
                Some(sandbox) => sandbox.variables(workspace.path()).into_iter().collect(),
                None => variables::inherited().collect(),
            };
            all.insert("PWD".into(), cwd.into());
            all.extend(
                self.variables.iter().chain(more).map(|(name, value)| (variables::key(name.into()), value.into())),
            );
            let is_limited = self.tells_runtimes && crate::check_memory_limit().is_ok();
            let echo = match is_limited {
                true => runtimes::tell(&mut all, memory, self.sandbox.is_some()),
                false if self.tells_runtimes && cfg!(windows) => runtimes::ask_for_utf8(&mut all),
                false => Echo::default(),
            };
            Arc::new(Environment { variables: os::Environment::new(all), echo, memory })
        };
        let is_usual = self.sandbox.is_none() && cwd == self.dir && more.is_empty();
        let usual = is_usual.then(|| self.usual_environment.get_or_init(make)).filter(|it| it.memory == memory);
        usual.map_or_else(make, Arc::clone)
    }
}

fn real_folder(dir: &Path) -> Result<PathBuf> {
    let dir = if dir.as_os_str().is_empty() { Path::new(".") } else { dir };
    dir.canonical()
        .map_err(|cause| Error::io("run a command in", dir, &cause).help("set the implementation's `dir` to a folder"))
}

impl Workspace {
    /// Absolute, and free of links.
    pub fn path(&self) -> &Path {
        self.scratch.path()
    }

    /// What takes the place of the implementation's folder, if anything does.
    pub fn copy(&self) -> Option<&Path> {
        self.confinement.as_ref()?.copy()
    }

    /// Whether a command sees a file at `path` that only its sandbox may have.
    pub(crate) fn has_privately(&self, path: &Path) -> bool {
        self.confinement.as_ref().is_some_and(|confinement| confinement.has(path))
    }

    /// Gives the path of the new file. `name` may have folders in it.
    pub fn save(&mut self, name: &Path, contents: &[u8], executable: bool) -> Result<PathBuf> {
        let path = self.scratch.save(name, contents, executable)?;
        self.saved.push(path.clone());
        Ok(path)
    }
}
