//! The [`Language`] trait, and everything that crosses it.
//!
//! An interpreter gets a [`Source`], some [`Options`] and a [`Host`], and ends well or with a [`Diagnostic`]. It
//! touches no process state, which is what lets thousands of programs run side by side in one process.

mod diagnostic;
mod host;
mod limits;
mod source;

pub use diagnostic::{Diagnostic, ErrorKind, nearest};
pub use host::{Host, MemoryHost};
pub use limits::Limits;
pub use source::{Source, Span, decode};

/// A programming language with one or more implementations that run inside the process.
pub trait Language: Send + Sync {
    /// The id that case files and `--lang` use, such as `openj`.
    fn id(&self) -> &str;

    /// The name that people use, such as `OpenJ`.
    fn name(&self) -> &str {
        self.id()
    }

    /// The extension of source files, without the dot.
    fn extension(&self) -> &str;

    /// The names of the implementations, the default one first. Every case runs through each.
    fn engines(&self) -> &[&str] {
        &["builtin"]
    }

    /// Runs a whole program. What it printed before an error has reached the host.
    fn run(&self, source: &Source, options: &Options, host: &mut dyn Host) -> Result<(), Diagnostic>;

    /// Starts an interactive session, if the language has one.
    fn session(&self, _options: &Options) -> Option<Box<dyn Session>> {
        None
    }

    /// Lists the code that a program compiles to, if the language compiles.
    fn disassemble(&self, _source: &Source, _options: &Options) -> Option<Result<String, Diagnostic>> {
        None
    }
}

/// How to run a program.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The implementation, as a position in [`Language::engines`].
    pub engine: usize,
    /// Whether to print the program's final value last, in a language that has one.
    pub print_value: bool,
    /// What the program may use.
    pub limits: Limits,
}

/// An interactive session, fed one line at a time. Definitions last from entry to entry, also past an error.
pub trait Session {
    /// The prompt that the language prescribes before every line, typed or piped, if it prescribes one.
    fn prompt(&self) -> Option<&str>;

    /// Whether the lines so far are only the beginning of an entry.
    fn is_mid_entry(&self) -> bool;

    /// Takes one line, without its line end. If that completes an entry, runs it and shows its value.
    fn feed(&mut self, line: &str, host: &mut dyn Host) -> Result<Flow, Diagnostic>;

    /// Forgets the entry that has been begun.
    fn cancel(&mut self);

    /// Ends the session because its input has ended. An entry left unfinished is an error.
    fn finish(&mut self, host: &mut dyn Host) -> Result<(), Diagnostic>;
}

/// Whether a [`Session`] wants another line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    /// It does.
    Continue,
    /// The user has ended it; [`Session::finish`] is not to be called.
    Exit,
}
