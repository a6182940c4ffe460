//! Running a command on Windows: in a job object, with a thread for each stream, and no limit on memory.

mod ending;
mod job;
mod scripts;

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

pub(super) use self::ending::{clean_up_at_the_end, kill_commands, stop};
use self::job::Job;
use super::{Ending, Excess, Finished, LINGER, Launch, Limits, capture, is_asked_to_stop, pause_if_interrupted};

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

/// A command has the stack that the system gives it, which counts as the usual one.
pub fn largest_stack(wanted: u64) -> u64 {
    wanted.min(Limits::CASE.stack)
}

/// The processor time that this thread has had, where that is known.
pub fn thread_time() -> Option<Duration> {
    None
}

pub(super) fn run(launch: &Launch) -> io::Result<Finished> {
    debug_assert!(launch.confinement.is_none(), "there is no sandbox on this system");
    clean_up_at_the_end();
    let job = Arc::new(Job::new()?);
    ending::live().push(Arc::clone(&job));
    let mut output = [Vec::new(), Vec::new()];
    let started = Instant::now();
    let ending = command(launch).and_then(|mut command| job.spawn(&mut command)).and_then(|mut child| {
        if is_asked_to_stop() {
            job.kill();
        }
        let chunks = connect(&mut child, launch.stdin.to_vec());
        follow(&mut child, &chunks, &mut output, launch.limits)
    });
    let duration = started.elapsed();
    job.end();
    ending::live().retain(|other| !Arc::ptr_eq(other, &job));
    pause_if_interrupted();
    let [stdout, stderr] = output;
    let ending = ending?;
    // Nothing tells here, so it gets the benefit of the doubt.
    let was_starved = matches!(ending, Ending::TimedOut(_));
    Ok(Finished { ending, stdout, stderr, duration, usage: job.usage(), hint: None, was_starved })
}

fn command(launch: &Launch) -> io::Result<Command> {
    let search_path = launch.environment.0.iter().find(|(name, _)| name.eq_ignore_ascii_case("PATH"));
    let mut command = scripts::command(launch.executable, search_path.map(|(_, it)| it.clone()), launch.dir)?;
    command.args(&launch.words[1..]).current_dir(launch.dir).env_clear().envs(launch.environment.0.iter().cloned());
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    Ok(command)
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
    let mut ended = None;
    loop {
        let status = child.try_wait()?;
        if started.elapsed() > limits.time {
            return Ok(status.map_or(Ending::TimedOut(limits.time), ending));
        }
        // A child may keep the output open, and keep writing.
        if let Some(status) = status.filter(|_| ended.get_or_insert_with(Instant::now).elapsed() > 10 * LINGER) {
            return Ok(ending(status));
        }
        match (chunks.recv_timeout(if status.is_some() { 5 * LINGER } else { TICK }), status) {
            (Ok((index, chunk)), _) if !capture(&mut output[index], &chunk, limits.output) => {
                return Ok(Ending::Exceeded(Excess::Output(limits.output)));
            }
            (Err(_), Some(status)) => return Ok(ending(status)),
            (Err(RecvTimeoutError::Disconnected), None) => thread::sleep(TICK),
            _ => {}
        }
    }
}

/// Windows reports a crash as a status of 0xC0000000 and up.
fn ending(status: ExitStatus) -> Ending {
    match status.code().unwrap_or_default() {
        code if code.cast_unsigned() >> 28 == 0xC => Ending::Signalled(code),
        code => Ending::Exited(code),
    }
}
