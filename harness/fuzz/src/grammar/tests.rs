//! What the notation means, and the mistakes in it that are caught.

use super::Slot::{Block, Counter, LoopBody, Value};
use super::{Production, Rule, statement, value};
use crate::program::Precedence::Sum;
use crate::program::Type::Int;
use crate::template::Brackets::{self, IfLooser, Never, UnlessTighter};
use crate::template::Piece::{self, Newline, Text};

fn mistake(rule: Rule) -> String {
    Production::new(&rule).err().unwrap()
}

fn pieces(rule: Rule) -> Vec<Piece> {
    Production::new(&rule).unwrap().lines[0].pieces().to_vec()
}

fn hole(position: usize, brackets: Brackets) -> Piece {
    Piece::Hole { position, brackets }
}

#[test]
fn a_hole_without_a_slot_is_a_mistake() {
    let rule = statement("print {valeu}").slot("value", Value(Int));
    assert_eq!(mistake(rule), r#"the hole `valeu` has no slot in "print {valeu}""#);
}

#[test]
fn a_slot_without_a_hole_is_a_mistake() {
    let rule = statement("print 1").slot("value", Value(Int));
    assert_eq!(mistake(rule), r#"the slot `value` has no hole in "print 1""#);
}

#[test]
fn two_slots_with_one_name_are_a_mistake() {
    let rule = value(Int, "{term} + {term}").slot("term", Value(Int)).slot("term", Value(Int));
    assert_eq!(mistake(rule), r#"the slot `term` has no hole in "{term} + {term}""#);
}

#[test]
fn a_value_of_two_lines_is_a_mistake() {
    assert!(mistake(value(Int, "1\n2")).starts_with("a value needs one line"));
}

#[test]
fn a_block_sees_only_the_slots_before_it() {
    let body = LoopBody { first: "", last: "{counter}++" };
    let counter_first = statement("loop { {body} }").slot("counter", Counter(Int)).slot("body", body);
    assert!(Production::new(&counter_first).is_ok());
    let body_first = statement("loop { {body} }").slot("body", body).slot("counter", Counter(Int));
    assert_eq!(mistake(body_first), r#"the hole `counter` has no slot in "{counter}++""#);
}

#[test]
fn associativity_says_which_operands_must_bind_more_tightly() {
    let rule = || value(Int, "{left}-{right}").operands(Value(Int), Value(Int));
    assert_eq!(pieces(rule().left_associative(Sum)), [hole(0, IfLooser), Text("-"), hole(1, UnlessTighter)]);
    assert_eq!(pieces(rule().right_associative(Sum)), [hole(0, UnlessTighter), Text("-"), hole(1, IfLooser)]);
    assert_eq!(pieces(rule().non_associative(Sum)), [hole(0, UnlessTighter), Text("-"), hole(1, UnlessTighter)]);
}

#[test]
fn other_braces_are_text_and_a_block_takes_the_spaces_around_it() {
    let rule = statement("do {} { {body} }{newline}end").slot("body", Block { first: "", last: "" });
    assert_eq!(pieces(rule), [Text("do {} {"), hole(0, Never), Text("}"), Newline, Text("end")]);
}
