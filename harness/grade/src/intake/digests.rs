//! Short names for what a copy holds.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::Path;

use facit_suite::digest::Digest;
use walkdir::WalkDir;

use super::disk::is_executable;
use super::names::{is_document, is_vendored, name_of};

pub(crate) struct Digests {
    /// Changes whenever a name, a mode or a byte does.
    pub(crate) whole: String,
    /// Of its code alone, under whatever names. It is empty where there is none.
    pub(crate) code: String,
}

impl Digests {
    pub(super) fn of(folder: &Path) -> io::Result<Self> {
        let mut whole = Digest::new();
        let mut code = BTreeSet::new();
        // The depth of the vendored folder that the walk is in, if it is in one.
        let mut vendored_at = None;
        for entry in WalkDir::new(folder).min_depth(1).sort_by_file_name() {
            let entry = entry?;
            vendored_at = vendored_at.filter(|&depth| depth < entry.depth());
            if vendored_at.is_none() && entry.file_type().is_dir() && is_vendored(entry.path()) {
                vendored_at = Some(entry.depth());
            }
            let link_target = fs::read_link(entry.path()).ok();
            whole.add(&(entry.depth(), entry.file_name(), link_target, entry.file_type().is_dir()));
            if entry.file_type().is_file() {
                let metadata = entry.metadata()?;
                let contents = of_file(entry.path())?;
                whole.add(&(&contents, is_executable(&metadata)));
                if vendored_at.is_none() && metadata.len() > 0 && !is_document(&name_of(entry.path())) {
                    code.insert(contents);
                }
            }
        }
        let code = if code.is_empty() { String::new() } else { Digest::of(&code) };
        Ok(Self { whole: whole.finish(), code })
    }
}

fn of_file(path: &Path) -> io::Result<String> {
    let mut digest = Digest::new();
    io::copy(&mut File::open(path)?, &mut digest)?;
    Ok(digest.finish())
}
