//! From syntax to IR.

mod scope;

use std::collections::HashSet;

use facit_language::{ErrorKind, Span};
use facit_runtime::builtins::{PRINT_LINE, require};
use facit_runtime::front::{Table, deeper};
use facit_runtime::ir::{Builder, Expr, Kind, Label, Local, Name, Op, Shape, Unit, Var};
use facit_runtime::{Builtin, Class};

use self::scope::Frame;
use crate::rules::TAKES_NOTHING;
use crate::syntax::{Body, Expression, Form, Function, While};

#[derive(Default)]
pub(crate) struct Lowering {
    builder: Builder,
    globals: Table<Var>,
    /// The top level, and the functions inside it that are being lowered.
    frames: Vec<Frame>,
    /// Where a `return` at the top level goes, and leaves the final value.
    exit: (Label, Local),
}

impl Lowering {
    /// Lowers a program or an entry, whose final value goes to `show`.
    pub(crate) fn top_level(&mut self, body: &Body, show: Option<&'static Builtin>) -> Unit {
        let span = body.statements.last().map(|last| last.span).unwrap_or_default();
        self.exit = (self.builder.label(), self.builder.local());
        let (label, result) = self.exit;
        self.enter_top_level(body);
        let statements = self.block(&body.statements, show.is_some(), span);
        self.frames.pop();
        let statements = if show.is_some() { Expr::set(Var::Local(result), statements) } else { statements };
        let mut parts = vec![Expr::new(Kind::Label(label, statements), span)];
        parts.extend(show.map(|show| Expr::builtin(show, vec![Expr::local(result, span)], span)));
        self.builder.finish(Expr::scope(vec![result], Expr::block(parts, span)))
    }

    /// Lowers statements. Unless their value `is_wanted`, a loop need not keep it.
    fn block(&mut self, statements: &[Expression], is_wanted: bool, span: Span) -> Expr {
        let lower = |(after, statement)| self.statement(statement, is_wanted && after == 0);
        Expr::block((0..statements.len()).rev().zip(statements).map(lower).collect(), span)
    }

    fn expression(&mut self, expression: &Expression) -> Expr {
        self.statement(expression, true)
    }

    fn statement(&mut self, statement: &Expression, is_wanted: bool) -> Expr {
        let span = statement.span;
        deeper(|| match statement.kind() {
            Form::Literal(literal) => Expr::constant(literal.clone(), span),
            Form::Read(name) => self.read(name, Expr::bool(false, span)),
            Form::Bare(name) => self.bare(name, span),
            Form::Assign(name, value) => {
                let value = self.expression(value);
                self.assign(name, value)
            }
            Form::Group(inner) => self.expression(inner),
            Form::Plus(operand) => {
                let operand = self.expression(operand);
                require(&mut self.builder, operand, Class::NUMBER, "`+` needs a number")
            }
            Form::Minus(operand) => Expr::apply(Op::Negate, [self.expression(operand)], span),
            Form::Binary(op, left, right) => Expr::apply(*op, [self.expression(left), self.expression(right)], span),
            Form::Function(function) => self.function(function, span),
            Form::Call(callee, arguments) => self.call(callee, arguments, span),
            Form::Print(value) => Expr::builtin(&PRINT_LINE, vec![self.expression(value)], span),
            Form::Return(value) => self.finish(value.as_ref(), span),
            Form::If(arms, otherwise) => {
                let lower =
                    |(condition, body): &(_, Vec<_>)| (self.expression(condition), self.block(body, is_wanted, span));
                Expr::new(Kind::If(arms.iter().map(lower).collect(), self.block(otherwise, is_wanted, span)), span)
            }
            Form::While(parts) => self.in_scope(parts, span, |this| this.rounds(parts, is_wanted, span)),
        })
    }

    /// A name that stands alone calls a function that takes no arguments.
    fn bare(&mut self, name: &Name, span: Span) -> Expr {
        let value = self.read(name, Expr::bool(false, span));
        self.builder.bind(value, |_, value| {
            let calls = value().is(Class::FUNCTION).and(Expr::builtin(&TAKES_NOTHING, vec![value()], span));
            Expr::choose(calls, Expr::new(Kind::CallValue(vec![value()]), span), value())
        })
    }

    fn call(&mut self, callee: &Expression, arguments: &[Expression], span: Span) -> Expr {
        let callee = match callee.kind() {
            Form::Read(name) => self.read(name, self.visible().unknown("there is no function", name, callee.span)),
            _ => self.expression(callee),
        };
        let parts = std::iter::once(callee).chain(arguments.iter().map(|argument| self.expression(argument)));
        Expr::new(Kind::CallValue(parts.collect()), span)
    }

    fn finish(&mut self, value: Option<&Expression>, span: Span) -> Expr {
        let value = value.map_or_else(|| Expr::nil(span), |value| self.expression(value));
        if self.frames.len() > 1 {
            return Expr::new(Kind::Return(value), span);
        }
        Expr::after(vec![Expr::set(Var::Local(self.exit.1), value)], Expr::new(Kind::Break(self.exit.0), span))
    }

    fn rounds(&mut self, parts: &While, is_wanted: bool, span: Span) -> Expr {
        let condition = self.expression(&parts.condition);
        let body = self.block(&parts.body, is_wanted, span);
        if !is_wanted {
            return Expr::new(Kind::Loop(condition, body), span);
        }
        let last = self.builder.local();
        let rounds = Expr::new(Kind::Loop(condition, Expr::set(Var::Local(last), body)), span);
        let steps = vec![Expr::set(Var::Local(last), Expr::nil(span)), rounds];
        Expr::scope(vec![last], Expr::after(steps, Expr::local(last, span)))
    }

    fn function(&mut self, function: &Function, span: Span) -> Expr {
        let mut seen = HashSet::new();
        if let Some(twice) = function.parameters.iter().find(|parameter| !seen.insert(*parameter)) {
            return Expr::fail(ErrorKind::Name, format!("two parameters are named `{twice}`"), span);
        }
        let id = self.builder.declare();
        let begun = self.builder.begin(function.parameters.len() + 1);
        let (body, captures) =
            self.in_function(function, span, |this| this.block(&function.body.statements, true, span));
        let lowered = self.builder.end(begun, &function.name, body);
        self.builder.define(id, lowered);
        let captures: Vec<_> = captures.into_iter().map(|holder| Expr::get(holder, span)).collect();
        Expr::apply(Op::Make(Shape::Closure(id)), captures, span)
    }
}
