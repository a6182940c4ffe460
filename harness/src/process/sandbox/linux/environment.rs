//! The environment of a sandboxed command: nothing of the user's but where the admitted toolchains are.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::view::View;

/// Variables by which a toolchain finds its files, and where it looks in the home folder without them.
const TOOLCHAINS: [(&str, Option<&str>); 7] = [
    ("GEM_HOME", None),
    ("GOROOT", None),
    ("JAVA_HOME", None),
    ("PYENV_ROOT", Some(".pyenv")),
    ("RBENV_ROOT", Some(".rbenv")),
    ("RUSTUP_HOME", Some(".rustup")),
    ("VIRTUAL_ENV", None),
];

pub(super) fn clean(view: &View, dir: &Path) -> Vec<(OsString, OsString)> {
    let fixed = [("LANG", "C.UTF-8".into()), ("PATH", search_path(view)), ("PWD", dir.into())];
    let toolchains = TOOLCHAINS.into_iter().filter_map(|(name, usual)| {
        let folder = env::var_os(name).map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(usual?)))?;
        (folder.exists() && view.admits(&folder)).then(|| (name, folder.into()))
    });
    fixed.into_iter().chain(toolchains).map(|(name, value)| (name.into(), value)).collect()
}

fn search_path(view: &View) -> OsString {
    let inherited = env::var_os("PATH").unwrap_or_default();
    let admitted = env::split_paths(&inherited).filter(|folder| folder.is_absolute() && view.admits(folder));
    env::join_paths(admitted).ok().filter(|path| !path.is_empty()).unwrap_or_else(|| "/usr/bin:/bin".into())
}
