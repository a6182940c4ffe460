//! Symbolic links in a submission, none of which may lead out of it.

use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use walkdir::WalkDir;

/// The name of a link in `folder` that leads out of it, as it is written or once it is followed.
pub(super) fn first_that_leaves(folder: &Path) -> io::Result<Option<PathBuf>> {
    let root = folder.canonicalize()?;
    for link in WalkDir::new(folder).into_iter().flatten().filter(walkdir::DirEntry::path_is_symlink) {
        let target = fs::read_link(link.path())?;
        let ends_outside = link.path().canonicalize().is_ok_and(|end| !end.starts_with(&root));
        if ends_outside || !stays_inside(&target, link.depth() - 1) {
            let name = link.path().strip_prefix(folder).unwrap_or(link.path());
            return Ok(Some(name.to_owned()));
        }
    }
    Ok(None)
}

/// The reason for refusing a submission that has such a link.
pub(super) fn refusal(link: &Path) -> String {
    format!("the link {} leaves the submission's folder", link.display())
}

/// `depth` is how many folders down the link lies.
fn stays_inside(target: &Path, mut depth: usize) -> bool {
    for part in target.components() {
        match part {
            Component::Normal(_) => depth += 1,
            Component::CurDir => {}
            Component::ParentDir if depth > 0 => depth -= 1,
            Component::ParentDir | Component::RootDir | Component::Prefix(_) => return false,
        }
    }
    true
}
