//! All that a language tells the generator, as it is written down.

use super::rule::Rule;
use super::slot::Words;
use crate::program::{Layout, Type};

pub(crate) struct Table {
    pub(crate) id: &'static str,
    /// Whole files, with the holes `{main}` and `{definitions}`.
    pub(crate) files: Words,
    pub(crate) main_layout: Layout,
    /// The types that variables can have.
    pub(crate) types: &'static [TypeSyntax],
    /// Variables that are set first, and that functions see.
    pub(crate) globals: &'static [(Type, &'static str)],
    /// Has the hole `{value}`.
    pub(crate) print: &'static str,
    /// Has the holes `{name}` and `{value}`, and may have `{type}`.
    pub(crate) declaration: &'static str,
    pub(crate) functions: &'static [FunctionSyntax],
    /// Ways to end a function whose result has the type `T`.
    pub(crate) endings: &'static [Rule],
    /// The end of a recursive function: it gives `{base_case}` if `depth` is used up, and otherwise `{recursion}`.
    pub(crate) recursive_ending: &'static str,
    /// Definitions that every program has.
    pub(crate) prelude: &'static [Rule],
    pub(crate) rules: &'static [&'static [Rule]],
    /// Statements that stop the program with an error.
    pub(crate) faults: &'static [Rule],
}

/// How a language writes one type.
pub(crate) struct TypeSyntax {
    pub(crate) ty: Type,
    /// `None` where types are not declared.
    pub(crate) name: Option<&'static str>,
    /// The simplest first. For numbers and text, only the odd ones that not every language has.
    pub(crate) literals: Words,
}

/// One way to define a function.
pub(crate) struct FunctionSyntax {
    /// Has the holes `{name}`, `{parameters}` and `{body}`, and may have the result's `{type}`.
    pub(crate) template: &'static str,
    pub(crate) layout: Layout,
}
