//! What a handler can reach.

use std::cell::Cell;

use super::{Flow, Threaded};
use crate::Value;
use crate::heap::Heap;
use crate::vm::Entry;
use crate::vm::step::{Operand, Register, Target};

/// The registers that a byte can name.
pub(in crate::vm) const WINDOW: usize = 256;

/// Which operand of an instruction is the result of the one before it.
pub(super) const APART: u8 = 0;
pub(super) const INTO_A: u8 = 1;
pub(super) const INTO_B: u8 = 2;

/// The first registers of a call.
pub(in crate::vm) type Window = [Cell<Value>; WINDOW];

/// Where the machine is.
#[derive(Clone, Copy)]
pub(in crate::vm) struct Position {
    pub(in crate::vm) pc: usize,
    /// Where on the stack the running call's registers start.
    pub(in crate::vm) base: usize,
    /// How many calls are in progress.
    pub(in crate::vm) depth: usize,
    /// How many more jumps, calls and returns may be made in this go.
    pub(in crate::vm) fuel: usize,
}

/// Where a call returns to.
#[derive(Clone, Copy, Default)]
pub(in crate::vm) struct Frame {
    pc: Target,
    base: u32,
    result: Register,
}

/// All that does not fit in the processor's registers.
pub(in crate::vm) struct Context<'a> {
    pub(super) heap: &'a mut Heap,
    pub(super) code: &'a [Threaded],
    pub(super) functions: &'a [Entry],
    pub(super) stack: &'a [Cell<Value>],
    /// How much stack a call must have above its base.
    pub(super) span: usize,
    pub(super) frames: &'a mut [Frame],
    pub(super) base: usize,
    pub(super) depth: usize,
    /// Brought up to date only when the handlers stop.
    pub(super) at: &'a mut Position,
}

impl<'a> Context<'a> {
    #[inline(always)]
    pub(super) fn window(&self, base: usize) -> Option<&'a Window> {
        self.stack.get(base..)?.first_chunk()
    }
}

/// A running call. If its function has no more registers than a [`Window`] it is `NARROW`: a register's number is then
/// read as a byte, which needs no check against bounds.
pub(super) struct State<'a, 'c, const NARROW: bool, const FROM: u8 = APART> {
    pub(super) window: &'a Window,
    pub(super) context: &'c mut Context<'a>,
    /// What was last stored in a register. Taking it from here spares a trip through memory, and a look at its type.
    pub(super) last: Cell<Value>,
}

impl<'a, const NARROW: bool, const FROM: u8> State<'a, '_, NARROW, FROM> {
    #[inline(always)]
    pub(super) fn cell(&self, register: Register) -> &'a Cell<Value> {
        if NARROW {
            &self.window[usize::from(register as u8)]
        } else {
            &self.context.stack[self.context.base + register as usize]
        }
    }

    #[inline(always)]
    pub(super) fn get(&self, register: Register) -> Value {
        self.cell(register).get()
    }

    /// An instruction's operand `a`.
    #[inline(always)]
    pub(super) fn a(&self, register: Register) -> Value {
        if FROM == INTO_A { self.last.get() } else { self.get(register) }
    }

    /// An instruction's operand `b`.
    #[inline(always)]
    pub(super) fn b(&self, register: Register) -> Value {
        if FROM == INTO_B { self.last.get() } else { self.get(register) }
    }

    #[inline(always)]
    pub(super) fn set(&self, register: Register, value: Value) -> Flow {
        self.cell(register).set(value);
        self.last.set(value);
        Flow::Next
    }

    /// If `value` is set: stores it, and jumps.
    #[inline(always)]
    pub(super) fn set_and_jump(&self, register: Register, value: Value, to: Target) -> Flow {
        if matches!(value, Value::Unset) {
            return Flow::Next;
        }
        self.set(register, value);
        Flow::Jump(to)
    }

    /// Stores `value`, unless it is unset.
    #[inline(always)]
    pub(super) fn set_known(&self, register: Register, value: Value) -> Option<Flow> {
        if matches!(value, Value::Unset) { None } else { Some(self.set(register, value)) }
    }

    #[inline(always)]
    pub(super) fn fetch(&self, operand: Operand) -> Option<Value> {
        match operand.as_constant() {
            Some(index) => self.context.heap.constants.get(index).copied(),
            None => Some(self.get(operand.as_register())),
        }
    }

    #[inline(always)]
    pub(super) fn global(&self, global: u32) -> Option<&'a Cell<Value>> {
        self.context.stack.get(global as usize)
    }

    /// So many registers from `first`.
    #[inline(always)]
    pub(super) fn row(&self, first: Register, count: u32) -> Option<&'a [Cell<Value>]> {
        self.context.stack.get(self.context.base + first as usize..)?.get(..count as usize)
    }

    /// Calls the code at `to` with a frame that starts at `first`. Its result goes to `result`, and it returns to `back`.
    #[inline(always)]
    pub(super) fn call(&mut self, result: Register, first: Register, to: Target, back: Target) -> Option<Flow> {
        let Context { base: caller, depth, .. } = *self.context;
        let base = caller as u32 as usize + first as usize;
        let window = self.context.window(base).filter(|_| base + self.context.span <= self.context.stack.len())?;
        *self.context.frames.get_mut(depth)? = Frame { pc: back, base: caller as u32, result };
        (self.window, self.context.base, self.context.depth) = (window, base, depth + 1);
        Some(Flow::Jump(to))
    }

    /// Ends the call with `value`.
    #[inline(always)]
    pub(super) fn finish(&mut self, value: Value) -> Option<Flow> {
        let depth = self.context.depth.wrapping_sub(1);
        let Frame { pc, base, result } = *self.context.frames.get(depth)?;
        self.window = self.context.window(base as usize)?;
        self.context.stack.get(base as usize + result as usize)?.set(value);
        (self.context.base, self.context.depth) = (base as usize, depth);
        Some(Flow::Jump(pc))
    }
}
