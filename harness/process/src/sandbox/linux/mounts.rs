//! A command's own file system, in a mount namespace. It serves case after case until one writes in it.

use std::collections::BTreeMap;
use std::ffi::CStr;
use std::fs::Permissions;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::{fs, io};

use rustix::fs::{AtFlags, CWD, FileType, Mode, OFlags};
use rustix::io::{Errno, Result};
use rustix::mount::{self, MountFlags, MountPropagationFlags, UnmountFlags};
use rustix::process;
use rustix::thread::UnshareFlags;

use super::layout::{self, Layout, MountTable, Place, ROOT, Step, c_path, from_root};
use super::namespaces::{self, Lasting};
use super::replica::Replica;
use super::{Sandbox, disk};
use crate::{MIB, Scratch, apart, scratch};

const UNPRIVILEGED: MountFlags = MountFlags::NOSUID.union(MountFlags::NODEV);

#[derive(Debug)]
pub(super) struct FileSystem {
    pub(super) namespace: OwnedFd,
    root: OwnedFd,
    changeable: Vec<PathBuf>,
    as_made: Vec<[u64; 4]>,
}

/// What a file system is made from. It is kept, since the copies in it are costly.
#[derive(Debug)]
pub(super) struct Blueprint {
    places: BTreeMap<PathBuf, Place>,
    /// These stand in for overlays.
    pub(super) replicas: Vec<Replica>,
    has_overlay: bool,
}

impl Blueprint {
    pub(super) fn new(sandbox: &Sandbox, scratch: &Path, has_overlay: bool) -> io::Result<Self> {
        let Sandbox { view, policy, .. } = sandbox;
        let mut places = layout::places_of(view);
        places.extend(sandbox.private.iter().map(|(path, _)| (path.clone(), Place::Private)));
        places.insert(view.own.clone(), Place::Shown);
        places.insert(scratch.to_owned(), Place::Shared(scratch.to_owned()));

        let mut writable = vec![(view.own.clone(), view.own.clone())];
        let leftovers =
            if policy.is_build { Some(policy.leftovers.get_or_init(Scratch::new)) } else { policy.leftovers.get() };
        if let Some(leftovers) = leftovers {
            let leftovers = leftovers.as_ref().map_err(Clone::clone)?;
            for (path, name) in &sandbox.private {
                let source = leftovers.path().join(name);
                fs::create_dir_all(&source)?;
                places.keys().chain(view.links.keys()).for_each(|below| clear_the_way(&source, path, below));
                writable.push((path.clone(), source));
            }
        }
        let table = MountTable::read()?;
        let mut replicas = Vec::new();
        for (path, source) in writable {
            if policy.is_build {
                places.insert(path, Place::Shared(source));
            } else if has_overlay && !table.has_any_below(&source) {
                places.insert(path, Place::Layered(source));
            } else if let Some(replica) = Replica::new(&source, view, policy.disk, None)? {
                places.insert(path, Place::Shared(replica.path().to_owned()));
                replicas.push(replica);
            }
        }
        Ok(Self { places, replicas, has_overlay })
    }

    pub(super) fn make(&mut self, sandbox: &Sandbox, lasting: &Lasting) -> io::Result<FileSystem> {
        let in_namespace = sandbox.kernel.identity.has_namespace;
        let overlay = self.has_overlay.then_some(if in_namespace { "userxattr," } else { "" });
        let table = MountTable::read()?;
        let Layout { steps, changeable, .. } = Layout::new(&sandbox.view, &self.places, &table, overlay);
        let stage = Scratch::root()?.join("stage");
        fs::create_dir_all(&stage)?;
        let [stage, root] = [&*stage, ROOT.as_ref()].map(c_path);
        // A little more than the limit, so that passing it shows.
        let size = sandbox.policy.disk.min(1 << 50) + MIB;
        let options = c_path(format!("mode=755,size={size},nr_inodes={}", size / disk::SMALLEST + steps.len() as u64));

        let mut made = None;
        let mut failed = None;
        let outcome = apart(&mut || {
            lasting.join()?;
            let namespace = namespaces::enter_new(UnshareFlags::NEWNS, c"/proc/self/ns/mnt")?;
            mount::mount_change(c"/", MountPropagationFlags::PRIVATE | MountPropagationFlags::REC)?;
            mount::mount(c"tmpfs", &*stage, c"tmpfs", UNPRIVILEGED | MountFlags::NOATIME, &*options)?;
            process::chdir(&*stage)?;
            process::umask(Mode::empty());
            steps.iter().try_for_each(|step| take(step).inspect_err(|_| failed = Some(step)))?;
            made = Some((namespace, move_to(&root)?));
            Ok(())
        });
        let what = failed.map_or_else(|| "a mount namespace".to_owned(), describe);
        outcome.map_err(|errno| namespaces::refused(&what, &errno.into()))?;
        let (namespace, root) = made.ok_or(io::ErrorKind::NotFound)?;
        self.replicas.iter_mut().for_each(Replica::adopt);
        let mut system = FileSystem { namespace, root, changeable, as_made: Vec::new() };
        system.as_made = system.state();
        Ok(system)
    }
}

impl FileSystem {
    pub(super) fn root(&self) -> BorrowedFd<'_> {
        self.root.as_fd()
    }

    pub(super) fn has(&self, path: &Path) -> bool {
        rustix::fs::statat(&self.root, from_root(path), AtFlags::SYMLINK_NOFOLLOW).is_ok()
    }

    /// Whatever is added takes an inode, and whatever else is changed is one of the few that the steps made.
    pub(super) fn is_as_made(&self) -> bool {
        self.state() == self.as_made
    }

    pub(super) fn bytes_written(&self) -> u64 {
        let [blocks, inodes, block_size, _] = self.use_of_room();
        let [blocks_at_first, inodes_at_first, ..] = self.as_made[0];
        (blocks.saturating_sub(blocks_at_first) * block_size)
            .max(inodes.saturating_sub(inodes_at_first) * disk::SMALLEST)
    }

    fn use_of_room(&self) -> [u64; 4] {
        let room = rustix::fs::fstatvfs(&self.root);
        room.map_or([0; 4], |it| [it.f_blocks - it.f_bfree, it.f_files - it.f_ffree, it.f_frsize, 0])
    }

    fn state(&self) -> Vec<[u64; 4]> {
        let stamp = |way: &PathBuf| {
            let stat = rustix::fs::statat(&self.root, way, AtFlags::SYMLINK_NOFOLLOW);
            stat.map_or([0; 4], |it| [it.st_ino as _, it.st_mode as _, it.st_mtime_nsec as _, it.st_ctime_nsec as _])
        };
        [self.use_of_room()].into_iter().chain(self.changeable.iter().map(stamp)).collect()
    }
}

/// Clears what a build has left in `source` where the steps will make `below`, which lies in `place`. They run with the
/// harness's rights, so no link may lead them elsewhere.
fn clear_the_way(source: &Path, place: &Path, below: &Path) {
    let Ok(way) = below.strip_prefix(place) else { return };
    let mut path = source.to_owned();
    for name in way {
        let _ = fs::set_permissions(&path, Permissions::from_mode(0o755));
        path.push(name);
        if !path.symlink_metadata().is_ok_and(|it| it.is_dir()) {
            let _ = fs::remove_file(&path);
            return;
        }
    }
    if below.is_file() {
        scratch::remove(&path);
    }
}

/// Covers the machine's `/proc` with that of the caller's pid namespace, in which the harness's helper does not show.
pub(super) fn mount_own_proc() -> Result<()> {
    mount::mount(c"proc", c"/proc", c"proc", UNPRIVILEGED | MountFlags::NOEXEC | MountFlags::RDONLY, c"hidepid=2")
}

fn take(step: &Step) -> Result<()> {
    let unless_there = |made: Result<()>| made.or_else(|errno| if errno == Errno::EXIST { Ok(()) } else { Err(errno) });
    let node = |at: &CStr, kind| unless_there(rustix::fs::mknodat(CWD, at, kind, Mode::empty(), 0));
    match step {
        Step::Folder(at, mode) => unless_there(rustix::fs::mkdir(&**at, Mode::from_raw_mode(*mode))),
        Step::File(at) => node(at, FileType::RegularFile),
        Step::Whiteout(at) => node(at, FileType::CharacterDevice),
        Step::Link { target, at } => unless_there(rustix::fs::symlink(&**target, &**at)),
        Step::Bind { source, at, is_recursive: true } => mount::mount_bind_recursive(&**source, &**at),
        Step::Bind { source, at, .. } => mount::mount_bind(&**source, &**at),
        Step::Overlay { options, at } => mount::mount(c"overlay", &**at, c"overlay", UNPRIVILEGED, &**options),
        Step::Restrict { flags, at, may_be_out_of_reach } => match mount::mount_remount(&**at, *flags, c"") {
            Err(Errno::ACCESS | Errno::NOENT | Errno::INVAL) if *may_be_out_of_reach => Ok(()),
            outcome => outcome,
        },
    }
}

fn describe(step: &Step) -> String {
    let (verb, at) = match step {
        Step::Folder(at, _) | Step::File(at) | Step::Whiteout(at) | Step::Link { at, .. } => ("make", at),
        Step::Bind { at, .. } | Step::Overlay { at, .. } | Step::Restrict { at, .. } => ("mount", at),
    };
    format!("to {verb} {}", at.to_string_lossy().trim_start_matches(ROOT))
}

/// Makes `folder` the namespace's root, and opens it.
fn move_to(folder: &CStr) -> Result<OwnedFd> {
    process::chdir(folder)?;
    let root = rustix::fs::open(c".", OFlags::PATH | OFlags::CLOEXEC, Mode::empty())?;
    match process::pivot_root(c".", c".") {
        Ok(()) => mount::unmount(c".", UnmountFlags::DETACH)?,
        // A machine without a disk has a root that cannot be taken away, only covered.
        Err(_) => mount::mount_move(c".", c"/")?,
    }
    Ok(root)
}
