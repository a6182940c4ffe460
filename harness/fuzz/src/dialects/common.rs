//! The rules and slots that several languages have in common.

use crate::grammar::Slot::*;
use crate::grammar::{Rule, Slot, Words, statement, value};
use crate::program::Precedence::*;
use crate::program::Type::*;

/// The keys of hashes.
#[rustfmt::skip]
pub(super) const KEYS: Words = &[
    "0", "1", "2", "3", "7", "-1", "256", "9223372036854775807", "9223372036854775808", r#""""#, r#""1""#, r#""a""#,
    r#""b""#, r#""å""#, r#""abcdefg""#, r#""abcdefgh""#, r#""a longer key""#,
];

pub(super) const BLOCK: Slot = Block { first: "", last: "" };
pub(super) const LOOP_BODY: Slot = LoopBody { first: "", last: "" };
pub(super) const LESS: Slot = OneOf(&["<", "<="]);
pub(super) const GREATER: Slot = OneOf(&[">", ">="]);
/// Where a loop starts that crosses a limit of machine integers, upwards or, when negated, downwards.
pub(super) const NEAR_OVERFLOW: Slot =
    OneOf(&["9223372036854775805", "9223372036854775806", "9223372036854775807", "2147483646"]);

pub(super) const BASICS: &[Rule] = &[
    value(Int, "{left} + {right}").weight(8).left_associative(Sum).operands(Value(Int), Value(Int)),
    value(Int, "{left} - {right}").weight(10).left_associative(Sum).operands(Value(Int), Value(Int)),
    value(Int, "{left} * {right}").weight(4).left_associative(Product).operands(Value(Int), Factor(Int)),
    value(Int, "{left} * {right}").weight(2).left_associative(Product).operands(Factor(Int), Value(Int)),
    value(Int, "-{value}").weight(2).precedence(Sign).operand("value", Value(Int)),
    value(Bool, "{left} < {right}").weight(2).non_associative(Comparison).operands(Value(Number), Value(Number)),
    value(Bool, "{left} <= {right}").weight(2).non_associative(Comparison).operands(Value(Number), Value(Number)),
    value(Bool, "{left} > {right}").weight(2).non_associative(Comparison).operands(Value(Number), Value(Number)),
    value(Bool, "{left} >= {right}").weight(2).non_associative(Comparison).operands(Value(Number), Value(Number)),
    value(Bool, "{left} < {right}").non_associative(Comparison).operands(Value(Text), Value(Text)),
    value(Bool, "{left} <= {right}").non_associative(Comparison).operands(Value(Text), Value(Text)),
    value(Bool, "{left} > {right}").non_associative(Comparison).operands(Value(Text), Value(Text)),
    value(Bool, "{left} >= {right}").non_associative(Comparison).operands(Value(Text), Value(Text)),
    value(T, "({value})").slot("value", Value(T)),
    value(T, "{call}").weight(5).slot("call", Call(T)),
];

pub(super) const FLOOR_DIVISION: &[Rule] =
    &[value(Int, "{left} / {right}").weight(7).left_associative(Product).operands(Value(Int), Divisor)];

pub(super) const REMAINDER: &[Rule] = &[
    value(Int, "{left} % {right}").weight(5).left_associative(Product).operands(Value(Int), Divisor),
    value(Float, "{left} % {right}").left_associative(Product).operands(Value(Float), Value(Number)),
    value(Float, "{left} % {right}").left_associative(Product).operands(Value(Int), Value(Float)),
];

pub(super) const FLOATS: &[Rule] = &[
    value(Float, "{left} + {right}").weight(2).left_associative(Sum).operands(Value(Float), Value(Number)),
    value(Float, "{left} + {right}").left_associative(Sum).operands(Value(Int), Value(Float)),
    value(Float, "{left} - {right}").weight(2).left_associative(Sum).operands(Value(Float), Value(Number)),
    value(Float, "{left} - {right}").left_associative(Sum).operands(Value(Int), Value(Float)),
    value(Float, "{left} * {right}").weight(2).left_associative(Product).operands(Value(Float), Value(Number)),
    value(Float, "{left} * {right}").left_associative(Product).operands(Value(Int), Value(Float)),
    value(Float, "{left} / {right}").weight(3).left_associative(Product).operands(Value(Float), Value(Number)),
    value(Float, "{left} / {right}").left_associative(Product).operands(Value(Int), Value(Float)),
    value(Float, "{left} / {right}")
        .left_associative(Product)
        .operands(LiteralFrom(Float, &["0.0"]), LiteralFrom(Float, &["0.0"])),
    value(Float, "-{value}").precedence(Sign).operand("value", Value(Float)),
];

pub(super) const JOINS: &[Rule] = &[
    value(Text, "{left} + {right}").weight(8).left_associative(Sum).operands(Value(Text), Factor(Text)),
    value(Text, "{left} + {right}").weight(3).left_associative(Sum).operands(Factor(Text), Value(Text)),
];

pub(super) const REPEATS: &[Rule] = &[
    value(Text, "{left} * {right}").weight(3).left_associative(Product).operands(Factor(Text), IntBetween(0, 4)),
    // Enough garbage for a collection, while other operands wait.
    value(Bool, r#""0123456789" * 30000 == {text}"#)
        .non_associative(Comparison)
        .operand("text", Value(Text))
        .makes_garbage(),
];

/// Statements that every language but C-- writes alike.
pub(super) const ASSIGNMENTS: &[Rule] = &[
    statement("{target} = {value}").weight(14).slot("target", Assignable(T)).slot("value", Stored(T)),
    statement("{target} = {target} + {value}").weight(2).slot("target", Assignable(Int)).operand("value", Stored(Int)),
    statement("{target} = {value} - {target}").weight(2).slot("target", Assignable(Int)).operand("value", Stored(Int)),
    statement("{target} = {target} + {value}")
        .weight(3)
        .slot("target", Assignable(Text))
        .operand("value", Constant(Text)),
    statement("{target} = {target} + {text}")
        .slot("target", Assignable(Text))
        .slot("text", Variable(Text))
        .only_in_main_block(),
    statement("{call}").weight(4).slot("call", Call(Any)),
];
