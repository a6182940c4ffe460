//! The environment of a sandboxed command: nothing of the user's but what the admitted toolchains need.

use std::env;
use std::ffi::OsString;

use super::toolchains::Toolchains;
use super::view::View;
use crate::variables::LOCALE;

/// These choose among versions and tools.
const CHOICES: [&str; 8] =
    ["CC", "CXX", "GOFLAGS", "GOTOOLCHAIN", "OPAMSWITCH", "PYENV_VERSION", "RBENV_VERSION", "RUSTUP_TOOLCHAIN"];

/// These list folders, of which the readable ones are passed on.
const LISTS: [&str; 19] = [
    "CAML_LD_LIBRARY_PATH",
    "CLASSPATH",
    "CMAKE_PREFIX_PATH",
    "CONDA_BUILD_SYSROOT",
    "CPATH",
    "GEM_PATH",
    "GHC_PACKAGE_PATH",
    "GRADLE_HOME",
    "LD_LIBRARY_PATH",
    "LIBRARY_PATH",
    "MAVEN_HOME",
    "NODE_PATH",
    "OCAMLLIB",
    "OCAMLPATH",
    "OCAML_TOPLEVEL_PATH",
    "OPAM_SWITCH_PREFIX",
    "PATH",
    "PKG_CONFIG_PATH",
    "PYTHONPATH",
];

const FIXED: [(&str, &str); 6] = [
    ("LANG", LOCALE),
    ("PATH", "/usr/bin:/bin"),
    // Each run has a new home, and so would be greeted as the first.
    ("DOTNET_NOLOGO", "1"),
    ("DOTNET_CLI_TELEMETRY_OPTOUT", "1"),
    ("DOTNET_GENERATE_ASPNET_CERTIFICATE", "0"),
    // That maps a file of terabytes, which the limit on a file's size forbids.
    ("DOTNET_EnableWriteXorExecute", "0"),
];

/// Of two with one name, the later holds.
pub(super) fn clean(view: &View) -> Vec<(OsString, OsString)> {
    let readable_part = |name: &str| {
        let list = env::var_os(name)?;
        let folders = env::split_paths(&list).filter(|folder| folder.is_absolute() && view.admits(folder));
        Some((name.into(), env::join_paths(folders).ok().filter(|list| !list.is_empty())?))
    };
    let mut variables = Vec::from(FIXED.map(|(name, value)| (name.into(), value.into())));
    variables.extend(CHOICES.into_iter().filter_map(|name| Some((name.into(), env::var_os(name)?))));
    variables.extend(LISTS.into_iter().filter_map(readable_part));
    variables.extend(Toolchains::get().variables.iter().cloned());
    variables
}
