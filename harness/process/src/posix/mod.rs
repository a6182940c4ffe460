//! Running a command on Linux and macOS. The calling thread does it all, in one `poll` on the pipes and the process.

mod child;
mod clock;
#[cfg(target_os = "linux")]
mod linux;
#[cfg(any(test, not(target_os = "linux")))]
mod plain;
mod procfs;
mod reaping;
mod signals;
mod streams;
mod tree;
mod weighing;

use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec};
use rustix::io::Errno;
use rustix::process::{Resource, Rlimit, Signal};

use self::child::Child;
pub(super) use self::child::Environment;
use self::clock::Stopwatch;
pub use self::clock::thread_time;
#[cfg(target_os = "linux")]
pub(super) use self::linux::resident::Resident;
#[cfg(target_os = "linux")]
use self::linux::spawn::spawn;
#[cfg(not(target_os = "linux"))]
use self::plain::spawn;
use self::streams::Streams;
use self::tree::ProcessTree;
pub(super) use self::tree::{clean_up_at_the_end, kill_commands, stop};
use self::weighing::Scales;
#[cfg(all(target_os = "linux", feature = "sandbox"))]
pub(crate) use self::{child::lower_limit, linux::borrow::Sleeper, linux::borrow::apart, reaping::last_errno};
use super::{Ending, Excess, Finished, LINGER, Launch};

/// How long a command has between being asked to stop and being killed.
const GRACE: Duration = Duration::from_millis(100);
/// How often a command is looked at, where the kernel cannot report its end through a descriptor.
const TICK: Duration = Duration::from_millis(2);

/// The largest stack, up to `wanted` bytes, that commands can be given. Root may raise the hard limit, and does.
pub fn largest_stack(wanted: u64) -> u64 {
    let Rlimit { current, maximum } = rustix::process::getrlimit(Resource::Stack);
    let raise = || rustix::process::setrlimit(Resource::Stack, Rlimit { current, maximum: Some(wanted) });
    maximum.filter(|&maximum| maximum < wanted && raise().is_err()).unwrap_or(wanted)
}

pub(super) fn run(launch: &Launch) -> io::Result<Finished> {
    run_with(launch, spawn)
}

fn run_with(launch: &Launch, spawn: fn(&Launch, &[OwnedFd; 3]) -> io::Result<Child>) -> io::Result<Finished> {
    let (streams, their_ends) = Streams::new(launch.stdin, launch.limits.output)?;
    let mut stopwatch = Stopwatch::start();
    let (tree, child) = ProcessTree::found(launch.confinement.is_some(), || spawn(launch, &their_ends))?;
    drop(their_ends);
    let mut run = Run {
        launch,
        streams,
        tree,
        scales: Scales::new(launch),
        pidfd: child.pidfd,
        listener: child.listener,
        over: false,
    };
    let stopped = run.follow(&mut stopwatch)?;
    run.finish(stopped, stopwatch.elapsed())
}

struct Run<'a> {
    launch: &'a Launch<'a>,
    streams: Streams<'a>,
    tree: ProcessTree,
    scales: Scales<'a>,
    pidfd: Option<OwnedFd>,
    /// Where the sandbox asks about system calls.
    listener: Option<OwnedFd>,
    /// Whether the command itself has ended; its children may not have.
    over: bool,
}

impl Run<'_> {
    /// Waits until the command ends, or returns why it must be stopped.
    fn follow(&mut self, stopwatch: &mut Stopwatch) -> io::Result<Option<Ending>> {
        let limits = self.launch.limits;
        loop {
            let wait = limits.time.min(self.scales.due).saturating_sub(stopwatch.elapsed());
            self.step(wait)?;
            let elapsed = stopwatch.lap(wait);
            if self.over || self.streams.overflowed() {
                return Ok(None);
            } else if elapsed >= limits.time {
                return Ok(Some(Ending::TimedOut(limits.time)));
            } else if elapsed >= self.scales.due {
                let started = Instant::now();
                if let Some(excess) = self.scales.weigh(&self.tree, elapsed) {
                    return Ok(Some(Ending::Exceeded(excess)));
                }
                stopwatch.lap(started.elapsed());
            }
        }
    }

    fn finish(mut self, stopped: Option<Ending>, duration: Duration) -> io::Result<Finished> {
        let mut was_starved = false;
        if let Some(Ending::TimedOut(_)) = stopped {
            was_starved = self.tree.is_starved(duration);
            self.tree.signal(Signal::TERM);
            self.continue_for(GRACE, |run| run.over)?;
        } else if self.over {
            self.streams.drain();
            self.continue_for(LINGER, |run| run.streams.ended())?;
        }
        let (own_ending, reaped) = self.tree.end(stopped.is_some() || !self.streams.ended())?;
        let overflow = self.streams.overflowed().then_some(Ending::Exceeded(Excess::Output(self.launch.limits.output)));
        let excess = || self.scales.weigh_at_the_end(reaped.peak, duration).map(Ending::Exceeded);
        let ending = stopped.or(overflow).or_else(excess).unwrap_or(match (own_ending, self.launch.confinement) {
            (Ending::Signalled(libc::SIGXFSZ), Some(confinement)) => {
                Ending::Exceeded(Excess::FileSize(confinement.file_size()))
            }
            _ => own_ending,
        });
        let [stdout, stderr] = self.streams.into_output();
        Ok(Finished { ending, stdout, stderr, duration, usage: Some(reaped.usage), hint: None, was_starved })
    }

    fn continue_for(&mut self, time: Duration, done: impl Fn(&Self) -> bool) -> io::Result<()> {
        let started = Instant::now();
        while !done(self) && !self.streams.overflowed() && started.elapsed() < time {
            self.step(time.saturating_sub(started.elapsed()))?;
        }
        Ok(())
    }

    /// Waits at most `time` for something to happen, and deals with it.
    fn step(&mut self, time: Duration) -> io::Result<()> {
        let pidfd = self.pidfd.as_ref().filter(|_| !self.over).map(AsFd::as_fd);
        let [stdin, stdout, stderr] = self.streams.open();
        let watched = [stdin, stdout, stderr, pidfd, self.listener.as_ref().map(AsFd::as_fd)];
        let [stdin, stdout, stderr, exit, question] =
            poll(watched, if pidfd.is_some() { time } else { time.min(TICK) })?;
        self.streams.transfer([stdin, stdout, stderr].map(|events| !events.is_empty()));
        self.over |= !exit.is_empty() || (self.pidfd.is_none() && self.tree.leader_has_ended());
        match (&self.listener, self.launch.confinement) {
            (Some(listener), Some(confinement)) if question.contains(PollFlags::IN) => {
                confinement.answer(listener.as_fd(), self.tree.leader());
            }
            _ if !question.is_empty() => self.listener = None,
            _ => {}
        }
        Ok(())
    }
}

/// The events on each descriptor that is there. The first is watched for room to write, the rest for data.
fn poll<const N: usize>(watched: [Option<BorrowedFd>; N], time: Duration) -> io::Result<[PollFlags; N]> {
    let wanted = |index| if index == 0 { PollFlags::OUT } else { PollFlags::IN };
    let mut fds: Vec<_> =
        (0..N).filter_map(|index| Some(PollFd::from_borrowed_fd(watched[index]?, wanted(index)))).collect();
    match rustix::event::poll(&mut fds, Timespec::try_from(time).ok().as_ref()) {
        Ok(_) | Err(Errno::INTR) => {}
        Err(cause) => return Err(cause.into()),
    }
    let mut events = fds.iter().map(PollFd::revents);
    Ok(watched.map(|fd| fd.and_then(|_| events.next()).unwrap_or(PollFlags::empty())))
}
