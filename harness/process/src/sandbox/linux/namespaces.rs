//! Making namespaces, which descriptors then keep alive, and joining them.

#![allow(unsafe_code, reason = "there is no safe interface to `unshare`, or to a network device's flags")]

use std::ffi::CStr;
use std::os::fd::{AsFd, AsRawFd, FromRawFd, OwnedFd};
use std::{fs, io};

use rustix::fs::{Mode, OFlags};
use rustix::io::Result;
use rustix::process::{getegid, geteuid};
use rustix::thread::{self, UnshareFlags};

use super::confinement::checked;
use super::identity::Identity;
use crate::error::describe;
use crate::{Sleeper, apart};

/// Those that serve case after case, since they are costly and hold nothing once their processes are gone.
#[derive(Debug, Default)]
pub(super) struct Lasting {
    user: Option<OwnedFd>,
    network: Option<OwnedFd>,
}

impl Lasting {
    pub(super) fn new(identity: Identity, has_own_network: bool) -> io::Result<Self> {
        let mut lasting = Self::default();
        if identity.has_namespace {
            lasting.user = Some(user_namespace(identity).map_err(|cause| refused("a user namespace", &cause))?);
        }
        if has_own_network {
            let mut network = None;
            let made = apart(&mut || {
                lasting.join()?;
                network = Some(enter_new(UnshareFlags::NEWNET, c"/proc/self/ns/net")?);
                raise_loopback()
            });
            made.map_err(|errno| refused("a network namespace", &errno.into()))?;
            lasting.network = network;
        }
        Ok(lasting)
    }

    /// Makes system calls only.
    pub(super) fn join(&self) -> Result<()> {
        self.user.iter().chain(&self.network).try_for_each(join)
    }
}

pub(super) fn join(namespace: &OwnedFd) -> Result<()> {
    thread::move_into_link_name_space(namespace.as_fd(), None)
}

pub(super) fn unshare(flags: UnshareFlags) -> Result<()> {
    // SAFETY: only a process of one thread gets here, and it closes no descriptor after it has its own table.
    unsafe { thread::unshare_unsafe(flags) }
}

/// Gives a descriptor of the new namespace, which is at `link`.
pub(super) fn enter_new(kind: UnshareFlags, link: &CStr) -> Result<OwnedFd> {
    unshare(kind)?;
    rustix::fs::open(link, OFlags::RDONLY | OFlags::CLOEXEC, Mode::empty())
}

pub(super) fn refused(what: &str, cause: &io::Error) -> io::Error {
    let is_off = cause.raw_os_error() == Some(libc::ENOSPC);
    let cause = if is_off { "they are turned off, or used up".to_owned() } else { describe(cause) };
    io::Error::other(format!("the kernel refuses {what} ({cause})"))
}

/// Every id in it is what it is outside. Without a map, programs cannot even set their ids to what they are.
fn user_namespace(identity: Identity) -> io::Result<OwnedFd> {
    let mut member = Sleeper::new();
    let mut namespace = None;
    apart(&mut || {
        namespace = Some(enter_new(UnshareFlags::NEWUSER, c"/proc/self/ns/user")?);
        member.start()?;
        member.settle()
    })?;
    let (namespace, member_id) = namespace.zip(member.pid()).ok_or(io::ErrorKind::NotFound)?;
    if !identity.is_spare() {
        fs::write(format!("/proc/{member_id}/setgroups"), "deny")?;
    }
    for (name, own) in [("uid_map", geteuid().as_raw()), ("gid_map", getegid().as_raw())] {
        let map = if identity.is_spare() { all_ids(name)? } else { format!("{own} {own} 1") };
        fs::write(format!("/proc/{member_id}/{name}"), map)?;
    }
    Ok(namespace)
}

fn all_ids(map: &str) -> io::Result<String> {
    let same = |line: &str| {
        let mut fields = line.split_whitespace();
        let (first, count) = (fields.next()?, fields.nth(1)?);
        Some(format!("{first} {first} {count}\n"))
    };
    Ok(fs::read_to_string(format!("/proc/self/{map}"))?.lines().filter_map(same).collect())
}

fn raise_loopback() -> Result<()> {
    // SAFETY: the socket is new and so ours. Zeroes are a valid request, and the kernel only reads it.
    unsafe {
        let socket = checked(libc::socket(libc::AF_INET, libc::SOCK_DGRAM | libc::SOCK_CLOEXEC, 0).into())?;
        let socket = OwnedFd::from_raw_fd(socket as _);
        let mut request = std::mem::zeroed::<libc::ifreq>();
        request.ifr_name[..2].copy_from_slice(&[b'l' as _, b'o' as _]);
        request.ifr_ifru.ifru_flags = libc::IFF_UP as _;
        checked(libc::ioctl(socket.as_raw_fd(), libc::SIOCSIFFLAGS as _, &request).into()).map(drop)
    }
}
