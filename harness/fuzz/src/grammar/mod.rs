//! What a language tells the generator. It is written as a [`Table`] of [`Rule`]s, and parsed into a [`Dialect`].

mod dialect;
mod production;
mod rule;
mod slot;
mod table;
#[cfg(test)]
mod tests;

pub(super) use dialect::Dialect;
pub(super) use production::{ParsedSlot, Production};
pub(super) use rule::{Guard, Rule, statement, value};
pub(super) use slot::{Slot, Words};
pub(super) use table::{FunctionSyntax, Table, TypeSyntax};
