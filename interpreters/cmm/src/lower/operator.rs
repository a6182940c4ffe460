//! Arithmetic, indexing and comparisons.

use facit_language::{ErrorKind, Span};
use facit_runtime::ir::{Comparison, Expr, Op};

use super::Lowering;
use super::typed::{Typed, boolean, mismatch, rounded};
use crate::rules::{FLOAT_POWER, INT_POWER};
use crate::syntax::{Operator, Type};

pub(super) fn negate(operand: Typed, span: Span) -> Typed {
    match operand.of {
        Type::INT => Typed { expr: Expr::apply(Op::Negate, [operand.expr], span), of: Type::INT },
        Type::FLOAT => rounded(Expr::apply(Op::Negate, [operand.expr], span)),
        of => Typed::refused([operand], format!("`-` needs a number, but this is {of}"), span),
    }
}

/// Arithmetic, or a power.
pub(super) fn operate(operator: Operator, left: Typed, right: Typed, span: Span) -> Typed {
    let are_ints = (left.of, right.of) == (Type::INT, Type::INT);
    let (symbol, op) = match operator {
        Operator::Arithmetic(arithmetic) => (arithmetic.symbol(), Op::Arithmetic(arithmetic)),
        _ => ("**", Op::Builtin(if are_ints { &INT_POWER } else { &FLOAT_POWER })),
    };
    if !left.of.is_number() || !right.of.is_number() {
        return refuse(symbol, left, right, span);
    }
    let expr = Expr::apply(op, [left.expr, right.expr], span);
    if are_ints { Typed { expr, of: Type::INT } } else { rounded(expr) }
}

/// `container[index]`
pub(super) fn element(container: Typed, index: Typed, span: Span) -> Typed {
    let of = if container.of == Type::STRING { Some(Type::CHAR) } else { container.of.element() };
    let message = match of {
        Some(of) if index.of == Type::INT => {
            return Typed { expr: Expr::apply(Op::Index, [container.expr, index.expr], span), of };
        }
        Some(_) => mismatch("a position", Type::INT, index.of),
        None => format!("only an array or a `string` can be indexed, but this is {}", container.of),
    };
    Typed::refused([container, index], message, span)
}

fn refuse(symbol: &str, left: Typed, right: Typed, span: Span) -> Typed {
    let message = complaint(symbol, left.of, right.of);
    Typed::refused([left, right], message, span)
}

fn complaint(symbol: &str, left: Type, right: Type) -> String {
    let advice = if symbol == "+" && left == Type::STRING { "; `conga` adds to a `string`" } else { "" };
    format!("`{symbol}` does not work on {left} and {right}{advice}")
}

fn are_comparable(comparison: Comparison, left: Type, right: Type) -> bool {
    (left.is_number() && right.is_number())
        || (left.is_text() && right.is_text())
        || (comparison.is_equality() && (left, right) == (Type::BOOL, Type::BOOL))
}

impl Lowering {
    pub(super) fn compare(&mut self, comparison: Comparison, left: Typed, right: Typed, span: Span) -> Typed {
        let elements = if comparison.is_equality() { left.of.element().zip(right.of.element()) } else { None };
        let (ours, theirs) = elements.unwrap_or((left.of, right.of));
        if are_comparable(comparison, ours, theirs) {
            return boolean(Expr::apply(Op::Compare(comparison), [left.expr, right.expr], span));
        }
        if elements.is_none() {
            return refuse(comparison.symbol(), left, right, span);
        }
        // Such arrays can be compared for as long as no pair of elements is.
        let refusal = Expr::fail(ErrorKind::Type, complaint(comparison.symbol(), left.of, right.of), span);
        boolean(self.builder.bind(left.expr, |builder, left| {
            builder.bind(right.expr, |_, right| {
                let size = |array| Expr::apply(Op::Length, [array], span);
                let same_size = size(left()).compare(Comparison::Equal, size(right()));
                let has_pair = same_size.and(size(left()).compare(Comparison::Greater, Expr::int(0, span)));
                Expr::choose(has_pair, refusal, left().compare(comparison, right()))
            })
        }))
    }
}
