//! Scopes that gain a name when it is assigned, as those of a call and of its loops do in some languages.
//!
//! An assignment updates the variable if one of the call's scopes has it, and otherwise creates it in the innermost.
//! So each scope gets a place for every name that is assigned directly in it, and which of them is set is found out as the
//! program runs. While a loop runs, the scopes around it gain no names, so at most one of those places is set. They are
//! therefore tried from the outside in, where the answer is most often certain beforehand.

use foldhash::HashMap;

use crate::ir::{Builder, Expr, Kind, Local, Name, Var};

#[derive(Clone, Copy)]
struct Place {
    var: Var,
    /// Whether it is certainly set, whatever the scopes around it hold.
    hides: bool,
}

/// The scopes of one call, outermost first.
#[derive(Default)]
pub struct LoopScopes(Vec<HashMap<Name, Place>>);

impl LoopScopes {
    /// Opens a scope.
    pub fn enter(&mut self) {
        self.0.push(HashMap::default());
    }

    /// Closes the innermost scope.
    pub fn leave(&mut self) {
        self.0.pop();
    }

    /// The place of `name` in the innermost scope, which gets a `new` one if it has none.
    pub fn declare(&mut self, name: &Name, new: impl FnOnce() -> Var) -> Var {
        self.innermost().entry(name.clone()).or_insert_with(|| Place { var: new(), hides: false }).var
    }

    /// Gives each of `names` a local in the innermost scope, unless it has a place there. Tells which locals are new,
    /// and which of those are to hold a cell because their name `is_shared`.
    pub fn declare_locals(
        &mut self,
        names: &[Name],
        builder: &mut Builder,
        is_shared: impl Fn(&Name) -> bool,
    ) -> (Vec<Local>, Vec<Local>) {
        let mut locals = Vec::new();
        let mut cells = Vec::new();
        for name in names {
            self.declare(name, || {
                let local = builder.local();
                locals.push(local);
                if is_shared(name) {
                    cells.push(local);
                    Var::Cell(local)
                } else {
                    Var::Local(local)
                }
            });
        }
        (locals, cells)
    }

    /// Makes `var`, which is set from now on, the place of `name` in the innermost scope.
    pub fn hide(&mut self, name: &Name, var: Var) {
        self.innermost().insert(name.clone(), Place { var, hides: true });
    }

    /// The places that may hold `name`, outermost first, and whether the first one certainly does.
    pub fn places(&self, name: &str) -> (Vec<Var>, bool) {
        let all = self.0.iter().filter_map(|scope| scope.get(name));
        match all.clone().rfind(|place| place.hides) {
            Some(place) => (vec![place.var], true),
            None => (all.map(|place| place.var).collect(), false),
        }
    }

    /// Assigns to `name`, which the innermost scope has declared.
    pub fn assign(&self, name: &str, value: Expr) -> Expr {
        let (mut existing, _) = self.places(name);
        let innermost = existing.pop().expect("the name is declared");
        let span = value.span;
        Expr::new(Kind::Set(existing, innermost, value), span)
    }

    fn innermost(&mut self) -> &mut HashMap<Name, Place> {
        self.0.last_mut().expect("a scope is open")
    }
}
