//! A generated program, as a typed tree that is the same for every language.

use std::borrow::Cow;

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

/// How tightly an expression binds, loosest first. Each language uses some of these, in this order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Update,
    Or,
    Xor,
    And,
    Not,
    Equality,
    Order,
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
    /// Its text is a [template](super::render).
    Operation(Type),
    /// Its text is a template.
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
    /// At the top level of a file.
    Flush,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Node {
    pub(super) kind: Kind,
    pub(super) level: Level,
    pub(super) text: Cow<'static, str>,
    pub(super) parts: Vec<Node>,
}

impl Node {
    pub(super) fn leaf(kind: Kind, text: impl Into<Cow<'static, str>>) -> Self {
        Self { kind, text: text.into(), ..Self::default() }
    }

    pub(super) fn word(text: impl Into<Cow<'static, str>>) -> Self {
        Self::leaf(Kind::Word, text)
    }

    pub(super) fn operation(ty: Type, level: Level, template: &'static str, parts: Vec<Self>) -> Self {
        Self { kind: Kind::Operation(ty), level, text: template.into(), parts }
    }

    pub(super) fn statement(template: &'static str, parts: Vec<Self>) -> Self {
        Self { kind: Kind::Statement, level: Level::Atom, text: template.into(), parts }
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
        std::iter::from_fn(move || waiting.pop().inspect(|node| waiting.extend(node.parts.iter().rev())))
    }

    /// A copy in which the node at `position` of [`walk`](Self::walk) is changed.
    pub(super) fn edited(&self, position: usize, edit: impl FnOnce(&mut Self)) -> Self {
        let mut copy = self.clone();
        let mut waiting = vec![&mut copy];
        for _ in 0..position {
            let Some(node) = waiting.pop() else { break };
            waiting.extend(node.parts.iter_mut().rev());
        }
        waiting.pop().map(edit);
        copy
    }

    /// Changes every node, each before its parts.
    pub(super) fn edit_all(&mut self, edit: &mut impl FnMut(&mut Self)) {
        edit(self);
        self.parts.iter_mut().for_each(|part| part.edit_all(edit));
    }
}
