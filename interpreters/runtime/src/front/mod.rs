//! What all front ends need: a scanner, a token cursor with precedence climbing, and ways to keep names.

mod functions;
mod mistake;
mod names;
mod parser;
mod scanner;
mod scopes;

use facit_language::{Diagnostic, ErrorKind, Limits, Span};

pub use self::functions::{Callee, declare_functions};
pub use self::mistake::Slips;
pub(crate) use self::mistake::advise;
pub(crate) use self::names::suggest;
pub use self::names::{Names, Table};
pub use self::parser::{COMPARISONS, Level, PRODUCTS, Parser, SUMS};
pub use self::scanner::{Scanner, Token, TokenKind, float, integer, tokenize};
pub use self::scopes::LoopScopes;
use crate::ir::{Unit, Var};
pub use crate::node::{Node, deeper};
use crate::{Rules, Value};

/// What a language crate supplies: the way from text to IR. One value of it serves a whole session.
pub trait FrontEnd: Default + 'static {
    /// The id that case files use.
    const ID: &'static str;
    /// The name that people use.
    const NAME: &'static str;
    /// The extension of source files.
    const EXTENSION: &'static str;
    /// What it makes of odd operands.
    const RULES: &'static dyn Rules;
    /// What to tell those who write another language's words in it.
    const SLIPS: Slips = &[];
    /// The prompt that it prescribes.
    const PROMPT: Option<&'static str> = None;
    /// The lines that end a session.
    const EXITS: &'static [&'static str] = &[];
    /// What a session prints last.
    const FAREWELL: &'static str = "";
    /// The branches that a session's entry cannot begin with, since the statement before them has run.
    const LATE_BRANCHES: &'static [LateBranch] = &[];

    /// Translates a whole program, which prints its final value if it has one and that is asked for.
    fn program(self, input: Input<'_>, print_value: bool) -> Parsed<Unit>;

    /// Translates an entry of a session, which shows its own value. One that fails leaves no trace.
    fn entry(&mut self, input: Input<'_>) -> Parsed<Unit>;
}

/// A branch such as `else`, which goes on with a statement that is complete without it.
pub struct LateBranch {
    /// The words that begin it.
    pub words: &'static [&'static str],
    /// Some text that it could follow. With that, the grammar tells where the branch ends.
    pub after: &'static str,
    /// Where it must stand.
    pub advice: &'static str,
}

impl LateBranch {
    /// One that must follow a `}`.
    pub const fn after_brace(words: &'static [&'static str], after: &'static str) -> Self {
        Self {
            words,
            after,
            advice: "a statement runs as soon as it is complete, so write this on the line of its `}`",
        }
    }
}

/// The text to translate.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub(crate) text: &'a str,
    /// Where in `text` it starts. In a session, the earlier entries come before.
    pub(crate) start: usize,
    pub(crate) limits: Limits,
    pub(crate) globals: &'a [Value],
}

impl Input<'_> {
    /// Whether the earlier entries of a session have left `global` set.
    pub fn is_set(&self, global: Var) -> bool {
        matches!(global, Var::Global(index) if self.globals.get(index as usize).is_some_and(|value| *value != Value::Unset))
    }
}

/// Why a text is no program.
#[derive(Clone, Debug, PartialEq)]
pub struct SyntaxError {
    /// What to tell the user.
    pub diagnostic: Diagnostic,
    /// Whether more lines could make it one.
    pub is_unfinished: bool,
}

/// What a scanner or parser gives.
pub type Parsed<T> = Result<T, SyntaxError>;

impl SyntaxError {
    /// An error that no further line can mend.
    pub fn new(message: impl Into<String>, span: Span) -> Self {
        Diagnostic::new(ErrorKind::Syntax, message).at(span).into()
    }

    /// Adds advice.
    #[must_use]
    pub fn with_hint(self, hint: &str) -> Self {
        Self { diagnostic: self.diagnostic.with_hint(hint), ..self }
    }

    /// Says that more lines could mend it.
    #[must_use]
    pub fn unfinished(self) -> Self {
        Self { is_unfinished: true, ..self }
    }
}

impl From<Diagnostic> for SyntaxError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostic, is_unfinished: false }
    }
}

/// The first reading that works. If neither does, the error of the one that got further, or else of the second.
pub fn either<T>(first: Parsed<T>, second: impl FnOnce() -> Parsed<T>) -> Parsed<T> {
    let progress = |error: &SyntaxError| (error.is_unfinished, error.diagnostic.span().map(|span| span.start));
    first.or_else(|first| second().map_err(|second| if progress(&second) >= progress(&first) { second } else { first }))
}
