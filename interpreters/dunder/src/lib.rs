//! Dunder: a small scripting language in which every statement has a value, and functions are values.
//!
//! Björn Gylling and Linus Karlsson designed it.

mod lexer;
mod lower;
mod parser;
mod rules;
mod syntax;

use facit_language::Language;
use facit_runtime::builtins::{ECHO, PRINT_LINE};
use facit_runtime::front::{Input, LateBranch, Parsed, Slips};
use facit_runtime::ir::Unit;
use facit_runtime::{FrontEnd, Interpreter, Rules};

/// Dunder, on the engines `vm` and `tree`.
pub static DUNDER: &dyn Language = &Interpreter::<lower::Lowering>::INSTANCE;

impl FrontEnd for lower::Lowering {
    const ID: &'static str = "dunder";
    const NAME: &'static str = "Dunder";
    const EXTENSION: &'static str = "dun";
    const RULES: &'static dyn Rules = &rules::Dunder;
    const PROMPT: Option<&'static str> = Some("Dunder> ");
    const EXITS: &'static [&'static str] = &["exit"];
    const LATE_BRANCHES: &'static [LateBranch] = &[LateBranch::after_brace(&["else"], "if (true) { }")];
    const SLIPS: Slips = &[
        (&["%"], "there is no remainder; write `a - a / b * b`"),
        (&["&", "!", "and", "or"], "there are no logical operators; put one `if` inside another"),
        (&["["], "there are no lists"),
        (&["elif", "elsif", "elseif"], "write `else if`"),
        (&["puts"], "write `print`"),
    ];

    fn program(mut self, input: Input<'_>, print_value: bool) -> Parsed<Unit> {
        parser::program(input).map(|program| self.top_level(&program, print_value.then_some(&PRINT_LINE)))
    }

    fn entry(&mut self, input: Input<'_>) -> Parsed<Unit> {
        let entry = parser::program(input)?;
        // Its functions may read globals that only a later entry creates.
        self.declare_globals(&entry.shared);
        Ok(self.top_level(&entry, (!entry.statements.is_empty()).then_some(&ECHO)))
    }
}
