//! The sandbox on Linux. A [`View`] says what a command may see, and one of three isolations enforces it: a file
//! system of its own in `namespaces`, the `rules` of Landlock, or the `permissions` of a spare user. Each has a seccomp
//! `filter`, and an `identity` by which the kernel counts its processes.

mod advice;
mod confinement;
mod disk;
mod environment;
mod filter;
mod identity;
mod kernel;
mod layout;
mod mounts;
mod namespaces;
mod offer;
mod permissions;
mod replica;
mod rules;
mod supervisor;
mod toolchains;
mod view;

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

pub(crate) use self::confinement::Confinement;
use self::kernel::Kernel;
pub use self::offer::check;
use self::permissions::Doors;
pub(crate) use self::permissions::restore_permissions;
use self::toolchains::Toolchains;
use self::view::View;
use super::{Isolation, Policy, WITHOUT_SANDBOX};
use crate::error::{Error, Result, describe};
use crate::{Finished, Scratch, resolve};

/// How many failures that name no refusal are tried again in a copy.
const BLIND_TRIES: usize = 3;

/// A policy, applied to a command that runs in one folder.
#[derive(Debug)]
pub(crate) struct Sandbox {
    kernel: Kernel,
    policy: Policy,
    view: View,
    variables: Vec<(OsString, OsString)>,
    /// The places of which a command has its own, each with the name of its folder among the build's leftovers.
    private: Vec<(PathBuf, &'static str)>,
    doors: Option<Doors>,
    needs_a_copy: AtomicBool,
    blind_tries: AtomicUsize,
}

impl Sandbox {
    pub(crate) fn new(policy: &Policy, dir: &Path) -> Result<Self> {
        let mut kernel = Kernel::get(policy.isolation)?;
        if policy.has_network {
            kernel = kernel.with_network().map_err(|cause| unavailable(&cause))?;
        }
        let passes_permissions = kernel.identity.is_spare() && kernel.isolation != Isolation::User;
        let view = View::new(policy, dir, Scratch::root()?).with(Toolchains::get(), passes_permissions);
        Self::on(kernel, policy, view).map_err(|cause| unavailable(&cause))
    }

    fn on(kernel: Kernel, policy: &Policy, view: View) -> io::Result<Self> {
        let home = std::env::home_dir().filter(|home| home.is_absolute()).map(|home| (resolve(&home), "home"));
        let mut private = Vec::from_iter([("/tmp".into(), "tmp")].into_iter().chain(home));
        private.retain(|(path, _)| {
            kernel.isolation == Isolation::Namespaces && !view.admits(path) && path.parent().is_some()
        });
        private.dedup_by(|a, b| a.0 == b.0);
        let doors = (kernel.isolation == Isolation::User).then(|| Doors::set(&view, kernel.identity)).transpose()?;
        Ok(Self {
            needs_a_copy: AtomicBool::new(doors.is_some() && !policy.is_build),
            blind_tries: AtomicUsize::new(0),
            variables: environment::clean(&view),
            policy: policy.clone(),
            kernel,
            view,
            private,
            doors,
        })
    }

    /// The confinement for commands that use the folder `scratch`, one at a time.
    pub(crate) fn confinement(&self, scratch: &Path, with_copy: bool) -> Result<Confinement> {
        Confinement::new(self, scratch, with_copy).map_err(|cause| unavailable(&cause))
    }

    /// The whole environment of a command.
    pub(crate) fn variables(&self, scratch: &Path) -> Vec<(OsString, OsString)> {
        let place = |name| self.private.iter().find(|it| it.1 == name).map_or(scratch, |(path, _)| path).into();
        [&self.variables[..], &[("HOME".into(), place("home")), ("TMPDIR".into(), place("tmp"))]].concat()
    }

    pub(crate) fn admits(&self, path: &Path) -> bool {
        self.view.admits(path)
    }

    /// Whether the build has left a file at `path`, in its private `/tmp` or home.
    pub(crate) fn has_built(&self, path: &Path) -> bool {
        let Some(Ok(leftovers)) = self.policy.leftovers.get() else { return false };
        let has = |(place, name): &(PathBuf, &str)| {
            path.strip_prefix(place).is_ok_and(|way| leftovers.path().join(name).join(way).symlink_metadata().is_ok())
        };
        self.private.iter().any(has)
    }

    /// What to do about a program that is not admitted.
    pub(crate) fn advice_on(&self, path: &Path) -> String {
        advice::on(&self.view, path)
    }

    /// What the sandbox has refused a command that ran in `cwd`, as far as its output tells.
    pub(crate) fn explain(&self, finished: &Finished, cwd: &Path) -> Option<String> {
        advice::explain(self, finished, cwd)
    }

    /// Whether a case that could not write in its own folder may have failed for that.
    pub(crate) fn wants_to_try_a_copy(&self, has_failed: bool, stderr: &[u8]) -> bool {
        let is_suspect = || {
            advice::tells_of_denial(stderr)
                || (has_failed && self.blind_tries.fetch_add(1, Ordering::Relaxed) < BLIND_TRIES)
        };
        self.kernel.isolation == Isolation::Landlock && is_suspect()
    }

    pub(crate) fn needs_a_copy(&self) -> bool {
        self.needs_a_copy.load(Ordering::Relaxed)
    }

    pub(crate) fn learn_that_it_needs_a_copy(&self) {
        self.needs_a_copy.store(true, Ordering::Relaxed);
    }
}

fn unavailable(cause: &io::Error) -> Error {
    crate::pause_if_interrupted();
    let help = format!("`harness doctor` says what this machine offers; or, {WITHOUT_SANDBOX}");
    Error::new(format!("cannot set up the sandbox: {}", describe(cause))).help(help)
}
