//! The built-in languages.

use facit_language::Language;

/// The languages that are built into `harness`, in the order in which it lists them.
#[rustfmt::skip]
pub static BUILT_IN: &[&dyn Language] = &[
];
