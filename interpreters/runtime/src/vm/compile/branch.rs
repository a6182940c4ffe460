//! Conditions, compiled to jumps, and what is built on them.

use super::{Compiler, Destination, Mark};
use crate::Class;
use crate::ir::{Comparison, Expr, Kind, Literal, Op};
use crate::vm::step::{Operand, Step};

impl Compiler<'_> {
    /// Jumps if whether `condition` holds is `when`.
    fn branch(&mut self, condition: &Expr, when: bool, to: Mark) {
        self.scoped(|compiler| match condition.kind() {
            Kind::Const(literal) if matches!(literal, Literal::Nil | Literal::Bool(false)) == when => {}
            Kind::Const(_) => compiler.jump(to, condition.span),
            Kind::Apply(Op::Not, operands) => compiler.branch(&operands[0], !when, to),
            Kind::Apply(Op::Is(class), operands) => compiler.jump_if_class(&operands[0], class.when(when), to),
            Kind::Apply(Op::Compare(comparison), operands) => {
                compiler.compare(*comparison, operands, when, to, condition)
            }
            Kind::And(left, right) => compiler.branch_on_either(left, false, right, when, to),
            Kind::Or(left, right) => compiler.branch_on_either(left, true, right, when, to),
            Kind::Let(local, value, body) => {
                compiler.bind(*local, value, body);
                compiler.branch(body, when, to);
            }
            Kind::Block(parts) if !parts.is_empty() => {
                if let Some(last) = compiler.all_but_last(parts) {
                    compiler.branch(last, when, to);
                }
            }
            _ => compiler.jump_if_class(condition, Class::TRUTHY.when(when), to),
        });
    }

    fn jump_if_class(&mut self, value: &Expr, class: Class, to: Mark) {
        let src = self.register(value, None);
        self.emit(Step::JumpIfClass { src, class, target: to.0 }, value.span);
    }

    fn compare(&mut self, comparison: Comparison, operands: &[Expr], when: bool, to: Mark, whole: &Expr) {
        let [left, right, _] = self.operands(operands, None);
        let only_value = right.as_constant().and_then(|constant| Class::only(self.heap.constants[constant]));
        let step = match only_value {
            Some(class) if comparison.is_equality() && left.as_constant().is_none() => {
                let class = class.when(when == (comparison == Comparison::Equal));
                Step::JumpIfClass { src: left.as_register(), class, target: to.0 }
            }
            _ => Step::JumpIfCompare { comparison, when, left, right, target: to.0 },
        };
        self.emit(step, whole.span);
    }

    /// Branches on an and or an or: `left` settles it if whether it holds is `decisive`.
    fn branch_on_either(&mut self, left: &Expr, decisive: bool, right: &Expr, when: bool, to: Mark) {
        let end = self.mark();
        self.branch(left, decisive, if decisive == when { to } else { end });
        self.branch(right, when, to);
        self.here(end);
    }

    /// The value of an and or an or.
    pub(super) fn either(&mut self, left: &Expr, decisive: bool, right: &Expr, destination: Destination) {
        let result = match destination {
            Destination::Register(dst) if !self.is_variable[dst as usize] => dst,
            _ => self.temporary(),
        };
        let end = self.mark();
        self.expression(left, Destination::Register(result));
        self.emit(Step::JumpIfClass { src: result, class: Class::TRUTHY.when(decisive), target: end.0 }, left.span);
        self.expression(right, Destination::Register(result));
        self.here(end);
        self.deliver(Operand::register(result), destination, right.span);
    }

    /// The value of a condition, as a boolean.
    pub(super) fn truth(&mut self, condition: &Expr, destination: Destination) {
        let no = self.mark();
        let end = self.mark();
        self.branch(condition, false, no);
        self.literal(&Literal::Bool(true), destination, condition.span);
        self.leave_arm(end, destination, condition);
        self.here(no);
        self.literal(&Literal::Bool(false), destination, condition.span);
        self.here(end);
    }

    pub(super) fn choice(&mut self, arms: &[(Expr, Expr)], otherwise: &Expr, destination: Destination) {
        let is_idle = |expr: &Expr| destination == Destination::Nowhere && matches!(expr.kind(), Kind::Const(_));
        let end = self.mark();
        for (index, (condition, arm)) in arms.iter().enumerate() {
            if let Kind::Break(label) = arm.kind() {
                self.branch(condition, true, self.labels[label]);
            } else if is_idle(arm) {
                self.branch(condition, true, end);
            } else {
                let next = self.mark();
                self.branch(condition, false, next);
                self.expression(arm, destination);
                if index + 1 < arms.len() || !is_idle(otherwise) {
                    self.leave_arm(end, destination, arm);
                }
                self.here(next);
            }
        }
        self.expression(otherwise, destination);
        self.here(end);
    }

    fn leave_arm(&mut self, end: Mark, destination: Destination, arm: &Expr) {
        if destination != Destination::Caller {
            self.jump(end, arm.span);
        }
    }

    /// The test comes last, so that a round takes one jump.
    pub(super) fn repeat(&mut self, condition: &Expr, body: &Expr) {
        let top = self.mark();
        let test = self.mark();
        self.jump(test, condition.span);
        self.here(top);
        self.expression(body, Destination::Nowhere);
        self.here(test);
        self.branch(condition, true, top);
    }
}
