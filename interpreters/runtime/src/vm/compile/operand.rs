//! Gets values to where steps can take them from, with as few copies as is safe.

use facit_language::Span;

use super::{Compiler, Destination, Mark};
use crate::Class;
use crate::heap::Heap;
use crate::ir::{Expr, Kind, Literal, Local, Usage, Var};
use crate::vm::step::{Operand, Register, Step};

/// How many nodes are searched for an assignment before one is assumed. It keeps compiling linear.
const SEARCH_BUDGET: usize = 64;

impl Compiler<'_> {
    pub(super) fn constant(&mut self, literal: &Literal) -> Operand {
        self.heap.used += Heap::literal_bytes(literal);
        let value = self.heap.literal(literal);
        self.heap.constants.push(value);
        Operand::constant(self.heap.constants.len() - 1)
    }

    /// Evaluates `expr` into a constant, a variable's own register, or else `spare` or a new register.
    pub(super) fn operand(&mut self, expr: &Expr, spare: Option<Register>) -> Operand {
        if let Kind::Const(literal) = expr.kind() {
            return self.constant(literal);
        }
        Operand::register(self.register(expr, spare))
    }

    /// As [`Compiler::operand`], but never a constant.
    pub(super) fn register(&mut self, expr: &Expr, spare: Option<Register>) -> Register {
        let home = match expr.kind() {
            Kind::Get(var) => self.register_of(*var),
            Kind::Lookup(var, otherwise) if matches!(otherwise.kind(), Kind::Fail(_)) => self.register_of(*var),
            Kind::Set(existing, var, _) if existing.is_empty() => self.register_of(*var),
            _ => None,
        };
        let register = home.or(spare).unwrap_or_else(|| self.temporary());
        self.expression(expr, Destination::Register(register));
        register
    }

    /// Evaluates the operands of one step. `dst` is where its result will go.
    pub(super) fn operands(&mut self, exprs: &[Expr], dst: Option<Register>) -> [Operand; 3] {
        let mut spare = dst.filter(|dst| !self.is_variable[*dst as usize]);
        let mut operands = [Operand::default(); 3];
        for (index, expr) in exprs.iter().enumerate() {
            operands[index] = self.operand(expr, spare);
            if self.may_change(operands[index], &exprs[index + 1..]) {
                let copy = spare.unwrap_or_else(|| self.temporary());
                self.deliver(operands[index], Destination::Register(copy), expr.span);
                operands[index] = Operand::register(copy);
            }
            spare = spare.filter(|spare| Operand::register(*spare) != operands[index]);
        }
        operands
    }

    /// Evaluates `exprs` into a row of registers above all that are in use, and gives the first.
    pub(super) fn row(&mut self, exprs: &[Expr], dst: Register) -> Register {
        let in_use = self.is_variable.len() as Register;
        let first = if dst + 1 == in_use && !self.is_variable[dst as usize] { dst } else { in_use };
        for (register, expr) in (first..).zip(exprs) {
            if register != dst {
                self.temporary();
            }
            self.expression(expr, Destination::Register(register));
        }
        first
    }

    /// Gives the local of a [`Kind::Let`] its value: in a register of its own, or in that of a variable that stays put.
    pub(super) fn bind(&mut self, local: Local, value: &Expr, body: &Expr) {
        let mut register = self.register(value, None);
        if self.may_change(Operand::register(register), std::slice::from_ref(body)) {
            let copy = self.temporary();
            self.deliver(Operand::register(register), Destination::Register(copy), value.span);
            register = copy;
        }
        self.is_variable[register as usize] = true;
        self.locals[local as usize] = Some(register);
    }

    /// Gives registers to the locals of a [`Kind::Scope`].
    pub(super) fn declare(&mut self, locals: &[Local], span: Span) {
        for local in locals.iter().map(|local| *local as usize) {
            if self.usage[local] != Usage::Unused {
                let register = self.temporary();
                self.is_variable[register as usize] = true;
                self.locals[local] = Some(register);
                if self.usage[local] == Usage::Tested {
                    self.literal(&Literal::Unset, Destination::Register(register), span);
                }
            }
        }
    }

    /// Jumps if `var` is set, with its value in `dst`.
    pub(super) fn read_if_set(&mut self, dst: Register, var: Var, to: Mark, span: Span) {
        let step = if self.register_of(var) == Some(dst) {
            Step::JumpIfClass { src: dst, class: Class::SET, target: to.0 }
        } else {
            Step::ReadIfSet { dst, from: self.place(var), target: to.0 }
        };
        self.emit(step, span);
    }

    /// Whether `operand` is a variable that evaluating `later` may assign to.
    fn may_change(&self, operand: Operand, later: &[Expr]) -> bool {
        let register = operand.as_register();
        let mut budget = SEARCH_BUDGET;
        operand.as_constant().is_none()
            && self.is_variable[register as usize]
            && later.iter().any(|expr| self.may_assign(expr, register, &mut budget))
    }

    fn may_assign(&self, expr: &Expr, register: Register, budget: &mut usize) -> bool {
        let Some(left) = budget.checked_sub(1) else { return true };
        *budget = left;
        let assigns = match expr.kind() {
            Kind::Set(existing, var, _) => {
                existing.iter().chain([var]).any(|var| self.register_of(*var) == Some(register))
            }
            Kind::Call(..) | Kind::CallValue(_) => {
                self.top_level.is_some_and(|first| self.vm.set_by_calls.contains(&Var::Global(first + register)))
            }
            _ => false,
        };
        assigns || expr.any_child(&mut |child| self.may_assign(child, register, budget))
    }
}
