//! From syntax to IR: programs, entries, functions and statements.
//!
//! Types are checked as the program runs, but a check that the declarations prove needless is left out.

mod expression;
mod typed;
mod variable;

use std::rc::Rc;

use facit_language::Span;
use facit_runtime::builtins::{ECHO, PRINT_LINE};
use facit_runtime::front::{Callee, Table, declare_functions, deeper};
use facit_runtime::ir::{Builder, Expr, Kind, Local, Unit, Var};

use self::typed::Typed;
use self::variable::Variable;
use crate::syntax::{Action, Body, Declaration, Definition, Expression, Statement, Type};

#[derive(Default)]
pub(crate) struct Lowering {
    builder: Builder,
    /// The functions that can be called here, level by level from the outside in.
    functions: Vec<Table<Callee<Definition>>>,
    globals: Table<Variable>,
    /// The function that is being lowered, and its variables.
    function: Option<(Rc<Definition>, Table<Variable>)>,
    /// The definitions of a session so far.
    definitions: Vec<Rc<Definition>>,
    is_session: bool,
}

impl Lowering {
    pub(crate) fn lower_program(mut self, program: &Body) -> Unit {
        let mut globals = Table::default();
        variable::declare(&mut globals, &program.declarations, || self.builder.global());
        self.globals = globals;
        self.define_all(&program.functions);
        let body = self.block(&program.statements, Span::default());
        self.builder.finish(body)
    }

    pub(crate) fn lower_entry(&mut self, entry: &Body) -> Unit {
        self.is_session = true;
        for declaration in &entry.declarations {
            self.globals.names.add(&declaration.name);
        }
        if !entry.functions.is_empty() {
            // The older functions may call the new ones, and rely on their types.
            self.definitions.extend_from_slice(&entry.functions);
            self.functions.clear();
            self.define_all(&self.definitions.clone());
        }
        let body = match entry.statements.split_last().map(|(last, others)| (last.kind(), others)) {
            Some((Action::Evaluate(shown), others)) => {
                let others = self.block(others, shown.span);
                let value = self.expression(shown).expr;
                Expr::after(vec![others], Expr::builtin(&ECHO, vec![value], shown.span))
            }
            _ => self.block(&entry.statements, Span::default()),
        };
        self.builder.finish(body)
    }

    /// Opens a level of functions, and lowers them.
    fn define_all(&mut self, definitions: &[Rc<Definition>]) {
        let mut level = self.functions.last().map_or_else(Table::default, |outer| Table::inside(&outer.names));
        let callees = declare_functions(&mut level, &mut self.builder, definitions, |it| &it.name);
        self.functions.push(level);
        for callee in callees {
            deeper(|| self.define(callee));
        }
    }

    fn define(&mut self, Callee { id, definition }: Callee<Definition>) {
        self.define_all(&definition.body.functions);
        let begun = self.builder.begin(definition.parameters.len());
        let (variables, locals) = self.variables_of(&definition);
        let retype = |it: &Declaration| variables.get(&it.name)?.retype(it.declared, definition.end);
        let mut parts: Vec<_> = definition.parameters.iter().filter_map(retype).collect();
        self.function = Some((definition.clone(), variables));
        parts.push(self.block(&definition.body.statements, definition.end));
        let last = self.result(Typed::exactly(Expr::nil(definition.end), Type::Inget));
        self.function = None;
        self.functions.pop();
        let function = self.builder.end(begun, &definition.name, Expr::scope(locals, Expr::after(parts, last)));
        self.builder.define(id, function);
    }

    /// The variables of a function, and the locals that they take beyond its parameters.
    fn variables_of(&mut self, definition: &Definition) -> (Table<Variable>, Vec<Local>) {
        let mut variables = Table::inside(&self.globals.names);
        let mut locals = Vec::new();
        variable::declare_parameters(&mut variables, &definition.parameters);
        variable::declare(&mut variables, &definition.body.declarations, || {
            let local = self.builder.local();
            locals.push(local);
            Var::Local(local)
        });
        (variables, locals)
    }

    fn block(&mut self, statements: &[Statement], span: Span) -> Expr {
        deeper(|| Expr::block(statements.iter().map(|statement| self.statement(statement)).collect(), span))
    }

    fn statement(&mut self, statement: &Statement) -> Expr {
        let span = statement.span;
        match statement.kind() {
            Action::Declare(declared, name, value) => self.declaration(*declared, name, value.as_ref(), span),
            Action::Assign(name, value) => self.assignment(name, value, span),
            Action::Print(value) => Expr::builtin(&PRINT_LINE, vec![self.expression(value).expr], span),
            Action::If(arms, otherwise) => {
                let arms =
                    arms.iter().map(|(condition, body)| (self.condition(condition), self.block(body, span))).collect();
                Expr::new(Kind::If(arms, self.block(otherwise, span)), span)
            }
            Action::While(condition, body) => {
                Expr::new(Kind::Loop(self.condition(condition), self.block(body, span)), span)
            }
            Action::Return(value) => {
                let value = self.expression(value);
                Expr::new(Kind::Return(self.result(value)), span)
            }
            Action::Evaluate(value) => self.expression(value).expr,
            Action::Nothing => Expr::nil(span),
        }
    }

    fn condition(&mut self, condition: &Expression) -> Expr {
        self.expression(condition).fit(Type::Sanning, &mut self.builder, || "a condition".into())
    }

    fn result(&mut self, value: Typed) -> Expr {
        let (function, _) = self.function.as_ref().expect("only a function has a result");
        value.fit(function.result, &mut self.builder, || format!("the result of `{}`", function.name))
    }
}
