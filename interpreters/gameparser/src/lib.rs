//! Gameparser: a dynamically typed language for text adventures, with events that remember their variables.
//!
//! Hadi Ansari and Vincent Ahlström designed it.

mod builtins;
mod lexer;
mod lists;
mod lower;
mod parser;
mod rules;
mod syntax;

use facit_language::Language;
use facit_runtime::front::{Input, LateBranch, Parsed, Slips};
use facit_runtime::ir::Unit;
use facit_runtime::{FrontEnd, Interpreter, Rules};

/// Gameparser, on the engines `vm` and `tree`.
pub static GAMEPARSER: &dyn Language = &Interpreter::<lower::Lowering>::INSTANCE;

impl FrontEnd for lower::Lowering {
    const ID: &'static str = "gameparser";
    const NAME: &'static str = "Gameparser";
    const EXTENSION: &'static str = "game";
    const RULES: &'static dyn Rules = &rules::Gameparser;
    const PROMPT: Option<&'static str> = Some("[gameParser]: ");
    const EXITS: &'static [&'static str] = &["", "quit", "exit", "bye"];
    const FAREWELL: &'static str = "Bye.\n";
    const LATE_BRANCHES: &'static [LateBranch] = &[
        LateBranch::after_brace(&["else"], "if true { }"),
        LateBranch::after_brace(&["case"], "switch (0) case (0) { }"),
    ];
    const SLIPS: Slips = &[
        (&["&", "|", "!"], "write `and`, `or` and `not`"),
        (&[";"], "statements have no `;` between them"),
        (&["%"], "there is no remainder; write `a - a / b * b`"),
        (&["return"], "there is no `return`; a function gives the value of its last statement"),
        (&["print", "puts"], "write `write(...)`"),
        (&["elif", "elsif", "elseif"], "write `else { if ... }`"),
        (&["..", "..."], "a range stands in parentheses, as in `(1..3)`"),
    ];

    fn program(mut self, input: Input<'_>, print_value: bool) -> Parsed<Unit> {
        parser::program(input).map(|program| self.top_level(program, print_value.then_some("")))
    }

    fn entry(&mut self, input: Input<'_>) -> Parsed<Unit> {
        parser::program(input).map(|entry| self.top_level(entry, Some("=> ")))
    }
}
