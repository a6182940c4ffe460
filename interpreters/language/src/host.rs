use std::time::{Duration, Instant};

use crate::{Diagnostic, Limits};

/// All that a running program can reach of the world.
pub trait Host {
    /// Shows `text` on standard output at once. Interpreters gather small pieces before they call this.
    fn write(&mut self, text: &str) -> Result<(), Diagnostic>;

    /// Reads a line of standard input without its LF or CRLF, or `None` if input has ended.
    fn read_line(&mut self) -> Result<Option<String>, Diagnostic>;

    /// Fails if the program is out of time or has been interrupted. Call it about once a millisecond.
    fn checkpoint(&mut self) -> Result<(), Diagnostic>;

    /// Draws 64 random bits.
    fn random(&mut self) -> u64;

    /// Pauses, if a person is watching.
    fn wait(&mut self, _duration: Duration) -> Result<(), Diagnostic> {
        Ok(())
    }

    /// Clears the screen, if there is one.
    fn clear_screen(&mut self) -> Result<(), Diagnostic> {
        Ok(())
    }

    /// Shows the picture `name` of the folder `images` as well as can be done, if there is a screen.
    fn show_picture(&mut self, _name: &str) -> Result<(), Diagnostic> {
        Ok(())
    }
}

/// A host with fixed input and captured output, on which waiting takes no time. Its clock starts when it is made.
#[derive(Debug)]
pub struct MemoryHost<'a> {
    input: std::str::Lines<'a>,
    output: String,
    limits: Limits,
    started: Instant,
    random: fastrand::Rng,
}

impl<'a> MemoryHost<'a> {
    /// Makes a host whose standard input is `input`, and whose random numbers follow from `seed`.
    pub fn new(input: &'a str, limits: Limits, seed: u64) -> Self {
        let random = fastrand::Rng::with_seed(seed);
        Self { input: input.lines(), output: String::new(), limits, started: Instant::now(), random }
    }

    /// What the program printed, up to the limit on output.
    pub fn into_output(self) -> String {
        self.output
    }
}

impl Host for MemoryHost<'_> {
    fn write(&mut self, text: &str) -> Result<(), Diagnostic> {
        let written = self.output.len();
        let room = self.limits.output.map_or(usize::MAX, |limit| limit.saturating_sub(written));
        self.output.push_str(&text[..text.floor_char_boundary(room)]);
        self.limits.check_output(written + text.len())
    }

    fn read_line(&mut self) -> Result<Option<String>, Diagnostic> {
        Ok(self.input.next().map(str::to_owned))
    }

    fn checkpoint(&mut self) -> Result<(), Diagnostic> {
        self.limits.check_time(self.started.elapsed())
    }

    fn random(&mut self) -> u64 {
        self.random.u64(..)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    #[test]
    fn output_is_cut_between_characters_at_the_limit() {
        let mut host = MemoryHost::new("", Limits { output: Some(4), ..Limits::default() }, 0);
        assert_eq!(host.write("aåäö").unwrap_err().kind(), ErrorKind::Limit);
        assert_eq!(host.into_output(), "aå");
    }

    #[test]
    fn lines_lose_lf_and_crlf_and_the_last_needs_neither() {
        let mut host = MemoryHost::new("a\r\n\nb", Limits::default(), 0);
        let lines: Vec<_> = std::iter::from_fn(|| host.read_line().unwrap()).collect();
        assert_eq!(lines, ["a", "", "b"]);
    }
}
