//! The literals that all languages write alike, with the values at which representations change.

use super::Generator;
use crate::fuzz::grammar::Words;
use crate::fuzz::program::{Kind, Level, Node, Type};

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

impl Generator<'_> {
    pub(super) fn literal(&mut self, ty: Type) -> Node {
        let ty = if ty == Type::Any { Type::Int } else { ty };
        let own = self.dialect.sort(ty).map_or(&[][..], |sort| sort.literals);
        let literals = match ty {
            Type::Float | Type::Text if !own.is_empty() && self.one_in(6) => own,
            Type::Int if self.one_in(12) => return self.count(14, 1000),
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

    pub(super) fn count(&mut self, low: u32, high: u32) -> Node {
        let (kind, count) = (Kind::Literal(Type::Int), self.rng.u32(low..=high));
        SMALL.get(count as usize).map_or_else(|| Node::leaf(kind, count.to_string()), |&text| Node::leaf(kind, text))
    }

    /// One of `literals`, now and then negative if it is a number.
    fn signed(&mut self, ty: Type, literals: Words) -> Node {
        let literal = Node::leaf(Kind::Literal(ty), self.choose(literals));
        let is_negative = matches!(ty, Type::Int | Type::Float) && self.one_in(5);
        if is_negative { Node::operation(ty, Level::Sign, "-^0", vec![literal]) } else { literal }
    }
}
