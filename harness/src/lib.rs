//! Runs golden cases through implementations of a programming language.
//!
//! Most people want the program of this package, `harness`. As a library it does one thing: [`cargo_test`] turns a
//! folder of cases into a `cargo test` target, for any [`Language`](facit_language::Language).

// The ways in. From here down, a module uses only its own group and those below.
mod cargo_test;
mod cli;
mod commands;
#[cfg(fuzzing)]
pub mod fuzz_targets;

// Features that stand on a run.
mod bless;
mod fuzz;
mod grade;
mod import;
mod watch;

// A run: plan, execute, judge, report.
mod baseline;
mod builtin;
mod execute;
mod judge;
mod output;
mod plan;
mod rerun;
mod runner;
mod shard;

// What to run, and how.
mod catalog;
mod config;
mod languages;
mod limits;
mod schema;
mod selection;
mod settings;
mod suite;

// Commands and their sandbox, which know nothing of cases.
mod process;

// Tools.
mod digest;
mod document;
mod error;
mod files;
mod progress;
mod slots;
mod units;

pub use cargo_test::cargo_test;
#[doc(hidden)]
pub use cli::main;
pub use languages::BUILT_IN;
