//! OpenJ: a small, dynamically typed language with dynamic scope and functions that return several values.

mod lexer;
mod lower;
mod parser;
mod rules;
mod syntax;

use facit_language::Language;
use facit_runtime::front::{Input, LateBranch, Parsed, Slips};
use facit_runtime::ir::Unit;
use facit_runtime::{FrontEnd, Interpreter, Rules};

/// OpenJ, on the engines `vm` and `tree`.
pub static OPENJ: &dyn Language = &Interpreter::<lower::Lowering>::INSTANCE;

impl FrontEnd for lower::Lowering {
    const ID: &'static str = "openj";
    const NAME: &'static str = "OpenJ";
    const EXTENSION: &'static str = "oj";
    const RULES: &'static dyn Rules = &rules::OpenJ;
    const LATE_BRANCHES: &'static [LateBranch] =
        &[LateBranch::after_brace(&["else", "Else", "elseif", "Elseif", "elseIf", "ElseIf"], "if (true) { }")];
    const SLIPS: Slips = &[
        (&["&", "|", "!"], "write `and`, `or` and `not`"),
        (&["#"], "a comment begins with `//`"),
        (&["Print", "Return", "Break", "Def"], "this keyword is written in lower case"),
        (&["elif", "elsif"], "write `elseif`"),
        (&["continue"], "there is no `continue`"),
        (&["len", "size", "length"], "there are no built-in functions"),
    ];

    fn program(self, input: Input<'_>, _print_value: bool) -> Parsed<Unit> {
        parser::program(input).map(|definitions| self.lower_program(&definitions))
    }

    fn entry(&mut self, input: Input<'_>) -> Parsed<Unit> {
        parser::entry(input).map(|entry| self.lower_entry(entry))
    }
}
