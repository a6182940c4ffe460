//! The literals that all languages write alike, with the values at which representations change.

use super::generator::Generator;
use crate::grammar::Words;
use crate::program::{Kind, Node, Precedence, Type};

const SMALL: Words = &["0", "1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12", "13"];

/// Around 2 to the power of 7, 8, 15, 16, 31, 32, 53, 62, 63 and 64, the root of 2^63, and far beyond.
#[rustfmt::skip]
const EDGES: Words = &[
    "127", "128", "255", "256", "32767", "32768", "65536", "2147483647", "2147483648", "4294967296", "3037000500",
    "9007199254740992", "9007199254740993", "4611686018427387904", "9223372036854775806", "9223372036854775807",
    "9223372036854775808", "9223372036854775809", "18446744073709551615", "18446744073709551616",
    "1000000000000000", "123456789012345678901234567890", "010",
];

#[rustfmt::skip]
const FLOATS: Words = &[
    "0.0", "0.0", "0.5", "0.5", "1.0", "1.0", "1.5", "2.0", "2.5", "0.1", "0.2", "0.7", "3.14159", "7.25", "100.0",
    "0.0001", "0.00001", "0.12345678", "99999999.5", "123456789.125", "999999999999999.0", "1000000000000000.0",
    "1000000000000000.5", "9007199254740992.0", "9223372036854775808.0",
];

/// Most are near 7 and 8 bytes, or add up to that.
#[rustfmt::skip]
const TEXTS: Words = &[
    r#""""#, r#""a""#, r#""b""#, r#""Z""#, r#""ab""#, r#""abc""#, r#""hej ""#, r#""12""#, r#""abcdef""#,
    r#""abcdefg""#, r#""abcdefgh""#, r#""abcdefghi""#, r#""å""#, r#""ä""#, r#""åäö""#, r#""åäöx""#, r#""räksmörgås""#,
    r#""€🙂""#, r#""ｚ""#, r#""🙂🙂""#, r#""a longer text, with spaces""#, r#""not # a // comment""#,
];

impl Generator {
    pub(super) fn literal(&mut self, ty: Type) -> Node {
        let ty = if ty == Type::Any { Type::Int } else { ty };
        let own = self.dialect.literals(ty);
        let literals = match ty {
            Type::Float | Type::Text if !own.is_empty() && self.one_in(6) => own,
            Type::Int if self.one_in(12) => return self.int_between(14, 1000),
            Type::Int if self.one_in(7) => EDGES,
            Type::Int => SMALL,
            Type::Float => FLOATS,
            Type::Text => TEXTS,
            _ => own,
        };
        self.signed(ty, literals)
    }

    pub(super) fn divisor(&mut self) -> Node {
        let literals = if self.one_in(10) { EDGES } else { &SMALL[1..8] };
        self.signed(Type::Int, literals)
    }

    pub(super) fn int_between(&mut self, min: u32, max: u32) -> Node {
        let kind = Kind::Literal(Type::Int);
        let number = self.rng.u32(min..=max);
        // The small ones need no allocation.
        match SMALL.get(number as usize) {
            Some(&text) => Node::leaf(kind, text),
            None => Node::leaf(kind, number.to_string()),
        }
    }

    /// One of `literals`, now and then negative if it is a number.
    fn signed(&mut self, ty: Type, literals: Words) -> Node {
        let literal = Node::leaf(Kind::Literal(ty), *self.choose(literals));
        if matches!(ty, Type::Int | Type::Float) && self.one_in(5) {
            return Node::operation(ty, Precedence::Sign, &self.dialect.universal.negation, vec![literal]);
        }
        literal
    }
}
