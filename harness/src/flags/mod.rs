//! The flags that several commands share, and the plain values that they become.

pub(crate) mod engine;
pub(crate) mod grading;
pub(crate) mod implementations;
pub(crate) mod limits;
pub(crate) mod recipe;
pub(crate) mod reference;
pub(crate) mod sandbox;
pub(crate) mod selection;
pub(crate) mod settings;
pub(crate) mod spelling;
pub(crate) mod values;
