//! What the commands of one implementation share: a folder, an environment, a sandbox, and scratch folders to work in.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use crate::error::{Error, Result};
use crate::paths::real_path;
use crate::sandbox::{Confinement, Policy, Sandbox};
use crate::variables::{self, Variables};
use crate::{Scratch, os};

#[derive(Debug)]
pub struct Launcher {
    pub(crate) dir: PathBuf,
    pub(crate) sandbox: Option<Sandbox>,
    pub(crate) variables: Variables,
    /// That of a command outside a sandbox which runs in `dir` with no further variables, as most do.
    usual_environment: OnceLock<Arc<os::Environment>>,
    idle: Mutex<Vec<Workspace>>,
}

/// A fresh scratch folder, in which commands may run one after another.
#[derive(Debug)]
pub struct Workspace {
    scratch: Scratch,
    pub(crate) confinement: Option<Confinement>,
    saved: Vec<PathBuf>,
}

impl Launcher {
    /// Commands are found from `dir`, and get `variables`. With a policy they run in a sandbox, where they can read
    /// `dir` too.
    pub fn new(dir: &Path, variables: &Variables, policy: Option<&Policy>) -> Result<Arc<Self>> {
        let dir = real_path(if dir.as_os_str().is_empty() { Path::new(".") } else { dir }).map_err(|cause| {
            Error::io("run a command in", dir, &cause).help("set the implementation's `dir` to a folder")
        })?;
        let sandbox = policy.map(|policy| Sandbox::new(policy, &dir)).transpose()?;
        Ok(Self::with_sandbox(dir, variables.clone(), sandbox))
    }

    pub(crate) fn with_sandbox(dir: PathBuf, variables: Variables, sandbox: Option<Sandbox>) -> Arc<Self> {
        Arc::new(Self { dir, sandbox, variables, usual_environment: OnceLock::new(), idle: Mutex::default() })
    }

    /// Absolute, and free of links.
    pub fn dir(&self) -> &Path {
        &self.dir
    }

    pub fn workspace(&self) -> Result<Workspace> {
        if let Some(workspace) = self.idle().pop() {
            return Ok(workspace);
        }
        let scratch = Scratch::new()?;
        let confinement = self.sandbox.as_ref().map(|sandbox| sandbox.confinement(scratch.path())).transpose()?;
        Ok(Workspace { scratch, confinement, saved: Vec::new() })
    }

    /// Takes back a workspace, to use it again if that is cheaper than making another.
    pub fn release(&self, mut workspace: Workspace) {
        if workspace.scratch.renew(&workspace.saved) {
            workspace.saved.clear();
            self.idle().push(workspace);
        }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Workspace>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn environment(&self, workspace: &Workspace, cwd: &Path, more: &Variables) -> Arc<os::Environment> {
        let make = || {
            let mut all: BTreeMap<OsString, OsString> = match &self.sandbox {
                Some(sandbox) => sandbox.variables(workspace.path()).collect(),
                None => variables::inherited().collect(),
            };
            all.insert("PWD".into(), cwd.into());
            all.extend(self.variables.iter().chain(more).map(|(name, value)| (name.into(), value.into())));
            Arc::new(os::Environment::new(all))
        };
        let is_usual = self.sandbox.is_none() && cwd == self.dir && more.is_empty();
        if is_usual { Arc::clone(self.usual_environment.get_or_init(make)) } else { make() }
    }
}

impl Workspace {
    /// Absolute, and free of links.
    pub fn path(&self) -> &Path {
        self.scratch.path()
    }

    /// Gives the path of the new file. `name` may have folders in it.
    pub fn save(&mut self, name: &Path, contents: &[u8], executable: bool) -> Result<PathBuf> {
        let path = self.scratch.save(name, contents, executable)?;
        self.saved.push(path.clone());
        Ok(path)
    }
}
