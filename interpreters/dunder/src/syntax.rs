//! The syntax tree. Statements have values, so one type serves for them and for expressions.

use std::collections::HashSet;

use facit_runtime::front::Node;
use facit_runtime::ir::{Literal, Name, Op};

pub(crate) type Expression = Node<Form>;

/// A program, or the body of a function, with what it does with names.
#[derive(Default)]
pub(crate) struct Body {
    pub(crate) statements: Vec<Expression>,
    /// The names that it assigns outside its loops.
    pub(crate) assigned: Vec<Name>,
    /// The names that it assigns anywhere.
    pub(crate) changed: HashSet<Name>,
    /// The names that the functions inside it may read from outside themselves.
    pub(crate) shared: HashSet<Name>,
}

pub(crate) struct Function {
    /// Empty for a lambda.
    pub(crate) name: Name,
    pub(crate) parameters: Vec<Name>,
    pub(crate) body: Body,
}

pub(crate) struct While {
    pub(crate) condition: Expression,
    pub(crate) body: Vec<Expression>,
    /// The names that it assigns outside its inner loops.
    pub(crate) assigned: Vec<Name>,
    /// The names that the functions inside it may read from outside themselves.
    pub(crate) shared: HashSet<Name>,
}

pub(crate) enum Form {
    Literal(Literal),
    Read(Name),
    /// A statement that is one name and nothing else.
    Bare(Name),
    Assign(Name, Expression),
    /// In parentheses.
    Group(Expression),
    Plus(Expression),
    Minus(Expression),
    Binary(Op, Expression, Expression),
    Function(Function),
    Call(Expression, Vec<Expression>),
    Print(Expression),
    Return(Option<Expression>),
    If(Vec<(Expression, Vec<Expression>)>, Vec<Expression>),
    While(While),
}
