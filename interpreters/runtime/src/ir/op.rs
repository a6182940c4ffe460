//! The operations whose operands are all evaluated first.

use std::any::Any;
use std::cmp::Ordering;
use std::fmt;

use super::{FunctionId, MemberId};
use crate::Class;

/// An operation. Each states its operands.
#[derive(Clone, Copy, Debug)]
pub enum Op {
    /// `a, b`: arithmetic on numbers; adding joins strings; the rest is up to [`Rules`](crate::Rules).
    Arithmetic(Arithmetic),
    /// `a, b`: any two values for equality, and two numbers or two strings for order.
    Compare(Comparison),
    /// `a`: the number with its sign changed.
    Negate,
    /// `a`: true if `a` is false or nil.
    Not,
    /// `a`: whether `a` is of the class.
    Is(Class),
    /// `a`: the float rounded to seven decimals, and never a negative zero.
    Round,
    /// `a`: how many elements or characters the list or string has.
    Length,
    /// `a, i`: an element, a character, or an entry (nil if there is none).
    Index,
    /// `a, i, v`: stores an element or entry, and gives `v`.
    Store,
    /// `a, v`: appends to the list, and gives the list.
    Push,
    /// `a`: a member of the record.
    Member(MemberId),
    /// `a, v`: sets or adds a member of the record, and gives `v`.
    SetMember(MemberId),
    /// Any number of operands: a new object that holds them.
    Make(Shape),
    /// At most three operands: a function of the language's own.
    Builtin(&'static dyn OpaqueBuiltin),
}

/// A kind of new object.
#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// A list of the operands.
    List,
    /// An empty table.
    Map,
    /// A record of the given layout, with an operand for each of its first members. An unset one is left out.
    Record(u32),
    /// A closure that captures the operands.
    Closure(FunctionId),
    /// A cell that holds the one operand.
    Cell,
}

/// An arithmetic operator. With a float on either side, all follow IEEE.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`, which rounds integers down.
    Divide,
    /// `/`, which rounds integers down unless there is a remainder and the left one is the smaller: that gives a float.
    DivideOrFraction,
    /// `%`, with the sign of the divisor.
    Remainder,
}

/// A comparison operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// `==`
    Equal,
    /// `!=`
    Unequal,
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `>`
    Greater,
    /// `>=`
    AtLeast,
}

/// A [`Builtin`](crate::Builtin), as the IR sees it: something to carry to the engines. What one does is stated in terms
/// of a running program, of which the IR knows nothing.
pub trait OpaqueBuiltin: Any + fmt::Debug + Sync {}

impl Arithmetic {
    /// How it is written.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide | Self::DivideOrFraction => "/",
            Self::Remainder => "%",
        }
    }
}

impl Comparison {
    /// How it is written.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "==",
            Self::Unequal => "!=",
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Greater => ">",
            Self::AtLeast => ">=",
        }
    }

    /// Whether it asks for equality, and not for order.
    pub fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::Unequal)
    }

    /// Its answer for two values in the given order, or in none.
    pub(crate) fn holds(self, order: Option<Ordering>) -> bool {
        match self {
            Self::Equal => order.is_some_and(Ordering::is_eq),
            Self::Unequal => !order.is_some_and(Ordering::is_eq),
            Self::Less => order.is_some_and(Ordering::is_lt),
            Self::AtMost => order.is_some_and(Ordering::is_le),
            Self::Greater => order.is_some_and(Ordering::is_gt),
            Self::AtLeast => order.is_some_and(Ordering::is_ge),
        }
    }
}

/// Rounds to seven decimals, halves away from zero, and never to a negative zero.
#[inline(always)]
pub(crate) fn round(number: f64) -> f64 {
    let size = number.abs();
    if size.is_nan() || size >= 1e8 {
        return number;
    }
    // The cast truncates. `f64::round` would be a call into the C library.
    let scaled = size * 1e7;
    let whole = scaled as i64 as f64;
    let mut units = if scaled - whole >= 0.5 { whole + 1.0 } else { whole };
    if (units + 0.5) / 1e7 <= size {
        std::hint::cold_path();
        units += 1.0;
    }
    // Adding zero turns a negative zero into a positive one.
    (units / 1e7).copysign(number) + 0.0
}
