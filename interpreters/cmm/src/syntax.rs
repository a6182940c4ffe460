//! The syntax tree, and the types.

use std::fmt;

use facit_language::Span;
use facit_runtime::front::Node;
use facit_runtime::ir::{Arithmetic, Comparison, Literal, Name};

pub(crate) type Expression = Node<Form>;
pub(crate) type Statement = Node<Action>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scalar {
    Int,
    Float,
    Bool,
    Char,
    String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Type {
    Scalar(Scalar),
    Array(Scalar),
    /// No value: that of a `void` call, or of an expression that always fails.
    Void,
}

/// A program, whose statements are those of main, or an entry of a session.
#[derive(Default)]
pub(crate) struct Program {
    pub(crate) definitions: Vec<Definition>,
    pub(crate) statements: Vec<Statement>,
    /// The expression whose value a session shows.
    pub(crate) shown: Option<Expression>,
}

pub(crate) struct Definition {
    pub(crate) name: Name,
    pub(crate) result: Type,
    pub(crate) parameters: Vec<(Type, Name)>,
    pub(crate) body: Vec<Statement>,
    /// Where its closing brace is.
    pub(crate) end: Span,
}

pub(crate) enum Action {
    Declare(Type, Name, Expression),
    /// `target = value`, or with an operator `target += value` and the like.
    Assign(Target, Option<Operator>, Expression),
    Evaluate(Expression),
    Print(Option<Expression>),
    Break,
    Return(Option<Expression>),
    If(Vec<(Expression, Vec<Statement>)>, Vec<Statement>),
    While(Expression, Vec<Statement>),
    For {
        first: Statement,
        condition: Expression,
        step: Statement,
        body: Vec<Statement>,
    },
}

/// A [`Form::Read`], or a [`Form::Index`] of one.
pub(crate) type Target = Expression;

pub(crate) enum Form {
    Literal(Literal),
    Character(char),
    Input,
    Read(Name),
    Call(Name, Vec<Expression>),
    Array(Vec<Expression>),
    Index(Expression, Expression),
    Member(Expression, Name, Vec<Expression>),
    Negate(Expression),
    Binary(Operator, Expression, Expression),
}

#[derive(Clone, Copy)]
pub(crate) enum Operator {
    Arithmetic(Arithmetic),
    Power,
    Compare(Comparison),
    And,
    Or,
}

impl Scalar {
    pub(crate) const ALL: [Self; 5] = [Self::Int, Self::Float, Self::Bool, Self::Char, Self::String];

    pub(crate) fn word(self) -> &'static str {
        ["int", "float", "bool", "char", "string"][self as usize]
    }
}

impl Type {
    pub(crate) const INT: Self = Self::Scalar(Scalar::Int);
    pub(crate) const FLOAT: Self = Self::Scalar(Scalar::Float);
    pub(crate) const BOOL: Self = Self::Scalar(Scalar::Bool);
    pub(crate) const CHAR: Self = Self::Scalar(Scalar::Char);
    pub(crate) const STRING: Self = Self::Scalar(Scalar::String);

    pub(crate) fn is_number(self) -> bool {
        matches!(self, Self::INT | Self::FLOAT)
    }

    pub(crate) fn is_text(self) -> bool {
        matches!(self, Self::CHAR | Self::STRING)
    }

    /// The type of an array's elements.
    pub(crate) fn element(self) -> Option<Self> {
        if let Self::Array(element) = self { Some(Self::Scalar(element)) } else { None }
    }
}

/// With its article, as errors name it.
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::INT => write!(f, "an `int`"),
            Self::Scalar(scalar) => write!(f, "a `{}`", scalar.word()),
            Self::Array(element) => write!(f, "an `array<{}>`", element.word()),
            Self::Void => write!(f, "nothing"),
        }
    }
}
