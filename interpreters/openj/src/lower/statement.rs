use facit_language::Span;
use facit_runtime::builtins::PRINT_LINE;
use facit_runtime::front::deeper;
use facit_runtime::ir::{Expr, Kind};

use super::Lowering;
use crate::syntax::{Action, For, Form, Statement};

impl Lowering {
    pub(super) fn block(&mut self, statements: &[Statement], span: Span) -> Expr {
        deeper(|| Expr::block(statements.iter().map(|statement| self.statement(statement)).collect(), span))
    }

    fn statement(&mut self, statement: &Statement) -> Expr {
        let span = statement.span;
        match statement.kind() {
            Action::Evaluate(expression) => self.expression(expression),
            Action::Unpack(variables, call) => {
                let first = self.expression(call);
                self.unpack(variables, call, first)
            }
            Action::Print(Some(operand)) => self.print(operand),
            Action::Print(None) => Expr::builtin(&PRINT_LINE, vec![Expr::text("", span)], span),
            Action::Return(results) => self.finish(results, span),
            Action::Break => match self.frame.loops.last() {
                Some(label) => Expr::new(Kind::Break(*label), span),
                None => self.finish(&[], span),
            },
            Action::If(arms, otherwise) => {
                let arms =
                    arms.iter().map(|(condition, body)| (self.expression(condition), self.block(body, span))).collect();
                Expr::new(Kind::If(arms, self.block(otherwise, span)), span)
            }
            Action::While(condition, body) => {
                let condition = self.expression(condition);
                self.repeat(condition, body, None, span)
            }
            Action::For(parts) => self.for_loop(parts, span),
            Action::Nothing => Expr::nil(span),
        }
    }

    fn repeat(&mut self, condition: Expr, body: &[Statement], step: Option<&Statement>, span: Span) -> Expr {
        let label = self.builder.label();
        self.frame.loops.push(label);
        let mut round = vec![self.block(body, span)];
        self.frame.loops.pop();
        if let Some(step) = step {
            round.push(self.statement(step));
        }
        Expr::repeat(label, condition, Expr::block(round, span), span)
    }

    fn for_loop(&mut self, parts: &For, span: Span) -> Expr {
        self.frame.scopes.enter();
        let locals = self.declare(&parts.assigned);
        let first = parts.first.iter().map(|first| self.first_part(first)).collect();
        let condition =
            parts.condition.as_ref().map_or_else(|| Expr::bool(true, span), |condition| self.expression(condition));
        let rounds = self.repeat(condition, &parts.body, parts.step.as_ref(), span);
        self.frame.scopes.leave();
        let mut whole = vec![Expr::scope(locals, Expr::after(first, rounds))];
        for name in &parts.assigned {
            if let Some(lent) = self.lends(name) {
                whole.push(Expr::set(lent, self.own_value(name, span)));
            }
        }
        Expr::block(whole, span)
    }

    /// The variables that the first part of a `for` head assigns are the loop's own, once its right side is evaluated.
    fn first_part(&mut self, first: &Statement) -> Expr {
        if let Action::Unpack(variables, call) = first.kind() {
            let value = self.expression(call);
            for variable in variables {
                self.hide_outer(variable);
            }
            return self.unpack(variables, call, value);
        }
        if let Action::Evaluate(update) = first.kind()
            && let Form::Assign(target, value) = update.kind()
            && let Form::Read(variable) = target.kind()
        {
            let value = self.expression(value);
            self.hide_outer(variable);
            return self.assign(variable, value);
        }
        self.statement(first)
    }
}
