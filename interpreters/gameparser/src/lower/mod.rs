//! From syntax to IR: programs and definitions.

mod control;
mod expression;
mod variable;

use std::rc::Rc;

use facit_language::Span;
use facit_runtime::builtins::{PRINT, PRINT_FLAT};
use facit_runtime::front::Table;
use facit_runtime::ir::{Builder, Expr, FunctionId, Op, Unit, Var};

use self::variable::Frame;
use crate::builtins::STR;
use crate::syntax::{Definition, Expression, Program, Sort};

#[derive(Default)]
pub(crate) struct Lowering {
    builder: Builder,
    /// The definitions that count, each with the variables that it keeps if it is an event. One table for each [`Sort`].
    definitions: [Table<(Rc<Definition>, usize)>; 3],
    /// The code of each of the `definitions`.
    code: [Table<FunctionId>; 3],
    events: Vec<Event>,
    /// The variables written with `$`.
    globals: Table<Var>,
    /// That of the top level, except while a definition is lowered.
    frame: Frame,
}

/// What an event keeps from one `load` to the next.
struct Event {
    frame: Frame,
    /// Set once its `init` has begun.
    has_begun: Var,
}

impl Lowering {
    /// Lowers a program or an entry. Its final value is shown after `lead`, if there is one.
    pub(crate) fn top_level(&mut self, program: Program, lead: Option<&str>) -> Unit {
        if !program.definitions.is_empty() {
            self.define_all(program.definitions);
        }
        let span = program.statements.last().map(|last| last.span).unwrap_or_default();
        let mut body = self.block(&program.statements, span);
        if let Some(lead) = lead {
            body = self.builder.bind(Expr::builtin(&STR, vec![body], span), |_, text| {
                let lead = Expr::builtin(&PRINT, vec![Expr::text(lead, span)], span);
                Expr::after(vec![lead], Expr::builtin(&PRINT_FLAT, vec![text()], span))
            });
        }
        self.builder.finish(body)
    }

    /// Makes `definition` the one that counts.
    fn register(&mut self, definition: Definition) {
        let state = self.events.len();
        if definition.sort == Sort::Event {
            self.events.push(Event { frame: Frame::of_event(&self.globals.names), has_begun: self.builder.global() });
        }
        self.definitions[definition.sort as usize].insert(&definition.name.clone(), (Rc::new(definition), state));
    }

    /// Lowers the new definitions, and the older ones again, since they may call the new ones.
    fn define_all(&mut self, new: Vec<Definition>) {
        for definition in new {
            self.register(definition);
        }
        let mut in_force: Vec<_> =
            self.definitions.iter().flat_map(|sort| sort.iter().map(|(_, entry)| entry.clone())).collect();
        in_force.sort_by_key(|(definition, _)| definition.span.start);
        let ids: Vec<_> = in_force.iter().map(|_| self.builder.declare()).collect();
        for ((definition, _), id) in in_force.iter().zip(&ids) {
            self.code[definition.sort as usize].insert(&definition.name, *id);
        }
        for ((definition, state), id) in in_force.iter().zip(ids) {
            let begun = self.builder.begin(definition.parameters.len());
            let body =
                if definition.sort == Sort::Event { self.event(definition, *state) } else { self.function(definition) };
            let function = self.builder.end(begun, &definition.name, body);
            self.builder.define(id, function);
        }
    }

    /// The body of a function, or of a prop's `init`.
    fn function(&mut self, definition: &Definition) -> Expr {
        let span = definition.span;
        let top_level = std::mem::replace(&mut self.frame, Frame::of_call(&definition.parameters, &self.globals.names));
        let mut body = self.block(&definition.body, span);
        let locals = std::mem::replace(&mut self.frame, top_level).into_locals();
        if definition.sort == Sort::Prop {
            let members = locals.iter().map(|(name, _)| self.builder.member(name)).collect();
            let fields: Vec<_> =
                locals.iter().map(|(_, local)| Expr::lookup(&[Var::Local(*local)], Expr::unset(span))).collect();
            body = Expr::after(
                vec![body],
                Expr::apply(Op::Make(self.builder.layout(&definition.name, members)), fields, span),
            );
        }
        Expr::scope(locals.into_iter().map(|(_, local)| local).collect(), body)
    }

    fn event(&mut self, definition: &Definition, state: usize) -> Expr {
        let span = definition.span;
        let has_begun = self.events[state].has_begun;
        std::mem::swap(&mut self.frame, &mut self.events[state].frame);
        let first_time =
            Expr::after(vec![Expr::set(has_begun, Expr::bool(true, span))], self.block(&definition.first_time, span));
        let parts = vec![
            Expr::when(Expr::lookup(&[has_begun], Expr::nil(span)).negated(), first_time),
            self.block(&definition.body, span),
        ];
        std::mem::swap(&mut self.frame, &mut self.events[state].frame);
        Expr::after(parts, Expr::bool(true, span))
    }

    fn block(&mut self, statements: &[Expression], span: Span) -> Expr {
        Expr::block(self.expressions(statements), span)
    }
}
