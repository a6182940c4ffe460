//! SWE#: a small, strongly typed language for Swedish beginners, with words where other languages have brackets.

mod lexer;
mod lower;
mod parser;
mod rules;
mod syntax;

use facit_language::Language;
use facit_runtime::front::{Input, LateBranch, Parsed, Slips};
use facit_runtime::ir::Unit;
use facit_runtime::{FrontEnd, Interpreter, Rules};

/// SWE#, on the engines `vm` and `tree`.
pub static SWESHARP: &dyn Language = &Interpreter::<lower::Lowering>::INSTANCE;

impl FrontEnd for lower::Lowering {
    const ID: &'static str = "swesharp";
    const NAME: &'static str = "SWE#";
    const EXTENSION: &'static str = "swe";
    const RULES: &'static dyn Rules = &rules::SweSharp;
    const LATE_BRANCHES: &'static [LateBranch] = &[LateBranch {
        words: &["annars", "annarsom"],
        after: "om sant gor",
        advice: "write this before the `slutom` of its `om`",
    }];
    const SLIPS: Slips = &[
        (&["tal", "flyt", "text", "sanning"], "a type begins with a capital letter: `Tal`, `Flyt`, `Text`, `Sanning`"),
        (&["Sant", "Falskt", "true", "false"], "the truth values are `sant` and `falskt`"),
        (&["Skriv", "print"], "write `skriv`"),
        (&["medan", "while"], "write `medans`"),
        (&["gör"], "write `gor`"),
        (&["och", "eller", "inte", "&", "|", "!"], "there are no logical operators; put one `om` inside another"),
        (&["%"], "there is no remainder; write `a - a / b * b`"),
        (&[";"], "statements have no `;` between them"),
        (&["'"], "a `Text` stands between two `\"`"),
        (&["funktion"], "a function begins with its result type, as in `Tal funktion`"),
    ];

    fn program(self, input: Input<'_>, _print_value: bool) -> Parsed<Unit> {
        parser::program(input).map(|program| self.lower_program(&program))
    }

    fn entry(&mut self, input: Input<'_>) -> Parsed<Unit> {
        parser::program(input).map(|entry| self.lower_entry(&entry))
    }
}
