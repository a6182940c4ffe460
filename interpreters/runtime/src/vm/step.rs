//! What the compiler emits: a few general steps on registers.

use std::fmt;

use crate::ir::{Comparison, Fault, FunctionId, Op, Shape};
use crate::{Builtin, Class};

/// A place in the running call's frame.
pub(super) type Register = u32;
/// A position in the code.
pub(super) type Target = u32;

/// A register, or one of the heap's constants.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Operand(u32);

/// Where a variable is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Register(Register),
    Global(u32),
    Cell(Register),
    Captured(u32),
    CapturedCell(u32),
}

pub(super) enum Step {
    /// `dst = from`
    Read { dst: Register, from: Place },
    /// If `from` is set: `dst = from`, and jump.
    ReadIfSet { dst: Register, from: Place, target: Target },
    /// `dst = globals[global]`, which raises `fault` if that is unset.
    ExpectGlobal { dst: Register, global: u32, fault: Fault },
    /// `to = src`
    Write { to: Place, src: Operand },
    /// Jump.
    Jump { target: Target },
    /// Jump if `src` is of `class`.
    JumpIfClass { src: Register, class: Class, target: Target },
    /// Jump if the answer to the comparison is `when`.
    JumpIfCompare { comparison: Comparison, when: bool, left: Operand, right: Operand, target: Target },
    /// `dst = op(operands[..count])`
    Apply { op: Op, dst: Option<Register>, operands: [Operand; 3], count: u8 },
    /// `dst = builtin(operands[..count])`
    CallBuiltin { builtin: &'static Builtin, dst: Register, operands: [Operand; 3], count: u8 },
    /// `dst` = a new object of `count` registers from `first`.
    Make { shape: Shape, dst: Register, first: Register, count: u32 },
    /// `dst = function(…)`. The callee's frame starts at `first`, where the arguments are, so none is copied.
    Call { dst: Register, first: Register, function: FunctionId },
    /// The same for the closure in `first`, which is the first of `count` values passed.
    CallValue { dst: Register, first: Register, count: u32 },
    /// End the call with `src`.
    Return { src: Operand },
    /// Raise an error.
    Fail(Fault),
    /// End the unit.
    Halt,
}

impl Step {
    pub(super) fn target_mut(&mut self) -> Option<&mut Target> {
        match self {
            Self::ReadIfSet { target, .. }
            | Self::Jump { target }
            | Self::JumpIfClass { target, .. }
            | Self::JumpIfCompare { target, .. } => Some(target),
            _ => None,
        }
    }
}

impl Operand {
    const CONSTANT: u32 = 1 << 31;

    pub(super) fn register(register: Register) -> Self {
        Self(register)
    }

    pub(super) fn constant(index: usize) -> Self {
        Self(index as u32 + Self::CONSTANT)
    }

    #[inline(always)]
    pub(super) fn as_constant(self) -> Option<usize> {
        self.0.checked_sub(Self::CONSTANT).map(|index| index as usize)
    }

    /// Its register, given that it is no constant.
    #[inline(always)]
    pub(super) fn as_register(self) -> Register {
        self.0
    }
}

impl fmt::Debug for Operand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.as_constant() {
            Some(index) => write!(f, "k{index}"),
            None => write!(f, "{}", self.0),
        }
    }
}
