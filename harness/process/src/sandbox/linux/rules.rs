//! A view of the files, as a Landlock ruleset.

use std::io;
use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};

use landlock::{
    ABI, Access, AccessFs, BitFlags, CompatLevel, Compatible, PathBeneath, PathFd, Ruleset, RulesetAttr,
    RulesetCreated, RulesetCreatedAttr, RulesetError, Scope,
};

use super::view::{Grant, View};

/// The first version that guards against truncation.
const OLDEST: ABI = ABI::V3;
const NEWEST: ABI = ABI::V6;
const DEVICES: [&str; 5] = ["/dev/full", "/dev/null", "/dev/random", "/dev/urandom", "/dev/zero"];

pub(super) fn is_supported() -> bool {
    strict().handle_access(AccessFs::from_all(OLDEST)).is_ok()
}

/// Whether Landlock keeps signals inside the sandbox, as it does from Linux 6.12.
pub(super) fn scopes_signals() -> bool {
    strict().scope(Scope::Signal).is_ok()
}

fn strict() -> Ruleset {
    Ruleset::default().set_compatibility(CompatLevel::HardRequirement)
}

pub(super) fn ruleset(view: &View, scratch: &Path) -> io::Result<OwnedFd> {
    let mut ruleset = deny_all().map_err(io::Error::other)?;
    for (path, rights) in rights_by_path(view, scratch) {
        // What cannot be opened gets no right. The crate drops the rights that make no sense for a plain file.
        if let Ok(fd) = PathFd::new(path) {
            ruleset = ruleset.add_rule(PathBeneath::new(fd, rights)).map_err(io::Error::other)?;
        }
    }
    Option::from(ruleset).ok_or_else(|| io::ErrorKind::Unsupported.into())
}

fn deny_all() -> Result<RulesetCreated, RulesetError> {
    Ruleset::default().handle_access(AccessFs::from_all(NEWEST))?.scope(Scope::from_all(NEWEST))?.create()
}

fn rights_by_path(view: &View, scratch: &Path) -> Vec<(PathBuf, BitFlags<AccessFs>)> {
    let mut by_path = Vec::new();
    for (path, grant) in view.grants() {
        by_path.push((path, rights(grant)));
    }
    let change = AccessFs::from_all(NEWEST) & !(AccessFs::MakeChar | AccessFs::MakeBlock);
    for path in &view.writable {
        by_path.push((path.clone(), change));
    }
    by_path.push((scratch.to_owned(), change));
    for device in DEVICES {
        by_path.push((device.into(), AccessFs::ReadFile | AccessFs::WriteFile | AccessFs::IoctlDev));
    }
    by_path
}

fn rights(grant: Grant) -> BitFlags<AccessFs> {
    match grant {
        Grant::Read => AccessFs::from_read(NEWEST),
        Grant::List => AccessFs::ReadDir.into(),
    }
}
