//! Which paths a command may read and write. Nothing here knows how that is enforced.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound;
use std::path::{Path, PathBuf};
use std::{env, fs};

use super::toolchains::Toolchains;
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
    "/var/lib/gems",
    "/var/lib/ghc",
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
    pub(super) own: PathBuf,
    pub(super) readable: BTreeSet<PathBuf>,
    pub(super) hidden: BTreeSet<PathBuf>,
    /// Those of the hidden whose names are no secret.
    in_toolchains: BTreeSet<PathBuf>,
    /// The links by which people reach what is readable, each with its target.
    pub(super) links: BTreeMap<PathBuf, PathBuf>,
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
        let mut hidden: BTreeSet<_> = policy.hide.iter().map(|path| resolve(path)).collect();
        hidden.insert(scratch_root.to_owned());
        let mut view = Self {
            own: own.to_owned(),
            readable: [own.to_owned()].into(),
            hidden,
            in_toolchains: BTreeSet::new(),
            links: BTreeMap::new(),
        };
        for path in SYSTEM.iter().map(Path::new).chain(policy.read.iter().map(PathBuf::as_path)) {
            view.note_links_on(path, 0);
            view.readable.extend(path.canonicalize().ok().filter(|real| !view.hidden.contains(real)));
        }
        view
    }

    /// Adds `toolchains`, and hides what always is. Unlike `--allow-read`, they open nothing in a hidden folder.
    pub(super) fn with(mut self, toolchains: &Toolchains, passes_permissions: bool) -> Self {
        self.hidden.extend(existing(SECRETS).filter(|_| passes_permissions));
        self.in_toolchains.extend(toolchains.hidden.iter().map(|path| resolve(path)));
        self.hidden.extend(always_hidden().iter().map(|path| resolve(path)).chain(self.in_toolchains.clone()));
        let outside: Vec<_> = toolchains.folders.iter().filter(|it| self.standing(it) == Standing::Outside).collect();
        self.readable.extend(outside.into_iter().cloned());
        for path in &toolchains.spellings {
            self.note_links_on(path, 0);
        }
        self
    }

    fn note_links_on(&mut self, path: &Path, depth: usize) {
        const DEEPEST: usize = 40;
        for above in std::path::absolute(path).unwrap_or_default().ancestors().filter(|_| depth < DEEPEST) {
            if let (Ok(target), Some(folder), Some(name)) = (fs::read_link(above), above.parent(), above.file_name()) {
                let folder = resolve(folder);
                if self.links.insert(folder.join(name), target.clone()).is_none() {
                    self.note_links_on(&folder.join(target), depth + 1);
                }
            }
        }
    }

    pub(super) fn admits(&self, path: &Path) -> bool {
        self.standing(path) == Standing::Readable
    }

    pub(super) fn standing(&self, path: &Path) -> Standing {
        let path = resolve(path);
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
            if path == self.own || self.hidden_under(&path).all(|it| it.is_file() || self.in_toolchains.contains(it)) {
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

pub(super) fn is_system(real: &Path) -> bool {
    SYSTEM.iter().any(|folder| real.starts_with(folder))
}

/// The harness would answer for a submission, whether it is this copy or another on the `PATH`.
fn always_hidden() -> Vec<PathBuf> {
    let mut hidden = crate::candidates("harness".as_ref(), Path::new("/"));
    hidden.extend(env::current_exe());
    hidden
}

fn existing(paths: &[impl AsRef<Path>]) -> impl Iterator<Item = PathBuf> {
    paths.iter().filter_map(|path| fs::canonicalize(path).ok())
}
