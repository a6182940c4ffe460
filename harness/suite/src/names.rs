//! The names of the files that a suite is made of.

use std::ffi::OsStr;
use std::path::Path;

pub const CONFIG_FILE: &str = "harness.toml";
pub const SPEC: &str = "SPEC.md";
/// The name of a source in a scratch folder, less its extension.
pub const PROGRAM: &str = "program";
/// The name of `{out}` there.
pub const OUT: &str = if cfg!(windows) { "program.exe" } else { "program.bin" };

/// The configurations of other tools, which often lie among tests.
const OTHER_TOOLS: [&str; 2] = ["Cargo.toml", "turnt.toml"];

pub fn is_suite_file(name: &OsStr) -> bool {
    is_case_file(name) || name == SPEC
}

pub fn is_case_file(name: &OsStr) -> bool {
    let is_toml = Path::new(name).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
    is_toml && name != CONFIG_FILE && !OTHER_TOOLS.iter().any(|other| name == *other)
}
