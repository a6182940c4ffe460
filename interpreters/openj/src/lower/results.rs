//! Several results from one call.
//!
//! A call's value is its first result. A function that may have more leaves the others, and their count, in globals,
//! where the few statements that want them pick them up at once.

use facit_language::Span;
use facit_runtime::builtins::{ECHO, PRINT, PRINT_FLAT, PRINT_LINE};
use facit_runtime::ir::{Builder, Comparison, Expr, Kind, Var};

use super::Lowering;
use crate::syntax::{Expression, Form, Variable};

/// The count, and then each result after the first.
#[derive(Default)]
pub(super) struct Results(Vec<Var>);

impl Results {
    fn slot(&mut self, index: usize, builder: &mut Builder) -> Var {
        self.0.extend((self.0.len()..=index).map(|_| builder.global()));
        self.0[index]
    }
}

impl Lowering {
    /// Ends the call with these results.
    pub(super) fn finish(&mut self, results: &[Expression], span: Span) -> Expr {
        let mut values = self.expressions(results);
        let first = if self.frame.counts_results || values.len() > 1 {
            self.leave_results(values, span)
        } else {
            values.pop().unwrap_or_else(|| Expr::nil(span))
        };
        match self.frame.exit {
            Some((exit, result)) => {
                Expr::after(vec![Expr::set(Var::Local(result), first)], Expr::new(Kind::Break(exit), span))
            }
            None => Expr::new(Kind::Return(first), span),
        }
    }

    fn leave_results(&mut self, values: Vec<Expr>, span: Span) -> Expr {
        self.builder.bind_all(values, |builder, values| {
            let count = Expr::int(values.len() as i64, span);
            let mut values = values.into_iter();
            let first = values.next().unwrap_or_else(|| Expr::nil(span));
            let left = std::iter::once(count).chain(values).enumerate();
            Expr::after(left.map(|(index, value)| Expr::set(self.results.slot(index, builder), value)).collect(), first)
        })
    }

    /// The most results that `expression` can have.
    fn most_results(&self, expression: &Expression) -> usize {
        match expression.kind() {
            Form::Call(name, _) => self.functions.get(name).map_or(1, |callee| callee.definition.most_results),
            _ => 1,
        }
    }

    /// Whether the last call had a result at `index`.
    fn has_result(&mut self, index: usize, span: Span) -> Expr {
        Expr::get(self.results.slot(0, &mut self.builder), span)
            .compare(Comparison::Greater, Expr::int(index as i64, span))
    }

    /// For each further result that `call` can have: whether it had it, and its value.
    fn further_results(&mut self, call: &Expression) -> Vec<(Expr, Expr)> {
        let further = 1..self.most_results(call);
        let result = |index| {
            (self.has_result(index, call.span), Expr::get(self.results.slot(index, &mut self.builder), call.span))
        };
        further.map(result).collect()
    }

    /// `a, b = f()`. `first` is the lowered call.
    pub(super) fn unpack(&mut self, variables: &[Variable], call: &Expression, first: Expr) -> Expr {
        let further = self.further_results(call).into_iter().map(|(is_there, result)| Expr::when(is_there, result));
        let values = std::iter::once(first).chain(further).chain(std::iter::repeat_with(|| Expr::nil(call.span)));
        Expr::block(
            variables.iter().zip(values).map(|(variable, value)| self.assign(variable, value)).collect(),
            call.span,
        )
    }

    pub(super) fn print(&mut self, operand: &Expression) -> Expr {
        let print = |value| Expr::builtin(&PRINT_FLAT, vec![value], operand.span);
        let mut parts = vec![print(self.expression(operand))];
        parts.extend(
            self.further_results(operand).into_iter().map(|(is_there, result)| Expr::when(is_there, print(result))),
        );
        Expr::block(parts, operand.span)
    }

    /// Shows the value of a session's entry, or all the results of a call.
    pub(super) fn show(&mut self, expression: &Expression) -> Expr {
        let span = expression.span;
        let value = self.expression(expression);
        if !matches!(expression.kind(), Form::Call(..)) {
            return Expr::builtin(&ECHO, vec![value], span);
        }
        let print = |before: &str, value| {
            Expr::after(
                vec![Expr::builtin(&PRINT, vec![Expr::text(before, span)], span)],
                Expr::builtin(&PRINT, vec![value], span),
            )
        };
        let has_any = self.has_result(0, span);
        let further = self.further_results(expression);
        self.builder.bind(value, |_, first| {
            let mut parts = vec![print("=> ", first())];
            parts.extend(further.into_iter().map(|(is_there, result)| Expr::when(is_there, print(", ", result))));
            Expr::when(has_any, Expr::after(parts, Expr::builtin(&PRINT_LINE, vec![Expr::text("", span)], span)))
        })
    }
}
