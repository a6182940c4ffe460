//! Expressions.

use std::ops::RangeInclusive;

use super::generator::Generator;
use super::place::Place;
use crate::grammar::Words;
use crate::program::{Kind, Node, Precedence, Type};

impl Generator {
    pub(super) fn value(&mut self, ty: Type, place: Place) -> Node {
        let ty = match ty {
            Type::Number if self.dialect.has_type(Type::Float) && self.one_in(3) => Type::Float,
            Type::Number => Type::Int,
            Type::Any if place.depth == 0 || !self.one_in(5) => self.any_type(place),
            _ => ty,
        };
        if place.depth == 0 || self.one_in(8) {
            return self.variable_or_literal(ty, place);
        }
        let Some((rule, generic)) = self.draw(Some(ty), place) else {
            return self.variable_or_literal(ty, place);
        };
        let mut parts = self.fill(rule, generic, Place { depth: place.depth - 1, ..place });
        let template = &rule.lines[0];
        if template.is_bare_hole() {
            return parts.swap_remove(0);
        }
        Node::operation(ty, rule.precedence, template, parts)
    }

    pub(super) fn variable_or_literal(&mut self, ty: Type, place: Place) -> Node {
        if !self.one_in(3)
            && let Some(variable) = self.read_variable(ty, place)
        {
            return variable;
        }
        self.literal(ty)
    }

    /// An expression of literals alone shrinks to one line, so some are made on purpose.
    pub(super) fn temporary(&mut self, ty: Type, place: Place) -> Node {
        let is_constant = place.is_constant || self.one_in(4);
        self.value(ty, Place { is_temporary: true, is_constant, ..place })
    }

    pub(super) fn constant(&mut self, ty: Type, place: Place) -> Node {
        self.value(ty, Place { depth: place.depth.min(1), is_constant: true, ..place })
    }

    pub(super) fn items(
        &mut self,
        length: RangeInclusive<usize>,
        mut place: Place,
        item: impl Fn(&mut Self, Place) -> Node,
    ) -> Node {
        let count = self.rng.usize(length);
        if count > 4 {
            place.depth = 0;
        }
        let items = (0..count).map(|_| item(self, place)).collect();
        Node::sequence(Kind::Items, items)
    }

    pub(super) fn entry(&mut self, keys: Words, place: Place) -> Node {
        let key = Node::word(*self.choose(keys));
        let value = self.value(Type::Int, place);
        Node::operation(Type::Any, Precedence::Update, &self.dialect.universal.hash_entry, vec![key, value])
    }
}
