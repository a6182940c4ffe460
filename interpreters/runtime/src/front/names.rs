//! Names, and what to say about one that is not known.

use std::cell::RefCell;
use std::rc::Rc;

use facit_language::{Diagnostic, ErrorKind, Span, nearest};
use foldhash::HashMap;

use crate::ir::{Expr, Kind, Name};

/// Names to suggest in the place of an unknown one. They are searched only when the error is raised, so all count that
/// have been added by then.
#[derive(Clone, Default)]
pub struct Names {
    own: Rc<RefCell<Vec<Name>>>,
    outer: Option<Rc<Self>>,
}

impl Names {
    /// Adds a name.
    pub fn add(&self, name: &Name) {
        self.own.borrow_mut().push(name.clone());
    }

    /// A new set, from which these names are suggested too.
    #[must_use]
    pub fn inner(&self) -> Self {
        Self { own: Rc::default(), outer: Some(Rc::new(self.clone())) }
    }

    /// Raises a `name` error that says `complaint`, and then the name.
    pub fn unknown(&self, complaint: &'static str, name: &Name, span: Span) -> Expr {
        self.unknown_since(complaint, None, name, span)
    }

    /// Raises the `name` error for a `call` that begins with the name of an unknown function.
    pub fn unknown_function(&self, advice: Option<&'static str>, name: &Name, call: Span) -> Expr {
        let start = call.start as usize;
        self.unknown_since("there is no function", advice, name, Span::new(start, start + name.len()))
    }

    /// As [`Names::unknown`], with `advice` for when no name is near.
    pub fn unknown_since(
        &self,
        complaint: &'static str,
        advice: Option<&'static str>,
        name: &Name,
        span: Span,
    ) -> Expr {
        let known = self.clone();
        let name = name.clone();
        let fault = move || {
            let mut error = Diagnostic::new(ErrorKind::Name, format!("{complaint} `{name}`"));
            if let Some(advice) = advice {
                error = error.with_hint(advice);
            }
            let sets = std::iter::successors(Some(&known), |names| names.outer.as_deref());
            let candidates: Vec<_> = sets.flat_map(|names| names.own.borrow().clone()).collect();
            suggest(error, nearest(&name, candidates.iter().map(|candidate| &**candidate)))
        };
        Expr::new(Kind::Fail(Rc::new(fault)), span)
    }
}

pub(crate) fn suggest(error: Diagnostic, nearest: Option<&str>) -> Diagnostic {
    match nearest {
        Some(name) => error.with_hint(format!("did you mean `{name}`?")),
        None => error,
    }
}

/// What names stand for.
pub struct Table<T> {
    meanings: HashMap<Name, T>,
    /// The names that have been given a meaning.
    pub names: Names,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { meanings: HashMap::default(), names: Names::default() }
    }
}

impl<T: Clone> Table<T> {
    /// An empty table, from which the `outer` names are suggested too.
    pub fn inside(outer: &Names) -> Self {
        Self { meanings: HashMap::default(), names: outer.inner() }
    }

    /// Every name and its meaning, in no order.
    pub fn iter(&self) -> impl Iterator<Item = (&Name, &T)> {
        self.meanings.iter()
    }

    /// What `name` stands for.
    pub fn get(&self, name: &str) -> Option<T> {
        self.meanings.get(name).cloned()
    }

    /// Gives `name` a meaning, in the place of any other.
    pub fn insert(&mut self, name: &Name, meaning: T) {
        if self.meanings.insert(name.clone(), meaning).is_none() {
            self.names.add(name);
        }
    }

    /// What `name` stands for. If it has no meaning it gets a `new` one, but is not suggested for that.
    pub fn get_or(&mut self, name: &Name, new: impl FnOnce() -> T) -> T {
        self.meanings.entry(name.clone()).or_insert_with(new).clone()
    }
}
