//! A runtime that stays, and forks for each case. It is one command to the sandbox and to the clean-up.

use std::ffi::OsString;
use std::io::{self, IoSlice, Read, Write};
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::net::UnixStream;
use std::time::Duration;

use rustix::event::PollFlags;
use rustix::net::{SendAncillaryBuffer, SendAncillaryMessage, SendFlags};

use super::spawn;
use crate::os::child::Environment;
use crate::os::clock::Stopwatch;
use crate::os::procfs::Process;
use crate::os::streams::Streams;
use crate::os::tree::{ProcessTree, ending_of};
use crate::os::weighing::Scales;
use crate::{Finished, Launch, Usage};

const LONGEST_REPLY: usize = 100;

pub(crate) struct Resident {
    tree: ProcessTree,
    control: UnixStream,
    listener: Option<OwnedFd>,
    /// Its own outputs, which must stay open.
    own: Option<Streams<'static>>,
    environment: Environment,
}

impl Resident {
    /// Fails, with the reason, unless it gets ready in silence: whatever it prints, every case would have printed.
    pub(crate) fn start(launch: &Launch) -> Result<Self, String> {
        let mut resident = Self::spawn(launch).map_err(|cause| crate::describe(&cause))?;
        let mut own = resident.own.take().expect("it has just been made");
        let reply = resident.reply(launch, &mut own, &mut Stopwatch::start());
        own.drain();
        let said = own.last_line();
        resident.own = Some(own);
        match reply.as_deref() {
            _ if !said.is_empty() => Err(format!("it printed this as it got ready: {said:.200}")),
            Some("ready") if resident.has_company() => Err("a library starts a process".to_owned()),
            Some("ready") => Ok(resident),
            _ => Err("it did not get ready".to_owned()),
        }
    }

    fn spawn(launch: &Launch) -> io::Result<Self> {
        let (control, their_control) = UnixStream::pair()?;
        // A resident that does not listen must not hold up the harness.
        control.set_write_timeout(Some(Duration::from_secs(1)))?;
        let (own, [_, stdout, stderr]) = Streams::new(&[], launch.limits.output)?;
        let ends = [their_control.into(), stdout, stderr];
        let (tree, child) = ProcessTree::found(launch.confinement.is_some(), || spawn::spawn(launch, &ends))?;
        Ok(Self { tree, control, listener: child.listener, own: Some(own), environment: launch.environment.clone() })
    }

    /// Runs the script with `arguments`, its own name first. `None` if it meets a limit or leaves something behind, and
    /// then the resident must go too.
    pub(crate) fn run(&mut self, launch: &Launch, arguments: &[OsString]) -> Option<Finished> {
        let (mut streams, their_ends) = Streams::new(launch.stdin, launch.limits.output).ok()?;
        if let Some(confinement) = launch.confinement {
            confinement.hand_over(&their_ends).ok()?;
        }
        let mut stopwatch = Stopwatch::start();
        self.send(launch, arguments, their_ends).ok()?;
        let reply = self.reply(launch, &mut streams, &mut stopwatch)?;
        streams.drain();
        let [status, micros, peak] = reply.split(' ').map_while(|it| it.parse().ok()).collect::<Vec<u64>>()[..] else {
            return None;
        };
        let usage = Usage { processor: Duration::from_micros(micros), peak: peak.saturating_mul(1024) };
        let duration = stopwatch.elapsed();
        let is_within_limits = Scales::new(launch).weigh_at_the_end(usage.peak, duration).is_none();
        if !is_within_limits || streams.overflowed() || !streams.ended() || self.has_company() {
            return None;
        }
        let [stdout, stderr] = streams.into_output();
        let ending = ending_of(status as i32);
        Some(Finished { ending, stdout, stderr, duration, usage: Some(usage), hint: None, was_starved: false })
    }

    fn send(&mut self, launch: &Launch, arguments: &[OsString], streams: [OwnedFd; 3]) -> io::Result<()> {
        for stream in &streams {
            let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(1))];
            let mut rights = SendAncillaryBuffer::new(&mut space);
            let descriptors = [stream.as_fd()];
            rights.push(SendAncillaryMessage::ScmRights(&descriptors));
            rustix::net::sendmsg(&self.control, &[IoSlice::new(b".")], &mut rights, SendFlags::NOSIGNAL)?;
        }
        let count = arguments.len().to_string();
        let mut fields = vec![launch.dir.as_os_str().as_bytes(), count.as_bytes()];
        fields.extend(arguments.iter().map(|argument| argument.as_bytes()));
        fields.extend(launch.environment.beyond(&self.environment));
        let request = fields.join(&0);
        self.control.write_all(&[format!("{:010}", request.len()).as_bytes(), &request].concat())
    }

    /// Tends `streams` and the sandbox until the resident has said a line. `None` if it ends, or a limit is met.
    fn reply(&mut self, launch: &Launch, streams: &mut Streams<'_>, stopwatch: &mut Stopwatch) -> Option<String> {
        let mut scales = Scales::new(launch);
        loop {
            let wait = launch.limits.time.min(scales.due).saturating_sub(stopwatch.elapsed());
            let [stdin, stdout, stderr] = streams.open();
            let watched = [stdin, stdout, stderr, Some(self.control.as_fd()), self.listener.as_ref().map(AsFd::as_fd)];
            let [stdin, stdout, stderr, reply, question] = crate::os::poll(watched, wait).ok()?;
            streams.transfer([stdin, stdout, stderr].map(|events| !events.is_empty()));
            let elapsed = stopwatch.lap(wait);
            if !reply.is_empty() {
                let mut line = [0; LONGEST_REPLY];
                let length = self.control.read(&mut line).ok()?;
                return Some(str::from_utf8(&line[..length]).ok()?.strip_suffix('\n')?.to_owned());
            }
            match (&self.listener, launch.confinement) {
                (Some(listener), Some(confinement)) if question.contains(PollFlags::IN) => {
                    confinement.answer(listener.as_fd(), self.tree.leader());
                }
                _ if !question.is_empty() => return None,
                _ => {}
            }
            let is_too_heavy = elapsed >= scales.due && scales.weigh(&self.tree, elapsed).is_some();
            if is_too_heavy || streams.overflowed() || elapsed >= launch.limits.time {
                return None;
            }
        }
    }

    /// It adopts orphans, so whatever a case has left is its child.
    fn has_company(&self) -> bool {
        Process::has_children(self.tree.leader())
    }
}

impl std::fmt::Debug for Resident {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Resident({})", self.tree.leader())
    }
}
