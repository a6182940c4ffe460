//! Values, the shared IR, and its two engines.
//!
//! A language crate parses with the parts in [`front`], lowers to the [`ir`], and supplies its [`Rules`] and
//! built-ins. [`Interpreter`] turns that into a `Language` with two implementations: `tree`, which walks the IR and is
//! written to be obviously right, and `vm`, which compiles it to register bytecode and is written to be fast. Nothing
//! here knows any surface syntax, or which language it runs.
//!
//! This crate is internal to Facit: its items are public for the language crates alone, and may change in any release.

pub mod builtins;
pub mod front;
pub mod ir;

mod engine;
mod heap;
mod interpreter;
mod machine;
mod node;
mod run;
mod session;
mod tree;
mod value;
mod vm;

pub use dashu_int::ops::BitTest;
pub use dashu_int::{IBig, UBig};
pub use front::FrontEnd;
pub use interpreter::Interpreter;
pub use machine::{Builtin, Machine, Notation, Outcome, Rules, common_type_name};
pub use value::{Class, Value};
