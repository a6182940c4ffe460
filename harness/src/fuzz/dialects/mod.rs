//! How each language is written, and the rules that several have in common.

mod cmm;
mod dunder;
mod gameparser;
mod openj;
mod swesharp;

use super::grammar::Guard::{Costly, Dropped, InLoop, Littering, Once};
use super::grammar::Slot::*;
use super::grammar::{Dialect, Rule, Slot, Words, sort, statement, value};
use super::program::Layout::{Compact, Flush, Indented};
use super::program::Level::*;
use super::program::Type::*;

pub(super) const ALL: [&Dialect; 5] =
    [&openj::DIALECT, &swesharp::DIALECT, &dunder::DIALECT, &cmm::DIALECT, &gameparser::DIALECT];

/// The keys of hashes.
#[rustfmt::skip]
pub(super) const KEYS: Words = &[
    "0", "1", "2", "3", "7", "-1", "256", "9223372036854775807", "9223372036854775808", r#""""#, r#""1""#, r#""a""#,
    r#""b""#, r#""å""#, r#""abcdefg""#, r#""abcdefgh""#, r#""a longer key""#,
];

const BODY: Slot = Block("", "");
const ROUNDS: Slot = Loop("", "");
const BELOW: Slot = Word(&["<", "<="]);
const ABOVE: Slot = Word(&[">", ">="]);
/// Where a loop starts that crosses a limit of machine integers, upwards or, when negated, downwards.
const EDGE: Slot = Word(&["9223372036854775805", "9223372036854775806", "9223372036854775807", "2147483646"]);

const BASICS: &[Rule] = &[
    value(8, Int, Sum, "^0 + ?1", &[Value(Int), Value(Int)]),
    value(10, Int, Sum, "^0 - ?1", &[Value(Int), Value(Int)]),
    value(4, Int, Product, "^0 * ?1", &[Value(Int), Factor(Int)]),
    value(2, Int, Product, "^0 * ?1", &[Factor(Int), Value(Int)]),
    value(2, Int, Sign, "-^0", &[Value(Int)]),
    value(2, Bool, Order, "?0 < ?1", &[Value(Number), Value(Number)]),
    value(2, Bool, Order, "?0 <= ?1", &[Value(Number), Value(Number)]),
    value(2, Bool, Order, "?0 > ?1", &[Value(Number), Value(Number)]),
    value(2, Bool, Order, "?0 >= ?1", &[Value(Number), Value(Number)]),
    value(1, Bool, Order, "?0 < ?1", &[Value(Text), Value(Text)]),
    value(1, Bool, Order, "?0 <= ?1", &[Value(Text), Value(Text)]),
    value(1, Bool, Order, "?0 > ?1", &[Value(Text), Value(Text)]),
    value(1, Bool, Order, "?0 >= ?1", &[Value(Text), Value(Text)]),
    value(1, T, Atom, "(~0)", &[Value(T)]),
    value(5, T, Atom, "~0", &[Call(T)]),
];

const FLOOR_DIVISION: &[Rule] = &[value(7, Int, Product, "^0 / ?1", &[Value(Int), Divisor])];

const REMAINDER: &[Rule] = &[
    value(5, Int, Product, "^0 % ?1", &[Value(Int), Divisor]),
    value(1, Float, Product, "^0 % ?1", &[Value(Float), Value(Number)]),
    value(1, Float, Product, "^0 % ?1", &[Value(Int), Value(Float)]),
];

const FLOATS: &[Rule] = &[
    value(2, Float, Sum, "^0 + ?1", &[Value(Float), Value(Number)]),
    value(1, Float, Sum, "^0 + ?1", &[Value(Int), Value(Float)]),
    value(2, Float, Sum, "^0 - ?1", &[Value(Float), Value(Number)]),
    value(1, Float, Sum, "^0 - ?1", &[Value(Int), Value(Float)]),
    value(2, Float, Product, "^0 * ?1", &[Value(Float), Value(Number)]),
    value(1, Float, Product, "^0 * ?1", &[Value(Int), Value(Float)]),
    value(3, Float, Product, "^0 / ?1", &[Value(Float), Value(Number)]),
    value(1, Float, Product, "^0 / ?1", &[Value(Int), Value(Float)]),
    value(1, Float, Product, "^0 / ?1", &[Among(Float, &["0.0"]), Among(Float, &["0.0"])]),
    value(1, Float, Sign, "-^0", &[Value(Float)]),
];

const JOINS: &[Rule] = &[
    value(8, Text, Sum, "^0 + ?1", &[Value(Text), Factor(Text)]),
    value(3, Text, Sum, "^0 + ?1", &[Factor(Text), Value(Text)]),
];

const REPEATS: &[Rule] = &[
    value(3, Text, Product, "^0 * ?1", &[Factor(Text), Count(0, 4)]),
    // Enough garbage for a collection, while other operands wait.
    value(1, Bool, Order, r#""0123456789" * 30000 == ?0"#, &[Value(Text)]).only(Littering),
];

/// Statements that every language but C-- writes alike.
const ASSIGNMENTS: &[Rule] = &[
    statement(14, "~0 = ~1", &[Target(T), Stored(T)]),
    statement(2, "~0 = ~0 + ^1", &[Target(Int), Stored(Int)]),
    statement(2, "~0 = ^1 - ~0", &[Target(Int), Stored(Int)]),
    statement(3, "~0 = ~0 + ^1", &[Target(Text), Constant(Text)]),
    statement(1, "~0 = ~0 + ~1", &[Target(Text), Variable(Text)]).only(Once),
    statement(4, "~0", &[Call(Any)]),
];
