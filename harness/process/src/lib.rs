//! Runs one command within limits, in a sandbox if asked, and leaves nothing of it behind. It must never know what a
//! case is.
//!
//! Make a [`Launcher`] for an implementation and a [`Program`] for each of its commands, and call them from any number of threads.
//!
//! This crate is internal to Facit, and any release may change it.

#![allow(
    missing_docs,
    reason = "the crate is internal, so an item has a comment only if its name leaves something out"
)]

mod error;
mod launcher;
#[cfg_attr(unix, path = "posix/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
mod os;
mod out_of_memory;
mod paths;
mod program;
mod quoting;
mod runtimes;
pub mod sandbox;
mod scratch;
mod search;
pub mod signal;
mod stopping;
mod template;
mod variables;
#[cfg_attr(not(target_os = "linux"), allow(dead_code, reason = "only Linux has residents"))]
mod warm;

use std::ffi::OsString;
use std::fmt;
use std::path::Path;
use std::time::Duration;

pub use error::{Error, describe};
pub use launcher::{Launcher, Workspace};
#[cfg(all(target_os = "linux", feature = "sandbox"))]
use os::{Sleeper, apart, last_errno, lower_limit};
pub use os::{largest_stack, thread_time};
pub use paths::{Canonical, resolve};
pub use program::{Call, Program, Start};
pub use quoting::{quoted_after, quoted_for_user};
pub use scratch::Scratch;
pub use search::{candidates, is_for_windows};
pub use stopping::{DeferredStop, is_asked_to_stop, pause_if_interrupted};
pub use template::{Template, Values, quote_word, split_command};
pub use variables::{Variables, check_variable};

use self::sandbox::Confinement;

const MIB: u64 = 1 << 20;

/// How long a child may keep the output open after the command itself has ended.
const LINGER: Duration = Duration::from_millis(50);

/// What one run of a command may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Time on the clock.
    pub time: Duration,
    /// Bytes of memory.
    pub memory: u64,
    /// Bytes on each of the two output streams.
    pub output: u64,
    /// Bytes of stack for the first thread of each process.
    pub stack: u64,
}

impl Limits {
    pub const CASE: Self = Self { time: Duration::from_secs(5), memory: 1024 * MIB, output: 8 * MIB, stack: 8 * MIB };
    /// Compilers need more memory than the programs that they make.
    pub const BUILD: Self = Self { time: Duration::from_secs(300), memory: 4096 * MIB, ..Self::CASE };
}

/// A command that was started, and is over.
#[derive(Clone, Debug)]
pub struct Finished {
    pub ending: Ending,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    pub duration: Duration,
    /// Where the system tells.
    pub usage: Option<Usage>,
    /// Advice to show if the run counts as failed, such as that the sandbox denied a toolchain.
    pub hint: Option<String>,
    /// Whether it ran out of time while it had to wait for a processor.
    pub was_starved: bool,
}

/// What a command has used, with the children that it waited for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    pub processor: Duration,
    /// Bytes of memory, in its largest process.
    pub peak: u64,
}

impl Usage {
    /// That of two commands, one after the other.
    #[must_use]
    pub fn and_then(self, next: Self) -> Self {
        Self { processor: self.processor + next.processor, peak: self.peak.max(next.peak) }
    }
}

/// Why a command is over. It displays as what follows "the command".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Exited(i32),
    /// A signal that the harness did not send killed it. On Windows, the negative code of an exception.
    Signalled(i32),
    TimedOut(Duration),
    Exceeded(Excess),
}

/// A limit other than time that a command was stopped for, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(windows, allow(dead_code, reason = "only the first is measured there"))]
pub enum Excess {
    Output(u64),
    Memory(u64),
    FileSize(u64),
    Disk(u64),
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Exited(status) => write!(f, "exited with status {status}"),
            Self::Signalled(code @ ..0) => match signal::name_of_exception(code) {
                Some(name) => write!(f, "crashed with {name} (0x{code:08X})"),
                None => write!(f, "crashed with exception 0x{code:08X}"),
            },
            Self::Signalled(signal) => match signal::name(signal) {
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
            Self::Disk(bytes) => ("wrote, in all,", bytes, "--max-disk"),
        };
        write!(f, "{verb} more than {} MiB; {flag} raises the limit", bytes as f64 / MIB as f64)
    }
}

/// Fails where a command's memory cannot be limited. Call it if the user has asked for a limit.
pub fn check_memory_limit() -> Result<(), Error> {
    if cfg!(target_os = "linux") {
        return Ok(());
    }
    let message = format!("--max-memory cannot limit a command on {}: that needs Linux", std::env::consts::OS);
    Err(Error::new(message).help("leave the flag out"))
}

/// All that the system needs to know to run a command.
#[derive(Clone, Copy)]
struct Launch<'a> {
    executable: &'a Path,
    /// The command's words, its name first.
    words: &'a [OsString],
    dir: &'a Path,
    environment: &'a os::Environment,
    stdin: &'a [u8],
    limits: &'a Limits,
    confinement: Option<&'a Confinement>,
}

/// Adds `chunk` to `captured` as far as `limit` allows, and says whether all of it fitted.
fn capture(captured: &mut Vec<u8>, chunk: &[u8], limit: u64) -> bool {
    let room = usize::try_from(limit).unwrap_or(usize::MAX).saturating_sub(captured.len());
    captured.extend_from_slice(&chunk[..chunk.len().min(room)]);
    chunk.len() <= room
}
