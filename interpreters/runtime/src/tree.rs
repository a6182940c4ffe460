//! The engine that walks the IR as it is. It is the judge of `vm`, so it stays plain.

use facit_language::Diagnostic;

use crate::engine::Engine;
use crate::ir::{Expr, Function, FunctionId, Kind, Label, Op, Unit, Var};
use crate::machine::too_deep;
use crate::node::{RED_ZONE, SEGMENT};
use crate::{Machine, Outcome, Value};

/// A call costs far more memory here than in `vm`, so beyond this depth `tree` takes only a share of the limit.
const FULL_DEPTH: usize = 25_000;
const SHARE_OF_DEPTH: usize = 4;

#[derive(Default)]
pub(crate) struct Tree {
    functions: Vec<Function>,
}

impl Engine for Tree {
    fn run(&mut self, unit: Unit, machine: &mut Machine<'_>) -> Outcome<()> {
        self.functions.extend(unit.functions);
        let depth = machine.limits.depth;
        let deepest = depth.min(FULL_DEPTH).max(depth / SHARE_OF_DEPTH);
        let base = machine.store.stack.len();
        Walker { machine, functions: &self.functions, base, depth: 0, deepest }.enter(&unit.main, base).map(|_| ())
    }
}

/// Why an expression has no value.
enum Exit {
    Break(Label),
    Return(Value),
    Error(Diagnostic),
}

impl From<Diagnostic> for Exit {
    fn from(error: Diagnostic) -> Self {
        Self::Error(error)
    }
}

type Evaluated = Result<Value, Exit>;

/// Locals and waiting operands all live on the machine's stack, where the collector finds them.
struct Walker<'a, 'm> {
    machine: &'a mut Machine<'m>,
    functions: &'a [Function],
    /// Where the locals of the running call start.
    base: usize,
    depth: usize,
    deepest: usize,
}

impl Walker<'_, '_> {
    fn evaluate(&mut self, expr: &Expr) -> Evaluated {
        let has_room = stacker::remaining_stack().is_some_and(|left| left > RED_ZONE);
        match if has_room { self.step(expr) } else { self.step_on_more_stack(expr) } {
            Err(Exit::Error(error)) => Err(error.at(expr.span).into()),
            evaluated => evaluated,
        }
    }

    #[cold]
    fn step_on_more_stack(&mut self, expr: &Expr) -> Evaluated {
        self.machine.hold(SEGMENT)?;
        let evaluated = stacker::grow(SEGMENT, || self.step(expr));
        self.machine.release(SEGMENT);
        evaluated
    }

    fn step(&mut self, expr: &Expr) -> Evaluated {
        self.machine.charge(1)?;
        match expr.kind() {
            Kind::Const(literal) => Ok(self.machine.literal(literal)?),
            Kind::Get(var) => Ok(*self.place(*var)),
            Kind::Lookup(var, otherwise) => match *self.place(*var) {
                Value::Unset => self.evaluate(otherwise),
                value => Ok(value),
            },
            Kind::Set(existing, var, value) => {
                let value = self.evaluate(value)?;
                let var = existing.iter().find(|candidate| *self.place(**candidate) != Value::Unset).unwrap_or(var);
                *self.place(*var) = value;
                Ok(value)
            }
            Kind::Let(local, value, body) => {
                *self.place(Var::Local(*local)) = self.evaluate(value)?;
                self.evaluate(body)
            }
            Kind::Scope(locals, body) => {
                for local in locals {
                    *self.place(Var::Local(*local)) = Value::Unset;
                }
                self.evaluate(body)
            }
            Kind::Block(parts) => parts.iter().try_fold(Value::Nil, |_, part| self.evaluate(part)),
            Kind::If(arms, otherwise) => {
                for (condition, arm) in arms {
                    if self.evaluate(condition)?.is_truthy() {
                        return self.evaluate(arm);
                    }
                }
                self.evaluate(otherwise)
            }
            Kind::And(left, right) => {
                let left = self.evaluate(left)?;
                if left.is_truthy() { self.evaluate(right) } else { Ok(left) }
            }
            Kind::Or(left, right) => {
                let left = self.evaluate(left)?;
                if left.is_truthy() { Ok(left) } else { self.evaluate(right) }
            }
            Kind::Loop(condition, body) => {
                while self.evaluate(condition)?.is_truthy() {
                    self.evaluate(body)?;
                }
                Ok(Value::Nil)
            }
            Kind::Label(label, body) => match self.evaluate(body) {
                Err(Exit::Break(target)) if target == *label => Ok(Value::Nil),
                evaluated => evaluated.map(|_| Value::Nil),
            },
            Kind::Break(label) => Err(Exit::Break(*label)),
            Kind::Return(value) => Err(Exit::Return(self.evaluate(value)?)),
            Kind::Fail(fault) => Err(fault().into()),
            Kind::Apply(op, operands) => self.with_operands(operands, |walker, first| walker.apply(*op, first)),
            Kind::Call(function, arguments) => {
                self.with_operands(arguments, |walker, first| walker.call(*function, first))
            }
            Kind::CallValue(parts) => self.with_operands(parts, |walker, first| {
                let function = walker.machine.callee(walker.machine.store.stack[first], parts.len() - 1)?;
                walker.call(function, first)
            }),
        }
    }

    /// Evaluates `operands` onto the stack, for `consume`, which is told where the first one is.
    fn with_operands(&mut self, operands: &[Expr], consume: impl FnOnce(&mut Self, usize) -> Outcome) -> Evaluated {
        let first = self.machine.store.stack.len();
        let pushed = operands.iter().try_for_each(|operand| {
            let value = self.evaluate(operand)?;
            self.machine.store.stack.push(value);
            Ok(())
        });
        let evaluated = pushed.and_then(|()| Ok(consume(self, first)?));
        self.machine.store.stack.truncate(first);
        evaluated
    }

    #[inline(never)]
    fn apply(&mut self, op: Op, first: usize) -> Outcome {
        let stack = &self.machine.store.stack;
        if let Op::Make(shape) = op {
            return self.machine.make(shape, first..stack.len());
        }
        let operands: [Value; 3] = std::array::from_fn(|at| stack.get(first + at).copied().unwrap_or_default());
        self.machine.apply(op, &operands[..stack.len() - first])
    }

    fn call(&mut self, function: FunctionId, first: usize) -> Outcome {
        if self.depth == self.deepest {
            return Err(too_deep(self.deepest));
        }
        self.depth += 1;
        let result = self.enter(&self.functions[function as usize], first);
        self.depth -= 1;
        result
    }

    fn enter(&mut self, function: &Function, base: usize) -> Outcome {
        let bytes = function.locals as usize * size_of::<Value>();
        self.machine.hold(bytes)?;
        self.machine.store.stack.resize(base + function.locals as usize, Value::Unset);
        let caller = std::mem::replace(&mut self.base, base);
        let evaluated = self.evaluate(&function.body);
        self.base = caller;
        self.machine.release(bytes);
        match evaluated {
            Ok(value) | Err(Exit::Return(value)) => Ok(value),
            Err(Exit::Error(error)) => Err(error),
            Err(Exit::Break(_)) => unreachable!("a break stays in its function"),
        }
    }

    fn place(&mut self, var: Var) -> &mut Value {
        match var {
            Var::Local(local) => &mut self.machine.store.stack[self.base + local as usize],
            Var::Global(global) => &mut self.machine.store.stack[global as usize],
            Var::Cell(local) => self.inside_cell(Var::Local(local)),
            Var::CapturedCell(capture) => self.inside_cell(Var::Captured(capture)),
            Var::Captured(capture) => match *self.place(Var::Local(0)) {
                Value::Closure(closure) => &mut self.machine.store.heap.objects[closure.handle()][capture as usize],
                other => unreachable!("{other:?} is no closure"),
            },
        }
    }

    fn inside_cell(&mut self, holder: Var) -> &mut Value {
        match *self.place(holder) {
            Value::Cell(cell) => &mut self.machine.store.heap.cells[cell],
            other => unreachable!("{other:?} is no cell"),
        }
    }
}
