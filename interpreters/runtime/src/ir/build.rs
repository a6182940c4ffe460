//! Shorthands for writing IR.

use std::rc::Rc;

use facit_language::{Diagnostic, ErrorKind, Span};
use foldhash::HashMap;

use super::{
    Comparison, Expr, Function, FunctionId, Kind, Label, Literal, Local, MemberId, Name, Op, OpaqueBuiltin, Shape,
    Unit, Var,
};
use crate::Class;

/// Hands out the numbers that IR refers to, and gathers a unit. One builder serves a whole session.
#[derive(Default)]
pub struct Builder {
    globals: u32,
    labels: Label,
    locals: Local,
    earlier_functions: FunctionId,
    functions: Vec<Option<Function>>,
    layout_count: u32,
    layouts: Vec<(Name, Vec<MemberId>)>,
    member_ids: HashMap<Name, MemberId>,
    members: Vec<Name>,
}

/// What [`Builder::end`] needs to know of a function that has been begun.
pub struct OpenFunction {
    parameters: u32,
    /// How many locals the code around it had by then.
    outer_locals: Local,
}

fn next(counter: &mut u32) -> u32 {
    *counter += 1;
    *counter - 1
}

impl Builder {
    /// A new global, which starts unset.
    pub fn global(&mut self) -> Var {
        Var::Global(next(&mut self.globals))
    }

    /// A new local of the function that is being built.
    pub fn local(&mut self) -> Local {
        next(&mut self.locals)
    }

    /// A new label.
    pub fn label(&mut self) -> Label {
        next(&mut self.labels)
    }

    /// The number of a member's name.
    pub fn member(&mut self, name: &Name) -> MemberId {
        let next = self.member_ids.len() as MemberId;
        *self.member_ids.entry(name.clone()).or_insert_with(|| {
            self.members.push(name.clone());
            next
        })
    }

    /// A new kind of record, whose operands are these members.
    pub fn layout(&mut self, name: &Name, members: Vec<MemberId>) -> Shape {
        self.layouts.push((name.clone(), members));
        Shape::Record(next(&mut self.layout_count))
    }

    /// The number of a new function, which must be defined before the unit is finished.
    pub fn declare(&mut self) -> FunctionId {
        self.functions.push(None);
        self.earlier_functions + self.functions.len() as FunctionId - 1
    }

    /// Starts on a function, whose first locals are its `parameters`.
    pub fn begin(&mut self, parameters: usize) -> OpenFunction {
        let outer_locals = std::mem::replace(&mut self.locals, parameters as Local);
        OpenFunction { parameters: parameters as u32, outer_locals }
    }

    /// Ends the function that was begun last.
    pub fn end(&mut self, begun: OpenFunction, name: &Name, body: Expr) -> Function {
        let locals = std::mem::replace(&mut self.locals, begun.outer_locals);
        Function { name: name.clone(), parameters: begun.parameters, locals, body }
    }

    /// Gives a declared function its code.
    pub fn define(&mut self, id: FunctionId, function: Function) {
        self.functions[(id - self.earlier_functions) as usize] = Some(function);
    }

    /// Ends the unit, with `body` as its top level.
    pub fn finish(&mut self, body: Expr) -> Unit {
        self.earlier_functions += self.functions.len() as FunctionId;
        Unit {
            globals: self.globals as usize,
            functions: self.functions.drain(..).map(|function| function.expect("it was defined")).collect(),
            layouts: std::mem::take(&mut self.layouts),
            members: std::mem::take(&mut self.members),
            main: self.end(OpenFunction { parameters: 0, outer_locals: 0 }, &"top level".into(), body),
        }
    }

    /// Evaluates `value` once, for `body` to use as often as it likes.
    pub fn bind(&mut self, value: Expr, body: impl FnOnce(&mut Self, &dyn Fn() -> Expr) -> Expr) -> Expr {
        let span = value.span;
        if let Kind::Const(literal) = value.kind() {
            return body(self, &|| Expr::constant(literal.clone(), span));
        }
        let local = self.local();
        let body = body(self, &|| Expr::local(local, span));
        Expr::new(Kind::Let(local, value, body), span)
    }

    /// Evaluates all the `values`, and then what `body` makes of them.
    pub fn bind_all(&mut self, values: Vec<Expr>, body: impl FnOnce(&mut Self, Vec<Expr>) -> Expr) -> Expr {
        let locals: Vec<_> = values.iter().map(|_| self.local()).collect();
        let uses = values.iter().zip(&locals).map(|(value, local)| Expr::local(*local, value.span)).collect();
        let body = body(self, uses);
        let span = body.span;
        values
            .into_iter()
            .zip(locals)
            .rfold(body, |body, (value, local)| Expr::new(Kind::Let(local, value, body), span))
    }

    /// Evaluates `container` and `key` once, and replaces that element by what `update` makes of it.
    pub fn update_element(
        &mut self,
        container: Expr,
        key: Expr,
        span: Span,
        update: impl FnOnce(&mut Self, Expr) -> Expr,
    ) -> Expr {
        self.bind(container, |builder, container| {
            builder.bind(key, |builder, key| {
                let new = update(builder, Expr::apply(Op::Index, [container(), key()], span));
                Expr::apply(Op::Store, [container(), key(), new], span)
            })
        })
    }

    /// Gives `value` if it is of `class`, and otherwise what `builtin` makes of it and of `details`.
    pub fn guard(
        &mut self,
        value: Expr,
        class: Class,
        builtin: &'static dyn OpaqueBuiltin,
        details: Vec<Expr>,
    ) -> Expr {
        let span = value.span;
        self.bind(value, |_, value| {
            let arguments = std::iter::once(value()).chain(details).collect();
            Expr::choose(value().is(class), value(), Expr::builtin(builtin, arguments, span))
        })
    }
}

impl Expr {
    /// A constant.
    pub fn constant(literal: Literal, span: Span) -> Self {
        Self::new(Kind::Const(literal), span)
    }

    /// Nil.
    pub fn nil(span: Span) -> Self {
        Self::constant(Literal::Nil, span)
    }

    /// No value.
    pub fn unset(span: Span) -> Self {
        Self::constant(Literal::Unset, span)
    }

    /// A boolean.
    pub fn bool(truth: bool, span: Span) -> Self {
        Self::constant(Literal::Bool(truth), span)
    }

    /// An integer.
    pub fn int(number: i64, span: Span) -> Self {
        Self::constant(Literal::Int(number), span)
    }

    /// A string.
    pub fn text(text: &str, span: Span) -> Self {
        Self::constant(Literal::Text(text.into()), span)
    }

    /// Reads a variable that is certainly set.
    pub fn get(var: Var, span: Span) -> Self {
        Self::new(Kind::Get(var), span)
    }

    /// Reads a local that is certainly set.
    pub fn local(local: Local, span: Span) -> Self {
        Self::get(Var::Local(local), span)
    }

    /// Reads the first of `vars` that is set, or else evaluates `otherwise`.
    pub fn lookup(vars: &[Var], otherwise: Self) -> Self {
        let span = otherwise.span;
        vars.iter().rfold(otherwise, |otherwise, var| Self::new(Kind::Lookup(*var, otherwise), span))
    }

    /// Stores `value` in `var`.
    pub fn set(var: Var, value: Self) -> Self {
        let span = value.span;
        Self::new(Kind::Set(Vec::new(), var, value), span)
    }

    /// Evaluates `parts` in order, and gives the last value or nil.
    pub fn block(mut parts: Vec<Self>, span: Span) -> Self {
        if parts.len() > 1 {
            Self::new(Kind::Block(parts), span)
        } else {
            parts.pop().unwrap_or_else(|| Self::nil(span))
        }
    }

    /// Evaluates `parts` in order, and then `last`.
    pub fn after(mut parts: Vec<Self>, last: Self) -> Self {
        let span = last.span;
        parts.push(last);
        Self::block(parts, span)
    }

    /// Evaluates `body`, which alone may use `locals`.
    pub fn scope(locals: Vec<Local>, body: Self) -> Self {
        let span = body.span;
        if locals.is_empty() { body } else { Self::new(Kind::Scope(locals, body), span) }
    }

    /// Gives `then` if `condition` holds, and `otherwise` if not.
    pub fn choose(condition: Self, then: Self, otherwise: Self) -> Self {
        let span = condition.span;
        Self::new(Kind::If(vec![(condition, then)], otherwise), span)
    }

    /// Evaluates `then` if `condition` holds.
    pub fn when(condition: Self, then: Self) -> Self {
        let span = condition.span;
        Self::choose(condition, then, Self::nil(span))
    }

    /// Evaluates `body` for as long as `condition` holds, or until it breaks to `label`.
    pub fn repeat(label: Label, condition: Self, body: Self, span: Span) -> Self {
        Self::new(Kind::Label(label, Self::new(Kind::Loop(condition, body), span)), span)
    }

    /// An operation.
    pub fn apply(op: Op, operands: impl Into<Vec<Self>>, span: Span) -> Self {
        Self::new(Kind::Apply(op, operands.into()), span)
    }

    /// A call of a built-in.
    pub fn builtin(builtin: &'static dyn OpaqueBuiltin, arguments: Vec<Self>, span: Span) -> Self {
        Self::apply(Op::Builtin(builtin), arguments, span)
    }

    /// Raises an error.
    pub fn fail(kind: ErrorKind, message: String, span: Span) -> Self {
        Self::new(Kind::Fail(Rc::new(move || Diagnostic::new(kind, message.clone()))), span)
    }

    /// Raises the `arity` error for a call of `name`, which takes from `least` to `most` arguments.
    pub fn arity_error(name: &str, (least, most): (usize, usize), given: usize, span: Span) -> Self {
        let error = arity_error(&format!("`{name}`"), least, most, given);
        Self::new(Kind::Fail(Rc::new(move || error.clone())), span)
    }

    /// Evaluates `arguments`, and raises the `arity` error for a call of `name`, which takes `arity` of them.
    pub fn wrong_arity(name: &str, arity: usize, arguments: Vec<Self>, span: Span) -> Self {
        let given = arguments.len();
        Self::after(arguments, Self::arity_error(name, (arity, arity), given, span))
    }

    /// This value and then, if it holds as a condition, `other`.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        let span = self.span.to(other.span);
        Self::new(Kind::And(self, other), span)
    }

    /// This value or else, if it does not hold as a condition, `other`.
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        let span = self.span.to(other.span);
        Self::new(Kind::Or(self, other), span)
    }

    /// How this value compares to `other`.
    #[must_use]
    pub fn compare(self, comparison: Comparison, other: Self) -> Self {
        let span = self.span.to(other.span);
        Self::apply(Op::Compare(comparison), [self, other], span)
    }

    /// Whether this value is of `class`.
    #[must_use]
    pub fn is(self, class: Class) -> Self {
        let span = self.span;
        Self::apply(Op::Is(class), [self], span)
    }

    /// Whether this value is false or nil.
    #[must_use]
    pub fn negated(self) -> Self {
        let span = self.span;
        Self::apply(Op::Not, [self], span)
    }

    /// Whether this value holds as a condition, as a boolean.
    #[must_use]
    pub fn truth(self) -> Self {
        self.negated().negated()
    }
}

/// The error for a call of `callee`, which takes from `least` to `most` arguments.
pub(crate) fn arity_error(callee: &str, least: usize, most: usize, given: usize) -> Diagnostic {
    let range = if least == most { most.to_string() } else { format!("{least} or {most}") };
    let plural = if (least, most) == (1, 1) { "" } else { "s" };
    Diagnostic::new(ErrorKind::Arity, format!("{callee} takes {range} argument{plural}, but is given {given}"))
}
