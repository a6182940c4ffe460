//! What a language tells the generator: a table of rules, each a template and the slots that fill its holes.
//!
//! The slots keep programs small. Loops have a fixed number of rounds, and a value that is kept never grows by more
//! than a constant at a time, because only one operand of a product or a join may then read variables.

use super::program::{Layout, Level, Type};

pub(super) type Words = &'static [&'static str];

pub(super) struct Dialect {
    pub(super) id: &'static str,
    /// Whole files: `~0` is the main block, and `~1` the definitions.
    pub(super) frames: Words,
    pub(super) main: Layout,
    /// The types that variables can have.
    pub(super) sorts: &'static [Sort],
    /// Variables that are set first, and that functions see.
    pub(super) globals: &'static [(Type, &'static str)],
    /// `~0` is the value.
    pub(super) print: &'static str,
    /// `~0` is the name, `~1` the value and `~2` the type's word.
    pub(super) declare: &'static str,
    /// `~0` is the name, `~1` the parameters, `~2` the body and `~3` the result type's word.
    pub(super) functions: &'static [(&'static str, Layout)],
    /// Ways to end a function whose result has the type `T`.
    pub(super) endings: &'static [Rule],
    /// The end of a recursive function: it gives `~0` if `depth` is used up, and otherwise `~1`.
    pub(super) recursion: &'static str,
    /// Definitions that every program has.
    pub(super) prelude: &'static [Rule],
    pub(super) rules: &'static [&'static [Rule]],
    /// Statements that stop the program with an error.
    pub(super) faults: &'static [Rule],
}

/// How a language writes one type.
pub(super) struct Sort {
    pub(super) ty: Type,
    /// Empty where types are not declared.
    pub(super) word: &'static str,
    /// The simplest first. For numbers and text, only the odd ones that not every language has.
    pub(super) literals: Words,
}

pub(super) struct Rule {
    /// How often it is drawn, among the rules with its result.
    pub(super) weight: usize,
    /// `None` for statements, where each line of the template is one.
    pub(super) result: Option<Type>,
    pub(super) level: Level,
    pub(super) template: &'static str,
    pub(super) slots: &'static [Slot],
    pub(super) guard: Guard,
    /// A definition that the program then needs.
    pub(super) helper: &'static str,
}

#[derive(Clone, Copy)]
pub(super) enum Slot {
    /// An operand.
    Value(Type),
    /// A value that is printed or tested, and then dropped.
    Shown(Type),
    /// A value that may be kept.
    Stored(Type),
    /// An operand that multiplies the size of the result: `Constant`, unless the result is dropped.
    Factor(Type),
    /// A short expression without variables.
    Constant(Type),
    /// An integer literal other than zero.
    Divisor,
    /// An integer literal within bounds.
    Count(u32, u32),
    /// One of these literals.
    Among(Type, Words),
    /// One of these texts.
    Word(Words),
    /// So many values, with commas between them.
    Items(Type, usize, usize),
    /// So many entries of a hash.
    Entries(usize, usize),
    /// A variable that is certain to be set.
    Variable(Type),
    /// One of these variables, set or not.
    Unsure(Words),
    /// A variable that is set, and may be assigned.
    Target(Type),
    /// A name that is set once the statement has run.
    Fresh(Type),
    /// The word for the type `T`.
    TypeWord,
    /// The name of a loop's variable, which later slots read but never assign.
    Counter(Type),
    /// A name that later slots read and assign.
    Given(Type, &'static str),
    /// A call of one of the program's functions.
    Call(Type),
    /// A value for the enclosing function to return.
    Returned,
    /// One of these lines of input. Its hole stays empty.
    Line(Words),
    /// Statements, between two templates that use the slots before this one.
    Block(&'static str, &'static str),
    /// The same, as the body of a loop of about four rounds.
    Loop(&'static str, &'static str),
    /// The body of a `Function`, which sees the variables around it.
    Lambda,
}

/// Where a rule may be used.
#[derive(Clone, Copy)]
pub(super) enum Guard {
    Anywhere,
    /// In the main block itself, where it runs once and in order.
    Once,
    /// Inside a loop of the same function.
    InLoop,
    /// In a value that is dropped.
    Dropped,
    /// Where it runs a few times at most, and then only one time in so many.
    Costly(u32),
    /// Like `Costly`, for a rule that makes enough garbage for a collection.
    Littering,
}

pub(super) const fn value(
    weight: usize,
    ty: Type,
    level: Level,
    template: &'static str,
    slots: &'static [Slot],
) -> Rule {
    Rule { weight, result: Some(ty), level, template, slots, guard: Guard::Anywhere, helper: "" }
}

pub(super) const fn statement(weight: usize, template: &'static str, slots: &'static [Slot]) -> Rule {
    Rule { result: None, ..value(weight, Type::Any, Level::Atom, template, slots) }
}

pub(super) const fn sort(ty: Type, word: &'static str, literals: Words) -> Sort {
    Sort { ty, word, literals }
}

impl Rule {
    pub(super) const fn only(self, guard: Guard) -> Self {
        Self { guard, ..self }
    }

    pub(super) const fn with(self, helper: &'static str) -> Self {
        Self { helper, ..self }
    }
}

impl Dialect {
    pub(super) fn sort(&self, ty: Type) -> Option<&Sort> {
        self.sorts.iter().find(|sort| sort.ty == ty)
    }

    pub(super) fn word(&self, ty: Type) -> &'static str {
        self.sort(ty).map_or("", |sort| sort.word)
    }

    /// The literals that shrinking tries in place of an expression.
    pub(super) fn simplest(&self, ty: Type) -> Words {
        match ty {
            Type::Float => &["0.0", "0.5"],
            Type::Text => &["\"\"", "\"a\""],
            Type::Int | Type::Any => &["0", "1", "2"],
            _ => self.sort(ty).map_or(&[], |sort| &sort.literals[..sort.literals.len().min(2)]),
        }
    }
}
