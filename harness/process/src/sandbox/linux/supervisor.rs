//! Decides the system calls that neither Landlock nor a filter can.
//!
//! A linker must set the mode of what it writes, and `make` the times, yet Landlock lets a process do that to any
//! file of its user's. So the supervisor makes the change itself, if the file is one that the command may write. It opens
//! the file once and uses that descriptor for both the check and the change, so the path cannot be swapped between.

#![allow(unsafe_code, reason = "there is no safe interface to a seccomp listener, or to `setfsuid`")]

use std::ffi::{CStr, OsStr, c_int, c_long};
use std::fs::{self, File};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use rustix::fs::{AtFlags, CWD, Mode, OFlags, Timespec, Timestamps, UTIME_NOW};
use rustix::io::{Errno, Result};
use rustix::process::{self, Gid, Pid, Uid};
use rustix::thread;

use super::filter::{CHMOD, SIGNALS};

pub(super) struct SeccompSupervisor<'a> {
    pub(super) listener: BorrowedFd<'a>,
    pub(super) leader: Pid,
    pub(super) owner: Option<(Uid, Gid)>,
    pub(super) scratch: BorrowedFd<'a>,
    pub(super) writable: &'a [PathBuf],
}

enum Change {
    Mode(Mode),
    Times(Timestamps),
}

impl SeccompSupervisor<'_> {
    pub(super) fn answer(&self) {
        let Some(question) = self.receive() else { return };
        let call = c_long::from(question.data.nr);
        let (result, flags) = if SIGNALS.contains(&call) {
            (self.check_signal(question.data.args[0] as c_int), libc::SECCOMP_USER_NOTIF_FLAG_CONTINUE as u32)
        } else {
            let request = self.as_owner(|| Caller(question.pid).request(call, question.data.args));
            (request.and_then(|(file, change)| self.apply(file.as_fd(), &change)), 0)
        };
        let (error, flags) = result.map_or_else(|errno| (-errno.raw_os_error(), 0), |()| (0, flags));
        let response = libc::seccomp_notif_resp { id: question.id, val: 0, error, flags };
        // SAFETY: the kernel reads one response. It fails only if the caller has been killed.
        unsafe { libc::ioctl(self.listener.as_raw_fd(), libc::SECCOMP_IOCTL_NOTIF_SEND, &response) };
    }

    fn receive(&self) -> Option<libc::seccomp_notif> {
        // SAFETY: the structure is all integers, and the kernel wants it zeroed and writes within it.
        unsafe {
            let mut question = std::mem::zeroed::<libc::seccomp_notif>();
            let result = libc::ioctl(self.listener.as_raw_fd(), libc::SECCOMP_IOCTL_NOTIF_RECV, &mut question);
            (result == 0).then_some(question)
        }
    }

    /// For kernels whose Landlock does not know signals. No process can leave the leader's group.
    fn check_signal(&self, target: c_int) -> Result<()> {
        let group = match target {
            0 => self.leader.as_raw_pid(),
            ..0 => target.saturating_neg(),
            // SAFETY: the call takes a number. That of `rustix` cannot return the group of a kernel thread, 0.
            _ => unsafe { libc::getpgid(target) },
        };
        match group {
            -1 => Err(Errno::SRCH),
            _ if group == self.leader.as_raw_pid() => Ok(()),
            _ => Err(Errno::PERM),
        }
    }

    fn apply(&self, file: BorrowedFd, change: &Change) -> Result<()> {
        let place = |fd| fs::read_link(link_to(fd)).map_err(|_| Errno::PERM);
        let path = place(file)?;
        let scratch = place(self.scratch)?;
        if path == scratch {
            // The folder itself may serve the next case, so it stays as it is.
            return Ok(());
        }
        if !self.writable.iter().chain([&scratch]).any(|folder| path.starts_with(folder)) {
            return Err(Errno::PERM);
        }
        match change {
            Change::Mode(mode) => rustix::fs::chmod(link_to(file), *mode),
            Change::Times(times) => rustix::fs::utimensat(CWD, link_to(file), times, AtFlags::empty()),
        }
    }

    /// In a container root may not look into another user's process, so this thread passes for that user meanwhile.
    fn as_owner<T>(&self, look: impl FnOnce() -> Result<T>) -> Result<T> {
        let Some((user, group)) = self.owner else { return look() };
        let capabilities = thread::capabilities(None)?;
        set_file_identity(user, group);
        let seen = thread::set_capabilities(None, capabilities).and_then(|()| look());
        set_file_identity(process::geteuid(), process::getegid());
        seen
    }
}

fn set_file_identity(user: Uid, group: Gid) {
    // SAFETY: both calls take a number, and affect the calling thread alone.
    unsafe {
        libc::setfsgid(group.as_raw());
        libc::setfsuid(user.as_raw());
    }
}

fn link_to(fd: BorrowedFd) -> String {
    format!("/proc/self/fd/{}", fd.as_raw_fd())
}

/// The thread that waits for an answer.
struct Caller(u32);

impl Caller {
    fn request(&self, call: c_long, [first, second, third, fourth, ..]: [u64; 6]) -> Result<(OwnedFd, Change)> {
        // Without the set-user-id bits, as the harness may be root.
        let mode = |bits: u64| Change::Mode(Mode::from_raw_mode(bits as u32 & 0o777));
        let fd = first as c_int;
        Ok(match call {
            libc::SYS_fchmod => (self.open(fd, 0, 0)?, mode(second)),
            libc::SYS_fchmodat => (self.open(fd, second, 0)?, mode(third)),
            libc::SYS_utimensat => (self.open(fd, second, fourth as c_int)?, Change::Times(self.times(third)?)),
            _ if Some(call) == CHMOD => (self.open(libc::AT_FDCWD, first, 0)?, mode(second)),
            _ => return Err(Errno::NOSYS),
        })
    }

    /// The file that the caller means by a descriptor and the address of a path, which may be null.
    fn open(&self, fd: c_int, address: u64, flags: c_int) -> Result<OwnedFd> {
        let process = PathBuf::from(format!("/proc/{}", self.0));
        let start = process.join(if fd == libc::AT_FDCWD { "cwd".to_owned() } else { format!("fd/{fd}") });
        let (path, follow) = match address {
            0 => (start, true),
            _ => (start.join(self.path(address)?), flags & libc::AT_SYMLINK_NOFOLLOW == 0),
        };
        let path = path.strip_prefix("/proc/self").map_or_else(|_| path.clone(), |rest| process.join(rest));
        let links = if follow { OFlags::empty() } else { OFlags::NOFOLLOW };
        rustix::fs::open(path, OFlags::PATH | OFlags::CLOEXEC | links, Mode::empty())
    }

    fn path(&self, address: u64) -> Result<PathBuf> {
        let bytes = self.read::<{ libc::PATH_MAX as usize }>(address)?;
        let text = CStr::from_bytes_until_nul(&bytes).map_err(|_| Errno::NAMETOOLONG)?;
        Ok(Path::new(OsStr::from_bytes(text.to_bytes())).to_owned())
    }

    fn times(&self, address: u64) -> Result<Timestamps> {
        let now = Timespec { tv_sec: 0, tv_nsec: UTIME_NOW };
        if address == 0 {
            return Ok(Timestamps { last_access: now, last_modification: now });
        }
        let bytes = self.read::<32>(address)?;
        let word = |index: usize| i64::from_ne_bytes(bytes.as_chunks().0[index]);
        let time = |index| Timespec { tv_sec: word(index), tv_nsec: word(index + 1) as _ };
        Ok(Timestamps { last_access: time(0), last_modification: time(2) })
    }

    /// What lies past the end of the caller's memory reads as zeroes.
    fn read<const N: usize>(&self, address: u64) -> Result<[u8; N]> {
        let memory = File::open(format!("/proc/{}/mem", self.0)).map_err(|_| Errno::PERM)?;
        let mut bytes = [0; N];
        memory.read_at(&mut bytes, address).map_err(|_| Errno::FAULT)?;
        Ok(bytes)
    }
}
