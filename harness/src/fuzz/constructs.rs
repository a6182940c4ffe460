//! What a program is made of, which is how two faults are told apart.

use std::collections::BTreeSet;

use super::grammar::Dialect;
use super::program::{Kind, Node, Type};
use super::render::is_mark;

/// The operators, statements and unusual literals of a program.
#[derive(Debug)]
pub(super) struct Constructs(BTreeSet<String>);

impl Constructs {
    pub(super) fn of(program: &Node, dialect: &Dialect) -> Self {
        Self(program.walk().skip(1).filter_map(|node| construct(node, dialect)).collect())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn are_within(&self, other: &Self) -> bool {
        self.0.is_subset(&other.0)
    }

    /// Takes out of `program` whichever of these it has the fewest of, so that it cannot show the same fault again.
    pub(super) fn remove_from(&self, program: &mut Node, dialect: &Dialect) {
        let used: Vec<_> = program.walk().skip(1).filter_map(|node| construct(node, dialect)).collect();
        let rarest = self.0.iter().min_by_key(|&wanted| used.iter().filter(|&it| it == wanted).count());
        let is_it = |node: &Node| construct(node, dialect).is_some_and(|it| Some(&it) == rarest);
        program.edit_all(&mut |node| match node.ty() {
            Some(ty) if is_it(node) => *node = stand_in(ty, dialect),
            _ if node.is_block() => node.parts.retain(|statement| !is_it(statement)),
            _ => {}
        });
    }
}

fn construct(node: &Node, dialect: &Dialect) -> Option<String> {
    match node.kind {
        Kind::Operation(_) => Some(shape(&node.text)),
        Kind::Statement => Some(shape(&node.text)).filter(|it| *it != shape(dialect.print)),
        Kind::Literal(Type::Int) => (node.text.len() > 9).then(|| "a big integer".to_owned()),
        Kind::Literal(Type::Float) => Some("a float".to_owned()),
        Kind::Literal(Type::Text) if !node.text.is_ascii() => Some("text outside ASCII".to_owned()),
        Kind::Literal(Type::Text) if node.text.contains(['\\', '\'', '#']) => Some(node.text.to_string()),
        Kind::Literal(Type::Text) => Some("text".to_owned()),
        Kind::Literal(Type::Any) => Some(node.text.to_string()),
        Kind::Literal(ty) => Some(format!("{ty:?}")),
        _ => None,
    }
}

/// A template with all its holes alike, and without line breaks.
fn shape(template: &str) -> String {
    let mut pieces = template.split(|character| u8::try_from(character).is_ok_and(is_mark));
    let start = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(start, |shape, piece| shape + "_" + &piece[1..]).replace("\r  ", " ")
}

fn stand_in(ty: Type, dialect: &Dialect) -> Node {
    let literals = dialect.simplest(ty);
    Node::leaf(Kind::Word, *literals.get(1).or(literals.first()).unwrap_or(&"1"))
}
