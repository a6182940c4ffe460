use facit_language::{ErrorKind, Span};
use facit_runtime::builtins::PRINT_LINE;
use facit_runtime::front::deeper;
use facit_runtime::ir::{Expr, Kind, Name, Op};

use super::Lowering;
use super::operator::{element, operate};
use super::typed::Typed;
use crate::syntax::{Action, Expression, Form, Operator, Statement, Target, Type};

impl Lowering {
    pub(super) fn block(&mut self, statements: &[Statement], span: Span) -> Expr {
        deeper(|| {
            self.in_block(|this| {
                Expr::block(statements.iter().map(|statement| this.statement(statement)).collect(), span)
            })
        })
    }

    pub(super) fn statement(&mut self, statement: &Statement) -> Expr {
        let span = statement.span;
        match statement.kind() {
            Action::Declare(of, name, value) => {
                let value = self.value(value, Some(*of)).into_slot(*of, || format!("`{name}`"));
                Expr::set(self.declare(name, *of), value)
            }
            Action::Assign(target, operator, value) => self.assignment(target, *operator, value, span),
            Action::Evaluate(expression) => self.expression(expression, None).expr,
            Action::Print(value) => {
                let value = value.as_ref().map_or_else(|| Expr::text("", span), |value| self.value(value, None).expr);
                Expr::builtin(&PRINT_LINE, vec![value], span)
            }
            Action::Break => Expr::new(Kind::Break(*self.loops.last().expect("it is in a loop")), span),
            Action::Return(value) => self.finish(value.as_ref(), span),
            Action::If(arms, otherwise) => {
                let arms =
                    arms.iter().map(|(condition, body)| (self.condition(condition), self.block(body, span))).collect();
                Expr::new(Kind::If(arms, self.block(otherwise, span)), span)
            }
            Action::While(condition, body) => self.repeat(condition, body, None, span),
            Action::For { first, condition, step, body } => self.in_block(|this| {
                Expr::after(vec![this.statement(first)], this.repeat(condition, body, Some(step), span))
            }),
        }
    }

    fn repeat(&mut self, condition: &Expression, body: &[Statement], step: Option<&Statement>, span: Span) -> Expr {
        let label = self.builder.label();
        let condition = self.condition(condition);
        self.loops.push(label);
        let mut round = vec![self.block(body, span)];
        if let Some(step) = step {
            round.push(self.statement(step));
        }
        self.loops.pop();
        Expr::repeat(label, condition, Expr::block(round, span), span)
    }

    /// Ends the call, or main.
    pub(super) fn finish(&mut self, value: Option<&Expression>, span: Span) -> Expr {
        let (name, result) = match &self.function {
            Some(function) => (function.name.clone(), function.result),
            None => ("codeGoBrrrr".into(), Type::Void),
        };
        let result = match (value, result) {
            (None, Type::Void) if self.function.is_none() => return Expr::new(Kind::Break(self.exit), span),
            (None, Type::Void) => Expr::nil(span),
            (None, _) => return Expr::fail(ErrorKind::Type, format!("`{name}` ends without returning {result}"), span),
            (Some(value), Type::Void) => {
                let message = format!("`{name}` is `void`, and cannot return a value");
                return Typed::refused([self.value(value, None)], message, span).expr;
            }
            (Some(value), _) => self.value(value, Some(result)).into_slot(result, || format!("the result of `{name}`")),
        };
        Expr::new(Kind::Return(result), span)
    }

    fn assignment(&mut self, target: &Target, operator: Option<Operator>, value: &Expression, span: Span) -> Expr {
        match (target.kind(), operator) {
            (Form::Read(name), _) => self.assign_variable(target, name, operator, value, span),
            (Form::Index(array, index), None) => self.store(array, index, value, span),
            (Form::Index(array, index), Some(operator)) => {
                let array = self.value(array, None);
                let index = self.value(index, None);
                let value = self.value(value, None);
                self.update_element(array, index, span, |old| operate(operator, old, value, span))
            }
            _ => unreachable!("a target is a variable or an element"),
        }
    }

    fn assign_variable(
        &mut self,
        target: &Target,
        name: &Name,
        operator: Option<Operator>,
        value: &Expression,
        span: Span,
    ) -> Expr {
        let variable = match self.variables.find(name, target.span) {
            Ok(variable) => variable,
            Err(unknown) => return unknown.expr,
        };
        let value = match operator {
            Some(operator) => operate(operator, self.value(target, None), self.value(value, None), span),
            None => self.value(value, Some(variable.of)),
        };
        Expr::set(variable.place, value.into_slot(variable.of, || format!("`{name}`")))
    }

    fn store(&mut self, array: &Expression, index: &Expression, value: &Expression, span: Span) -> Expr {
        let array = self.value(array, None);
        let index = self.value(index, None);
        let value = self.value(value, array.of.element());
        let Some(wanted) = array.of.element() else {
            let message = format!("only an array can be stored into, but this is {}", array.of);
            return Typed::refused([array, index, value], message, span).expr;
        };
        if (index.of, value.of) == (Type::INT, wanted) {
            return Expr::apply(Op::Store, Typed::plain([array, index, value]), span);
        }
        self.failing_store([array, index, value], wanted, span)
    }

    /// Evaluates the array, position and value of a store in which a type is wrong. The position is checked first.
    fn failing_store(&mut self, operands: [Typed; 3], wanted: Type, span: Span) -> Expr {
        let types = operands.each_ref().map(|operand| operand.of);
        self.builder.bind_all(Typed::plain(operands), |_, bound| {
            let mut typed = bound.into_iter().zip(types).map(|(expr, of)| Typed { expr, of });
            let [array, index, value] = std::array::from_fn(|_| typed.next().expect("there are three"));
            Expr::after(vec![element(array, index, span).expr], value.into_element(wanted))
        })
    }

    /// Replaces an element, whose array and position are evaluated once, by what `update` makes of it.
    pub(super) fn update_element(
        &mut self,
        array: Typed,
        index: Typed,
        span: Span,
        update: impl FnOnce(Typed) -> Typed,
    ) -> Expr {
        match array.of.element() {
            Some(of) if index.of == Type::INT => {
                self.builder
                    .update_element(array.expr, index.expr, span, |_, expr| update(Typed { expr, of }).into_element(of))
            }
            // Either the element cannot be read, or it is a string's char, on which no update works.
            _ => update(element(array, index, span)).expr,
        }
    }
}
