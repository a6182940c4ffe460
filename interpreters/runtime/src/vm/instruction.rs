//! The instruction set.
//!
//! `d`, `a`, `b` and `c` are registers, `k` is a number in the instruction, `x` and `y` are registers or constants, and
//! `to` is a position in the code. An instruction does only the common case of its step, and leaves the rest undone.

use super::step::{Operand, Register, Target};
use crate::ir::{Arithmetic, MemberId, Shape};
use crate::value::Short;
use crate::{Class, Value};

/// The outcomes of a comparison on which to jump.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Outcomes(pub(super) u8);

impl Outcomes {
    pub(super) const LESS: u8 = 1;
    pub(super) const EQUAL: u8 = 2;
    pub(super) const GREATER: u8 = 4;
    /// A NaN, or values that are unequal and have no order.
    pub(super) const NEITHER: u8 = 8;
}

/// With `repr(u8)` the fields lie in the order written, which is chosen to fill 24 bytes.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub(super) enum Instruction {
    /// The step has no fast form.
    Slow,

    /// `d = a`
    Move { d: Register, a: Register },
    /// `d = value`
    Load { d: Register, value: Value },
    /// `d = globals[global]`
    GetGlobal { d: Register, global: u32 },
    /// `d = globals[global]`, which is expected to be set.
    ExpectGlobal { d: Register, global: u32 },
    /// If `globals[global]` is set: `d = globals[global]`, and jump.
    GetGlobalIfSet { d: Register, global: u32, to: Target },
    /// `globals[global] = x`
    SetGlobal { global: u32, x: Operand },
    /// If `a` is set: `d = a`, and jump.
    MoveIfSet { d: Register, a: Register, to: Target },
    /// `d` = what is in the cell `a`; jump if that is set, and otherwise leave `d` alone.
    GetCell { d: Register, a: Register, to: Target },
    /// What is in the cell `a` = `x`
    SetCell { a: Register, x: Operand },
    /// `d = captures[capture]`
    GetCaptured { d: Register, capture: u32 },
    /// As `GetCell`, for the cell `captures[capture]`.
    GetCapturedCell { d: Register, capture: u32, to: Target },

    /// `d = a + b`
    Add { d: Register, a: Register, b: Register },
    /// `d = a - b`
    Subtract { d: Register, a: Register, b: Register },
    /// `d = a * b`
    Multiply { d: Register, a: Register, b: Register },
    /// `d = a / b`
    Divide { d: Register, a: Register, b: Register },
    /// `d = a / b`, which may give a fraction
    DivideOrFraction { d: Register, a: Register, b: Register },
    /// `d = a % b`
    Remainder { d: Register, a: Register, b: Register },
    /// `d = a + b`, where that has met a float. So too in the next three.
    AddFloats { d: Register, a: Register, b: Register },
    /// `d = a - b`
    SubtractFloats { d: Register, a: Register, b: Register },
    /// `d = a * b`
    MultiplyFloats { d: Register, a: Register, b: Register },
    /// `d = a operator b`, where the operator divides
    DivideFloats { operator: Arithmetic, d: Register, a: Register, b: Register },
    /// The same, where that has met a float and an integer.
    DivideByCount { operator: Arithmetic, d: Register, a: Register, b: Register },
    /// `d = a + k`, where `k` is an integer and `a` has been a float
    FloatPlusInt { d: Register, a: Register, k: f64 },
    /// `d = a * k`, likewise
    FloatTimesInt { d: Register, a: Register, k: f64 },
    /// `d = a + k`
    AddInt { d: Register, a: Register, k: i64 },
    /// `d = a * k`
    MultiplyInt { d: Register, a: Register, k: i64 },
    /// `d = a / k`
    DivideInt { d: Register, a: Register, k: i64 },
    /// `d = a / k`, which may give a fraction
    DivideOrFractionInt { d: Register, a: Register, k: i64 },
    /// `d = a % k`
    RemainderInt { d: Register, a: Register, k: i64 },
    /// `d = a operator 2^bits`, where the operator divides
    Shift { operator: Arithmetic, bits: u8, d: Register, a: Register },
    /// `d = a % (k + 1)`, where `k + 1` is a power of two
    Mask { d: Register, a: Register, k: i64 },
    /// `d = k - a`
    IntMinus { d: Register, a: Register, k: i64 },
    /// `d = a + k`
    AddFloat { d: Register, a: Register, k: f64 },
    /// `d = a * k`
    MultiplyFloat { d: Register, a: Register, k: f64 },
    /// `d = a / k`
    DivideFloat { d: Register, a: Register, k: f64 },
    /// `d = k / a`
    FloatOver { d: Register, a: Register, k: f64 },
    /// `d = x + y`, for two strings
    Join { d: Register, x: Operand, y: Operand },
    /// `d = x operator y`
    Arithmetic { operator: Arithmetic, d: Register, x: Operand, y: Operand },
    /// `d = -a`
    Negate { d: Register, a: Register },
    /// `d = a`, rounded to seven decimals
    Round { d: Register, a: Register },

    /// Jump.
    Jump { to: Target },
    /// Jump if `a` is of `class`.
    JumpIfClass { class: Class, a: Register, to: Target },
    /// Jump if `a < b` for two integers. For other values, `on` says when; so too in the jumps below.
    JumpLess { on: Outcomes, a: Register, b: Register, to: Target },
    /// Jump if `a <= b`.
    JumpAtMost { on: Outcomes, a: Register, b: Register, to: Target },
    /// Jump if `a == b`.
    JumpEqual { on: Outcomes, a: Register, b: Register, to: Target },
    /// Jump if `a != b`.
    JumpUnequal { on: Outcomes, a: Register, b: Register, to: Target },
    /// Jump if `a < k`.
    JumpLessInt { on: Outcomes, a: Register, to: Target, k: i64 },
    /// Jump if `a <= k`.
    JumpAtMostInt { on: Outcomes, a: Register, to: Target, k: i64 },
    /// Jump if `a > k`.
    JumpGreaterInt { on: Outcomes, a: Register, to: Target, k: i64 },
    /// Jump if `a >= k`.
    JumpAtLeastInt { on: Outcomes, a: Register, to: Target, k: i64 },
    /// Jump if `a == k`.
    JumpEqualInt { on: Outcomes, a: Register, to: Target, k: i64 },
    /// Jump if `a != k`.
    JumpUnequalInt { on: Outcomes, a: Register, to: Target, k: i64 },
    /// Jump if `a` compares to `k` as `on` says.
    JumpFloat { on: Outcomes, a: Register, to: Target, k: f64 },
    /// Jump if `a == text` is `when`.
    JumpShort { when: bool, a: Register, to: Target, text: Short },
    /// Jump if `x` and `y` are in an order that `on` names.
    JumpOrder { on: Outcomes, x: Operand, y: Operand, to: Target },

    /// `d` = the length of `a`
    Length { d: Register, a: Register },
    /// `d = a[b]`
    Index { d: Register, a: Register, b: Register },
    /// `d = a[k]`
    IndexInt { d: Register, a: Register, k: i64 },
    /// `d = a[key]`
    IndexShort { d: Register, a: Register, key: Short },
    /// `d = x[y]`
    IndexAny { d: Register, x: Operand, y: Operand },
    /// `a[b] = x`
    Store { a: Register, b: Register, x: Operand },
    /// `a[key] = x`
    StoreShort { a: Register, x: Operand, key: Short },
    /// `a[y] = x`
    StoreAny { a: Register, y: Operand, x: Operand },
    /// Append `x` to `a`.
    Push { a: Register, x: Operand },
    /// `d = a.member`
    Member { d: Register, a: Register, member: MemberId },
    /// `a.member = x`
    SetMember { a: Register, member: MemberId, x: Operand },
    /// `d` = a new object of `count` registers from `a`
    Make { d: Register, a: Register, count: u32, shape: Shape },

    /// `d` = the result of the function at `to`, whose frame starts at `a`, and which returns to `back`
    Call { d: Register, a: Register, to: Target, back: Target },
    /// `d` = the result of the closure in `a`, whose frame starts there with `count` values
    CallValue { d: Register, a: Register, count: u32, back: Target },
    /// End the call with `a`.
    Return { a: Register },
    /// End the call with `value`.
    ReturnConstant { value: Value },
}

/// The fields `$field` of the instruction, if it is in the list.
macro_rules! field_of {
    ($instruction:expr, $field:ident: $($name:ident)*) => {
        match *$instruction {
            $(Instruction::$name { $field, .. })|* => Some($field),
            _ => None,
        }
    };
}

impl Instruction {
    /// Its `d`, if the next instruction can take that straight from it.
    pub(super) fn result(&self) -> Option<Register> {
        field_of!(self, d: Add Subtract Multiply Remainder AddInt MultiplyInt RemainderInt Shift Mask Length Index
            AddFloats SubtractFloats MultiplyFloats DivideFloats DivideByCount AddFloat MultiplyFloat FloatOver FloatTimesInt
            Round)
    }

    /// Its `a` and its `b`, if it can take them straight from the instruction before.
    pub(super) fn operands(&self) -> [Option<Register>; 2] {
        let a = field_of!(self, a: Add Subtract Multiply AddInt MultiplyInt RemainderInt Shift Index Return
            JumpLess JumpAtMost JumpLessInt JumpAtMostInt JumpGreaterInt JumpAtLeastInt JumpEqualInt JumpUnequalInt
            AddFloats SubtractFloats MultiplyFloats DivideFloats DivideByCount AddFloat MultiplyFloat DivideFloat FloatOver
            FloatPlusInt FloatTimesInt Round JumpFloat);
        let b = field_of!(self, b: Add Subtract Multiply Index Store JumpLess JumpAtMost JumpUnequal
            AddFloats SubtractFloats MultiplyFloats DivideFloats);
        [a, b]
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_instruction_is_three_words() {
        assert_eq!(size_of::<super::Instruction>(), 24);
    }
}
