use facit_language::Span;
use facit_runtime::front::{Callee, deeper};
use facit_runtime::ir::{Comparison, Expr, Kind, Literal, Name, Op, Shape};

use super::Lowering;
use super::operator::{element, negate, operate};
use super::typed::{Typed, boolean, mismatch, rounded};
use crate::rules::INPUT;
use crate::syntax::{Expression, Form, Operator, Scalar, Type};

impl Lowering {
    /// An expression that must have a value. `slot` is the type of the slot that it is the whole value for, if any.
    pub(super) fn value(&mut self, expression: &Expression, slot: Option<Type>) -> Typed {
        match self.expression(expression, slot) {
            call @ Typed { of: Type::Void, .. } if matches!(expression.kind(), Form::Call(..) | Form::Member(..)) => {
                Typed::refused([call], "this call has no value".into(), expression.span)
            }
            value => value,
        }
    }

    pub(super) fn expression(&mut self, expression: &Expression, slot: Option<Type>) -> Typed {
        let span = expression.span;
        deeper(|| match expression.kind() {
            Form::Literal(literal) => constant(literal, span),
            Form::Character(character) => Typed { expr: Expr::text(&character.to_string(), span), of: Type::CHAR },
            Form::Input => input(slot.unwrap_or(Type::INT), span),
            Form::Read(name) => match self.variables.find(name, span) {
                Ok(variable) => Typed { expr: Expr::get(variable.place, span), of: variable.of },
                Err(unknown) => unknown,
            },
            Form::Call(name, arguments) => self.call(name, arguments, span),
            Form::Array(elements) => self.array(elements, slot, span),
            Form::Index(container, index) => element(self.value(container, None), self.value(index, None), span),
            Form::Member(receiver, name, arguments) => self.member(receiver, name, arguments, span),
            Form::Negate(operand) => negate(self.value(operand, None), span),
            Form::Binary(Operator::And, left, right) => boolean(self.condition(left).and(self.condition(right))),
            Form::Binary(Operator::Or, left, right) => boolean(self.condition(left).or(self.condition(right))),
            Form::Binary(Operator::Compare(comparison), left, right) => {
                let left = self.value(left, None);
                let right = self.value(right, None);
                self.compare(*comparison, left, right, span)
            }
            Form::Binary(operator, left, right) => {
                operate(*operator, self.value(left, None), self.value(right, None), span)
            }
        })
    }

    /// A condition, as a bool.
    pub(super) fn condition(&mut self, condition: &Expression) -> Expr {
        let value = self.value(condition, None);
        match value.of {
            Type::BOOL => value.expr,
            of if of.is_number() => value.expr.compare(Comparison::Unequal, Expr::int(0, condition.span)),
            of => {
                let message = format!("a condition must be a `bool` or a number, but this is {of}");
                Typed::refused([value], message, condition.span).expr
            }
        }
    }

    fn call(&mut self, name: &Name, arguments: &[Expression], span: Span) -> Typed {
        let Some(Callee { id, definition }) = self.functions.get(name) else {
            return Typed::failing([], self.functions.names.unknown_function(None, name, span));
        };
        let parameters = &definition.parameters;
        let lower = |(index, argument)| self.value(argument, parameters.get(index).map(|(of, _): &(Type, _)| *of));
        let arguments: Vec<_> = arguments.iter().enumerate().map(lower).collect();
        if arguments.len() != parameters.len() {
            return Typed::failing([], Expr::wrong_arity(name, parameters.len(), Typed::plain(arguments), span));
        }
        let misfit = arguments.iter().zip(parameters).find(|(argument, (of, _))| argument.of != *of);
        if let Some((argument, (wanted, parameter))) = misfit {
            let message = mismatch(&format!("the parameter `{parameter}` of `{name}`"), *wanted, argument.of);
            let span = argument.expr.span;
            return Typed::refused(arguments, message, span);
        }
        Typed { expr: Expr::new(Kind::Call(id, Typed::plain(arguments)), span), of: definition.result }
    }

    fn array(&mut self, elements: &[Expression], slot: Option<Type>, span: Span) -> Typed {
        let elements: Vec<_> = elements.iter().map(|element| self.value(element, None)).collect();
        let first = elements.first().map(|first| first.of).or(slot.and_then(Type::element)).unwrap_or(Type::INT);
        match (first, elements.iter().find(|element| element.of != first)) {
            (Type::Scalar(scalar), None) => Typed {
                expr: Expr::apply(Op::Make(Shape::List), Typed::plain(elements), span),
                of: Type::Array(scalar),
            },
            (Type::Scalar(_), Some(odd)) => {
                let message = mismatch("every element of this array", first, odd.of);
                let span = odd.expr.span;
                Typed::refused(elements, message, span)
            }
            _ => Typed::refused(elements, "an array cannot hold arrays".into(), span),
        }
    }
}

fn constant(literal: &Literal, span: Span) -> Typed {
    let expr = Expr::constant(literal.clone(), span);
    match literal {
        Literal::Float(_) => rounded(expr),
        Literal::Text(_) => Typed { expr, of: Type::STRING },
        Literal::Bool(_) => boolean(expr),
        _ => Typed { expr, of: Type::INT },
    }
}

fn input(wanted: Type, span: Span) -> Typed {
    let read = |scalar: Scalar| Expr::builtin(&INPUT, vec![Expr::int(scalar as i64, span)], span);
    match wanted {
        Type::FLOAT => rounded(read(Scalar::Float)),
        Type::Scalar(scalar) if scalar != Scalar::Bool => Typed { expr: read(scalar), of: wanted },
        _ => Typed::refused([], format!("`input()` cannot read {wanted}"), span),
    }
}
