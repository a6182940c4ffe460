//! The built-in languages.

use facit_language::Language;

/// The languages that are built into `harness`, in the order in which it lists them.
#[rustfmt::skip]
pub static BUILT_IN: &[&dyn Language] = &[
    facit_openj::OPENJ,
    facit_swesharp::SWESHARP,
    facit_dunder::DUNDER,
    facit_cmm::CMM,
    facit_gameparser::GAMEPARSER,
];
