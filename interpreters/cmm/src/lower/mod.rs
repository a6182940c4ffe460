//! From syntax to IR: programs, entries and functions.
//!
//! The type of every expression follows from the declarations, so no type is checked as the program runs. A fault becomes
//! code that evaluates what the definition says comes first, and then raises the error.

mod expression;
mod member;
mod operator;
mod statement;
mod typed;
mod variable;

use std::rc::Rc;

use facit_language::Span;
use facit_runtime::builtins::ECHO;
use facit_runtime::front::{Callee, Input, Table, declare_functions};
use facit_runtime::ir::{Builder, Expr, Kind, Label, Name, Unit, Var};

use self::typed::Typed;
use self::variable::{Variable, Variables};
use crate::syntax::{Definition, Program, Type};

#[derive(Default)]
pub(crate) struct Lowering {
    builder: Builder,
    definitions: Vec<Rc<Definition>>,
    functions: Table<Callee<Definition>>,
    variables: Variables,
    /// The function that is being lowered, unless that is main.
    function: Option<Rc<Definition>>,
    /// The end of main.
    exit: Label,
    loops: Vec<Label>,
    /// What the entries of a session have declared, in order.
    session: Vec<(Name, Variable)>,
}

impl Lowering {
    pub(crate) fn lower_program(mut self, program: Program) -> Unit {
        self.define_all(program.definitions);
        let body = self.main(|this| this.block(&program.statements, Span::default()));
        self.builder.finish(body)
    }

    pub(crate) fn lower_entry(&mut self, entry: Program, input: Input<'_>) -> Unit {
        if !entry.definitions.is_empty() {
            self.define_all(entry.definitions);
        }
        // An error may have ended an earlier entry before some of its declarations ran.
        self.session.retain(|(_, variable)| input.is_set(variable.place));
        let body = self.main(|this| {
            for (name, variable) in &this.session {
                this.variables.add(name, *variable);
            }
            let mut parts: Vec<_> = entry.statements.iter().map(|statement| this.statement(statement)).collect();
            if let Some(shown) = &entry.shown {
                parts.push(match this.expression(shown, None) {
                    Typed { expr, of: Type::Void } => expr,
                    Typed { expr, .. } => Expr::builtin(&ECHO, vec![expr], shown.span),
                });
            }
            Expr::block(parts, Span::default())
        });
        self.builder.finish(body)
    }

    fn main(&mut self, body: impl FnOnce(&mut Self) -> Expr) -> Expr {
        self.function = None;
        self.variables = Variables::default();
        self.exit = self.builder.label();
        let body = body(self);
        let span = body.span;
        Expr::new(Kind::Label(self.exit, body), span)
    }

    /// Lowers the new functions, and the older ones again, since they may call the new ones and rely on their types.
    fn define_all(&mut self, new: Vec<Definition>) {
        self.definitions.extend(new.into_iter().map(Rc::new));
        self.functions = Table::default();
        for callee in declare_functions(&mut self.functions, &mut self.builder, &self.definitions, |it| &it.name) {
            self.define(callee);
        }
    }

    fn define(&mut self, Callee { id, definition }: Callee<Definition>) {
        let begun = self.builder.begin(definition.parameters.len());
        self.function = Some(definition.clone());
        self.variables = Variables::default();
        for (local, (of, name)) in (0..).zip(&definition.parameters) {
            self.variables.add(name, Variable { place: Var::Local(local), of: *of });
        }
        let body = Expr::after(vec![self.block(&definition.body, definition.end)], self.finish(None, definition.end));
        let function = self.builder.end(begun, &definition.name, body);
        self.builder.define(id, function);
    }
}
