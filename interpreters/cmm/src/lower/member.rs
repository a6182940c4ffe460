//! `size`, `append`, `pop` and `conga`.

use facit_language::{ErrorKind, Span};
use facit_runtime::front::Names;
use facit_runtime::ir::{Arithmetic, Comparison, Expr, Kind, Name, Op};

use super::Lowering;
use super::operator::element;
use super::typed::{Typed, mismatch};
use crate::rules::{CONGA, POP};
use crate::syntax::{Expression, Form, Type};

/// Each member, how many arguments it takes, and whether strings have it too.
const MEMBERS: [(&str, usize, bool); 4] =
    [("size", 0, true), ("append", 1, false), ("pop", 0, false), ("conga", 1, true)];

impl Lowering {
    pub(super) fn member(&mut self, receiver: &Expression, name: &Name, arguments: &[Expression], span: Span) -> Typed {
        let value = match (receiver.kind(), &**name, arguments) {
            (Form::Index(array, index), "conga", [text]) => {
                let array = self.value(array, None);
                let index = self.value(index, None);
                if array.of.element() == Some(Type::STRING) {
                    let text = self.value(text, None);
                    return no_value(self.update_element(array, index, span, |old| join(old, text, span)));
                }
                element(array, index, receiver.span)
            }
            _ => self.value(receiver, None),
        };
        let slot = if &**name == "append" { value.of.element() } else { None };
        let slots = std::iter::once(slot).chain(std::iter::repeat(None));
        let mut arguments: Vec<_> =
            arguments.iter().zip(slots).map(|(argument, slot)| self.value(argument, slot)).collect();
        if let Some(failure) = check(name, value.of, arguments.len(), span) {
            return Typed::failing(std::iter::once(value).chain(arguments), failure);
        }
        match (&**name, value.of.element(), arguments.pop()) {
            ("pop", Some(of), _) => Typed { expr: Expr::builtin(&POP, vec![value.expr], span), of },
            ("append", Some(of), Some(added)) => {
                no_value(Expr::apply(Op::Push, [value.expr, added.into_element(of)], span))
            }
            ("conga", Some(_), Some(other)) => self.conga_array(value, other, span),
            ("conga", None, Some(text)) => conga_string(value, text, span),
            _ => Typed { expr: Expr::apply(Op::Length, [value.expr], span), of: Type::INT },
        }
    }

    fn conga_array(&mut self, array: Typed, other: Typed, span: Span) -> Typed {
        if other.of == array.of {
            return no_value(Expr::builtin(&CONGA, vec![array.expr, other.expr], span));
        }
        let refusal = Expr::fail(ErrorKind::Type, mismatch("what `conga` adds", array.of, other.of), other.expr.span);
        if other.of.element().is_none() {
            return Typed::failing([array, other], refusal);
        }
        // An empty array has no element of the wrong type.
        let has_elements = Expr::apply(Op::Length, [other.expr], span).compare(Comparison::Greater, Expr::int(0, span));
        no_value(Expr::after(vec![array.expr], Expr::when(has_elements, refusal)))
    }
}

fn no_value(expr: Expr) -> Typed {
    Typed { expr, of: Type::Void }
}

/// The error in calling the member `name` of a `receiver` with so many arguments, if there is one.
fn check(name: &Name, receiver: Type, count: usize, span: Span) -> Option<Expr> {
    let Some((_, arity, on_strings)) = MEMBERS.into_iter().find(|(member, ..)| *member == &**name) else {
        let known = Names::default();
        for (member, ..) in MEMBERS {
            known.add(&Name::from(member));
        }
        let advice = Some("the members are `size`, `append`, `pop` and `conga`");
        return Some(known.unknown_since("there is no member", advice, name, span));
    };
    if receiver.element().is_none() && !(on_strings && receiver == Type::STRING) {
        return Some(Expr::fail(ErrorKind::Type, format!("{receiver} has no member `{name}`"), span));
    }
    if count != arity {
        return Some(Expr::arity_error(name, (arity, arity), count, span));
    }
    None
}

fn conga_string(string: Typed, text: Typed, span: Span) -> Typed {
    match *string.expr.kind() {
        Kind::Get(variable) => no_value(Expr::set(variable, join(string, text, span).expr)),
        _ => Typed::refused(
            [string, text],
            "`conga` changes a `string`, which must be a variable or an array's element".into(),
            span,
        ),
    }
}

fn join(string: Typed, text: Typed, span: Span) -> Typed {
    if !text.of.is_text() {
        let message = format!("what `conga` adds must be a `string` or a `char`, but this is {}", text.of);
        let span = text.expr.span;
        return Typed::refused([string, text], message, span);
    }
    Typed { expr: Expr::apply(Op::Arithmetic(Arithmetic::Add), [string.expr, text.expr], span), of: Type::STRING }
}
