//! Expressions, with the types that they are known to have.

use facit_language::Span;
use facit_runtime::front::{Callee, deeper};
use facit_runtime::ir::{Builder, Expr, Kind, Literal, Name, Op};

use super::Lowering;
use super::typed::Typed;
use crate::rules::SUMLA;
use crate::syntax::{Definition, Expression, Form, Type};

impl Lowering {
    pub(super) fn expression(&mut self, expression: &Expression) -> Typed {
        let span = expression.span;
        deeper(|| match expression.kind() {
            Form::Literal(literal) => Typed::exactly(Expr::constant(literal.clone(), span), type_of(literal)),
            Form::Read(name) => self.read(name, span),
            Form::Call(name, arguments) => self.call(name, arguments, span),
            Form::Negate(operand) => {
                let Typed { expr, known, .. } = self.expression(operand);
                Typed { known, ..Typed::unknown(Expr::apply(Op::Negate, [expr], span)) }
            }
            Form::Binary(op, left, right) => {
                let left = self.expression(left);
                let right = self.expression(right);
                let known = result_type(*op, left.known, right.known);
                Typed { known, ..Typed::unknown(Expr::apply(*op, [left.expr, right.expr], span)) }
            }
        })
    }

    fn call(&mut self, name: &Name, arguments: &[Expression], span: Span) -> Typed {
        let callee = self.functions.iter().rev().find_map(|level| level.get(name));
        let arguments: Vec<_> = arguments.iter().map(|argument| self.expression(argument)).collect();
        let plain = |arguments: Vec<Typed>| arguments.into_iter().map(|argument| argument.expr).collect();
        let count = callee.as_ref().map_or(2, |callee| callee.definition.parameters.len());
        match callee {
            None if &**name != "sumla" => {
                let known = self.functions.last().map(|level| level.names.inner()).unwrap_or_default();
                known.add(&"sumla".into());
                Typed::unknown(known.unknown_function(None, name, span))
            }
            _ if arguments.len() != count => Typed::unknown(Expr::wrong_arity(name, count, plain(arguments), span)),
            None => Typed::exactly(Expr::builtin(&SUMLA, plain(arguments), span), Type::Tal),
            Some(callee) => Typed::exactly(self.checked_call(&callee, arguments, span), callee.definition.result),
        }
    }

    fn checked_call(
        &mut self,
        Callee { id, definition }: &Callee<Definition>,
        arguments: Vec<Typed>,
        span: Span,
    ) -> Expr {
        let call = |builder: &mut Builder, arguments: Vec<Typed>| {
            let fitted = arguments.into_iter().zip(&definition.parameters).map(|(argument, parameter)| {
                argument.fit(parameter.declared, builder, || {
                    format!("the parameter `{}` of `{}`", parameter.name, definition.name)
                })
            });
            Expr::new(Kind::Call(*id, fitted.collect()), span)
        };
        let mut pairs = arguments.iter().zip(&definition.parameters);
        if pairs.all(|(argument, parameter)| argument.surely_fits(parameter.declared)) {
            return call(&mut self.builder, arguments);
        }
        // No type may be refused before all the arguments are evaluated.
        let (values, types): (Vec<_>, Vec<_>) =
            arguments.into_iter().map(|it| (it.expr, (it.known, it.may_be_blank))).unzip();
        self.builder.bind_all(values, |builder, values| {
            let typed = |(expr, (known, may_be_blank))| Typed { expr, known, may_be_blank };
            call(builder, values.into_iter().zip(types).map(typed).collect())
        })
    }
}

fn type_of(literal: &Literal) -> Type {
    match literal {
        Literal::Int(_) | Literal::Big(_) => Type::Tal,
        Literal::Float(_) => Type::Flyt,
        Literal::Text(_) => Type::Text,
        Literal::Bool(_) => Type::Sanning,
        Literal::Nil | Literal::Unset => Type::Inget,
    }
}

/// The type of what an operator gives, if it does not fail.
fn result_type(op: Op, left: Option<Type>, right: Option<Type>) -> Option<Type> {
    match (op, left, right) {
        (Op::Compare(_), ..) => Some(Type::Sanning),
        (_, Some(Type::Text), _) => Some(Type::Text),
        (_, Some(Type::Flyt), _) | (_, _, Some(Type::Flyt)) => Some(Type::Flyt),
        (_, Some(Type::Tal), Some(Type::Tal)) => Some(Type::Tal),
        _ => None,
    }
}
