//! The loop that runs instructions. It cannot fail: it stops at whatever it cannot do.

mod paths;

use std::cell::Cell;
use std::hint::cold_path;

use super::Vm;
use super::instruction::Instruction as I;
use super::step::{Operand, Register};
use crate::Value::{self, Float, Int};
use crate::heap::Heap;
use crate::ir::Arithmetic::{Add, Divide, DivideOrFraction, Multiply, Remainder, Subtract};
use crate::machine::round;

/// The registers that a byte can name.
pub(super) const WINDOW: usize = 256;

/// Where the machine is.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub(super) pc: usize,
    /// Where on the stack the running call's registers start.
    pub(super) base: usize,
    /// How many calls are in progress.
    pub(super) depth: usize,
    /// How many more jumps and calls may be made before the host is asked whether to go on.
    pub(super) fuel: usize,
}

/// Where a call returns to.
#[derive(Clone, Copy, Default)]
pub(super) struct Frame {
    pc: u32,
    base: u32,
    result: Register,
}

/// The registers of a call. If no function has more than [`WINDOW`], they are `NARROW`: a register's number is then read
/// as a byte, which needs no check against the window's bounds.
#[derive(Clone, Copy)]
struct Registers<'a, const NARROW: bool>(&'a [Cell<Value>]);

impl<'a, const NARROW: bool> Registers<'a, NARROW> {
    #[inline(always)]
    fn at(stack: &'a [Cell<Value>], base: usize, widest: usize) -> Option<Self> {
        stack.get(base..base + if NARROW { WINDOW } else { widest }).map(Self)
    }

    #[inline(always)]
    fn cell(self, register: Register) -> &'a Cell<Value> {
        &self.0[if NARROW { usize::from(register as u8) } else { register as usize }]
    }

    #[inline(always)]
    fn get(self, register: Register) -> Value {
        self.cell(register).get()
    }

    #[inline(always)]
    fn set(self, register: Register, value: Value) {
        self.cell(register).set(value);
    }

    #[inline(always)]
    fn fetch(self, heap: &Heap, operand: Operand) -> Value {
        operand.as_constant().map_or_else(|| self.get(operand.as_register()), |index| heap.constants[index])
    }
}

/// Runs from `at` until the fuel is used up, or up to an instruction that cannot do its step.
#[inline(never)]
pub(super) fn run<const NARROW: bool>(
    vm: &Vm,
    heap: &mut Heap,
    stack: &mut [Value],
    frames: &mut [Frame],
    at: &mut Position,
) {
    let code = &vm.instructions[..];
    let stack = Cell::from_mut(stack).as_slice_of_cells();
    let (mut pc, mut fuel) = (at.pc, at.fuel);
    let mut registers = Registers::<NARROW>::at(stack, at.base, vm.widest).expect("the stack holds the frame");

    'run: loop {
        /// Gives what is in an `Option`, or leaves the step to the driver.
        macro_rules! fast {
            ($attempt:expr) => {
                match $attempt {
                    Some(result) => result,
                    None => {
                        cold_path();
                        break 'run;
                    }
                }
            };
        }
        macro_rules! jump {
            ($to:expr) => {{
                pc = $to as usize;
                fuel -= 1;
                if fuel == 0 {
                    cold_path();
                    break 'run;
                }
                continue 'run;
            }};
        }
        macro_rules! jump_if {
            ($taken:expr, $to:expr) => {
                if $taken {
                    jump!($to)
                }
            };
        }
        macro_rules! read_if_set {
            ($d:expr, $value:expr, $to:expr) => {{
                let value = $value;
                if !matches!(value, Value::Unset) {
                    registers.set($d, value);
                    pc = $to as usize;
                    continue 'run;
                }
            }};
        }
        macro_rules! arithmetic {
            ($operator:expr, $d:expr, $left:expr, $right:expr) => {
                fast!(paths::arithmetic(heap, $operator, registers.cell($d), $left, $right))
            };
        }
        macro_rules! with_int {
            ($operator:expr, $d:expr, $a:expr, $k:expr) => {
                fast!(paths::with_int($operator, registers.cell($d), registers.get($a), $k))
            };
        }
        macro_rules! with_float {
            ($d:expr, $a:expr, $operator:tt, $k:expr) => {
                registers.set($d, Value::float(fast!(paths::as_float(registers.get($a))) $operator $k))
            };
        }
        macro_rules! compare {
            ($left:expr, $operator:tt, $right:expr, $otherwise:path, $on:expr, $to:expr) => {
                match ($left, $right) {
                    (Int(left), Int(right)) => jump_if!(left $operator right, $to),
                    (left, right) => jump_if!(fast!($otherwise(left, right)) & $on.0 != 0, $to),
                }
            };
        }
        macro_rules! step {
            ($a:expr, $step:expr, $operator:tt, $limit:expr, $to:expr) => {
                if let (Int(counter), Int(step), Int(limit)) = (registers.get($a), $step, $limit)
                    && let Some(counter) = counter.checked_add(step)
                {
                    registers.set($a, Int(counter));
                    jump_if!(counter $operator limit, $to);
                    pc += 1;
                } else {
                    cold_path();
                    arithmetic!(Add, $a, registers.get($a), $step);
                }
            };
        }
        macro_rules! call {
            ($d:expr, $a:expr, $to:expr) => {{
                let base = at.base + $a as usize;
                let frame = fast!(frames.get_mut(at.depth));
                registers = fast!(Registers::at(stack, base, vm.widest));
                *frame = Frame { pc: pc as u32 + 1, base: at.base as u32, result: $d };
                at.depth += 1;
                at.base = base;
                jump!($to)
            }};
        }
        macro_rules! finish {
            ($value:expr) => {{
                let value = $value;
                at.depth -= 1;
                let frame = frames[at.depth];
                at.base = frame.base as usize;
                registers = fast!(Registers::at(stack, at.base, vm.widest));
                registers.set(frame.result, value);
                pc = frame.pc as usize;
                continue 'run;
            }};
        }

        match code[pc] {
            I::Slow => break,

            I::Move { d, a } => registers.set(d, registers.get(a)),
            I::Load { d, value } => registers.set(d, value),
            I::GetGlobal { d, global } => registers.set(d, stack[global as usize].get()),
            I::GetGlobalIfSet { d, global, to } => read_if_set!(d, stack[global as usize].get(), to),
            I::SetGlobal { global, x } => stack[global as usize].set(registers.fetch(heap, x)),
            I::MoveIfSet { d, a, to } => read_if_set!(d, registers.get(a), to),
            I::GetCell { d, a, to } => read_if_set!(d, *fast!(paths::cell(heap, registers.get(a))), to),
            I::SetCell { a, x } => *fast!(paths::cell(heap, registers.get(a))) = registers.fetch(heap, x),
            I::GetCaptured { d, capture, to } => {
                read_if_set!(d, fast!(paths::capture(heap, registers.get(0), capture)), to)
            }
            I::GetCapturedCell { d, capture, to } => {
                let cell = fast!(paths::capture(heap, registers.get(0), capture));
                read_if_set!(d, *fast!(paths::cell(heap, cell)), to);
            }

            I::Add { d, a, b } => arithmetic!(Add, d, registers.get(a), registers.get(b)),
            I::Subtract { d, a, b } => arithmetic!(Subtract, d, registers.get(a), registers.get(b)),
            I::Multiply { d, a, b } => arithmetic!(Multiply, d, registers.get(a), registers.get(b)),
            I::Divide { d, a, b } => arithmetic!(Divide, d, registers.get(a), registers.get(b)),
            I::DivideOrFraction { d, a, b } => arithmetic!(DivideOrFraction, d, registers.get(a), registers.get(b)),
            I::Remainder { d, a, b } => arithmetic!(Remainder, d, registers.get(a), registers.get(b)),
            I::AddInt { d, a, k } => with_int!(Add, d, a, k),
            I::MultiplyInt { d, a, k } => with_int!(Multiply, d, a, k),
            I::DivideInt { d, a, k } => with_int!(Divide, d, a, k),
            I::DivideOrFractionInt { d, a, k } => with_int!(DivideOrFraction, d, a, k),
            I::RemainderInt { d, a, k } => with_int!(Remainder, d, a, k),
            I::AddFloat { d, a, k } => with_float!(d, a, +, k),
            I::MultiplyFloat { d, a, k } => with_float!(d, a, *, k),
            I::DivideFloat { d, a, k } => with_float!(d, a, /, k),
            I::Arithmetic { operator, d, x, y } => {
                arithmetic!(operator, d, registers.fetch(heap, x), registers.fetch(heap, y))
            }
            I::Negate { d, a } => match registers.get(a) {
                Int(number) => registers.set(d, Int(fast!(number.checked_neg()))),
                Float(number) => registers.set(d, Value::float(-number.get())),
                _ => break,
            },
            I::Round { d, a } => registers.set(d, Value::float(round(fast!(paths::as_float(registers.get(a)))))),

            I::Jump { to } => jump!(to),
            I::JumpIfClass { class, a, to } => jump_if!(registers.get(a).is(class), to),
            I::JumpLess { on, a, b, to } => compare!(registers.get(a), <, registers.get(b), paths::order, on, to),
            I::JumpAtMost { on, a, b, to } => compare!(registers.get(a), <=, registers.get(b), paths::order, on, to),
            I::JumpEqual { on, a, b, to } => compare!(registers.get(a), ==, registers.get(b), paths::equality, on, to),
            I::JumpUnequal { on, a, b, to } => {
                compare!(registers.get(a), !=, registers.get(b), paths::equality, on, to)
            }
            I::JumpLessInt { on, a, to, k } => compare!(registers.get(a), <, Int(k), paths::order, on, to),
            I::JumpAtMostInt { on, a, to, k } => compare!(registers.get(a), <=, Int(k), paths::order, on, to),
            I::JumpGreaterInt { on, a, to, k } => compare!(registers.get(a), >, Int(k), paths::order, on, to),
            I::JumpAtLeastInt { on, a, to, k } => compare!(registers.get(a), >=, Int(k), paths::order, on, to),
            I::JumpEqualInt { on, a, to, k } => compare!(registers.get(a), ==, Int(k), paths::equality, on, to),
            I::JumpUnequalInt { on, a, to, k } => compare!(registers.get(a), !=, Int(k), paths::equality, on, to),
            I::JumpFloat { on, a, to, k } => {
                jump_if!(fast!(paths::order(registers.get(a), Value::float(k))) & on.0 != 0, to)
            }
            I::JumpShort { when, a, to, text } => jump_if!((registers.get(a) == Value::Short(text)) == when, to),
            I::JumpOrder { on, x, y, to } => {
                jump_if!(fast!(paths::order(registers.fetch(heap, x), registers.fetch(heap, y))) & on.0 != 0, to);
            }

            I::Length { d, a } => registers.set(d, Int(fast!(paths::length(heap, registers.get(a))) as i64)),
            I::Index { d, a, b } => fast!(paths::index(heap, registers.cell(d), registers.get(a), registers.get(b))),
            I::IndexInt { d, a, k } => fast!(paths::index(heap, registers.cell(d), registers.get(a), Int(k))),
            I::IndexAny { d, x, y } => {
                fast!(paths::index(heap, registers.cell(d), registers.fetch(heap, x), registers.fetch(heap, y)));
            }
            I::Store { a, b, x } => {
                let value = registers.fetch(heap, x);
                fast!(paths::store(heap, registers.get(a), registers.get(b), value));
            }
            I::StoreAny { a, y, x } => {
                let (key, value) = (registers.fetch(heap, y), registers.fetch(heap, x));
                fast!(paths::store(heap, registers.get(a), key, value));
            }
            I::Push { a, x } => {
                let value = registers.fetch(heap, x);
                fast!(paths::push(heap, registers.get(a), value));
            }
            I::Member { d, a, member } => {
                let field = *fast!(paths::field(heap, registers.get(a), member));
                registers.set(d, fast!((!matches!(field, Value::Unset)).then_some(field)));
            }
            I::SetMember { a, member, x } => {
                *fast!(paths::field(heap, registers.get(a), member)) = registers.fetch(heap, x)
            }
            I::Make { d, a, count, shape } => {
                let operands = &registers.0[a as usize..][..count as usize];
                registers.set(d, fast!(paths::make(heap, shape, operands)));
            }

            I::Call { d, a, to } => call!(d, a, to),
            I::CallValue { d, a, count } => {
                let Value::Closure(closure) = registers.get(a) else { break };
                let entry = fast!(vm.functions.get(closure.detail()).filter(|entry| entry.parameters == count));
                call!(d, a, entry.start)
            }
            I::Return { a } => finish!(registers.get(a)),
            I::ReturnConstant { value } => finish!(value),

            I::StepLess { step, a, b, to } => step!(a, Int(step.into()), <, registers.get(b), to),
            I::StepAtMost { step, a, b, to } => step!(a, Int(step.into()), <=, registers.get(b), to),
            I::StepLessInt { step, a, to, k } => step!(a, Int(step.into()), <, Int(k), to),
            I::StepGreaterInt { step, a, to, k } => step!(a, Int(step.into()), >, Int(k), to),
            I::StepUnequal { a, c, b, to } => step!(a, registers.get(c), !=, registers.get(b), to),
        }
        pc += 1;
    }
    (at.pc, at.fuel) = (pc, fuel);
}
