//! Runs golden cases through implementations of a programming language.
//!
//! Most people want the program of this package, `harness`. As a library it does one thing: [`cargo_test`] turns a
//! folder of cases into a `cargo test` target, for any [`Language`](facit_language::Language).

mod baseline;
mod bless;
mod builtin;
mod cargo_test;
mod catalog;
mod cli;
mod commands;
mod config;
mod digest;
mod document;
mod error;
mod execute;
mod files;
mod fuzz;
#[cfg(fuzzing)]
pub mod fuzz_targets;
mod grade;
mod import;
mod judge;
mod languages;
mod limits;
mod output;
mod plan;
mod process;
mod progress;
mod rerun;
mod runner;
mod schema;
mod selection;
mod settings;
mod shard;
mod slots;
mod suite;
mod units;
mod watch;

pub use cargo_test::cargo_test;
#[doc(hidden)]
pub use cli::main;
pub use languages::BUILT_IN;
