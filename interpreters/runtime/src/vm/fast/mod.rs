//! Runs instructions. It cannot fail: it stops at whatever it cannot do.
//!
//! Each instruction carries its handler, a small function that ends by calling the next one. An optimising compiler
//! turns that call into a jump, so the state stays in registers and each handler has a jump of its own to predict. One
//! `loop` around a `match` takes up to twice the time: it spills its state, and makes three jumps an instruction.
//!
//! Rust does not promise that jump, and nothing here needs it: the handlers all return after [`FUEL`] jumps, between
//! which lie at most [`LONGEST_RUN`] instructions, so the stack is bounded either way.

mod operations;
mod paths;
mod state;

use std::cell::Cell;
use std::hint::cold_path;

pub(super) use self::operations::handler;
use self::state::{Context, State, Window};
pub(super) use self::state::{Frame, Position, WINDOW};
use super::Vm;
use super::instruction::Instruction;
use super::step::Target;
use crate::Value;
use crate::heap::Heap;

/// How many jumps, calls and returns are made in one go. A build with debug assertions is taken to be unoptimised.
pub(super) const FUEL: usize = if cfg!(debug_assertions) { 4 } else { 256 };
/// The most instructions in a row without a jump. The compiler sees to it.
pub(super) const LONGEST_RUN: usize = 64;
/// The stack that one go may need if its calls have not become jumps.
pub(super) const STACK: usize = 1024 * 1024;

/// Runs the code that it is given from its first instruction on. The last argument is the fuel.
type Handler = for<'a> fn(&'a [Threaded], &'a Window, &mut Context<'a>, usize);

/// An instruction and its handler.
#[derive(Clone, Copy)]
pub(super) struct Threaded {
    pub(super) handler: Handler,
    pub(super) instruction: Instruction,
}

/// Where an instruction leads.
enum Flow {
    Next,
    Jump(Target),
}

/// What one kind of instruction does. `None` means that it has done nothing.
trait Operation {
    /// The common case. It calls no function, since that would make every use of it save registers.
    fn common<const NARROW: bool>(state: &mut State<'_, '_, NARROW>, instruction: &Instruction) -> Option<Flow>;

    /// Other cases that are worth trying before the step is left to the driver.
    fn other<const NARROW: bool>(state: &mut State<'_, '_, NARROW>, instruction: &Instruction) -> Option<Flow>;
}

/// Runs from `at` until the fuel is used up, or up to an instruction that cannot do its step.
#[inline]
pub(super) fn run(vm: &Vm, heap: &mut Heap, stack: &mut [Value], frames: &mut [Frame], at: &mut Position) {
    let stack = Cell::from_mut(stack).as_slice_of_cells();
    let (code, functions, span) = (&vm.code[..], &vm.functions[..], vm.widest.max(WINDOW));
    let mut context = Context { heap, code, functions, stack, span, frames, base: at.base, depth: at.depth, at };
    let window = context.window(context.base).expect("the stack holds the frame");
    let (pc, fuel) = (context.at.pc, context.at.fuel);
    dispatch(&code[pc..], window, &mut context, fuel);
    (context.at.base, context.at.depth) = (context.base, context.depth);
}

#[inline(always)]
fn dispatch<'a>(code: &'a [Threaded], window: &'a Window, context: &mut Context<'a>, fuel: usize) {
    match code.first() {
        Some(next) => (next.handler)(code, window, context, fuel),
        None => stop(code, window, context, fuel),
    }
}

#[cold]
#[inline(never)]
fn stop<'a>(code: &'a [Threaded], _: &'a Window, context: &mut Context<'a>, fuel: usize) {
    (context.at.pc, context.at.fuel) = (context.code.len() - code.len(), fuel);
}

#[inline(always)]
fn jump<'a>(to: Target, window: &'a Window, context: &mut Context<'a>, fuel: usize) {
    match context.code.get(to as usize..) {
        Some(code @ [next, ..]) if fuel > 1 => (next.handler)(code, window, context, fuel - 1),
        _ => {
            cold_path();
            (context.at.pc, context.at.fuel) = (to as usize, 0);
        }
    }
}

/// Does the first instruction of `code` by `$attempt`, and goes on by `$next` or a jump, or else by `$otherwise`.
macro_rules! attempt {
    ($code:ident, $window:ident, $context:ident, $fuel:ident, $attempt:expr, $next:expr, $otherwise:expr) => {{
        let [this, _, ..] = $code else { return stop($code, $window, $context, $fuel) };
        let mut state = State { window: $window, context: $context };
        match $attempt(&mut state, &this.instruction) {
            Some(Flow::Next) => $next(&$code[1..], state.window, $context, $fuel),
            Some(Flow::Jump(to)) => jump(to, state.window, $context, $fuel),
            None => {
                cold_path();
                $otherwise($code, $window, $context, $fuel)
            }
        }
    }};
}

/// The handler of one instruction.
#[inline(always)]
fn single<'a, O: Operation, const NARROW: bool>(
    code: &'a [Threaded],
    window: &'a Window,
    context: &mut Context<'a>,
    fuel: usize,
) {
    attempt!(code, window, context, fuel, O::common::<NARROW>, dispatch, other::<O, NARROW>)
}

/// The handler of two instructions in a row, which spares the jump between them.
fn pair<'a, First: Operation, Second: Operation>(
    code: &'a [Threaded],
    window: &'a Window,
    context: &mut Context<'a>,
    fuel: usize,
) {
    if code.len() < 3 {
        return other::<First, true>(code, window, context, fuel);
    }
    attempt!(code, window, context, fuel, First::common::<true>, single::<Second, true>, other::<First, true>)
}

#[inline(never)]
fn other<'a, O: Operation, const NARROW: bool>(
    code: &'a [Threaded],
    window: &'a Window,
    context: &mut Context<'a>,
    fuel: usize,
) {
    attempt!(code, window, context, fuel, O::other::<NARROW>, dispatch, stop)
}
