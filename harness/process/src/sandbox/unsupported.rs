//! Where the system has no sandbox, or the build leaves it out, none can be made.

use std::ffi::OsString;
use std::path::Path;

use super::Policy;
use crate::error::{Error, Result};

#[derive(Debug)]
pub(crate) enum Sandbox {}

#[derive(Debug)]
pub(crate) enum Confinement {}

/// Fails, and says what is missing, where the system cannot keep the sandbox's promises.
pub fn check() -> Result<()> {
    Err(unsupported())
}

fn unsupported() -> Error {
    if cfg!(target_os = "linux") {
        return Error::new("this build has no sandbox");
    }
    Error::new(format!("there is no sandbox on {}: it needs Linux's Landlock and seccomp", std::env::consts::OS))
        .help(super::WITHOUT_SANDBOX)
}

impl Sandbox {
    pub(crate) fn new(_policy: &Policy, _dir: &Path) -> Result<Self> {
        Err(unsupported())
    }

    pub(crate) fn confinement(&self, _scratch: &Path) -> Result<Confinement> {
        match *self {}
    }

    pub(crate) fn variables(&self, _scratch: &Path) -> std::iter::Empty<(OsString, OsString)> {
        match *self {}
    }

    pub(crate) fn admits(&self, _path: &Path) -> bool {
        match *self {}
    }

    pub(crate) fn advice_on(&self, _path: &Path) -> String {
        match *self {}
    }

    pub(crate) fn explain(&self, _stderr: &[u8]) -> Option<String> {
        match *self {}
    }
}

#[cfg(target_os = "linux")]
impl Confinement {
    pub(crate) fn file_size(&self) -> u64 {
        match *self {}
    }

    pub(crate) fn clone_flags(&self) -> std::ffi::c_int {
        match *self {}
    }

    pub(crate) fn enter(
        &self,
        _time: std::time::Duration,
        _listener: &mut Option<std::os::fd::OwnedFd>,
    ) -> rustix::io::Result<()> {
        match *self {}
    }

    pub(crate) fn answer(&self, _listener: std::os::fd::BorrowedFd, _leader: rustix::process::Pid) {
        match *self {}
    }
}
