//! The `harness` program, which runs golden cases through implementations of a programming language. This crate turns
//! flags into plain values for the crates below it, and shows what they find. It must never know how a case is read,
//! run or judged.
//!
//! As a library it offers the built-in languages, and [`cargo_test`]. For a `cargo test` target, `facit-test` does more
//! and is much quicker to build.

mod arguments;
mod cargo_test;
mod cli;
mod commands;
mod corpus;
mod flags;
mod history;
mod languages;
mod output;
mod progress;
mod prompt;
mod rerun;
mod shared_folder;
mod watch;

pub use cargo_test::cargo_test;
#[doc(hidden)]
pub use cli::main;
pub use languages::BUILT_IN;
