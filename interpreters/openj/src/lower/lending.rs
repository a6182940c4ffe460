//! Dynamic scope, at no cost to the functions that do not use it.
//!
//! A callee can read its callers' variables but never change them. So variables stay locals, and a caller *lends* a copy:
//! it keeps a global for that name up to date, and puts back what was there when it returns. It does so only for the
//! names that some function which it may lead to can read without having set them.

use std::collections::{HashMap, HashSet};

use facit_language::Span;
use facit_runtime::front::{Callee, Table};
use facit_runtime::ir::{Expr, Function, FunctionId, Kind, Name, Var};

use super::Lowering;
use crate::syntax::Definition;

/// How many calls are followed for one name, which keeps the search linear. Lending needlessly only costs some speed.
const MOST_CALLS: usize = 500;

/// For each function, the names that it must lend. `drafts` are the functions lowered without any lending.
pub(super) fn plan(
    drafts: Vec<(FunctionId, Function)>,
    callees: &[Callee<Definition>],
    lent: &Table<Var>,
) -> Vec<Vec<Name>> {
    let mut callers = HashMap::<FunctionId, Vec<FunctionId>>::new();
    let mut readers = HashMap::<Var, Vec<FunctionId>>::new();
    for (id, mut draft) in drafts {
        draft.simplify();
        draft.body.visit(&mut |kind| match kind {
            Kind::Call(callee, _) => callers.entry(*callee).or_default().push(id),
            Kind::Lookup(global @ Var::Global(_), _) => readers.entry(*global).or_default().push(id),
            _ => {}
        });
    }
    let mut lenders = HashMap::new();
    let mut must_lend = |id: &FunctionId, name: &Name| {
        let Some((global, readers)) = lent.get(name).and_then(|global| readers.get_key_value(&global)) else {
            return false;
        };
        let leading = lenders.entry(*global).or_insert_with(|| leading_to(readers, &callers));
        leading.as_ref().is_none_or(|leading| leading.contains(id))
    };
    let lends = |Callee { id, definition }: &Callee<Definition>| {
        let mut names: Vec<_> = definition.variables.iter().filter(|name| must_lend(id, name)).cloned().collect();
        names.sort();
        names.dedup();
        names
    };
    callees.iter().map(lends).collect()
}

/// The functions that call one of `functions`, directly or not, unless there are too many to look for.
fn leading_to(functions: &[FunctionId], callers: &HashMap<FunctionId, Vec<FunctionId>>) -> Option<HashSet<FunctionId>> {
    let mut found = HashSet::new();
    let mut pending = functions.to_vec();
    let mut calls_left = MOST_CALLS;
    while let Some(function) = pending.pop() {
        let callers = callers.get(&function).map_or(&[][..], Vec::as_slice);
        calls_left = calls_left.checked_sub(callers.len())?;
        pending.extend(callers.iter().filter(|caller| found.insert(**caller)));
    }
    Some(found)
}

impl Lowering {
    /// A function's `body`, between saving and putting back the globals through which it lends `names`.
    pub(super) fn lending(&mut self, names: &[Name], span: Span, body: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let exit = self.builder.label();
        let result = self.builder.local();
        self.frame.exit = Some((exit, result));
        let copy = |from: Var, to: Var| Expr::set(to, Expr::lookup(&[from], Expr::unset(span)));
        let mut locals = vec![result];
        let mut before = Vec::new();
        let mut after = Vec::new();
        for name in names {
            let lent = self.lent_global(name);
            let borrowed = self.builder.local();
            self.frame.borrowed.insert(name, Var::Local(borrowed));
            locals.push(borrowed);
            before.extend([copy(lent, Var::Local(borrowed)), Expr::set(lent, self.own_value(name, span))]);
            after.push(copy(Var::Local(borrowed), lent));
        }
        before.push(Expr::new(Kind::Label(exit, body(self)), span));
        before.append(&mut after);
        Expr::scope(locals, Expr::after(before, Expr::local(result, span)))
    }

    pub(super) fn lent_global(&mut self, name: &Name) -> Var {
        self.lent.get_or(name, || self.builder.global())
    }

    /// The global through which this function lends `name`, if it does.
    pub(super) fn lends(&mut self, name: &Name) -> Option<Var> {
        (self.frame.is_entry || self.frame.borrowed.get(name).is_some()).then(|| self.lent_global(name))
    }

    /// What a function that lends `name` has to lend: its own variable, or what it was lent, or nothing.
    pub(super) fn own_value(&self, name: &Name, span: Span) -> Expr {
        let (mut places, _) = self.frame.scopes.places(name);
        places.extend(self.frame.borrowed.get(name));
        Expr::lookup(&places, Expr::unset(span))
    }
}
