//! Reading and assigning variables.

use facit_language::Span;
use facit_runtime::ir::{Expr, Local, Name, Var};

use super::Lowering;
use crate::syntax::Variable;

impl Lowering {
    /// Gives the innermost scope a place for each of `names`, and tells which locals are new.
    pub(super) fn declare(&mut self, names: &[Name]) -> Vec<Local> {
        self.frame.scopes.declare_locals(names, &mut self.builder, |_| false).0
    }

    pub(super) fn read(&mut self, variable: &Variable, span: Span) -> Expr {
        let (name, mut places) = match variable {
            Variable::Global(name) => (name, Vec::new()),
            Variable::Scoped(name) => match self.frame.scopes.places(name) {
                (places, true) => return Expr::get(places[0], span),
                (mut places, false) => {
                    let from_callers = self.frame.borrowed.get(name).unwrap_or_else(|| self.lent_global(name));
                    if !self.frame.is_entry {
                        places.push(from_callers);
                    }
                    (name, places)
                }
            },
        };
        places.push(self.global(name));
        Expr::lookup(&places, Expr::nil(span))
    }

    pub(super) fn assign(&mut self, variable: &Variable, value: Expr) -> Expr {
        match variable {
            Variable::Global(name) => Expr::set(self.global(name), value),
            Variable::Scoped(name) => {
                let assignment = self.frame.scopes.assign(name, value);
                match self.lends(name) {
                    Some(lent) => Expr::set(lent, assignment),
                    None => assignment,
                }
            }
        }
    }

    /// Makes the next assignment to `variable` create it in the innermost scope, whatever the others hold.
    pub(super) fn hide_outer(&mut self, variable: &Variable) {
        if let Variable::Scoped(name) = variable {
            let place = self.frame.scopes.declare(name, || unreachable!("the scope assigns it"));
            self.frame.scopes.hide(name, place);
        }
    }

    fn global(&mut self, name: &Name) -> Var {
        self.globals.get_or(name, || self.builder.global())
    }
}
