//! The built-in languages.

use facit_language::Language;

/// One line for each, in the order in which they are listed.
#[rustfmt::skip]
pub(crate) static BUILT_IN: &[&dyn Language] = &[
];
