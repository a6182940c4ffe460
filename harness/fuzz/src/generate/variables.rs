//! Which variables are certain to be set.
//!
//! A name always holds one type, and there are few of them. Scopes thus share names all the time, and a program stays
//! well typed whichever variable a language's rules pick.

use std::borrow::Cow;

use super::generator::{Generator, Variable};
use super::place::Place;
use crate::grammar::Words;
use crate::program::{Node, Type};

/// One block in so many has more variables than a byte can number.
const CROWDED_ONE_IN: u32 = 400;

impl Generator {
    pub(super) fn variable_name(&mut self, ty: Type) -> &'static str {
        self.choose::<&str>(names_for(ty))
    }

    pub(super) fn type_name(&self, ty: Type) -> Node {
        Node::word(self.dialect.type_name(ty).unwrap_or_default())
    }

    /// Lets what follows read and assign `name`.
    pub(super) fn mark_as_set(&mut self, ty: Type, name: Cow<'static, str>) {
        self.add_variable(Variable { ty, name, is_assignable: true });
    }

    /// The same, and gives the name as a node.
    pub(super) fn bind(&mut self, ty: Type, name: &'static str) -> Node {
        self.mark_as_set(ty, name.into());
        Node::word(name)
    }

    pub(super) fn bind_read_only(&mut self, ty: Type, name: &'static str) -> Node {
        self.add_variable(Variable { ty, name: name.into(), is_assignable: false });
        Node::word(name)
    }

    /// A statement that sets `name` to a literal.
    pub(super) fn declare(&mut self, ty: Type, name: &'static str) -> Node {
        let value = self.literal(ty);
        let name = self.bind(ty, name);
        self.declaration(ty, name, value)
    }

    /// Now and then declares some 256 variables, a few of which the rest of the block uses.
    pub(super) fn maybe_declare_many(&mut self, out: &mut Vec<Node>) {
        if !self.one_in(CROWDED_ONE_IN) {
            return;
        }
        let count = self.rng.u32(240..300);
        for number in 0..count {
            let letter = |digit: u32| char::from(b'a' + digit as u8);
            let name = format!("v_{}{}", letter(number / 26), letter(number % 26));
            if self.one_in(50) || number == count - 1 {
                self.mark_as_set(Type::Int, name.clone().into());
            }
            let value = self.int_between(number, number);
            out.push(self.declaration(Type::Int, Node::word(name), value));
        }
    }

    pub(super) fn readable(&self, ty: Type, place: Place) -> impl Iterator<Item = &Variable> {
        let is_barred = place.is_constant || (place.is_leaf && ty == Type::Function);
        let variables = if is_barred { &[] } else { &self.variables[..] };
        variables.iter().filter(move |variable| variable.ty == ty)
    }

    pub(super) fn assignable(&self, ty: Type, place: Place) -> impl Iterator<Item = &Variable> {
        self.readable(ty, place).filter(|variable| variable.is_assignable)
    }

    pub(super) fn read_variable(&mut self, ty: Type, place: Place) -> Option<Node> {
        let count = self.readable(ty, place).count();
        let position = self.rng.usize(..count.max(1));
        let variable = self.readable(ty, place).nth(position)?;
        Some(variable.read())
    }

    pub(super) fn assignment_target(&mut self, ty: Type, place: Place) -> Option<Node> {
        let count = self.assignable(ty, place).count();
        let position = self.rng.usize(..count.max(1));
        let variable = self.assignable(ty, place).nth(position)?;
        Some(Node::word(variable.name.clone()))
    }

    fn add_variable(&mut self, new: Variable) {
        if self.variables.iter().all(|variable| variable.name != new.name) {
            self.variables.push(new);
        }
    }

    fn declaration(&self, ty: Type, name: Node, value: Node) -> Node {
        Node::statement(&self.dialect.declaration, vec![name, value, self.type_name(ty)])
    }
}

fn names_for(ty: Type) -> Words {
    match ty {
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
    }
}
