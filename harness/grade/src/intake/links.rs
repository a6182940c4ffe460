//! Symbolic links in a submission, none of which may lead out of it.

use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use facit_process::Canonical;
use walkdir::WalkDir;

/// Removes the links in `folder` that lead out of it, as they are written or once they are followed. Gives their names.
pub(super) fn drop_those_that_leave(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let root = folder.canonical()?;
    let mut leaving = Vec::new();
    let walk = WalkDir::new(folder).sort_by_file_name().into_iter().flatten();
    for link in walk.filter(walkdir::DirEntry::path_is_symlink) {
        let target = fs::read_link(link.path())?;
        let ends_outside = link.path().canonical().is_ok_and(|end| !end.starts_with(&root));
        if ends_outside || !stays_inside(&target, link.depth() - 1) {
            leaving.push(link.path().strip_prefix(folder).unwrap_or(link.path()).to_owned());
        }
    }
    for name in &leaving {
        fs::remove_file(folder.join(name))?;
    }
    Ok(leaving)
}

/// What is said of `links` that have been dropped.
pub(super) fn note(links: &[PathBuf]) -> Option<String> {
    let first = links.first()?.display();
    Some(match links.len() - 1 {
        0 => format!("dropped the link {first}, which leaves the submission's folder"),
        more => format!("dropped the link {first}, which leaves the submission's folder, and {more} more"),
    })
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
