//! The built-in languages.

use facit_language::Language;
use facit_suite::error::{Error, Result, choices};

/// The languages that are built into `harness`, in the order in which it lists them.
#[rustfmt::skip]
pub static BUILT_IN: &[&dyn Language] = &[
    facit_openj::OPENJ,
    facit_swesharp::SWESHARP,
    facit_dunder::DUNDER,
    facit_cmm::CMM,
    facit_gameparser::GAMEPARSER,
];

pub(crate) fn find(id: &str) -> Option<&'static dyn Language> {
    BUILT_IN.iter().copied().find(|language| language.id() == id)
}

/// The built-in language that `--lang` names.
pub(crate) fn built_in(id: &str) -> Result<&'static dyn Language> {
    find(id).ok_or_else(|| {
        let ids = BUILT_IN.iter().map(|language| language.id());
        Error::new(format!("`{id}` is not a built-in language")).help(choices(id, "built-in languages", ids))
    })
}
