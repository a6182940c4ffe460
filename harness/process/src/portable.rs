//! Running a command where the system is not Linux: the standard library, a thread for each stream, and no memory
//! limit. On Windows only the command itself is stopped, not its children.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use super::{Ending, Excess, Finished, LINGER, Launch, Limits, capture};
use crate::error::{Error, Result};

const TICK: Duration = Duration::from_millis(1);

/// A piece of output, and the index of its stream.
type Chunk = (usize, Vec<u8>);

#[derive(Debug)]
pub(super) struct Environment(Vec<(OsString, OsString)>);

impl Environment {
    pub(super) fn new(variables: impl IntoIterator<Item = (OsString, OsString)>) -> Self {
        Self(variables.into_iter().collect())
    }
}

/// Fails where a command's memory cannot be limited. Call it if the user has asked for a limit.
pub fn check_memory_limit() -> Result<()> {
    let message = format!("--max-memory cannot limit a command on {}: that needs Linux", std::env::consts::OS);
    Err(Error::new(message).help("leave the flag out"))
}

/// A command has the stack that the system gives it, which counts as the usual one.
pub fn largest_stack(wanted: u64) -> u64 {
    wanted.min(Limits::CASE.stack)
}

/// Ctrl-C is not caught here: the terminal sends it to the commands too.
pub fn pause_if_interrupted() {}

pub(super) fn clean_up_at_the_end() {}

/// Does nothing here, where Ctrl-C ends the harness at once.
pub struct DeferredStop;

impl DeferredStop {
    pub fn begin() -> Self {
        Self
    }
}

pub fn is_asked_to_stop() -> bool {
    false
}

/// The processor time that this thread has had, where that is known.
pub fn thread_time() -> Option<Duration> {
    None
}

pub(super) fn run(launch: &Launch) -> io::Result<Finished> {
    debug_assert!(launch.confinement.is_none(), "there is no sandbox on this system");
    let started = Instant::now();
    let mut child = spawn(launch)?;
    let chunks = connect(&mut child, launch.stdin.to_vec());
    let mut output = [Vec::new(), Vec::new()];
    let ending = follow(&mut child, &chunks, &mut output, launch.limits);
    let _ = child.kill().and_then(|()| child.wait());
    let [stdout, stderr] = output;
    let ending = ending?;
    // Nothing tells here, so it gets the benefit of the doubt.
    let was_starved = matches!(ending, Ending::TimedOut(_));
    Ok(Finished { ending, stdout, stderr, duration: started.elapsed(), usage: None, hint: None, was_starved })
}

fn spawn(launch: &Launch) -> io::Result<Child> {
    let mut command = Command::new(launch.executable);
    command.args(&launch.words[1..]).current_dir(launch.dir).env_clear().envs(launch.environment.0.iter().cloned());
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()
}

fn connect(child: &mut Child, input: Vec<u8>) -> Receiver<Chunk> {
    let (sender, chunks) = mpsc::sync_channel(4);
    if let (Some(mut stdin), Some(stdout), Some(stderr)) =
        (child.stdin.take(), child.stdout.take(), child.stderr.take())
    {
        thread::spawn(move || stdin.write_all(&input));
        forward(0, stdout, sender.clone());
        forward(1, stderr, sender);
    }
    chunks
}

fn forward(index: usize, mut stream: impl Read + Send + 'static, sender: SyncSender<Chunk>) {
    thread::spawn(move || {
        let mut buffer = vec![0; 1 << 16];
        while let Ok(count @ 1..) = stream.read(&mut buffer)
            && sender.send((index, buffer[..count].to_vec())).is_ok()
        {}
    });
}

fn follow(
    child: &mut Child,
    chunks: &Receiver<Chunk>,
    output: &mut [Vec<u8>; 2],
    limits: &Limits,
) -> io::Result<Ending> {
    let started = Instant::now();
    loop {
        let status = child.try_wait()?;
        if started.elapsed() > limits.time {
            return Ok(status.map_or(Ending::TimedOut(limits.time), ending));
        }
        match (chunks.recv_timeout(if status.is_some() { LINGER } else { TICK }), status) {
            (Ok((index, chunk)), _) if !capture(&mut output[index], &chunk, limits.output) => {
                return Ok(Ending::Exceeded(Excess::Output(limits.output)));
            }
            (Err(_), Some(status)) => return Ok(ending(status)),
            (Err(RecvTimeoutError::Disconnected), None) => thread::sleep(TICK),
            _ => {}
        }
    }
}

#[cfg(unix)]
fn ending(status: ExitStatus) -> Ending {
    use std::os::unix::process::ExitStatusExt;
    status.code().map_or_else(|| Ending::Signalled(status.signal().unwrap_or_default()), Ending::Exited)
}

/// Windows reports a crash as a status of 0xC0000000 and up.
#[cfg(not(unix))]
fn ending(status: ExitStatus) -> Ending {
    match status.code().unwrap_or_default() {
        code if code.cast_unsigned() >> 28 == 0xC => Ending::Signalled(code),
        code => Ending::Exited(code),
    }
}
