//! The sandbox on Linux: Landlock for files and signals, seccomp for the network and for what Landlock leaves open,
//! and an identity of its own for each command, so that the kernel counts its processes.

mod advice;
mod confinement;
mod environment;
mod filter;
mod identity;
mod rules;
mod supervisor;
mod view;

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::sync::{Arc, OnceLock};

pub(crate) use self::confinement::Confinement;
use self::identity::Identity;
use self::view::View;
use super::{Policy, WITHOUT_SANDBOX};
use crate::Scratch;
use crate::error::{Error, Result, describe};

/// A policy, applied to a command that runs in one folder.
#[derive(Debug)]
pub(crate) struct Sandbox {
    kernel: Kernel,
    policy: Policy,
    view: View,
    variables: Vec<(OsString, OsString)>,
}

/// The means that this kernel offers to this user.
#[derive(Clone, Debug)]
struct Kernel {
    identity: Identity,
    filter: Arc<[seccompiler::sock_filter]>,
}

/// Fails, and says what is missing, where the system cannot keep the sandbox's promises.
pub fn check() -> Result<()> {
    Kernel::get().map(drop)
}

impl Sandbox {
    pub(crate) fn new(policy: &Policy, dir: &Path) -> Result<Self> {
        Self::on(Kernel::get()?, policy, dir)
    }

    fn on(kernel: Kernel, policy: &Policy, dir: &Path) -> Result<Self> {
        let view = View::new(policy, dir, Scratch::root()?);
        let variables = environment::clean(&view);
        Ok(Self { kernel, policy: policy.clone(), view, variables })
    }

    /// The confinement for commands that use the folder `scratch`, one at a time. It holds if the folder is renamed.
    pub(crate) fn confinement(&self, scratch: &Path) -> Result<Confinement> {
        Confinement::new(self, scratch).map_err(|cause| {
            crate::pause_if_interrupted();
            unavailable(&describe(&cause))
        })
    }

    /// The whole environment of a command.
    pub(crate) fn variables(&self, scratch: &Path) -> impl Iterator<Item = (OsString, OsString)> {
        self.variables.iter().cloned().chain(["HOME", "TMPDIR"].map(|name| (name.into(), scratch.into())))
    }

    pub(crate) fn admits(&self, path: &Path) -> bool {
        self.view.admits(path)
    }

    /// What to do about a program that is not admitted.
    pub(crate) fn advice_on(&self, path: &Path) -> String {
        advice::on(&self.view, path)
    }

    /// Advice, if what a failed command printed shows that it missed something that the sandbox keeps from it.
    pub(crate) fn explain(&self, stderr: &[u8]) -> Option<String> {
        advice::explain(&self.view, stderr)
    }
}

impl Kernel {
    fn get() -> Result<Self> {
        static KERNEL: OnceLock<Result<Kernel>> = OnceLock::new();
        KERNEL.get_or_init(|| Self::probe(rules::scopes_signals())).clone()
    }

    /// Takes the first identity with which a process really gets into a confinement.
    fn probe(signals_are_scoped: bool) -> Result<Self> {
        if !rules::is_supported() {
            return Err(unavailable("this kernel has no Landlock, or one older than that of Linux 6.2"));
        }
        let filter: Arc<[_]> = filter::compile(signals_are_scoped).map_err(|cause| unavailable(&cause))?.into();
        let mut failure = io::ErrorKind::Unsupported.into();
        for identity in Identity::candidates() {
            let kernel = Self { identity, filter: Arc::clone(&filter) };
            match crate::try_confinement(&kernel.sample_confinement()?) {
                Ok(()) => return Ok(kernel),
                Err(cause) => failure = cause,
            }
        }
        Err(unavailable(&format!("the kernel refuses a seccomp listener or a change of user: {}", describe(&failure))))
    }

    fn sample_confinement(&self) -> Result<Confinement> {
        let scratch = Scratch::new()?;
        let policy = Policy { read: Vec::new(), write: Vec::new(), hide: Vec::new(), processes: 1, file_size: 0 };
        Sandbox::on(self.clone(), &policy, scratch.path())?.confinement(scratch.path())
    }
}

fn unavailable(cause: &str) -> Error {
    Error::new(format!("cannot set up the sandbox: {cause}")).help(WITHOUT_SANDBOX)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Launcher, Limits, Program, Variables};

    /// The integration tests meet only the means that their kernel offers. These are the ones for other kernels.
    fn output_on(kernel: Kernel, script: &str) -> String {
        let dir = Scratch::new().unwrap();
        let policy = Policy { read: Vec::new(), write: Vec::new(), hide: Vec::new(), processes: 16, file_size: 0 };
        let sandbox = Sandbox::on(kernel, &policy, dir.path()).unwrap();
        let launcher = Launcher::with_sandbox(dir.path().to_owned(), Variables::new(), Some(sandbox));
        let program = Program::new(&shell_words::join(["sh", "-c", script]), &launcher).unwrap();
        let limits = Limits { time: std::time::Duration::from_secs(60), ..Limits::CASE };
        String::from_utf8(program.run_bare(&limits).unwrap().stdout).unwrap()
    }

    #[test]
    fn the_supervisor_lets_signals_through_within_the_command_only() {
        let Ok(kernel) = Kernel::probe(false) else { return assert!(check().is_err()) };
        // Without `wait`, the child's SIGCHLD can interrupt the next `kill` while that waits for the supervisor.
        let script = "sleep 9 & kill $! && echo child; wait; kill -0 0 && echo group; kill -0 $PPID || echo refused";
        assert_eq!(output_on(kernel, script), "child\ngroup\nrefused\n");
    }
}
