//! Which paths a command may read and write. Nothing here knows how that is enforced.

use std::collections::BTreeSet;
use std::ops::Bound;
use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::paths::resolve;
use crate::sandbox::Policy;

const SYSTEM: &[&str] = &[
    "/bin",
    "/etc",
    "/gnu/store",
    "/lib",
    "/lib32",
    "/lib64",
    "/nix/store",
    "/opt",
    "/proc",
    "/sbin",
    "/snap",
    "/sys/devices/system",
    "/sys/fs/cgroup",
    "/sys/kernel/mm",
    "/usr",
];

/// What permissions keep from an ordinary user, but not from a command that root has started.
const SECRETS: &[&str] = &[
    "/etc/gshadow",
    "/etc/gshadow-",
    "/etc/krb5.keytab",
    "/etc/munge",
    "/etc/shadow",
    "/etc/shadow-",
    "/etc/ssh",
    "/etc/ssl/private",
];

/// All paths are canonical. Of a readable and a hidden path above a file, the nearer decides.
#[derive(Debug)]
pub(super) struct View {
    own: PathBuf,
    readable: BTreeSet<PathBuf>,
    hidden: BTreeSet<PathBuf>,
    pub(super) writable: Vec<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Standing {
    Readable,
    Hidden,
    Outside,
}

/// A right to a path and all that is under it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Grant {
    Read,
    List,
}

impl View {
    pub(super) fn new(policy: &Policy, own: &Path, scratch_root: &Path) -> Self {
        let mut hidden: BTreeSet<_> = policy.hide.iter().chain(&always_hidden()).map(|path| resolve(path)).collect();
        hidden.insert(scratch_root.to_owned());
        let mut readable: BTreeSet<_> = existing(SYSTEM).chain(existing(&policy.read)).collect();
        readable.retain(|path| !hidden.contains(path));
        readable.insert(own.to_owned());
        let writable = existing(&policy.write).collect();
        Self { own: own.to_owned(), readable, hidden, writable }
    }

    pub(super) fn admits(&self, path: &Path) -> bool {
        self.standing(path) == Standing::Readable
    }

    pub(super) fn standing(&self, path: &Path) -> Standing {
        let path = resolve(path);
        if self.writable.iter().any(|folder| path.starts_with(folder)) {
            return Standing::Readable;
        }
        match path.ancestors().find(|above| self.readable.contains(*above) || self.hidden.contains(*above)) {
            Some(nearest) if self.readable.contains(nearest) => Standing::Readable,
            Some(_) => Standing::Hidden,
            None => Standing::Outside,
        }
    }

    /// The rights that add up to what is readable. A right cannot have exceptions, so a folder with something hidden
    /// in it is granted entry by entry.
    pub(super) fn grants(&self) -> Vec<(PathBuf, Grant)> {
        let mut grants = Vec::new();
        let mut pending: Vec<_> = self.readable.iter().cloned().collect();
        while let Some(path) = pending.pop() {
            if self.hidden_under(&path).next().is_none() {
                grants.push((path, Grant::Read));
                continue;
            }
            pending.extend(self.visible_entries(&path));
            // Listing reaches into hidden folders too, but an interpreter lists its own folder to find its modules.
            if path == self.own || self.hidden_under(&path).all(|hidden| hidden.is_file()) {
                grants.push((path, Grant::List));
            }
        }
        grants
    }

    /// Links are left out, since a right to one would be a right to where it leads.
    fn visible_entries(&self, folder: &Path) -> Vec<PathBuf> {
        let Ok(entries) = fs::read_dir(folder) else { return Vec::new() };
        let mut visible = Vec::new();
        for entry in entries.flatten() {
            let path = entry.path();
            let is_real = entry.file_type().is_ok_and(|kind| !kind.is_symlink());
            if is_real && !self.hidden.contains(&path) {
                visible.push(path);
            }
        }
        visible
    }

    fn hidden_under<'a>(&'a self, folder: &'a Path) -> impl Iterator<Item = &'a PathBuf> {
        let after = self.hidden.range::<Path, _>((Bound::Excluded(folder), Bound::Unbounded));
        after.take_while(move |hidden| hidden.starts_with(folder))
    }
}

/// The harness would answer for a submission, whether it is this copy or another on the `PATH`.
fn always_hidden() -> Vec<PathBuf> {
    let mut hidden = crate::candidates("harness".as_ref(), Path::new("/"));
    hidden.extend(env::current_exe());
    if rustix::process::geteuid().is_root() {
        hidden.extend(existing(SECRETS));
    }
    hidden
}

fn existing(paths: &[impl AsRef<Path>]) -> impl Iterator<Item = PathBuf> {
    paths.iter().filter_map(|path| fs::canonicalize(path).ok())
}
