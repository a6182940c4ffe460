//! The register machine.
//!
//! [`compile`] turns IR into a few general [`step`]s. [`select`] picks for each an [`instruction`] that is specialised
//! for its operands. [`fast`] runs those instructions, and stops at whatever is rare or long: the step at the same
//! position is then done here, by the code that `tree` uses too.

mod compile;
mod fast;
mod instruction;
mod listing;
mod select;
mod step;

use facit_language::Span;
use foldhash::HashSet;

use self::fast::{FUEL, Frame, LONGEST_RUN, Position, STACK, Threaded, WINDOW};
pub(crate) use self::listing::disassemble;
use self::step::{Operand, Step};
use crate::engine::Engine;
use crate::ir::{Op, Unit, Var};
use crate::machine::too_deep;
use crate::{Machine, Outcome, Value};

/// The work that a step counts as, besides what it charges for itself.
const STEP_WORK: usize = 8;
/// The work that a tank of fuel counts as. Instructions are quick, and most runs are short.
const FUEL_WORK: usize = FUEL * LONGEST_RUN / 32;

/// The code of all units so far. The first four lists go side by side.
#[derive(Default)]
pub(crate) struct Vm {
    code: Vec<Threaded>,
    steps: Vec<Step>,
    spans: Vec<Span>,
    /// Whether the function that a position is in has few enough registers for the quickest handlers.
    is_narrow: Vec<bool>,
    functions: Vec<Entry>,
    /// The globals that some function assigns.
    set_by_calls: HashSet<Var>,
    /// The most registers that any function has.
    widest: usize,
}

/// What a call needs to know of a function.
#[derive(Clone, Copy)]
struct Entry {
    start: u32,
    parameters: u32,
}

impl Engine for Vm {
    fn run(&mut self, unit: Unit, machine: &mut Machine<'_>) -> Outcome<()> {
        let (pc, base) = self.load(unit, machine.store);
        let mut driver =
            Driver { vm: self, machine, frames: Vec::new(), at: Position { pc, base, depth: 0, fuel: FUEL } };
        stacker::maybe_grow(STACK, 2 * STACK, || driver.run()).map_err(|error| error.at(driver.vm.spans[driver.at.pc]))
    }
}

/// Runs the instructions, and does what they leave.
struct Driver<'a, 'm> {
    vm: &'a mut Vm,
    machine: &'a mut Machine<'m>,
    frames: Vec<Frame>,
    at: Position,
}

impl Driver<'_, '_> {
    fn run(&mut self) -> Outcome<()> {
        self.grow_stack(self.at.base)?;
        loop {
            let store = &mut *self.machine.store;
            fast::run(self.vm, &mut store.heap, &mut store.stack, &mut self.frames, &mut self.at);
            self.machine.live = self.at.base + self.vm.widest;
            if self.at.fuel == 0 {
                self.at.fuel = FUEL;
                self.machine.charge(FUEL_WORK)?;
            } else if let Some(next) = self.step()? {
                self.at.pc = next;
            } else {
                return Ok(());
            }
        }
    }

    /// Does the step that the instructions stopped at. Gives the position to go on from, unless the program has ended.
    fn step(&mut self) -> Outcome<Option<usize>> {
        let Position { pc, base, .. } = self.at;
        self.machine.charge(STEP_WORK)?;
        match self.vm.steps[pc] {
            Step::Apply { op, dst, ref operands, count } => {
                let mut values = [Value::Unset; 3];
                let values = self.fetch_into(&mut values[..count.into()], operands);
                if let Op::Arithmetic(_) = op {
                    select::learn_types(&mut self.vm.code, pc, values, &self.vm.is_narrow);
                }
                let value = self.machine.apply(op, values)?;
                if let Some(dst) = dst {
                    self.machine.store.stack[base + dst as usize] = value;
                }
            }
            Step::CallBuiltin { builtin, dst, ref operands, count } => {
                let mut values = [Value::Unset; 3];
                let values = self.fetch_into(&mut values[..count.into()], operands);
                self.machine.store.stack[base + dst as usize] = (builtin.run)(self.machine, values)?;
            }
            Step::JumpIfCompare { comparison, when, left, right, target } => {
                if self.machine.compare(comparison, self.fetch(left), self.fetch(right))? == when {
                    return Ok(Some(target as usize));
                }
            }
            Step::Make { shape, dst, first, count } => {
                let first = base + first as usize;
                self.machine.store.stack[base + dst as usize] =
                    self.machine.make(shape, first..first + count as usize)?;
            }
            Step::Call { first, .. } => {
                self.make_room_to_call(base + first as usize)?;
                return Ok(Some(pc));
            }
            Step::CallValue { first, count, .. } => {
                self.machine.callee(self.fetch(Operand::register(first)), count as usize - 1)?;
                self.make_room_to_call(base + first as usize)?;
                return Ok(Some(pc));
            }
            Step::Fail(ref fault) | Step::ExpectGlobal { ref fault, .. } => return Err(fault()),
            Step::Halt => return Ok(None),
            _ => unreachable!("an instruction does every other step"),
        }
        Ok(Some(pc + 1))
    }

    #[inline]
    fn fetch(&self, operand: Operand) -> Value {
        match operand.as_constant() {
            Some(constant) => self.machine.store.heap.constants[constant],
            None => self.machine.store.stack[self.at.base + operand.as_register() as usize],
        }
    }

    /// Fills `values` from the first of `operands`.
    #[inline]
    fn fetch_into<'v>(&self, values: &'v mut [Value], operands: &[Operand; 3]) -> &'v [Value] {
        for (value, operand) in values.iter_mut().zip(operands) {
            *value = self.fetch(*operand);
        }
        values
    }

    fn make_room_to_call(&mut self, base: usize) -> Outcome<()> {
        let depth = self.at.depth;
        let deepest = self.machine.limits.depth;
        if depth == deepest {
            return Err(too_deep(deepest));
        }
        if depth == self.frames.len() {
            let grown = (depth * 2).max(16).min(deepest);
            self.machine.hold((grown - depth) * size_of::<Frame>())?;
            self.frames.resize(grown, Frame::default());
        }
        self.grow_stack(base)
    }

    /// Makes the stack hold a frame at `base`.
    fn grow_stack(&mut self, base: usize) -> Outcome<()> {
        let length = self.machine.store.stack.len();
        let needed = base + self.vm.widest.max(WINDOW);
        if needed > length {
            let grown = needed + (base / 2).max(32);
            if grown > u32::MAX as usize {
                return Err(self.machine.out_of_memory());
            }
            self.machine.hold((grown - length) * size_of::<Value>())?;
            self.machine.store.stack.resize(grown, Value::Unset);
        }
        Ok(())
    }
}
