//! Running a [`Language`](facit_language::Language) inside this process.

mod captured;
mod panics;
pub mod session;
mod watched;

pub(crate) use captured::capture;
pub use panics::guarded;
