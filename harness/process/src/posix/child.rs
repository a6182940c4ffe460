//! A command that has been started, and what it is started with.

use std::ffi::{CString, OsStr, OsString};
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStringExt;

use rustix::io::Result;
use rustix::process::{self, Pid, Resource, Rlimit};

#[cfg(target_os = "linux")]
pub(super) use super::linux::borrow::Sleeper;

/// `NAME=VALUE` strings.
#[derive(Clone, Debug)]
pub(crate) struct Environment(pub(super) Vec<CString>);

impl Environment {
    pub(crate) fn new(variables: impl IntoIterator<Item = (OsString, OsString)>) -> Self {
        let entry = |(mut name, value): (OsString, OsString)| {
            name.extend([OsStr::new("="), &value]);
            CString::new(name.into_vec()).ok()
        };
        Self(variables.into_iter().filter_map(entry).collect())
    }

    /// Its entries that `other` lacks.
    #[cfg(target_os = "linux")]
    pub(super) fn beyond<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = &'a [u8]> {
        self.0.iter().filter(|entry| !other.0.contains(entry)).map(|entry| entry.to_bytes())
    }
}

pub(super) struct Child {
    pub(super) pid: Pid,
    pub(super) pidfd: Option<OwnedFd>,
    pub(super) listener: Option<OwnedFd>,
    /// The first process of its pid namespace, if it has one. The command cannot be that itself, since such a process
    /// is deaf to its own signals, as to that of `abort`.
    pub(super) init: Option<Sleeper>,
}

/// There are no pid namespaces here.
#[cfg(not(target_os = "linux"))]
pub(super) enum Sleeper {}

#[cfg(not(target_os = "linux"))]
impl Sleeper {
    pub(super) fn pid(&self) -> Option<Pid> {
        match *self {}
    }
}

/// The hard limit stays, since compilers and scripts raise their own stack.
pub(super) fn set_stack(bytes: u64) {
    let maximum = process::getrlimit(Resource::Stack).maximum;
    let current = Some(maximum.map_or(bytes, |maximum| maximum.min(bytes)));
    let _ = process::setrlimit(Resource::Stack, Rlimit { current, maximum });
}

/// Lowers the hard limit too, so that the program cannot raise it again.
pub(crate) fn lower_limit(resource: Resource, value: u64) -> Result<()> {
    let value = Some(process::getrlimit(resource).maximum.map_or(value, |maximum| maximum.min(value)));
    process::setrlimit(resource, Rlimit { current: value, maximum: value })
}
