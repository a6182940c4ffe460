//! A generated program, as a typed tree that is the same for every language.

use std::borrow::Cow;

use super::template::{Piece, Template};

/// The type of a value. Dynamic languages are generated as if they had types too, so that little goes wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    Int,
    Float,
    Bool,
    Text,
    Char,
    /// A list of integers. Every list has at least two elements, so that positions 0 and 1 exist.
    Ints,
    Floats,
    Texts,
    /// A list of `Ints`.
    Rows,
    /// A hash of integers.
    Hash,
    Object,
    /// A function from an integer to an integer.
    Function,
    /// Whatever can be printed.
    Any,
    /// In a rule: `Int` or `Float`, drawn for each slot.
    Number,
    /// In a rule: any type of the language, the same one throughout.
    T,
}

impl Type {
    /// Itself, or `generic` if it is `T`.
    pub(super) fn resolve(self, generic: Self) -> Self {
        if self == Self::T { generic } else { self }
    }
}

/// How tightly an expression binds, loosest first. Each language uses some of these, in this order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Precedence {
    Update,
    Or,
    Xor,
    And,
    Not,
    Equality,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
    #[default]
    Atom,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    /// Text that shrinking leaves alone, such as a name that is assigned.
    #[default]
    Word,
    /// A line of standard input, which is there for as long as the statement that reads it.
    Input,
    Literal(Type),
    Variable(Type),
    Operation(Type),
    Statement,
    /// Statements.
    Block(Layout),
    /// Parts with commas between them.
    Items,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Layout {
    /// Indented, or on the line of its brackets if it is one simple statement.
    Compact,
    Indented,
    /// Not indented, and with a line break after each statement.
    TopLevel,
}

#[derive(Clone, Debug, Default)]
pub struct Node {
    pub(super) kind: Kind,
    pub(super) precedence: Precedence,
    /// Empty unless it is a leaf.
    pub(super) text: Cow<'static, str>,
    /// How an operation or a statement is written around its parts.
    pub(super) template: Option<&'static Template>,
    pub(super) parts: Vec<Node>,
}

impl Node {
    pub(super) fn leaf(kind: Kind, text: impl Into<Cow<'static, str>>) -> Self {
        Self { kind, text: text.into(), ..Self::default() }
    }

    pub(super) fn word(text: impl Into<Cow<'static, str>>) -> Self {
        Self::leaf(Kind::Word, text)
    }

    pub(super) fn operation(ty: Type, precedence: Precedence, template: &'static Template, parts: Vec<Self>) -> Self {
        Self { kind: Kind::Operation(ty), precedence, template: Some(template), parts, ..Self::default() }
    }

    pub(super) fn statement(template: &'static Template, parts: Vec<Self>) -> Self {
        Self { kind: Kind::Statement, template: Some(template), parts, ..Self::default() }
    }

    pub(super) fn sequence(kind: Kind, parts: Vec<Self>) -> Self {
        Self { kind, parts, ..Self::default() }
    }

    /// Its type, if it is an expression.
    pub(super) fn ty(&self) -> Option<Type> {
        match self.kind {
            Kind::Literal(ty) | Kind::Variable(ty) | Kind::Operation(ty) => Some(ty),
            _ => None,
        }
    }

    /// Those of its template, if it has one.
    pub(super) fn pieces(&self) -> &'static [Piece] {
        self.template.map_or(&[], Template::pieces)
    }

    pub(super) fn is_block(&self) -> bool {
        matches!(self.kind, Kind::Block(_))
    }

    /// Whether it is an expression that reads no variable.
    pub(super) fn is_constant(&self) -> bool {
        self.ty().is_some() && !self.walk().any(|node| matches!(node.kind, Kind::Variable(_)))
    }

    /// Itself and all below it, each node before its parts.
    pub(super) fn walk(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let node = waiting.pop()?;
            waiting.extend(node.parts.iter().rev());
            Some(node)
        })
    }

    /// A copy in which the node at `position` of [`walk`](Self::walk) is changed.
    pub(super) fn edited(&self, position: usize, edit: impl FnOnce(&mut Self)) -> Self {
        let mut copy = self.clone();
        let mut waiting = vec![&mut copy];
        for _ in 0..position {
            let Some(node) = waiting.pop() else { break };
            waiting.extend(node.parts.iter_mut().rev());
        }
        if let Some(node) = waiting.pop() {
            edit(node);
        }
        copy
    }

    /// Changes every node, each before its parts.
    pub(super) fn edit_all(&mut self, edit: &mut impl FnMut(&mut Self)) {
        edit(self);
        for part in &mut self.parts {
            part.edit_all(edit);
        }
    }
}
