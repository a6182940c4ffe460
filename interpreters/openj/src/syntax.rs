//! The syntax tree.

use std::rc::Rc;

use facit_language::Span;
use facit_runtime::front::Node;
use facit_runtime::ir::{Arithmetic, Literal, Name, Op};

pub(crate) type Expression = Node<Form>;
pub(crate) type Statement = Node<Action>;

pub(crate) struct Definition {
    pub(crate) name: Name,
    pub(crate) span: Span,
    pub(crate) parameters: Vec<Name>,
    pub(crate) body: Vec<Statement>,
    /// The names that the body assigns outside its `for` statements.
    pub(crate) assigned: Vec<Name>,
    /// Its parameters, and the names that it assigns anywhere.
    pub(crate) variables: Vec<Name>,
    /// The most results that one of its `return`s has.
    pub(crate) most_results: usize,
}

/// An entry of a session.
pub(crate) struct Entry {
    pub(crate) definitions: Vec<Rc<Definition>>,
    pub(crate) assigned: Vec<Name>,
    pub(crate) statements: Vec<Statement>,
    /// The expression whose value is shown.
    pub(crate) shown: Option<Expression>,
}

pub(crate) enum Action {
    /// A call or an update.
    Evaluate(Expression),
    /// `a, b = f()`
    Unpack(Vec<Variable>, Expression),
    Print(Option<Expression>),
    Return(Vec<Expression>),
    Break,
    If(Vec<(Expression, Vec<Statement>)>, Vec<Statement>),
    While(Expression, Vec<Statement>),
    For(For),
    /// The place of a nested definition.
    Nothing,
}

pub(crate) struct For {
    pub(crate) first: Option<Statement>,
    pub(crate) condition: Option<Expression>,
    pub(crate) step: Option<Statement>,
    pub(crate) body: Vec<Statement>,
    /// The names that it assigns outside its inner `for` statements.
    pub(crate) assigned: Vec<Name>,
}

pub(crate) enum Form {
    Literal(Literal),
    Input,
    Read(Variable),
    Call(Name, Vec<Expression>),
    /// In parentheses.
    Group(Expression),
    Array(Vec<Expression>),
    Hash(Vec<(Expression, Expression)>),
    Index(Expression, Expression),
    Unary(Op, Expression),
    Binary(Op, Expression, Expression),
    Logic(Logic, Expression, Expression),
    /// `target = value`, where the target is a [`Form::Read`] or a [`Form::Index`].
    Assign(Expression, Expression),
    /// `target++` or `target--`
    Step(Expression, Arithmetic),
}

#[derive(Clone)]
pub(crate) enum Variable {
    Scoped(Name),
    Global(Name),
}

#[derive(Clone, Copy)]
pub(crate) enum Logic {
    And,
    Or,
    Xor,
}
