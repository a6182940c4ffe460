//! The syntax tree.

use std::rc::Rc;

use facit_language::Span;
use facit_runtime::front::Node;
use facit_runtime::ir::{Literal, Name, Op};

pub(crate) type Expression = Node<Form>;
pub(crate) type Statement = Node<Action>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Type {
    Tal,
    Flyt,
    Text,
    Sanning,
    Inget,
}

impl Type {
    pub(crate) const ALL: [Self; 5] = [Self::Tal, Self::Flyt, Self::Text, Self::Sanning, Self::Inget];

    pub(crate) fn word(self) -> &'static str {
        ["Tal", "Flyt", "Text", "Sanning", "Inget"][self as usize]
    }
}

/// A program, or the body of a function, with what it defines and declares at any depth of blocks.
#[derive(Default)]
pub(crate) struct Body {
    pub(crate) statements: Vec<Statement>,
    pub(crate) functions: Vec<Rc<Definition>>,
    pub(crate) declarations: Vec<Declaration>,
}

pub(crate) struct Definition {
    pub(crate) name: Name,
    pub(crate) result: Type,
    pub(crate) parameters: Vec<Declaration>,
    pub(crate) body: Body,
    /// Where its `slutfunktion` is.
    pub(crate) end: Span,
}

pub(crate) struct Declaration {
    pub(crate) name: Name,
    pub(crate) declared: Type,
    /// Whether it gives no value.
    pub(crate) is_blank: bool,
}

pub(crate) enum Action {
    Declare(Type, Name, Option<Expression>),
    Assign(Name, Expression),
    Print(Expression),
    If(Vec<(Expression, Vec<Statement>)>, Vec<Statement>),
    While(Expression, Vec<Statement>),
    Return(Expression),
    Evaluate(Expression),
    /// The place of a definition.
    Nothing,
}

pub(crate) enum Form {
    Literal(Literal),
    Read(Name),
    Call(Name, Vec<Expression>),
    Negate(Expression),
    Binary(Op, Expression, Expression),
}
