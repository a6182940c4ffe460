//! The environment of a sandboxed command: nothing of the user's but where the admitted toolchains are.

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;

use super::view::View;
use crate::variables::LOCALE;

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

pub(super) fn clean(view: &View) -> Vec<(OsString, OsString)> {
    let mut variables = vec![("LANG".into(), LOCALE.into()), ("PATH".into(), search_path(view))];
    for (name, in_home) in TOOLCHAINS {
        if let Some(folder) = toolchain_folder(name, in_home)
            && folder.exists()
            && view.admits(&folder)
        {
            variables.push((name.into(), folder.into()));
        }
    }
    variables
}

fn toolchain_folder(variable: &str, in_home: Option<&str>) -> Option<PathBuf> {
    if let Some(folder) = env::var_os(variable) {
        return Some(folder.into());
    }
    let in_home = in_home?;
    Some(env::home_dir()?.join(in_home))
}

fn search_path(view: &View) -> OsString {
    let inherited = env::var_os("PATH").unwrap_or_default();
    let admitted = env::split_paths(&inherited).filter(|folder| folder.is_absolute() && view.admits(folder));
    match env::join_paths(admitted) {
        Ok(path) if !path.is_empty() => path,
        _ => "/usr/bin:/bin".into(),
    }
}
