//! Variables, and what their declarations prove of them.

use facit_language::Span;
use facit_runtime::front::{Names, Table};
use facit_runtime::ir::{Builder, Expr, Name, Var};

use super::Lowering;
use super::typed::Typed;
use crate::rules::FIT;
use crate::syntax::{Declaration, Expression, Type};

#[derive(Clone, Copy)]
pub(super) struct Variable {
    place: Var,
    declared: Declared,
}

#[derive(Clone, Copy)]
enum Declared {
    /// Every declaration gives this type. If one gives no value, the variable may hold `inget`.
    Always { declared: Type, may_be_blank: bool },
    /// The declarations differ, so the type of the last one that ran is kept in this place.
    Varying(Var),
}

impl Variable {
    fn new(place: Var, declaration: &Declaration) -> Self {
        Self {
            place,
            declared: Declared::Always { declared: declaration.declared, may_be_blank: declaration.is_blank },
        }
    }

    /// Notes that the variable has been declared as `declared`, if that is not known beforehand.
    pub(super) fn retype(self, declared: Type, span: Span) -> Option<Expr> {
        let Declared::Varying(kept) = self.declared else { return None };
        Some(Expr::set(kept, Expr::int(declared as i64, span)))
    }

    /// `value` as the type that the variable has by then.
    fn fit(self, name: &Name, value: Typed, builder: &mut Builder) -> Expr {
        let what = || format!("`{name}`");
        match self.declared {
            Declared::Always { declared, .. } => value.fit(declared, builder, what),
            Declared::Varying(kept) => {
                let span = value.expr.span;
                Expr::builtin(&FIT, vec![value.expr, Expr::get(kept, span), Expr::text(&what(), span)], span)
            }
        }
    }
}

pub(super) fn declare_parameters(scope: &mut Table<Variable>, parameters: &[Declaration]) {
    for (local, parameter) in (0..).zip(parameters) {
        scope.insert(&parameter.name, Variable::new(Var::Local(local), parameter));
    }
}

/// Gives `scope` a variable for each name that is declared in it.
pub(super) fn declare(scope: &mut Table<Variable>, declarations: &[Declaration], mut new_place: impl FnMut() -> Var) {
    for declaration in declarations {
        let mut variable = scope.get(&declaration.name).unwrap_or_else(|| Variable::new(new_place(), declaration));
        match &mut variable.declared {
            Declared::Always { declared, may_be_blank } if *declared == declaration.declared => {
                *may_be_blank |= declaration.is_blank
            }
            Declared::Always { .. } => variable.declared = Declared::Varying(new_place()),
            Declared::Varying(_) => {}
        }
        scope.insert(&declaration.name, variable);
    }
}

impl Lowering {
    fn variable(&mut self, name: &Name) -> Option<Variable> {
        if let Some((_, locals)) = &self.function
            && let Some(local) = locals.get(name)
        {
            return Some(local);
        }
        if !self.is_session {
            return self.globals.get(name);
        }
        // A later entry of a session may declare any global, with any type.
        let unforeseen =
            || Variable { place: self.builder.global(), declared: Declared::Varying(self.builder.global()) };
        Some(self.globals.get_or(name, unforeseen))
    }

    fn undeclared(&self, name: &Name, span: Span) -> Expr {
        let visible: &Names = self.function.as_ref().map_or(&self.globals.names, |(_, locals)| &locals.names);
        let is_function = self.functions.iter().any(|level| level.get(name).is_some());
        let advice = is_function.then_some("a call of the function with that name needs its parentheses");
        visible.unknown_since("no declaration has run for the variable", advice, name, span)
    }

    pub(super) fn read(&mut self, name: &Name, span: Span) -> Typed {
        let undeclared = self.undeclared(name, span);
        let Some(Variable { place, declared }) = self.variable(name) else { return Typed::unknown(undeclared) };
        let expr = Expr::lookup(&[place], undeclared);
        match declared {
            Declared::Always { declared, may_be_blank } => Typed { expr, known: Some(declared), may_be_blank },
            Declared::Varying(_) => Typed::unknown(expr),
        }
    }

    pub(super) fn declaration(&mut self, declared: Type, name: &Name, value: Option<&Expression>, span: Span) -> Expr {
        let variable = self.variable(name).expect("its scope has it");
        let value = match value {
            Some(value) => self.expression(value).fit(declared, &mut self.builder, || format!("`{name}`")),
            None => Expr::nil(span),
        };
        Expr::block(
            [Expr::set(variable.place, value)].into_iter().chain(variable.retype(declared, span)).collect(),
            span,
        )
    }

    pub(super) fn assignment(&mut self, name: &Name, value: &Expression, span: Span) -> Expr {
        let Typed { expr, known, may_be_blank } = self.expression(value);
        let undeclared = self.undeclared(name, span);
        let Some(variable) = self.variable(name) else { return Expr::after(vec![expr], undeclared) };
        // An error in the value comes first, then one in the name, and last one in the type.
        self.builder.bind(expr, |builder, value| {
            let check = Expr::lookup(&[variable.place], undeclared);
            let fitted = variable.fit(name, Typed { expr: value(), known, may_be_blank }, builder);
            Expr::after(vec![check], Expr::set(variable.place, fitted))
        })
    }
}
