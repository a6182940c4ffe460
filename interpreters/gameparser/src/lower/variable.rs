//! Variables.

use facit_language::Span;
use facit_runtime::front::{Names, Table};
use facit_runtime::ir::{Expr, Label, Local, Name, Var};

use super::Lowering;

/// One set of variables, and the loops that are open in the code that uses it.
#[derive(Default)]
pub(super) struct Frame {
    variables: Table<Var>,
    /// A call's variables, parameters aside. The top level and events have globals instead, which last.
    locals: Option<Vec<(Name, Local)>>,
    /// The variables of the `for` loops around here, and whether each is assigned to.
    pub(super) counters: Vec<(Name, Local, bool)>,
    pub(super) loops: Vec<Label>,
    is_definition: bool,
}

impl Frame {
    /// A misspelt name may be meant for one of the `globals`.
    pub(super) fn of_event(globals: &Names) -> Self {
        Self { variables: Table::inside(globals), is_definition: true, ..Self::default() }
    }

    pub(super) fn of_call(parameters: &[Name], globals: &Names) -> Self {
        let mut frame = Self { locals: Some(Vec::new()), ..Self::of_event(globals) };
        for (local, name) in (0..).zip(parameters) {
            frame.variables.insert(name, Var::Local(local));
        }
        frame
    }

    pub(super) fn into_locals(self) -> Vec<(Name, Local)> {
        self.locals.unwrap_or_default()
    }
}

impl Lowering {
    pub(super) fn read(&mut self, name: &Name, span: Span) -> Expr {
        if let Some((_, local, _)) = self.frame.counters.iter().rfind(|(counter, ..)| counter == name) {
            return Expr::local(*local, span);
        }
        let advice = (self.frame.is_definition)
            .then_some("a function, prop or event sees only its own variables, and those that begin with `$`");
        let unknown = self.frame.variables.names.unknown_since("nothing has been assigned to", advice, name, span);
        Expr::lookup(&[self.place(name)], unknown)
    }

    pub(super) fn assign(&mut self, name: &Name, value: Expr) -> Expr {
        if let Some((_, local, is_assigned)) = self.frame.counters.iter_mut().rfind(|(counter, ..)| counter == name) {
            *is_assigned = true;
            return Expr::set(Var::Local(*local), value);
        }
        self.suggest(name);
        Expr::set(self.place(name), value)
    }

    pub(super) fn read_global(&mut self, name: &Name, span: Span) -> Expr {
        let place = self.globals.get_or(name, || self.builder.global());
        Expr::lookup(&[place], self.globals.names.unknown("nothing has been assigned to", name, span))
    }

    pub(super) fn assign_global(&mut self, name: &Name, value: Expr) -> Expr {
        self.globals.names.add(name);
        self.suggest(name);
        Expr::set(self.globals.get_or(name, || self.builder.global()), value)
    }

    /// Makes `name` one to suggest in the place of an unknown variable.
    pub(super) fn suggest(&self, name: &Name) {
        self.frame.variables.names.add(name);
    }

    fn place(&mut self, name: &Name) -> Var {
        self.frame.variables.get_or(name, || {
            let Some(locals) = &mut self.frame.locals else { return self.builder.global() };
            let local = self.builder.local();
            locals.push((name.clone(), local));
            Var::Local(local)
        })
    }
}
