//! A built-in language, run for a person at a terminal.

mod editor;
mod terminal;

pub(crate) use editor::converse_at_terminal;
pub(crate) use terminal::TerminalHost;
