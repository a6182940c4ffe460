//! What git ignores. It is asked only about a file that would otherwise stop the run.

use std::path::Path;

use glob::Pattern;

use crate::files;
use crate::readers::globs::BY_PARTS;

/// Whether git ignores `path`, or one of the folders among its last `depth` parts. A folder that the user has named is
/// wanted whatever git thinks of it.
pub(crate) fn by_git(path: &Path, depth: usize) -> bool {
    let Some(named) = path.ancestors().nth(depth) else { return false };
    let found = path.strip_prefix(named).unwrap_or(path);
    let path = files::resolve(&Path::new(".").join(named)).join(found);
    path.ancestors().take(depth).any(is_ignored)
}

/// The nearest file of patterns that has one for `path` decides.
fn is_ignored(path: &Path) -> bool {
    for folder in path.ancestors().skip(1) {
        for name in [".gitignore", ".git/info/exclude"] {
            let patterns = files::read_with_lf(&folder.join(name)).unwrap_or_default();
            let way = path.strip_prefix(folder).unwrap_or(path);
            if let Some(verdict) = patterns.lines().rev().find_map(|line| verdict(line, way, path.is_dir())) {
                return verdict;
            }
        }
        if folder.join(".git").exists() {
            break;
        }
    }
    false
}

/// `None` if the line says nothing of `way`.
fn verdict(line: &str, way: &Path, is_folder: bool) -> Option<bool> {
    let line = Some(line.trim_end()).filter(|line| !line.is_empty() && !line.starts_with('#'))?;
    let pattern = line.strip_prefix('!').unwrap_or(line);
    let pattern = match pattern.strip_suffix('/') {
        Some(folder) => is_folder.then_some(folder)?,
        None => pattern,
    };
    let subject = if pattern.contains('/') { way } else { way.file_name()?.as_ref() };
    let pattern = Pattern::new(pattern.trim_start_matches(['/', '\\'])).ok()?;
    pattern.matches_path_with(subject, BY_PARTS).then(|| !line.starts_with('!'))
}
