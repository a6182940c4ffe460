//! C--: a small imperative language with declared types, the look of C++, and floats rounded to seven decimals.
//!
//! Oliver Brandett and Anton Norman designed it.

mod lexer;
mod lower;
mod parser;
mod rules;
mod syntax;

use facit_language::Language;
use facit_runtime::front::{Input, LateBranch, Parsed, Slips};
use facit_runtime::ir::Unit;
use facit_runtime::{FrontEnd, Interpreter, Rules};

/// C--, on the engines `vm` and `tree`.
pub static CMM: &dyn Language = &Interpreter::<lower::Lowering>::INSTANCE;

impl FrontEnd for lower::Lowering {
    const ID: &'static str = "cmm";
    const NAME: &'static str = "C--";
    const EXTENSION: &'static str = "cmm";
    const RULES: &'static dyn Rules = &rules::Cmm;
    const LATE_BRANCHES: &'static [LateBranch] = &[LateBranch::after_brace(&["elif", "else"], "if (True) { }")];
    const SLIPS: Slips = &[
        (&["true", "false"], "write `True` and `False`, although they print in lower case"),
        (&["!"], "there is no `!`; write `b == False`"),
        (&["&", "|", "and", "or"], "write `&&` and `||`"),
        (&["cout", "printf"], "write `print(...)`"),
        (&["continue"], "there is no `continue`"),
    ];

    fn program(self, input: Input<'_>, _print_value: bool) -> Parsed<Unit> {
        parser::program(input).map(|program| self.lower_program(program))
    }

    fn entry(&mut self, input: Input<'_>) -> Parsed<Unit> {
        parser::entry(input).map(|entry| self.lower_entry(entry, input))
    }
}
