//! What a program is made of, which is how two faults are told apart.

use std::collections::BTreeSet;

use super::grammar::Dialect;
use super::program::{Kind, Node, Type};
use super::template::Piece;

const INTEGER: &str = "the integer ";

/// The operators, statements and unusual literals of a program.
#[derive(Debug)]
pub(super) struct Constructs(BTreeSet<String>);

impl Constructs {
    pub(super) fn of(program: &Node, dialect: &Dialect) -> Self {
        Self(constructs(program, dialect).collect())
    }

    /// Those that a shrunk program needs. A small integer counts only if there is nothing else to blame.
    pub(super) fn essential(program: &Node, dialect: &Dialect) -> Self {
        let Self(all) = Self::of(program, dialect);
        let telling: Self = all.iter().filter(|it| !it.starts_with(INTEGER)).cloned().collect();
        if telling.is_empty() { Self(all) } else { telling }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn are_within(&self, other: &Self) -> bool {
        self.0.is_subset(&other.0)
    }

    /// Takes out of `program` whichever of these it has the fewest of, so that it cannot show the same fault again.
    /// Says whether that worked.
    pub(super) fn remove_from(&self, program: &mut Node, dialect: &Dialect) -> bool {
        let used: Vec<_> = constructs(program, dialect).collect();
        let uses_of = |wanted: &String| used.iter().filter(|&construct| construct == wanted).count();
        let Some(rarest) = self.0.iter().min_by_key(|wanted| uses_of(wanted)) else { return false };
        let is_rarest = |node: &Node| construct(node, dialect).as_ref() == Some(rarest);
        program.edit_all(&mut |node| match node.ty() {
            Some(ty) if is_rarest(node) => *node = stand_in(ty, dialect),
            _ if node.is_block() => node.parts.retain(|statement| !is_rarest(statement)),
            _ => {}
        });
        constructs(program, dialect).filter(|construct| construct == rarest).count() < uses_of(rarest)
    }
}

impl FromIterator<String> for Constructs {
    fn from_iter<I: IntoIterator<Item = String>>(constructs: I) -> Self {
        Self(constructs.into_iter().collect())
    }
}

/// Leaves out the root, which is the file around the program.
fn constructs(program: &Node, dialect: &Dialect) -> impl Iterator<Item = String> {
    program.walk().skip(1).filter_map(|node| construct(node, dialect))
}

fn construct(node: &Node, dialect: &Dialect) -> Option<String> {
    match node.kind {
        Kind::Statement if shape(node.pieces()) == shape(dialect.print.pieces()) => None,
        Kind::Statement | Kind::Operation(_) => Some(shape(node.pieces())),
        Kind::Literal(Type::Int) if node.text.len() > 9 => Some("a big integer".to_owned()),
        Kind::Literal(Type::Int) if node.text.starts_with('-') => Some("a negative integer".to_owned()),
        Kind::Literal(Type::Int) if node.text == "0" => None,
        Kind::Literal(Type::Int) => Some(format!("{INTEGER}{}", node.text)),
        Kind::Literal(Type::Float) => Some("a float".to_owned()),
        Kind::Literal(Type::Text) if !node.text.is_ascii() => Some("text outside ASCII".to_owned()),
        Kind::Literal(Type::Text) if node.text.contains(['\\', '\'', '#']) => Some(node.text.to_string()),
        Kind::Literal(Type::Text) => Some("text".to_owned()),
        Kind::Literal(Type::Any) => Some(node.text.to_string()),
        Kind::Literal(ty) => Some(format!("{ty:?}")),
        _ => None,
    }
}

/// A template with all its holes alike, and with continued lines joined.
fn shape(pieces: &[Piece]) -> String {
    let mut shape = String::new();
    for piece in pieces {
        shape.push_str(match piece {
            Piece::Text(text) => text,
            Piece::Newline => "\n",
            Piece::Hole { .. } => "_",
        });
    }
    shape.replace("\n  ", " ")
}

fn stand_in(ty: Type, dialect: &Dialect) -> Node {
    match *dialect.simplest_literals(ty) {
        [_, literal, ..] | [literal] => Node::word(literal),
        [] => Node::word("1"),
    }
}
