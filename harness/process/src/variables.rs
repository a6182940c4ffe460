//! The environment of a command. A verdict must not depend on whose terminal or locale the harness was started in.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};

/// Variables by name, as users give them.
pub type Variables = BTreeMap<String, String>;

/// The `LANG` of every command.
pub(crate) const LOCALE: &str = if cfg!(target_os = "macos") { "en_US.UTF-8" } else { "C.UTF-8" };

/// These, and those that start with `LC_`, change only colour or locale.
const COSMETIC: [&str; 18] = [
    "CARGO_TERM_COLOR",
    "CLICOLOR",
    "CLICOLOR_FORCE",
    "COLORFGBG",
    "COLORTERM",
    "COLUMNS",
    "FORCE_COLOR",
    "GCC_COLORS",
    "LANG",
    "LANGUAGE",
    "LINES",
    "NODE_DISABLE_COLORS",
    "NO_COLOR",
    "PYTHONIOENCODING",
    "PYTHONUTF8",
    "PYTHON_COLORS",
    "PY_COLORS",
    "TERM",
];

/// The harness's own environment, with the colour and locale that a sandbox has.
pub(crate) fn inherited() -> impl Iterator<Item = (OsString, OsString)> {
    let own = std::env::vars_os().map(|(name, value)| (key(name), value));
    own.filter(|(name, _)| !is_cosmetic(name)).chain([("LANG".into(), LOCALE.into())])
}

/// On Windows `Path` is `PATH`.
pub(crate) fn key(name: OsString) -> OsString {
    if cfg!(windows) { name.to_ascii_uppercase() } else { name }
}

fn is_cosmetic(name: &OsStr) -> bool {
    name.to_str().is_some_and(|name| name.starts_with("LC_") || COSMETIC.contains(&name))
}

/// Fails, with the cause, if no process can have this variable.
pub fn check_variable(name: &str, value: &str) -> Result<(), String> {
    if name.is_empty() || name.contains(['=', '\0']) {
        return Err(format!("{name:?} cannot be the name of a variable"));
    }
    if value.contains('\0') {
        return Err(format!("the value of {name} holds a NUL"));
    }
    Ok(())
}
