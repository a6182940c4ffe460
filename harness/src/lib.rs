//! Runs golden cases through implementations of a programming language.

// Until every part has a caller.
#![allow(dead_code, unused_imports)]

mod cli;
mod commands;
mod config;
mod error;
mod files;
mod languages;
mod process;
mod sandbox;
mod suite;

#[doc(hidden)]
pub use cli::main;
