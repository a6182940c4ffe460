use facit_language::Span;
use facit_runtime::front::deeper;
use facit_runtime::ir::{Arithmetic, Comparison, Expr, Kind, Name, Op, Shape};

use super::Lowering;
use crate::rules::INPUT;
use crate::syntax::{Expression, Form, Logic};

impl Lowering {
    pub(super) fn expressions(&mut self, expressions: &[Expression]) -> Vec<Expr> {
        expressions.iter().map(|expression| self.expression(expression)).collect()
    }

    pub(super) fn expression(&mut self, expression: &Expression) -> Expr {
        let span = expression.span;
        deeper(|| match expression.kind() {
            Form::Literal(literal) => Expr::constant(literal.clone(), span),
            Form::Input => Expr::builtin(&INPUT, Vec::new(), span),
            Form::Read(variable) => self.read(variable, span),
            Form::Call(name, arguments) => self.call(name, arguments, span),
            Form::Group(inner) => self.expression(inner),
            Form::Array(elements) => Expr::apply(Op::Make(Shape::List), self.expressions(elements), span),
            Form::Hash(entries) => self.hash(entries, span),
            Form::Index(container, key) => {
                Expr::apply(Op::Index, [self.expression(container), self.expression(key)], span)
            }
            Form::Unary(op, operand) => Expr::apply(*op, [self.expression(operand)], span),
            Form::Binary(op, left, right) => Expr::apply(*op, [self.expression(left), self.expression(right)], span),
            Form::Logic(operator, left, right) => logic(*operator, self.expression(left), self.expression(right)),
            Form::Assign(target, value) => self.store(target, value, span),
            Form::Step(target, operator) => self.step(target, *operator, span),
        })
    }

    pub(super) fn call(&mut self, name: &Name, arguments: &[Expression], span: Span) -> Expr {
        match self.functions.get(name) {
            None => self.functions.names.unknown_function(None, name, span),
            Some(callee) if callee.definition.parameters.len() != arguments.len() => {
                Expr::wrong_arity(name, callee.definition.parameters.len(), self.expressions(arguments), span)
            }
            Some(callee) => Expr::new(Kind::Call(callee.id, self.expressions(arguments)), span),
        }
    }

    fn hash(&mut self, entries: &[(Expression, Expression)], span: Span) -> Expr {
        let entries: Vec<_> =
            entries.iter().map(|(key, value)| (self.expression(key), self.expression(value))).collect();
        self.builder.bind(Expr::apply(Op::Make(Shape::Map), [], span), |_, hash| {
            let store = |(key, value): (Expr, Expr)| {
                let span = key.span;
                Expr::apply(Op::Store, [hash(), key, value], span)
            };
            Expr::after(entries.into_iter().map(store).collect(), hash())
        })
    }

    fn store(&mut self, target: &Expression, value: &Expression, span: Span) -> Expr {
        let value = self.expression(value);
        match target.kind() {
            Form::Read(variable) => self.assign(variable, value),
            Form::Index(container, key) => {
                Expr::apply(Op::Store, [self.expression(container), self.expression(key), value], span)
            }
            _ => unreachable!("a target is a variable or an element"),
        }
    }

    fn step(&mut self, target: &Expression, operator: Arithmetic, span: Span) -> Expr {
        let stepped = |old| Expr::apply(Op::Arithmetic(operator), [old, Expr::int(1, span)], span);
        match target.kind() {
            Form::Read(variable) => {
                let value = stepped(self.read(variable, span));
                self.assign(variable, value)
            }
            Form::Index(container, key) => {
                let container = self.expression(container);
                let key = self.expression(key);
                self.builder.update_element(container, key, span, |_, old| stepped(old))
            }
            _ => unreachable!("a target is a variable or an element"),
        }
    }
}

fn logic(operator: Logic, left: Expr, right: Expr) -> Expr {
    match operator {
        Logic::And => left.and(right).truth(),
        Logic::Or => left.or(right).truth(),
        Logic::Xor => left.negated().compare(Comparison::Unequal, right.negated()),
    }
}
