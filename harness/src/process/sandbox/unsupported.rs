//! Where there is no sandbox, none can be made.

use std::ffi::OsString;
use std::path::Path;

use super::Policy;
use crate::error::{Error, Result};

#[derive(Debug)]
pub(crate) enum Sandbox {}

#[derive(Debug)]
pub(crate) enum Cell {}

/// Fails, and says what is missing, where the system cannot keep the sandbox's promises.
pub(crate) fn check() -> Result<()> {
    Err(unsupported())
}

fn unsupported() -> Error {
    Error::new(format!("there is no sandbox on {}: it needs Linux's Landlock and seccomp", std::env::consts::OS))
        .help(super::WITHOUT_SANDBOX)
}

impl Sandbox {
    pub(crate) fn new(_policy: &Policy, _dir: &Path) -> Result<Self> {
        Err(unsupported())
    }

    pub(crate) fn cell(&self, _scratch: &Path) -> Result<Cell> {
        match *self {}
    }

    pub(crate) fn variables(&self, _scratch: &Path) -> Vec<(OsString, OsString)> {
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
