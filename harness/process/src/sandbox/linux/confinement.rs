//! A sandbox made ready for one scratch folder, and how a new process enters it.

#![allow(unsafe_code, reason = "the crates' own ways to enforce a ruleset or a filter allocate, or give no listener")]

use std::ffi::{c_int, c_long};
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, FromRawFd, OwnedFd};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::io::Result;
use rustix::process::{Gid, Pid, Resource, Uid};
use rustix::thread::{CapabilitySet, UnshareFlags};

use super::identity::{self, Lease, NOGROUP};
use super::mounts::{self, Blueprint, FileSystem};
use super::namespaces::{self, Lasting};
use super::replica::Replica;
use super::supervisor::SeccompSupervisor;
use super::{Kernel, Sandbox, disk, permissions, rules};
use crate::sandbox::{Isolation, Policy};
use crate::{Excess, Scratch, last_errno, lower_limit};

#[derive(Debug)]
pub(crate) struct Confinement {
    kernel: Kernel,
    policy: Policy,
    user: Option<Lease>,
    group: u32,
    lasting: Lasting,
    ruleset: Option<OwnedFd>,
    /// Under `namespaces`.
    mounted: Option<(FileSystem, Blueprint)>,
    /// Otherwise, where the command runs if not in its own folder.
    copy: Option<Replica>,
    scratch: File,
    /// The machine's folders in which it writes, the scratch folder first, and how much they held without it.
    writable: Vec<PathBuf>,
    held_before: u64,
    /// Under `user`, a build's folder and whose it was.
    borrowed: Option<(PathBuf, (u32, Option<u32>))>,
    cores: u64,
    remounts: u64,
}

impl Confinement {
    pub(super) fn new(sandbox: &Sandbox, scratch: &Path, with_copy: bool) -> io::Result<Self> {
        let Sandbox { kernel, policy, view, .. } = sandbox;
        let has_namespaces = kernel.isolation == Isolation::Namespaces;
        let mut new = Self {
            kernel: kernel.clone(),
            policy: policy.clone(),
            user: kernel.identity.lease()?,
            group: sandbox.doors.as_ref().map_or(NOGROUP, |doors| doors.group.0),
            lasting: Lasting::new(kernel.identity, has_namespaces && !policy.has_network)?,
            ruleset: None,
            mounted: None,
            copy: None,
            scratch: File::open(scratch)?,
            writable: vec![scratch.to_owned()],
            held_before: 0,
            borrowed: None,
            remounts: 0,
            cores: std::thread::available_parallelism().map_or(1, |cores| cores.get() as u64),
        };
        if policy.is_build {
            new.writable.push(view.own.clone());
        }
        if with_copy {
            new.copy = Replica::new(&view.own, view, policy.disk, new.user.as_ref().map(|user| user.0))?;
            new.writable.extend(new.copy().map(Path::to_owned));
        }
        match kernel.isolation {
            Isolation::Namespaces => new.mount(sandbox, scratch)?,
            Isolation::Landlock => new.ruleset = Some(rules::for_view(kernel, view, &new.writable)?),
            Isolation::User => new.take_ownership(sandbox, scratch)?,
        }
        new.held_before = disk::bytes_in(&new.writable, &[]);
        Ok(new)
    }

    fn mount(&mut self, sandbox: &Sandbox, scratch: &Path) -> io::Result<()> {
        let make = |has_overlay| {
            let mut blueprint = Blueprint::new(sandbox, scratch, has_overlay)?;
            io::Result::Ok((blueprint.make(sandbox, &self.lasting)?, blueprint))
        };
        // Not every kind of file system can lie under an overlay.
        let has_overlay = self.kernel.has_overlay;
        let (system, blueprint) =
            make(has_overlay).or_else(|cause| if has_overlay { make(false) } else { Err(cause) })?;
        self.ruleset = rules::for_root(&self.kernel, system.root())?;
        self.writable.extend(blueprint.replicas.iter().map(|replica| replica.path().to_owned()));
        let leftovers = self.policy.leftovers.get().and_then(|it| it.as_ref().ok()).filter(|_| self.policy.is_build);
        self.writable.extend(leftovers.map(|it| it.path().to_owned()));
        self.mounted = Some((system, blueprint));
        Ok(())
    }

    fn take_ownership(&mut self, Sandbox { view, .. }: &Sandbox, scratch: &Path) -> io::Result<()> {
        let user = self.owner_of_files();
        std::os::unix::fs::chown(scratch, user, None)?;
        if let Some(user) = user.filter(|_| self.policy.is_build) {
            let folder = view.own.metadata()?;
            permissions::hand_over(&view.own, folder.uid(), (user, None), |path| view.hidden.contains(path));
            self.borrowed = Some((view.own.clone(), (folder.uid(), Some(folder.gid()))));
        }
        Ok(())
    }

    /// Who must own a file for the command to write it, if that matters.
    fn owner_of_files(&self) -> Option<u32> {
        self.user.as_ref().filter(|_| self.kernel.isolation == Isolation::User).map(|user| user.0)
    }

    /// Takes away all that a case has left, and says whether it can serve another.
    pub(crate) fn renew(&mut self, sandbox: &Sandbox, scratch: &mut Scratch, saved: &[PathBuf]) -> bool {
        if let Some(user) = self.owner_of_files() {
            permissions::sweep(user);
        }
        // A mount knows the folder by its name, and a copy is too costly to give up for a stray file.
        let is_clean =
            if self.mounted.is_some() || self.copy.is_some() { scratch.clear() } else { scratch.renew(saved) };
        self.writable[0] = scratch.path().to_owned();
        is_clean && self.restore(sandbox).is_ok()
    }

    fn restore(&mut self, sandbox: &Sandbox) -> io::Result<()> {
        if let Some(copy) = self.copy.as_mut().filter(|copy| copy.is_changed()) {
            copy.restore()?;
        }
        if let Some((system, blueprint)) = &mut self.mounted
            && (!system.is_as_made() || blueprint.replicas.iter().any(Replica::is_changed))
        {
            blueprint.replicas.iter_mut().try_for_each(Replica::restore)?;
            self.remounts += 1;
            *system = blueprint.make(sandbox, &self.lasting)?;
            self.ruleset = rules::for_root(&self.kernel, system.root())?;
        }
        Ok(())
    }

    /// The copy of its own folder in which the command runs, if it has one under another path.
    pub(crate) fn copy(&self) -> Option<&Path> {
        self.copy.as_ref().map(Replica::path)
    }

    pub(crate) fn has_changed_its_copy(&self) -> bool {
        self.copy.as_ref().is_some_and(Replica::is_changed)
    }

    /// Whether the command sees a file at `path`, though the harness may not.
    pub(crate) fn has(&self, path: &Path) -> bool {
        match (&self.mounted, self.copy()) {
            (Some((system, _)), _) => system.has(path),
            (None, copy) => copy.is_some_and(|copy| path.starts_with(copy) && path.exists()),
        }
    }

    pub(crate) fn file_size(&self) -> u64 {
        self.policy.file_size
    }

    pub(crate) fn disk_limit(&self) -> u64 {
        self.policy.disk
    }

    pub(crate) fn excess_on_disk(&self, processes: &[Pid]) -> Option<Excess> {
        let in_memory = self.mounted.as_ref().map_or(0, |(system, _)| system.bytes_written());
        let written = disk::bytes_in(&self.writable, processes).saturating_sub(self.held_before) + in_memory;
        (written > self.policy.disk).then_some(Excess::Disk(self.policy.disk))
    }

    pub(crate) fn has_namespaces(&self) -> bool {
        self.mounted.is_some()
    }

    /// The caller's children will be in them, and in a new pid namespace. Makes system calls only.
    pub(crate) fn join_namespaces(&self) -> Result<()> {
        self.lasting.join()?;
        self.mounted.iter().try_for_each(|(system, _)| namespaces::join(&system.namespace))?;
        namespaces::unshare(UnshareFlags::NEWPID)
    }

    /// Confines the calling process, which shares the harness's descriptors. Makes system calls only.
    pub(crate) fn enter(&self, time: Duration, streams: &[OwnedFd], listener: &mut Option<OwnedFd>) -> Result<()> {
        if self.has_namespaces() { mounts::mount_own_proc() } else { self.lasting.join() }?;
        self.hand_over(streams)?;
        identity::assume(self.spare_user(), self.kept_powers())?;
        self.set_limits(time)?;
        rustix::thread::set_no_new_privs(true)?;
        if let Some(ruleset) = &self.ruleset {
            // SAFETY: the call takes a descriptor and flags.
            checked(unsafe { libc::syscall(libc::SYS_landlock_restrict_self, ruleset.as_raw_fd(), 0) })?;
        }
        *listener = self.install_filter()?;
        drop_descriptors_at_exec()
    }

    /// Lets the command open `streams` again, as by `/dev/stdout`. Makes system calls only.
    pub(crate) fn hand_over(&self, streams: &[OwnedFd]) -> Result<()> {
        let Some(owner) = self.owner_of_files() else { return Ok(()) };
        streams.iter().try_for_each(|stream| rustix::fs::fchown(stream, Some(Uid::from_raw(owner)), None))
    }

    /// How many times its file system has been made anew. A process that is older would still see the old one.
    pub(crate) fn remounts(&self) -> u64 {
        self.remounts
    }

    /// Answers one question that the filter has put to `listener`, from the command that `leader` leads.
    pub(crate) fn answer(&self, listener: BorrowedFd, leader: Pid) {
        let (owner, scratch, writable) = (self.spare_user(), self.scratch.as_fd(), &self.writable[1..]);
        SeccompSupervisor { listener, leader, owner, scratch, writable }.answer();
    }

    fn spare_user(&self) -> Option<(Uid, Gid)> {
        self.user.as_ref().map(|user| (Uid::from_raw(user.0), Gid::from_raw(self.group)))
    }

    /// The submission, the scratch folder and a toolchain in `/root` all belong to root. So where something else guards
    /// the files, a spare user may pass their permissions.
    fn kept_powers(&self) -> CapabilitySet {
        match self.kernel.isolation {
            Isolation::Namespaces => CapabilitySet::DAC_OVERRIDE | CapabilitySet::FOWNER,
            Isolation::Landlock => CapabilitySet::DAC_OVERRIDE,
            Isolation::User => CapabilitySet::empty(),
        }
    }

    fn set_limits(&self, time: Duration) -> Result<()> {
        let helpers = if self.has_namespaces() && self.user.is_none() { 2 } else { 0 };
        lower_limit(
            Resource::Nproc,
            self.kernel.identity.process_limit(self.policy.processes).saturating_add(helpers),
        )?;
        lower_limit(Resource::Fsize, self.policy.file_size)?;
        // Out of reach while the harness lives. It ends a busy child if the harness is killed outright.
        lower_limit(Resource::Cpu, time.as_secs().min(1 << 24).saturating_add(2) * self.cores * 2)
    }

    fn install_filter(&self) -> Result<Option<OwnedFd>> {
        let Kernel { filter, listener: flags, .. } = &self.kernel;
        let program = libc::sock_fprog { len: filter.len() as u16, filter: filter.as_ptr().cast_mut().cast() };
        // SAFETY: the kernel only reads the instructions, whose layout is its own. It returns a new descriptor if asked.
        unsafe {
            let listener = checked(libc::syscall(libc::SYS_seccomp, libc::SECCOMP_SET_MODE_FILTER, *flags, &program))?;
            Ok((*flags != 0).then(|| OwnedFd::from_raw_fd(listener as c_int)))
        }
    }
}

impl Drop for Confinement {
    fn drop(&mut self) {
        if let Some(user) = self.owner_of_files() {
            permissions::sweep(user);
            if let Some((folder, owner)) = &self.borrowed {
                permissions::hand_over(folder, user, *owner, |_| false);
            }
        }
    }
}

/// Copies the table of descriptors, and marks the copies to go at `execve`.
fn drop_descriptors_at_exec() -> Result<()> {
    let flags = libc::CLOSE_RANGE_UNSHARE | libc::CLOSE_RANGE_CLOEXEC;
    // SAFETY: this closes nothing yet.
    if checked(unsafe { libc::syscall(libc::SYS_close_range, 3, u32::MAX, flags) }).is_err() {
        // Before Linux 5.11. The harness's own are marked already, and those that it inherits have low numbers.
        namespaces::unshare(UnshareFlags::FILES)?;
        // SAFETY: nor does this, and it does nothing to a number that is not in use.
        (3..1024).for_each(|number| _ = unsafe { libc::fcntl(number, libc::F_SETFD, libc::FD_CLOEXEC) });
    }
    Ok(())
}

pub(super) fn checked(result: c_long) -> Result<c_long> {
    if result < 0 { Err(last_errno()) } else { Ok(result) }
}
