//! The syntax tree. Statements have values, so one type serves for them and for expressions.

use facit_language::Span;
use facit_runtime::front::Node;
use facit_runtime::ir::{Literal, Name, Op};

pub(crate) type Expression = Node<Form>;
pub(crate) type Block = Vec<Expression>;

pub(crate) struct Program {
    pub(crate) definitions: Vec<Definition>,
    /// With nil in the place of each definition.
    pub(crate) statements: Block,
}

pub(crate) struct Definition {
    pub(crate) sort: Sort,
    pub(crate) name: Name,
    pub(crate) span: Span,
    pub(crate) parameters: Vec<Name>,
    /// An event's `init`.
    pub(crate) first_time: Block,
    /// A function's block, a prop's `init` or an event's `run`.
    pub(crate) body: Block,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sort {
    Function,
    Prop,
    Event,
}

pub(crate) enum Form {
    Literal(Literal),
    Variable(Name),
    /// Its name includes the `$`.
    Global(Name),
    List(Vec<Expression>),
    Range(Range),
    Index(Expression, Expression),
    Member(Expression, Name),
    /// A call of a function, `new` of a prop, or `load` of an event.
    Call(Sort, Name, Vec<Expression>),
    /// A built-in function, by its keyword.
    Builtin(&'static str, Vec<Expression>),
    /// `append`, `insert` or `remove`, with its receiver.
    Method(&'static str, Expression, Vec<Expression>),
    Plus(Expression),
    Unary(Op, Expression),
    Binary(Op, Expression, Expression),
    And(Expression, Expression),
    Or(Expression, Expression),
    /// `target = value`, where the target is a variable, a global, an element or a member.
    Assign(Expression, Expression),
    If(Expression, Block, Block),
    Switch(Expression, Vec<(Expression, Block)>),
    While(Expression, Block),
    For(Name, Expression, Block),
    Break,
}

pub(crate) struct Range {
    pub(crate) from: Expression,
    pub(crate) to: Expression,
    pub(crate) is_inclusive: bool,
}
