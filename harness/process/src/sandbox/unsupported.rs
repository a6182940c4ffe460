//! Where the system has no sandbox, or the build leaves it out, none can be made.

use std::ffi::OsString;
use std::path::Path;

use super::{Isolation, Offer, Policy};
use crate::error::{Error, Result};
use crate::{Finished, Scratch};

#[derive(Debug)]
pub(crate) enum Sandbox {}

#[derive(Debug)]
pub(crate) enum Confinement {}

/// Fails, and says what is missing, where the system cannot keep the sandbox's promises.
pub fn check(_wanted: Option<Isolation>) -> Result<Offer> {
    Err(unsupported())
}

fn unsupported() -> Error {
    if cfg!(target_os = "linux") {
        return Error::new("this build has no sandbox");
    }
    Error::new(format!("there is no sandbox on {}: it needs Linux", std::env::consts::OS)).help(super::WITHOUT_SANDBOX)
}

#[cfg(unix)]
pub(crate) fn restore_permissions() {}

/// Methods that nobody can call, since their type has no values.
macro_rules! unreachable_methods {
    ($(fn $name:ident($($parameter:ty),*) -> $result:ty;)*) => {
        $(pub(crate) fn $name(&self, $(_: $parameter),*) -> $result {
            match *self {}
        })*
    };
}

impl Sandbox {
    pub(crate) fn new(_policy: &Policy, _dir: &Path) -> Result<Self> {
        Err(unsupported())
    }

    unreachable_methods! {
        fn confinement(&Path, bool) -> Result<Confinement>;
        fn variables(&Path) -> Vec<(OsString, OsString)>;
        fn admits(&Path) -> bool;
        fn has_built(&Path) -> bool;
        fn advice_on(&Path) -> String;
        fn explain(&Finished, &Path) -> Option<String>;
        fn wants_to_try_a_copy(bool, &[u8]) -> bool;
        fn needs_a_copy() -> bool;
        fn learn_that_it_needs_a_copy() -> ();
    }
}

impl Confinement {
    pub(crate) fn renew(&mut self, _: &Sandbox, _: &mut Scratch, _: &[std::path::PathBuf]) -> bool {
        match *self {}
    }

    unreachable_methods! {
        fn copy() -> Option<&Path>;
        fn has_changed_its_copy() -> bool;
        fn has(&Path) -> bool;
        fn remounts() -> u64;
    }
}

#[cfg(unix)]
impl Confinement {
    unreachable_methods! {
        fn file_size() -> u64;
        fn disk_limit() -> u64;
        fn excess_on_disk(&[rustix::process::Pid]) -> Option<crate::Excess>;
        fn answer(std::os::fd::BorrowedFd, rustix::process::Pid) -> ();
    }
}

#[cfg(target_os = "linux")]
impl Confinement {
    unreachable_methods! {
        fn hand_over(&[std::os::fd::OwnedFd]) -> rustix::io::Result<()>;
        fn has_namespaces() -> bool;
        fn join_namespaces() -> rustix::io::Result<()>;
        fn enter(std::time::Duration, &[std::os::fd::OwnedFd], &mut Option<std::os::fd::OwnedFd>) -> rustix::io::Result<()>;
    }
}
