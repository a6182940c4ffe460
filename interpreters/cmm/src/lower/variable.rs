//! Variables, block by block.

use std::collections::HashMap;

use facit_language::Span;
use facit_runtime::front::Names;
use facit_runtime::ir::{Expr, Local, Name, Var};

use super::Lowering;
use super::typed::Typed;
use crate::syntax::Type;

#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub(super) place: Var,
    pub(super) of: Type,
}

/// The variables of one function.
#[derive(Default)]
pub(super) struct Variables {
    /// For each name, its variables that are in scope. The last one hides the others.
    visible: HashMap<Name, Vec<Variable>>,
    /// What each open block has declared.
    blocks: Vec<Vec<(Name, Local)>>,
    names: Names,
}

impl Variables {
    pub(super) fn add(&mut self, name: &Name, variable: Variable) {
        self.visible.entry(name.clone()).or_default().push(variable);
        self.names.add(name);
    }

    /// The variable that `name` means, or the error that there is none.
    pub(super) fn find(&self, name: &Name, span: Span) -> Result<Variable, Typed> {
        let found = self.visible.get(name).and_then(|variables| variables.last()).copied();
        let advice = Some("a variable is visible from its declaration to the end of its block");
        found.ok_or_else(|| Typed::failing([], self.names.unknown_since("there is no variable", advice, name, span)))
    }
}

impl Lowering {
    /// Makes a new variable. Outside all blocks it is a session's, which outlasts the entry.
    pub(super) fn declare(&mut self, name: &Name, of: Type) -> Var {
        let place = if let Some(block) = self.variables.blocks.last_mut() {
            let local = self.builder.local();
            block.push((name.clone(), local));
            Var::Local(local)
        } else {
            let place = self.builder.global();
            self.session.push((name.clone(), Variable { place, of }));
            place
        };
        self.variables.add(name, Variable { place, of });
        place
    }

    /// Lowers `body` as a block, at whose end its variables are gone.
    pub(super) fn in_block(&mut self, body: impl FnOnce(&mut Self) -> Expr) -> Expr {
        self.variables.blocks.push(Vec::new());
        let body = body(self);
        let (names, locals): (Vec<_>, _) = self.variables.blocks.pop().into_iter().flatten().unzip();
        for name in names {
            self.variables.visible.entry(name).or_default().pop();
        }
        Expr::scope(locals, body)
    }
}
