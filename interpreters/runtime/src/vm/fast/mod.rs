//! Runs instructions. It cannot fail: it stops at whatever it cannot do.
//!
//! Each instruction carries its handler, a small function that ends by calling the next one. An optimising compiler
//! turns that call into a jump, so the state stays in registers and each handler has a jump of its own to predict. One
//! `loop` around a `match` takes up to twice the time: it spills its state, and makes three jumps an instruction.
//!
//! Rust does not promise that jump, and nothing here needs it: the handlers all return after [`FUEL`] jumps, between
//! which lie at most [`LONGEST_RUN`] instructions, so the stack is bounded either way.

mod chains;
mod operations;
mod paths;
mod state;

use std::cell::Cell;
use std::hint::cold_path;
use std::marker::PhantomData;

pub(super) use self::chains::handler;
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

impl Threaded {
    /// Until it has been given a handler, it leaves its step to the driver.
    pub(super) fn new(instruction: Instruction) -> Self {
        Self { handler: stop, instruction }
    }
}

/// Where an instruction leads.
enum Flow {
    Next,
    Jump(Target),
}

/// What one kind of instruction does. `None` means that it has done nothing.
trait Operation {
    /// The common case. It calls no function, since that would make every use of it save registers.
    fn common<const NARROW: bool, const FROM: u8>(
        state: &mut State<'_, '_, NARROW, FROM>,
        instruction: &Instruction,
    ) -> Option<Flow>;

    /// Other cases that are worth trying before the step is left to the driver.
    fn other<const NARROW: bool>(state: &mut State<'_, '_, NARROW>, instruction: &Instruction) -> Option<Flow>;
}

/// The instructions that one handler does in a row, which spares the jumps between them.
trait Chain {
    const LENGTH: usize;

    /// `last` is the result of the instruction before, if that is in the chain too.
    fn run<'a, const NARROW: bool>(
        code: &'a [Threaded],
        window: &'a Window,
        context: &mut Context<'a>,
        fuel: usize,
        last: Value,
    );
}

/// An instruction, which takes the operand that `FROM` names straight from the one before, and then the `Rest`.
struct Then<O, const FROM: u8, Rest = End>(PhantomData<(O, Rest)>);

/// A jump, and then the `Rest` at its target.
struct Via<Rest>(PhantomData<Rest>);

struct End;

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

/// The handler of the instructions of a chain.
fn enter<'a, C: Chain, const NARROW: bool>(
    code: &'a [Threaded],
    window: &'a Window,
    context: &mut Context<'a>,
    fuel: usize,
) {
    // One check here stands for those of all its instructions.
    if code.len() <= C::LENGTH {
        return stop(code, window, context, fuel);
    }
    C::run::<NARROW>(code, window, context, fuel, Value::Unset);
}

impl<O: Operation, const FROM: u8, Rest: Chain> Chain for Then<O, FROM, Rest> {
    const LENGTH: usize = 1 + Rest::LENGTH;

    #[inline(always)]
    fn run<'a, const NARROW: bool>(
        code: &'a [Threaded],
        window: &'a Window,
        context: &mut Context<'a>,
        fuel: usize,
        last: Value,
    ) {
        let mut state = State::<NARROW, FROM> { window, context, last: Cell::new(last) };
        let flow = O::common(&mut state, &code[0].instruction);
        let State { window, last, .. } = state;
        match flow {
            Some(Flow::Next) => Rest::run::<NARROW>(&code[1..], window, context, fuel, last.get()),
            Some(Flow::Jump(to)) => jump(to, window, context, fuel),
            None => {
                cold_path();
                other::<O, NARROW>(code, window, context, fuel);
            }
        }
    }
}

impl<Rest: Chain> Chain for Via<Rest> {
    const LENGTH: usize = 1;

    #[inline(always)]
    fn run<'a, const NARROW: bool>(
        code: &'a [Threaded],
        window: &'a Window,
        context: &mut Context<'a>,
        fuel: usize,
        last: Value,
    ) {
        let Instruction::Jump { to } = code[0].instruction else { return stop(code, window, context, fuel) };
        match context.code.get(to as usize..) {
            Some(code) if code.len() > Rest::LENGTH && fuel > 1 => {
                Rest::run::<NARROW>(code, window, context, fuel - 1, last)
            }
            _ => jump(to, window, context, fuel),
        }
    }
}

impl Chain for End {
    const LENGTH: usize = 0;

    #[inline(always)]
    fn run<'a, const NARROW: bool>(
        code: &'a [Threaded],
        window: &'a Window,
        context: &mut Context<'a>,
        fuel: usize,
        _: Value,
    ) {
        dispatch(code, window, context, fuel);
    }
}

#[inline(never)]
fn other<'a, O: Operation, const NARROW: bool>(
    code: &'a [Threaded],
    window: &'a Window,
    context: &mut Context<'a>,
    fuel: usize,
) {
    let [this, _, ..] = code else { return stop(code, window, context, fuel) };
    let mut state = State { window, context, last: Cell::default() };
    let flow = O::other::<NARROW>(&mut state, &this.instruction);
    let window = state.window;
    match flow {
        Some(Flow::Next) => dispatch(&code[1..], window, context, fuel),
        Some(Flow::Jump(to)) => jump(to, window, context, fuel),
        None => stop(code, window, context, fuel),
    }
}
