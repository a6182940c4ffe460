//! Finding the file that a command's first word names.

use std::env;
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

const WINDOWS_EXTENSIONS: [&str; 4] = ["exe", "com", "cmd", "bat"];

/// Whether this is Windows, and `file` is of a kind that it starts by itself.
pub fn is_for_windows(file: &Path) -> bool {
    let extension = file.extension().unwrap_or_default();
    cfg!(windows) && WINDOWS_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// The files that `name` may mean to a shell in `dir`, best first.
pub fn candidates(name: &OsStr, dir: &Path) -> Vec<PathBuf> {
    candidates_on(None, name, dir)
}

/// The same, with `search_path` in place of the harness's `PATH`.
pub(crate) fn candidates_on(search_path: Option<OsString>, name: &OsStr, dir: &Path) -> Vec<PathBuf> {
    if Path::new(name).components().count() > 1 {
        return spellings(dir.join(name)).filter(|path| path.exists()).collect();
    }
    let search_path = search_path.or_else(|| env::var_os("PATH")).unwrap_or_else(|| "/usr/bin:/bin".into());
    // As cmd.exe does.
    let own = cfg!(windows).then(PathBuf::new);
    // Python's installer for Windows makes no `python3`, and the one that Windows has only opens its shop.
    let alias = (cfg!(windows) && name == "python3").then_some("python".as_ref());
    let folders = own.into_iter().chain(env::split_paths(&search_path));
    let paths =
        folders.flat_map(|folder| [name].into_iter().chain(alias).map(move |name| dir.join(&folder).join(name)));
    paths.flat_map(spellings).filter(|path| is_executable(path)).collect()
}

/// What follows `#!` on the first line of `script`, within its first `most` bytes.
pub(crate) fn interpreter_line(script: &Path, most: u64) -> Option<String> {
    let line = BufReader::new(File::open(script).ok()?.take(most)).split(b'\n').next()?.ok()?;
    Some(str::from_utf8(line.strip_prefix(b"#!")?).ok()?.to_owned())
}

fn spellings(path: PathBuf) -> impl Iterator<Item = PathBuf> {
    let extensions = WINDOWS_EXTENSIONS.into_iter().filter(|_| cfg!(windows)).chain([""]);
    extensions.map(move |extension| path.with_added_extension(extension))
}

#[cfg(unix)]
fn is_executable(path: &Path) -> bool {
    use std::os::unix::fs::PermissionsExt;
    path.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.permissions().mode() & 0o111 != 0)
}

#[cfg(not(unix))]
fn is_executable(path: &Path) -> bool {
    path.is_file()
}
