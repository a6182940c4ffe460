//! Which variables are certain to be set.
//!
//! A name always holds one type, and there are few of them. Scopes thus share names all the time, and a program stays
//! well typed whichever variable a language's rules pick.

use std::borrow::Cow;

use super::{Generator, Place};
use crate::fuzz::program::{Kind, Node, Type};

/// One block in so many has more variables than a byte can number.
const CROWDED: u32 = 400;

pub(super) struct Known {
    ty: Type,
    name: Cow<'static, str>,
    is_assignable: bool,
}

impl Known {
    pub(super) fn read(&self) -> Node {
        Node::leaf(Kind::Variable(self.ty), self.name.clone())
    }
}

impl Generator<'_> {
    pub(super) fn name(&mut self, ty: Type) -> &'static str {
        self.choose(match ty {
            Type::Float => &["x", "y", "z"],
            Type::Bool => &["p", "q"],
            Type::Text => &["s", "t", "u"],
            Type::Char => &["letter"],
            Type::Ints => &["xs", "ys"],
            Type::Floats => &["reals"],
            Type::Texts => &["words"],
            Type::Rows => &["rows"],
            Type::Hash => &["h", "table"],
            Type::Object => &["box", "crate"],
            Type::Function => &["f", "g"],
            Type::Int | Type::Any | Type::Number | Type::T => &["a", "b", "c", "d", "n"],
        })
    }

    pub(super) fn learn(&mut self, ty: Type, name: Cow<'static, str>, is_assignable: bool) {
        if self.known.iter().all(|known| known.name != name) {
            self.known.push(Known { ty, name, is_assignable });
        }
    }

    pub(super) fn given(&mut self, ty: Type, name: &'static str, is_assignable: bool) -> Node {
        self.learn(ty, name.into(), is_assignable);
        Node::word(name)
    }

    pub(super) fn declare(&mut self, ty: Type, name: &'static str, value: Node) -> Node {
        let name = self.given(ty, name, true);
        self.declaration(ty, name, value)
    }

    fn declaration(&self, ty: Type, name: Node, value: Node) -> Node {
        Node::statement(self.dialect.declare, vec![name, value, Node::word(self.dialect.word(ty))])
    }

    pub(super) fn candidates(&self, ty: Type, place: Place, to_assign: bool) -> impl Iterator<Item = &Known> {
        let is_barred = place.is_constant || (place.is_leaf && ty == Type::Function);
        let known = if is_barred { &[] } else { &self.known[..] };
        known.iter().filter(move |known| known.ty == ty && (known.is_assignable || !to_assign))
    }

    pub(super) fn variable(&mut self, ty: Type, place: Place, to_assign: bool) -> Option<Node> {
        let count = self.candidates(ty, place, to_assign).count();
        let position = self.rng.usize(..count.max(1));
        self.candidates(ty, place, to_assign).nth(position).map(Known::read)
    }

    /// Now and then declares some 256 variables, a few of which the rest of the block uses.
    pub(super) fn crowd(&mut self, out: &mut Vec<Node>) {
        let count = if self.one_in(CROWDED) { self.rng.u32(240..300) } else { 0 };
        for number in 0..count {
            let letter = |digit: u32| char::from(b'a' + digit as u8);
            let name = format!("v_{}{}", letter(number / 26), letter(number % 26));
            if self.one_in(50) || number == count - 1 {
                self.learn(Type::Int, name.clone().into(), true);
            }
            let value = self.count(number, number);
            out.push(self.declaration(Type::Int, Node::word(name), value));
        }
    }
}
