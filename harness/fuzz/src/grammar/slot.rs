//! What can fill a hole of a rule.
//!
//! The slots keep programs small. Loops have a fixed number of rounds, and a value that is kept never grows by more
//! than a constant at a time, because only one operand of a product or a join may then read variables.

use crate::program::Type;

pub(crate) type Words = &'static [&'static str];

#[derive(Clone, Copy)]
pub(crate) enum Slot {
    /// An expression whose value is kept if that of the expression around it is.
    Value(Type),
    /// A value that is printed or tested, and then dropped.
    Temporary(Type),
    /// A value that may be kept.
    Stored(Type),
    /// An operand that multiplies the size of the result: `Constant`, unless the result is a `Temporary`.
    Factor(Type),
    /// A short expression without variables.
    Constant(Type),
    /// An integer literal other than zero.
    Divisor,
    /// An integer literal within these bounds, both included.
    IntBetween(u32, u32),
    /// One of these literals.
    LiteralFrom(Type, Words),
    /// One of these texts, which shrinking leaves alone.
    OneOf(Words),
    /// Values with commas between them.
    Items { of: Type, min: usize, max: usize },
    /// The entries of a hash of integers.
    Entries { keys: Words, min: usize, max: usize },
    /// A variable that is certain to be set.
    Variable(Type),
    /// One of these variables, set or not.
    MaybeUnset(Words),
    /// A variable that is set, and may be assigned.
    Assignable(Type),
    /// A name that is set once the statement has run.
    NewVariable(Type),
    /// How the type `T` is written in a declaration.
    TypeName,
    /// The name of a loop's variable, which later slots read but never assign.
    Counter(Type),
    /// This name, which later slots read and assign.
    Local(Type, &'static str),
    /// A call of one of the program's functions.
    Call(Type),
    /// A value for the enclosing function to return.
    ReturnValue,
    /// One of these lines of input. Its hole stays empty.
    InputLine(Words),
    /// Statements. `first` and `last` are templates that may use the slots before this one.
    Block { first: &'static str, last: &'static str },
    /// The same, as the body of a loop of about four rounds.
    LoopBody { first: &'static str, last: &'static str },
    /// The body of a `Function`, which sees the variables around it.
    LambdaBody,
}

impl Slot {
    pub(super) fn is_block(self) -> bool {
        matches!(self, Self::Block { .. } | Self::LoopBody { .. } | Self::LambdaBody)
    }
}
