//! Starting a script by its `#!` line, which Windows does not read.

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::Command;

use crate::search;

const LONGEST_LINE: u64 = 256;

/// The command that starts `file`. An interpreter is looked up by its name alone, since there is no `/usr/bin`.
pub(super) fn command(file: &Path, search_path: Option<OsString>, dir: &Path) -> io::Result<Command> {
    let line = search::interpreter_line(file, LONGEST_LINE).unwrap_or_default();
    let mut words = line.split_whitespace().skip_while(|word| word.ends_with("/env") || *word == "-S");
    let Some(name) = words.next().and_then(|path| Path::new(path).file_name()) else { return Ok(Command::new(file)) };
    let missing = || io::Error::other(format!("its #! line names {}, which is not on the PATH", name.display()));
    let mut command = Command::new(search::candidates_on(search_path, name, dir).first().ok_or_else(missing)?);
    command.args(words).arg(file);
    Ok(command)
}
