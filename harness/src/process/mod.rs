//! Running an external command, a case or a build, within limits and without leaving anything behind.
//!
//! Make one [`Program`] for each command of an implementation, and call it from any number of threads.

#[cfg_attr(target_os = "linux", path = "linux/mod.rs")]
#[cfg_attr(not(target_os = "linux"), path = "portable.rs")]
mod os;
mod program;
pub(crate) mod sandbox;
mod scratch;
mod search;
mod starvation;
mod template;

use std::ffi::{OsStr, OsString};
use std::fmt;
use std::path::Path;
use std::time::Duration;

pub(crate) use os::{check_memory_limit, pause_if_interrupted};
#[cfg(target_os = "linux")]
use os::{last_errno, lower_limit, try_cell};
pub(crate) use program::{CANNOT_START, Program};
pub(crate) use scratch::Scratch;
pub(crate) use search::candidates;
pub(crate) use template::Template;

use self::sandbox::Cell;

const MIB: u64 = crate::units::MIB as u64;

/// How long a child may keep the output open after the command itself has ended.
const LINGER: Duration = Duration::from_millis(50);

/// What one run of a command may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Limits {
    /// Time on the clock.
    pub(crate) time: Duration,
    /// Bytes of memory.
    pub(crate) memory: u64,
    /// Bytes on each of the two output streams.
    pub(crate) output: u64,
}

impl Limits {
    pub(crate) const CASE: Self = Self { time: Duration::from_secs(5), memory: 1024 * MIB, output: 8 * MIB };
    /// Compilers need more memory than the programs that they make.
    pub(crate) const BUILD: Self = Self { time: Duration::from_secs(300), memory: 4096 * MIB, output: 8 * MIB };
}

/// A command that was started, and is over.
#[derive(Clone, Debug)]
pub(crate) struct Finished {
    pub(crate) ending: Ending,
    pub(crate) stdout: Vec<u8>,
    pub(crate) stderr: Vec<u8>,
    pub(crate) duration: Duration,
    /// Advice to show if the run counts as failed, such as that the sandbox denied a toolchain.
    pub(crate) hint: Option<String>,
}

/// Why a command is over. It displays as what follows "the command".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Exited(i32),
    /// A signal that the harness did not send killed it.
    Signalled(i32),
    TimedOut(Duration),
    Exceeded(Excess),
}

/// A limit other than time that a command was stopped for, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(target_os = "linux"), allow(dead_code, reason = "only the sandbox reaches the last two"))]
pub(crate) enum Excess {
    Output(u64),
    Memory(u64),
    FileSize(u64),
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Exited(status) => write!(f, "exited with status {status}"),
            Self::Signalled(signal) => match os::signal_name(signal) {
                Some(name) => write!(f, "was killed by signal {signal} ({name})"),
                None => write!(f, "was killed by signal {signal}"),
            },
            Self::TimedOut(limit) => write!(f, "ran for more than {} s", limit.as_secs_f64()),
            Self::Exceeded(excess) => excess.fmt(f),
        }
    }
}

impl fmt::Display for Excess {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (verb, bytes, flag) = match *self {
            Self::Output(bytes) => ("printed", bytes, "--max-output"),
            Self::Memory(bytes) => ("used, with its children,", bytes, "--max-memory"),
            Self::FileSize(bytes) => ("wrote a file of", bytes, "--max-file-size"),
        };
        write!(f, "{verb} more than {} MiB; {flag} raises the limit", bytes as f64 / MIB as f64)
    }
}

/// All that the system needs to know to run a command.
struct Launch<'a> {
    executable: &'a Path,
    /// The command's words, its name first.
    words: &'a [OsString],
    dir: &'a Path,
    environment: &'a os::Environment,
    stdin: &'a [u8],
    limits: &'a Limits,
    cell: Option<&'a Cell>,
}

/// Adds `chunk` to `captured` as far as `limit` allows, and says whether all of it fitted.
fn capture(captured: &mut Vec<u8>, chunk: &[u8], limit: u64) -> bool {
    let room = usize::try_from(limit).unwrap_or(usize::MAX).saturating_sub(captured.len());
    captured.extend_from_slice(&chunk[..chunk.len().min(room)]);
    chunk.len() <= room
}

/// The harness's own environment, for a command that runs in `dir`.
fn inherited_variables(dir: &Path) -> impl Iterator<Item = (OsString, OsString)> {
    std::env::vars_os().filter(|(name, _)| name != OsStr::new("PWD")).chain([("PWD".into(), dir.into())])
}
