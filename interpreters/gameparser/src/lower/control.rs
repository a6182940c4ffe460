//! Conditions, `switch`, loops and ranges.

use facit_language::Span;
use facit_runtime::Class;
use facit_runtime::front::deeper;
use facit_runtime::ir::{Arithmetic, Comparison, Expr, Kind, Label, Literal, Local, Name, Op, Var};

use super::Lowering;
use crate::builtins::LEADING_NUMBER;
use crate::lists::{DIRECTION, ROOM};
use crate::syntax::{Block, Expression, Form, Range};

impl Lowering {
    pub(super) fn condition(&mut self, condition: &Expression) -> Expr {
        if is_boolean(condition) {
            self.expression(condition)
        } else {
            self.of_class(condition, Class::BOOL, "a condition must be a boolean")
        }
    }

    pub(super) fn switch(&mut self, subject: &Expression, cases: &[(Expression, Block)], span: Span) -> Expr {
        let subject = self.expression(subject);
        let cases: Vec<_> = cases.iter().map(|(case, body)| (self.expression(case), self.block(body, span))).collect();
        self.builder.bind(subject, |builder, subject| {
            // What an integer case is compared to.
            let number = Expr::choose(
                subject().is(Class::TEXT),
                Expr::builtin(&LEADING_NUMBER, vec![subject()], span),
                subject(),
            );
            builder.bind(number, |builder, number| {
                let matches = |case: Expr| match case.kind() {
                    Kind::Const(Literal::Int(_)) => number().compare(Comparison::Equal, case),
                    _ => builder.bind(case, |_, case| {
                        Expr::choose(case().is(Class::INTEGER), number(), subject()).compare(Comparison::Equal, case())
                    }),
                };
                let (tests, bodies): (Vec<_>, Vec<_>) = cases.into_iter().unzip();
                Expr::new(Kind::If(tests.into_iter().map(matches).zip(bodies).collect(), Expr::nil(span)), span)
            })
        })
    }

    pub(super) fn while_loop(&mut self, condition: &Expression, body: &Block, span: Span) -> Expr {
        let condition = self.condition(condition);
        let (label, body) = self.loop_body(body, span);
        Expr::repeat(label, condition, body, span)
    }

    fn loop_body(&mut self, body: &Block, span: Span) -> (Label, Expr) {
        let label = self.builder.label();
        self.frame.loops.push(label);
        let body = self.block(body, span);
        self.frame.loops.pop();
        (label, body)
    }

    pub(super) fn for_loop(&mut self, name: &Name, list: &Expression, body: &Block, span: Span) -> Expr {
        let variable = self.builder.local();
        self.suggest(name);
        self.frame.counters.push((name.clone(), variable, false));
        let (label, body) = self.loop_body(body, span);
        let is_assigned = self.frame.counters.pop().is_some_and(|(.., is_assigned)| is_assigned);
        let round = |element, body| {
            Expr::scope(vec![variable], Expr::after(vec![Expr::set(Var::Local(variable), element)], body))
        };
        // Nobody else can reach a range that is written here, so it is counted through and never made.
        match list.kind() {
            Form::Range(range) if !is_assigned => self.count(range, variable, label, list.span, |_| (None, body)),
            Form::Range(range) => {
                let counter = self.builder.local();
                self.count(range, counter, label, list.span, |_| (None, round(Expr::local(counter, span), body)))
            }
            _ => self.walk(list, label, |element| round(element, body)),
        }
    }

    /// A loop that runs `round` on each element of `list`, as it is by then.
    fn walk(&mut self, list: &Expression, label: Label, round: impl FnOnce(Expr) -> Expr) -> Expr {
        let span = list.span;
        let position = self.builder.local();
        let list = self.of_class(list, Class::LIST, "`for` needs a list");
        self.builder.bind(list, |_, list| {
            let goes_on =
                Expr::local(position, span).compare(Comparison::Less, Expr::apply(Op::Length, [list()], span));
            let round = round(Expr::apply(Op::Index, [list(), Expr::local(position, span)], span));
            counted(position, Expr::int(0, span), Expr::int(1, span), label, goes_on, round)
        })
    }

    pub(super) fn range(&mut self, range: &Range, span: Span) -> Expr {
        let list = self.builder.local();
        let counter = self.builder.local();
        let label = self.builder.label();
        let fill = self.count(range, counter, label, span, |bounds| {
            let room = Expr::set(Var::Local(list), Expr::builtin(&ROOM, bounds, span));
            (Some(room), Expr::apply(Op::Push, [Expr::local(list, span), Expr::local(counter, span)], span))
        });
        Expr::scope(vec![list], Expr::after(vec![fill], Expr::local(list, span)))
    }

    /// A loop in which `counter` goes through `range`. Given the bounds, `parts` tells what comes first, and a round.
    fn count(
        &mut self,
        range: &Range,
        counter: Local,
        label: Label,
        span: Span,
        parts: impl FnOnce(Vec<Expr>) -> (Option<Expr>, Expr),
    ) -> Expr {
        let from = self.expression(&range.from);
        let to = self.expression(&range.to);
        self.builder.bind(from, |builder, from| {
            builder.bind(to, |builder, to| {
                builder.bind(Expr::builtin(&DIRECTION, vec![from(), to()], span), |builder, step| {
                    let (first, round) = parts(vec![from(), to()]);
                    let past = if range.is_inclusive { step() } else { Expr::int(0, span) };
                    builder.bind(Expr::apply(Op::Arithmetic(Arithmetic::Add), [to(), past], span), |_, end| {
                        let goes_on = Expr::local(counter, span).compare(Comparison::Unequal, end());
                        Expr::after(
                            first.into_iter().collect(),
                            counted(counter, from(), step(), label, goes_on, round),
                        )
                    })
                })
            })
        })
    }
}

/// A loop whose `counter` starts at `start`, and gains `step` after each round.
fn counted(counter: Local, start: Expr, step: Expr, label: Label, goes_on: Expr, round: Expr) -> Expr {
    let span = goes_on.span;
    let next = Expr::apply(Op::Arithmetic(Arithmetic::Add), [Expr::local(counter, span), step], span);
    let rounds = Expr::repeat(label, goes_on, Expr::after(vec![round], Expr::set(Var::Local(counter), next)), span);
    Expr::scope(vec![counter], Expr::after(vec![Expr::set(Var::Local(counter), start)], rounds))
}

/// Whether `expression` can give nothing but a boolean.
fn is_boolean(mut expression: &Expression) -> bool {
    loop {
        match expression.kind() {
            Form::And(left, right) | Form::Or(left, right) if deeper(|| is_boolean(right)) => expression = left,
            form => {
                return matches!(
                    form,
                    Form::Literal(Literal::Bool(_)) | Form::Unary(Op::Not, _) | Form::Binary(Op::Compare(_), ..)
                );
            }
        }
    }
}
