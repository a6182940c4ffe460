//! The harness's ends of a command's three pipes. None of them blocks, so no order of reads and writes deadlocks.

use std::io;
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

use rustix::io::Errno;

use crate::capture;

pub(super) struct Streams<'a> {
    stdin: Option<OwnedFd>,
    unwritten: &'a [u8],
    outputs: [Output; 2],
}

struct Output {
    pipe: Option<OwnedFd>,
    captured: Vec<u8>,
    limit: u64,
    overflowed: bool,
}

impl<'a> Streams<'a> {
    /// Also returns the command's ends.
    pub(super) fn new(input: &'a [u8], limit: u64) -> io::Result<(Self, [OwnedFd; 3])> {
        let (their_stdin, stdin) = pipe()?;
        let (stdout, their_stdout) = Output::new(limit)?;
        let (stderr, their_stderr) = Output::new(limit)?;
        let mut streams = Self { stdin: None, unwritten: input, outputs: [stdout, stderr] };
        if !input.is_empty() {
            rustix::io::ioctl_fionbio(&stdin, true)?;
            streams.stdin = Some(stdin);
            streams.feed();
        }
        Ok((streams, [their_stdin, their_stdout, their_stderr]))
    }

    pub(super) fn open(&self) -> [Option<BorrowedFd<'_>>; 3] {
        [&self.stdin, &self.outputs[0].pipe, &self.outputs[1].pipe].map(|pipe| pipe.as_ref().map(AsFd::as_fd))
    }

    /// Moves some data on each stream that is ready.
    pub(super) fn transfer(&mut self, [stdin, outputs @ ..]: [bool; 3]) {
        if stdin {
            self.feed();
        }
        for (output, _) in self.outputs.iter_mut().zip(outputs).filter(|(_, ready)| *ready) {
            output.read();
        }
    }

    /// Reads all that has been written, however slow the machine is. The limit on output ends it otherwise.
    pub(super) fn drain(&mut self) {
        self.stdin = None;
        for output in &mut self.outputs {
            while output.read() {}
        }
    }

    pub(super) fn ended(&self) -> bool {
        self.outputs.iter().all(|output| output.pipe.is_none())
    }

    pub(super) fn overflowed(&self) -> bool {
        self.outputs.iter().any(|output| output.overflowed)
    }

    /// The last line with text on either output, or nothing.
    #[cfg(target_os = "linux")]
    pub(super) fn last_line(&self) -> String {
        let text = self.outputs.each_ref().map(|output| String::from_utf8_lossy(&output.captured)).join("\n");
        text.lines().rfind(|line| !line.trim().is_empty()).unwrap_or_default().to_owned()
    }

    pub(super) fn into_output(self) -> [Vec<u8>; 2] {
        self.outputs.map(|output| output.captured)
    }

    /// A command need not read its input, so a broken pipe just ends it.
    fn feed(&mut self) {
        let Some(pipe) = &self.stdin else { return };
        match rustix::io::write(pipe, self.unwritten) {
            Ok(count) if count < self.unwritten.len() => self.unwritten = &self.unwritten[count..],
            Err(Errno::AGAIN | Errno::INTR) => {}
            Ok(_) | Err(_) => self.stdin = None,
        }
    }
}

impl Output {
    fn new(limit: u64) -> io::Result<(Self, OwnedFd)> {
        let (ours, theirs) = pipe()?;
        rustix::io::ioctl_fionbio(&ours, true)?;
        Ok((Self { pipe: Some(ours), captured: Vec::new(), limit, overflowed: false }, theirs))
    }

    /// Says whether there may be more to read at once.
    fn read(&mut self) -> bool {
        let Some(pipe) = &self.pipe else { return false };
        let mut buffer = [MaybeUninit::uninit(); 1 << 16];
        match rustix::io::read(pipe, &mut buffer) {
            Ok((chunk, _)) if !chunk.is_empty() => {
                self.overflowed |= !capture(&mut self.captured, chunk, self.limit);
                return !self.overflowed;
            }
            Err(Errno::AGAIN | Errno::INTR) => {}
            Ok(_) | Err(_) => self.pipe = None,
        }
        false
    }
}

/// The end to read from, and the end to write to.
fn pipe() -> io::Result<(OwnedFd, OwnedFd)> {
    io::pipe().map(|(reader, writer)| (reader.into(), writer.into()))
}
