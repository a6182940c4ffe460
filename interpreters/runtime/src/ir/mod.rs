//! The IR: a tree of expressions in which every name has become a slot.
//!
//! Errors that a front end can foresee, such as an unknown function, are [`Kind::Fail`] nodes, so that they are raised
//! only if they are reached.

mod build;
mod flow;
mod op;

use std::rc::Rc;

use dashu_int::IBig;
use facit_language::Diagnostic;

pub(crate) use self::build::arity_error;
pub use self::build::{Builder, OpenFunction};
pub(crate) use self::flow::{Globals, Usage, simplify};
pub(crate) use self::op::round;
pub use self::op::{Arithmetic, Comparison, Op, OpaqueBuiltin, Shape};
use crate::node::{Node, deeper};

/// A name as it is written in the source.
pub type Name = Rc<str>;
/// A variable of a call. The parameters come first.
pub type Local = u32;
/// The number of a function, counted through all the units of a session.
pub type FunctionId = u32;
/// The number of a member's name, counted through all the units of a session.
pub type MemberId = u32;
/// The number of a [`Kind::Label`], unique in its unit.
pub type Label = u32;
/// An error that is put into words only if it is raised.
pub type Fault = Rc<dyn Fn() -> Diagnostic>;
/// An expression. Statements are expressions too.
pub type Expr = Node<Kind>;

/// A program, or one entry of a session, which adds to the units before it.
pub struct Unit {
    pub(crate) globals: usize,
    pub(crate) functions: Vec<Function>,
    /// The name and first members of each new kind of record.
    pub(crate) layouts: Vec<(Name, Vec<MemberId>)>,
    pub(crate) members: Vec<Name>,
    pub(crate) main: Function,
}

/// A function, or the top level of a unit.
pub struct Function {
    /// What errors and listings call it.
    pub name: Name,
    /// How many values a call passes. For a closure that includes the closure itself, which is local 0.
    pub parameters: u32,
    /// How many locals it has. Each is a parameter, or belongs to one [`Kind::Let`] or [`Kind::Scope`].
    pub locals: u32,
    /// Its result.
    pub body: Expr,
}

/// A place that holds a value or is unset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Var {
    /// A variable of the call.
    Local(Local),
    /// A variable that lasts from unit to unit. A call never leaves one unset that was set before it.
    Global(u32),
    /// What is in the cell that a local holds.
    Cell(Local),
    /// A value that the running closure has captured. It is set, and read only.
    Captured(u32),
    /// What is in a cell that the running closure has captured. Read only.
    CapturedCell(u32),
}

/// A constant.
#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    /// No value. It may be stored, directly or as the last resort of a [`Kind::Lookup`], and makes the place unset.
    Unset,
    /// Nil.
    Nil,
    /// A boolean.
    Bool(bool),
    /// An integer.
    Int(i64),
    /// An integer beyond 64 bits.
    Big(Rc<IBig>),
    /// A float.
    Float(f64),
    /// A string.
    Text(Rc<str>),
}

/// What an expression does. Parts are evaluated from left to right, and a condition holds unless it is false or nil.
pub enum Kind {
    /// A constant.
    Const(Literal),
    /// Reads a variable that is certainly set.
    Get(Var),
    /// Reads a variable if it is set, and otherwise evaluates the expression.
    Lookup(Var, Expr),
    /// Evaluates the expression, stores it in the first of the list that is set or else in the last variable, and gives it.
    Set(Vec<Var>, Var, Expr),
    /// Gives a local its only value, and evaluates the second expression, which alone may use it.
    Let(Local, Expr, Expr),
    /// Evaluates an expression that alone may use these locals. They start unset each time.
    Scope(Vec<Local>, Expr),
    /// Gives the last value, or nil.
    Block(Vec<Expr>),
    /// Gives the value of the first arm whose condition holds, or else of the last expression.
    If(Vec<(Expr, Expr)>, Expr),
    /// Gives the first value unless it holds as a condition, and then the second.
    And(Expr, Expr),
    /// Gives the first value if it holds as a condition, and otherwise the second.
    Or(Expr, Expr),
    /// Evaluates the second expression for as long as the first holds. Gives nil.
    Loop(Expr, Expr),
    /// Evaluates an expression that a [`Kind::Break`] may leave. Gives nil.
    Label(Label, Expr),
    /// Leaves a [`Kind::Label`] around it.
    Break(Label),
    /// Ends the call with this result. The top level is no call.
    Return(Expr),
    /// Raises an error.
    Fail(Fault),
    /// Evaluates all the operands, and then does the operation.
    Apply(Op, Vec<Expr>),
    /// Calls a function with as many arguments as it has parameters.
    Call(FunctionId, Vec<Expr>),
    /// Evaluates a callee and its arguments, checks that it is a closure that takes as many, and calls it.
    CallValue(Vec<Expr>),
}

impl Expr {
    /// Whether `test` holds for one of the expressions directly inside this one.
    pub(crate) fn any_child(&self, test: &mut impl FnMut(&Self) -> bool) -> bool {
        match self.kind() {
            Kind::Const(_) | Kind::Get(_) | Kind::Break(_) | Kind::Fail(_) => false,
            Kind::Lookup(_, inner)
            | Kind::Set(_, _, inner)
            | Kind::Scope(_, inner)
            | Kind::Label(_, inner)
            | Kind::Return(inner) => test(inner),
            Kind::Let(_, first, second)
            | Kind::And(first, second)
            | Kind::Or(first, second)
            | Kind::Loop(first, second) => test(first) || test(second),
            Kind::Block(parts) | Kind::Apply(_, parts) | Kind::Call(_, parts) | Kind::CallValue(parts) => {
                parts.iter().any(test)
            }
            Kind::If(arms, otherwise) => {
                arms.iter().any(|(condition, arm)| test(condition) || test(arm)) || test(otherwise)
            }
        }
    }

    /// Shows `visitor` this expression and all that are inside it.
    pub fn visit(&self, visitor: &mut impl FnMut(&Kind)) {
        visitor(self.kind());
        deeper(|| {
            self.any_child(&mut |child| {
                child.visit(visitor);
                false
            })
        });
    }
}

impl Function {
    /// Removes each test of whether a variable is set whose answer is certain, with the code that it never leads to.
    pub fn simplify(&mut self) {
        simplify(self, &Globals::default());
    }
}
