//! A sandbox made ready for one scratch folder, and how a new process enters it.

#![allow(unsafe_code, reason = "the crates' own ways to enforce a ruleset or a filter allocate, or give no listener")]

use std::ffi::{c_int, c_long};
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, FromRawFd, OwnedFd};
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::io::Result;
use rustix::process::{Pid, Resource};

use super::supervisor::SeccompSupervisor;
use super::{Kernel, Sandbox, rules};
use crate::{last_errno, lower_limit};

#[derive(Debug)]
pub(crate) struct Confinement {
    kernel: Kernel,
    ruleset: OwnedFd,
    scratch: File,
    writable: Vec<PathBuf>,
    processes: u64,
    file_size: u64,
    cores: u64,
}

impl Confinement {
    pub(super) fn new(sandbox: &Sandbox, scratch: &Path) -> io::Result<Self> {
        Ok(Self {
            kernel: sandbox.kernel.clone(),
            ruleset: rules::ruleset(&sandbox.view, scratch)?,
            scratch: File::open(scratch)?,
            writable: sandbox.view.writable.clone(),
            processes: sandbox.kernel.identity.process_limit(sandbox.policy.processes),
            file_size: sandbox.policy.file_size,
            cores: std::thread::available_parallelism().map_or(1, |cores| cores.get() as u64),
        })
    }

    pub(crate) fn file_size(&self) -> u64 {
        self.file_size
    }

    /// The child starts with the harness's own descriptors, so that the listener which it opens is the harness's.
    pub(crate) fn clone_flags(&self) -> c_int {
        libc::CLONE_FILES | self.kernel.identity.clone_flags()
    }

    /// Confines the calling process, which was cloned with [`Self::clone_flags`]. Makes system calls only.
    pub(crate) fn enter(&self, time: Duration, listener: &mut Option<OwnedFd>) -> Result<()> {
        self.kernel.identity.assume()?;
        self.set_limits(time)?;
        rustix::thread::set_no_new_privs(true)?;
        // SAFETY: the call takes a descriptor and flags.
        checked(unsafe { libc::syscall(libc::SYS_landlock_restrict_self, self.ruleset.as_raw_fd(), 0) })?;
        *listener = Some(self.install_filter()?);
        let flags = libc::CLOSE_RANGE_UNSHARE | libc::CLOSE_RANGE_CLOEXEC;
        // SAFETY: this closes nothing yet. It copies the table of descriptors, and marks the copies to go at `execve`.
        checked(unsafe { libc::syscall(libc::SYS_close_range, 3, u32::MAX, flags) }).map(drop)
    }

    /// Answers one question that the filter has put to `listener`, from the command that `leader` leads.
    pub(crate) fn answer(&self, listener: BorrowedFd, leader: Pid) {
        let owner = self.kernel.identity.owner(leader);
        SeccompSupervisor { listener, leader, owner, scratch: self.scratch.as_fd(), writable: &self.writable }.answer();
    }

    fn set_limits(&self, time: Duration) -> Result<()> {
        lower_limit(Resource::Nproc, self.processes)?;
        lower_limit(Resource::Fsize, self.file_size)?;
        // Out of reach while the harness lives. It ends a busy child if the harness is killed outright.
        lower_limit(Resource::Cpu, time.as_secs().min(1 << 24).saturating_add(2) * self.cores * 2)
    }

    fn install_filter(&self) -> Result<OwnedFd> {
        let filter = &self.kernel.filter;
        let program = libc::sock_fprog { len: filter.len() as u16, filter: filter.as_ptr().cast_mut().cast() };
        let flags = libc::SECCOMP_FILTER_FLAG_NEW_LISTENER | libc::SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV;
        // SAFETY: the kernel only reads the instructions, whose layout is its own, and returns a new descriptor.
        unsafe {
            let listener = checked(libc::syscall(libc::SYS_seccomp, libc::SECCOMP_SET_MODE_FILTER, flags, &program))?;
            Ok(OwnedFd::from_raw_fd(listener as c_int))
        }
    }
}

fn checked(result: c_long) -> Result<c_long> {
    if result < 0 { Err(last_errno()) } else { Ok(result) }
}
