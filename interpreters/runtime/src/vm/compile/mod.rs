//! Turns IR into steps on registers.

mod branch;
mod expression;
mod operand;

use std::ops::Range;

use facit_language::Span;
use foldhash::HashMap;

use super::fast::{LONGEST_RUN, WINDOW};
use super::select::Selector;
use super::step::{Operand, Place, Register, Step, Target};
use super::{Entry, Vm};
use crate::heap::Heap;
use crate::ir::{Function, Globals, Kind, Label, Unit, Usage, Var, simplify};
use crate::machine::Store;

/// The top level's frame starts this far down among the globals, which makes them its registers. The rest of its window
/// is left for its own work.
const GLOBALS_IN_REGISTERS: usize = 160;

/// Where the value of an expression goes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Destination {
    Nowhere,
    /// If it holds a variable, only the expression's last step may write it, as the others may read the variable.
    Register(Register),
    /// It is the result of the call.
    Caller,
}

/// A position in the code, which may not be known yet.
#[derive(Clone, Copy)]
struct Mark(Target);

struct Compiler<'a> {
    vm: &'a mut Vm,
    heap: &'a mut Heap,
    /// At the top level: the first global that is a register.
    top_level: Option<u32>,
    usage: Vec<Usage>,
    /// The register of each local, once it has one.
    locals: Vec<Option<Register>>,
    /// For each register in use, whether it holds a variable. They are taken and given back like a stack.
    is_variable: Vec<bool>,
    /// The most that have been in use.
    registers: usize,
    /// How many steps there have been since the last one that always jumps.
    run: usize,
    marks: Vec<Target>,
    labels: HashMap<Label, Mark>,
}

impl Vm {
    /// Compiles `unit`. Gives where its top level starts, in the code and on the stack.
    pub(super) fn load(&mut self, unit: Unit, store: &mut Store) -> (usize, usize) {
        let untouched = self.untouched_globals(&unit, store);
        let mut compiled = Vec::new();
        for function in unit.functions {
            self.functions.push(Entry { start: self.steps.len() as Target, parameters: function.parameters });
            compiled.push(self.compile(function, &mut store.heap, &Globals::default(), None));
        }
        let start = self.steps.len();
        let base = unit.globals.saturating_sub(GLOBALS_IN_REGISTERS);
        compiled.push(self.compile(unit.main, &mut store.heap, &untouched, Some(base as u32..unit.globals as u32)));
        let selector = Selector { constants: &store.heap.constants, functions: &self.functions };
        self.code.reserve(self.steps.len() - self.code.len());
        for (steps, registers) in compiled {
            let is_narrow = registers <= WINDOW;
            selector.extend(&mut self.code, &self.steps[steps], is_narrow);
            self.is_narrow.resize(self.code.len(), is_narrow);
            self.widest = self.widest.max(registers);
        }
        (start, base)
    }

    /// The globals that are unset, and that only the top level sets.
    fn untouched_globals(&mut self, unit: &Unit, store: &Store) -> Globals {
        for function in &unit.functions {
            function.body.visit(&mut |kind| {
                if let Kind::Set(existing, var, _) = kind {
                    self.set_by_calls.extend(existing.iter().chain([var]).filter(|var| matches!(var, Var::Global(_))));
                }
            });
        }
        let unset = (0..unit.globals as u32).filter(|global| store.stack[*global as usize] == crate::Value::Unset);
        Globals { untouched: unset.filter(|global| !self.set_by_calls.contains(&Var::Global(*global))).collect() }
    }

    /// Gives the function's steps, and how many registers it has.
    fn compile(
        &mut self,
        mut function: Function,
        heap: &mut Heap,
        globals: &Globals,
        window: Option<Range<u32>>,
    ) -> (Range<usize>, usize) {
        let start = self.steps.len();
        let usage = simplify(&mut function, globals);
        let variables = window.as_ref().map_or(function.parameters as usize, ExactSizeIterator::len);
        let mut compiler = Compiler {
            vm: self,
            heap,
            top_level: window.map(|window| window.start),
            usage,
            locals: (0..function.locals).map(|local| (local < function.parameters).then_some(local)).collect(),
            is_variable: vec![true; variables],
            registers: variables,
            run: 0,
            marks: Vec::new(),
            labels: HashMap::default(),
        };
        if compiler.top_level.is_some() {
            compiler.expression(&function.body, Destination::Nowhere);
            compiler.emit(Step::Halt, function.body.span);
        } else {
            compiler.expression(&function.body, Destination::Caller);
        }
        let Compiler { marks, registers, .. } = compiler;
        for target in self.steps[start..].iter_mut().filter_map(Step::target_mut) {
            *target = marks[*target as usize];
        }
        (start..self.steps.len(), registers)
    }
}

impl Compiler<'_> {
    fn emit(&mut self, step: Step, span: Span) {
        let jumps =
            matches!(step, Step::Jump { .. } | Step::Call { .. } | Step::CallValue { .. } | Step::Return { .. });
        self.run = if jumps { 0 } else { self.run + 1 };
        self.vm.steps.push(step);
        self.vm.spans.push(span);
        if self.run == LONGEST_RUN {
            let next = self.mark();
            self.jump(next, span);
            self.here(next);
        }
    }

    fn mark(&mut self) -> Mark {
        self.marks.push(0);
        Mark(self.marks.len() as Target - 1)
    }

    /// Puts `mark` at the next step.
    fn here(&mut self, mark: Mark) {
        self.marks[mark.0 as usize] = self.vm.steps.len() as Target;
    }

    fn jump(&mut self, to: Mark, span: Span) {
        self.emit(Step::Jump { target: to.0 }, span);
    }

    /// Takes a register, which is kept until the end of the innermost [`Compiler::scoped`].
    fn temporary(&mut self) -> Register {
        self.is_variable.push(false);
        self.registers = self.registers.max(self.is_variable.len());
        self.is_variable.len() as Register - 1
    }

    /// Gives back the registers that `compile` takes.
    fn scoped(&mut self, compile: impl FnOnce(&mut Self)) {
        let in_use = self.is_variable.len();
        crate::node::deeper(|| compile(self));
        self.is_variable.truncate(in_use);
    }

    fn place(&self, var: Var) -> Place {
        let register = |local: u32| self.locals[local as usize].expect("a local is used only where it is declared");
        match var {
            Var::Local(local) => Place::Register(register(local)),
            Var::Global(global) => self.register_of(var).map_or(Place::Global(global), Place::Register),
            Var::Cell(local) => Place::Cell(register(local)),
            Var::Captured(capture) => Place::Captured(capture),
            Var::CapturedCell(capture) => Place::CapturedCell(capture),
        }
    }

    fn register_of(&self, var: Var) -> Option<Register> {
        match var {
            Var::Local(local) => self.locals[local as usize],
            Var::Global(global) => global.checked_sub(self.top_level?),
            _ => None,
        }
    }

    /// Sends a value that is at hand to its destination.
    fn deliver(&mut self, src: Operand, destination: Destination, span: Span) {
        match destination {
            Destination::Register(dst) if Operand::register(dst) != src => {
                self.emit(Step::Write { to: Place::Register(dst), src }, span);
            }
            Destination::Caller => self.emit(Step::Return { src }, span),
            _ => {}
        }
    }

    /// Has `compile` leave a value in a register, and sends it to its destination.
    fn via_register(&mut self, destination: Destination, span: Span, compile: impl FnOnce(&mut Self, Register)) {
        let dst = if let Destination::Register(dst) = destination { dst } else { self.temporary() };
        compile(self, dst);
        self.deliver(Operand::register(dst), destination, span);
    }
}
