//! Expressions, compiled for their value or their effect.

use facit_language::Span;

use super::{Compiler, Destination};
use crate::Builtin;
use crate::ir::{Expr, Kind, Literal, Op, Shape, Var};
use crate::vm::step::{Operand, Place, Register, Step};

/// A longer list is filled one element at a time, so that it does not need a register for each.
const LONGEST_ROW: usize = 32;

impl Compiler<'_> {
    pub(super) fn expression(&mut self, expr: &Expr, destination: Destination) {
        self.scoped(|compiler| compiler.translate(expr, destination));
    }

    fn translate(&mut self, expr: &Expr, destination: Destination) {
        let span = expr.span;
        match expr.kind() {
            Kind::Const(literal) => self.literal(literal, destination, span),
            Kind::Get(var) => self.get(*var, destination, span),
            Kind::Lookup(var, otherwise) => {
                self.via_register(destination, span, |compiler, dst| compiler.lookup(dst, *var, otherwise));
            }
            Kind::Set(existing, var, value) => self.set(existing, *var, value, destination),
            Kind::Let(local, value, body) => {
                self.bind(*local, value, body);
                self.expression(body, destination);
            }
            Kind::Scope(locals, body) => {
                self.declare(locals, span);
                self.expression(body, destination);
            }
            Kind::Block(parts) => match self.all_but_last(parts) {
                Some(last) => self.expression(last, destination),
                None => self.literal(&Literal::Nil, destination, span),
            },
            Kind::If(arms, otherwise) => self.choice(arms, otherwise, destination),
            Kind::And(left, right) => self.either(left, false, right, destination),
            Kind::Or(left, right) => self.either(left, true, right, destination),
            Kind::Loop(condition, body) => {
                self.repeat(condition, body);
                self.literal(&Literal::Nil, destination, span);
            }
            Kind::Label(label, body) => {
                let end = self.mark();
                self.labels.insert(*label, end);
                self.expression(body, Destination::Nowhere);
                self.here(end);
                self.literal(&Literal::Nil, destination, span);
            }
            Kind::Break(label) => self.jump(self.labels[label], span),
            Kind::Return(value) => self.expression(value, Destination::Caller),
            Kind::Fail(fault) => self.emit(Step::Fail(fault.clone()), span),
            Kind::Apply(Op::Compare(_) | Op::Not | Op::Is(_), _) => self.truth(expr, destination),
            Kind::Apply(Op::Make(shape), operands) => self.make(*shape, operands, destination, span),
            Kind::Apply(Op::Builtin(builtin), arguments) => self.via_register(destination, span, |compiler, dst| {
                let builtin = Builtin::from_ir(*builtin);
                let operands = compiler.operands(arguments, Some(dst));
                compiler.emit(Step::CallBuiltin { builtin, dst, operands, count: arguments.len() as u8 }, span);
            }),
            Kind::Apply(op, operands) => self.apply(*op, operands, destination, span),
            Kind::Call(function, arguments) => self.via_register(destination, span, |compiler, dst| {
                let first = compiler.row(arguments, dst);
                compiler.emit(Step::Call { dst, first, function: *function }, span);
            }),
            Kind::CallValue(parts) => self.via_register(destination, span, |compiler, dst| {
                let first = compiler.row(parts, dst);
                compiler.emit(Step::CallValue { dst, first, count: parts.len() as u32 }, span);
            }),
        }
    }

    pub(super) fn literal(&mut self, literal: &Literal, destination: Destination, span: Span) {
        if destination != Destination::Nowhere {
            let constant = self.constant(literal);
            self.deliver(constant, destination, span);
        }
    }

    /// Compiles all `parts` but the last for their effect, and gives the last.
    pub(super) fn all_but_last<'e>(&mut self, parts: &'e [Expr]) -> Option<&'e Expr> {
        let (last, others) = parts.split_last()?;
        for part in others {
            self.expression(part, Destination::Nowhere);
        }
        Some(last)
    }

    fn get(&mut self, var: Var, destination: Destination, span: Span) {
        if let Some(register) = self.register_of(var) {
            self.deliver(Operand::register(register), destination, span);
        } else if destination != Destination::Nowhere {
            self.via_register(destination, span, |compiler, dst| {
                compiler.emit(Step::Read { dst, from: compiler.place(var) }, span);
            });
        }
    }

    fn lookup(&mut self, dst: Register, var: Var, otherwise: &Expr) {
        match (self.place(var), otherwise.kind()) {
            (Place::Global(global), Kind::Fail(fault)) => {
                self.emit(Step::ExpectGlobal { dst, global, fault: fault.clone() }, otherwise.span);
            }
            _ => {
                let end = self.mark();
                self.read_if_set(dst, var, end, otherwise.span);
                self.expression(otherwise, Destination::Register(dst));
                self.here(end);
            }
        }
    }

    fn set(&mut self, existing: &[Var], var: Var, value: &Expr, destination: Destination) {
        let span = value.span;
        if let (Some(register), []) = (self.register_of(var), existing) {
            self.expression(value, Destination::Register(register));
            return self.deliver(Operand::register(register), destination, span);
        }
        let src = self.operand(value, None);
        let end = self.mark();
        let found: Vec<_> = existing.iter().map(|_| self.mark()).collect();
        for (candidate, found) in existing.iter().zip(&found) {
            let current = self.register_of(*candidate).unwrap_or_else(|| self.temporary());
            self.read_if_set(current, *candidate, *found, span);
        }
        self.emit(Step::Write { to: self.place(var), src }, span);
        for (candidate, found) in existing.iter().zip(found) {
            self.jump(end, span);
            self.here(found);
            self.emit(Step::Write { to: self.place(*candidate), src }, span);
        }
        self.here(end);
        self.deliver(src, destination, span);
    }

    fn apply(&mut self, op: Op, exprs: &[Expr], destination: Destination, span: Span) {
        let step = |dst: Option<Register>, operands| Step::Apply { op, dst, operands, count: exprs.len() as u8 };
        let given_back = match op {
            Op::Push => 0,
            Op::SetMember(_) => 1,
            Op::Store => 2,
            _ => {
                return self.via_register(destination, span, |compiler, dst| {
                    let operands = compiler.operands(exprs, Some(dst));
                    compiler.emit(step(Some(dst), operands), span);
                });
            }
        };
        let dst = if let Destination::Register(dst) = destination { Some(dst) } else { None };
        let operands = self.operands(exprs, dst);
        self.emit(step(None, operands), span);
        self.deliver(operands[given_back], destination, span);
    }

    fn make(&mut self, shape: Shape, exprs: &[Expr], destination: Destination, span: Span) {
        if matches!(shape, Shape::List) && exprs.len() > LONGEST_ROW {
            return self.long_list(exprs, destination, span);
        }
        self.via_register(destination, span, |compiler, dst| {
            let first = compiler.row(exprs, dst);
            compiler.emit(Step::Make { shape, dst, first, count: exprs.len() as u32 }, span);
        });
    }

    fn long_list(&mut self, elements: &[Expr], destination: Destination, span: Span) {
        let list = self.temporary();
        self.make(Shape::List, &[], Destination::Register(list), span);
        for element in elements {
            self.scoped(|compiler| {
                let operands = [Operand::register(list), compiler.operand(element, None), Operand::default()];
                compiler.emit(Step::Apply { op: Op::Push, dst: None, operands, count: 2 }, span);
            });
        }
        self.deliver(Operand::register(list), destination, span);
    }
}
