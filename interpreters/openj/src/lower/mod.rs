//! From syntax to IR: programs, entries and functions.

mod expression;
mod lending;
mod results;
mod statement;
mod variable;

use std::rc::Rc;

use facit_language::Span;
use facit_runtime::front::{Callee, LoopScopes, Names, Table, declare_functions};
use facit_runtime::ir::{Builder, Expr, Function, Kind, Label, Local, Name, Unit, Var};

use crate::syntax::{Definition, Entry};

#[derive(Default)]
pub(crate) struct Lowering {
    builder: Builder,
    functions: Table<Callee<Definition>>,
    /// The variables written with `@`.
    globals: Table<Var>,
    /// For each name, the global through which callers lend their variable of that name.
    lent: Table<Var>,
    results: results::Results,
    frame: Frame,
    /// The definitions of a session so far. There are none in a program.
    definitions: Vec<Rc<Definition>>,
    /// The variables of a session.
    session: Table<Var>,
    is_session: bool,
}

/// What is known of the function that is being lowered, or of an entry.
#[derive(Default)]
struct Frame {
    scopes: LoopScopes,
    /// The names that it lends to its callees, each with a local for what it was lent itself.
    borrowed: Table<Var>,
    loops: Vec<Label>,
    /// Where a `return` goes and leaves its result, if there is more to do before the call can end.
    exit: Option<(Label, Local)>,
    /// Whether it tells its caller how many results it has.
    counts_results: bool,
    is_entry: bool,
}

impl Lowering {
    pub(crate) fn lower_program(mut self, definitions: &[Rc<Definition>]) -> Unit {
        self.define_all(definitions);
        let main = Rc::from("main");
        let call = match definitions.iter().rfind(|definition| definition.name == main) {
            Some(definition) => self.call(&main, &[], definition.span),
            None => {
                let advice = Some("running a program calls `def main() { ... }`");
                Names::default().unknown_since("there is no function", advice, &main, Span::default())
            }
        };
        self.builder.finish(call)
    }

    pub(crate) fn lower_entry(&mut self, entry: Entry) -> Unit {
        self.is_session = true;
        if !entry.definitions.is_empty() {
            // What the older functions must lend, and whom they call, may have changed.
            let mut definitions = std::mem::take(&mut self.definitions);
            definitions.extend(entry.definitions);
            self.define_all(&definitions);
            self.definitions = definitions;
        }
        let span = Span::default();
        let exit = self.builder.label();
        let result = self.builder.local();
        self.enter_session(&entry.assigned, (exit, result));
        let mut parts = vec![self.block(&entry.statements, span)];
        if let Some(value) = &entry.shown {
            parts.push(self.show(value));
        }
        let body = Expr::new(Kind::Label(exit, Expr::block(parts, span)), span);
        // An error may have ended the last entry before its calls could take back what they lent.
        let lendings = self.lent.iter().map(|(name, lent)| Expr::set(*lent, self.own_value(name, span))).collect();
        self.builder.finish(Expr::scope(vec![result], Expr::after(lendings, body)))
    }

    fn enter_session(&mut self, assigned: &[Name], exit: (Label, Local)) {
        for name in assigned {
            self.session.get_or(name, || self.builder.global());
        }
        self.frame = Frame { exit: Some(exit), is_entry: true, ..Frame::default() };
        self.frame.scopes.enter();
        for (name, var) in self.session.iter() {
            self.frame.scopes.declare(name, || *var);
        }
    }

    fn define_all(&mut self, definitions: &[Rc<Definition>]) {
        self.functions = Table::default();
        let callees = declare_functions(&mut self.functions, &mut self.builder, definitions, |it| &it.name);
        // A first draft shows which reads can reach a caller's variable.
        let drafts = callees.iter().map(|callee| (callee.id, self.function(&callee.definition, &[]))).collect();
        let lendings = lending::plan(drafts, &callees, &self.lent);
        for (callee, lends) in callees.into_iter().zip(lendings) {
            let function = self.function(&callee.definition, &lends);
            self.builder.define(callee.id, function);
        }
    }

    fn function(&mut self, definition: &Definition, lends: &[Name]) -> Function {
        let span = definition.span;
        let begun = self.builder.begin(definition.parameters.len());
        self.frame = Frame { counts_results: self.is_session || definition.most_results > 1, ..Frame::default() };
        self.frame.scopes.enter();
        for (local, name) in (0..).zip(&definition.parameters) {
            self.frame.scopes.hide(name, Var::Local(local));
        }
        let locals = self.declare(&definition.assigned);
        let body = |this: &mut Self| Expr::after(vec![this.block(&definition.body, span)], this.finish(&[], span));
        let body = if lends.is_empty() { body(self) } else { self.lending(lends, span, body) };
        self.builder.end(begun, &definition.name, Expr::scope(locals, body))
    }
}
