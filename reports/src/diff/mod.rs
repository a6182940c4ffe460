//! Whether two outputs differ, and where.

mod compare;

pub use compare::Compare;
