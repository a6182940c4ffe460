//! Makes a folder of golden cases a `cargo test` target, with a test for each case and implementation. It must never
//! know a built-in language, a report format or the sandbox, so that it stays quick to build.
//!
//! Declare the target with `harness = false`, and give it a `main`. For an interpreter that is a binary of the package:
//!
//! ```no_run
//! # macro_rules! env { ($name:literal) => { "lox" } }
//! fn main() -> std::process::ExitCode {
//!     facit_test::Suite::new("tests/cases").command("lox", env!("CARGO_BIN_EXE_lox")).run()
//! }
//! ```
//!
//! `FACIT_BLESS=1 cargo test` first writes what the implementations do into the selected cases, as what is expected.

mod arguments;
mod command;
mod suite;
mod target;
mod trials;

pub use command::Command;
pub use facit_language::Language;
pub use suite::Suite;
