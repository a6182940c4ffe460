//! A view of the files, as a Landlock ruleset.

use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::path::PathBuf;

use landlock::{
    ABI, Access, AccessFs, BitFlags, CompatLevel, Compatible, PathBeneath, PathFd, Ruleset, RulesetAttr,
    RulesetCreatedAttr, RulesetError, Scope,
};

use super::Kernel;
use super::view::{Grant, View};

const VERSIONS: [ABI; 6] = [ABI::V1, ABI::V2, ABI::V3, ABI::V4, ABI::V5, ABI::V6];
const NEWEST: ABI = ABI::V6;
pub(super) const DEVICES: [&str; 5] = ["/dev/full", "/dev/null", "/dev/random", "/dev/urandom", "/dev/zero"];

/// The version that the kernel claims, as far as files and signals tell them apart. 0 if it has no Landlock.
pub(super) fn version() -> u8 {
    let strict = || Ruleset::default().set_compatibility(CompatLevel::HardRequirement);
    let has = |&&abi: &&ABI| {
        strict().handle_access(AccessFs::from_all(abi)).is_ok()
            && (abi < NEWEST || strict().scope(Scope::Signal).is_ok())
    };
    VERSIONS.iter().take_while(has).count() as u8
}

pub(super) fn for_view(kernel: &Kernel, view: &View, writable: &[PathBuf]) -> io::Result<OwnedFd> {
    let granted = view.grants().into_iter().map(|(path, grant)| (path, rights(grant)));
    let devices = DEVICES.map(|it| (it.into(), AccessFs::ReadFile | AccessFs::WriteFile | AccessFs::IoctlDev));
    let all = granted.chain(writable.iter().map(|path| (path.clone(), right_to_change()))).chain(devices);
    // What cannot be opened gets no right. The crate drops the rights that make no sense for a plain file.
    ruleset(kernel, all.filter_map(|(path, rights)| Some(PathBeneath::new(PathFd::new(path).ok()?, rights))))
}

/// The second wall around a file system of the command's own: nothing outside it can be reached, by whatever way.
pub(super) fn for_root(kernel: &Kernel, root: BorrowedFd) -> io::Result<Option<OwnedFd>> {
    (kernel.landlock > 0).then(|| ruleset(kernel, [PathBeneath::new(root, right_to_change())])).transpose()
}

fn ruleset<F: AsFd>(kernel: &Kernel, rules: impl IntoIterator<Item = PathBeneath<F>>) -> io::Result<OwnedFd> {
    let make = || {
        let files = Ruleset::default().handle_access(AccessFs::from_all(NEWEST))?;
        let all = if kernel.scopes_signals { files.scope(Scope::from_all(NEWEST))? } else { files };
        all.create()?.add_rules(rules.into_iter().map(Ok::<_, RulesetError>))
    };
    Option::from(make().map_err(io::Error::other)?).ok_or_else(|| io::ErrorKind::Unsupported.into())
}

fn right_to_change() -> BitFlags<AccessFs> {
    AccessFs::from_all(NEWEST) & !(AccessFs::MakeChar | AccessFs::MakeBlock)
}

fn rights(grant: Grant) -> BitFlags<AccessFs> {
    match grant {
        Grant::Read => AccessFs::from_read(NEWEST),
        Grant::List => AccessFs::ReadDir.into(),
    }
}
