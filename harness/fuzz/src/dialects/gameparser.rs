//! Gameparser: lists and ranges, props, events that keep their variables, and blocks that have values.

use super::common::{
    ASSIGNMENTS, BASICS, BLOCK, FLOOR_DIVISION, GREATER, JOINS, LESS, LOOP_BODY, NEAR_OVERFLOW, REPEATS,
};
use crate::grammar::Slot::*;
use crate::grammar::{FunctionSyntax, Rule, Slot, Table, TypeSyntax, statement, value};
use crate::program::Layout::{Compact, TopLevel};
use crate::program::Precedence::*;
use crate::program::Type::*;

pub(super) static TABLE: Table = Table {
    id: "gameparser",
    files: &["{definitions} {main}", "{main} {definitions}"],
    main_layout: TopLevel,
    types: &[
        TypeSyntax { ty: Int, name: None, literals: &[] },
        TypeSyntax { ty: Bool, name: None, literals: &["true", "false"] },
        TypeSyntax {
            ty: Text,
            name: None,
            literals: &[r#"'It\'s "dark"'"#, r#""a\tb\n""#, r#""\"\\\q""#, r#"" 03rd""#],
        },
        TypeSyntax { ty: Ints, name: None, literals: &["[0, 1]", "[3, -1, 4]", "(1..3)"] },
        TypeSyntax { ty: Rows, name: None, literals: &["[[0, 1], [2, 3]]"] },
        TypeSyntax { ty: Object, name: None, literals: &["Box.new(1)", "Box.new(7)"] },
    ],
    globals: &[(Int, "$n"), (Text, "$s")],
    print: "write({value})",
    declaration: "{name} = {value}",
    functions: &[FunctionSyntax { template: "def {name}({parameters}) { {body} }", layout: Compact }],
    endings: &[
        statement("{result}").bracketed_if_signed("result", ReturnValue),
        statement("w = {result}").slot("result", ReturnValue),
        statement("if {condition} { {result} } else { {other_result} }")
            .slot("condition", Temporary(Bool))
            .slot("result", ReturnValue)
            .slot("other_result", ReturnValue),
        statement("switch ({condition}) case (true) { {result} } case (false) { {other_result} }")
            .slot("condition", Temporary(Bool))
            .slot("result", ReturnValue)
            .slot("other_result", ReturnValue),
    ],
    recursive_ending: "if depth <= 0 { {base_case} } else { {recursion} }",
    prelude: &[
        statement("prop Box { init({parameter}) { {body} } }")
            .slot("parameter", Local(Int, "n"))
            .slot("body", Block { first: "size = n\nlabel = $s", last: "" }),
        // It loads itself, but only on its first visits.
        statement("event hall { init { {init} } run { {run} } }")
            .with_local(Int, "a")
            .slot("init", Block { first: "visits = 0\na = 1", last: "" })
            .slot(
                "run",
                Block {
                    first: "visits = visits + 1",
                    last: "for i in (1..2) { if visits < 3 { a = a + i  load(hall) } write(a * i) }",
                },
            ),
    ],
    rules: &[BASICS, FLOOR_DIVISION, JOINS, REPEATS, ASSIGNMENTS, OPERATORS, LISTS, STATEMENTS, CONTROL, SCENES],
    faults: FAULTS,
};

const POSITION: Slot = LiteralFrom(Int, &["0", "1", "-1", "-2"]);
const COUNTING_BODY: Slot = LoopBody { first: "", last: "{counter} = {counter} + 1" };

const OPERATORS: &[Rule] = &[
    value(Int, "+{value}").precedence(Sign).operand("value", Value(Int)),
    value(Bool, "{left} == {right}").weight(3).non_associative(Comparison).operands(Value(T), Value(T)),
    value(Bool, "{left} == {right}").non_associative(Comparison).operands(Value(Any), Value(Any)),
    value(Bool, "{left} != {right}").weight(2).non_associative(Comparison).operands(Value(T), Value(T)),
    value(Bool, "not {value}").weight(2).precedence(Not).operand("value", Value(Bool)),
    value(Bool, "not {value}").precedence(Not).operand("value", Value(Any)),
    value(Bool, "{left} and {right}").weight(3).left_associative(Or).operands(Value(Bool), Value(Bool)),
    value(Bool, "{left} or {right}").weight(3).left_associative(Or).operands(Value(Bool), Value(Bool)),
    value(T, "{condition} and {then} or {else}")
        .left_associative(Or)
        .operand("condition", Value(Bool))
        .operand("then", Variable(T))
        .operand("else", Value(T)),
    value(Any, "{left} and {right}").weight(2).left_associative(Or).operands(Value(Any), Value(Any)),
    value(Any, "{left} or {right}").weight(2).left_associative(Or).operands(Value(Any), Value(Any)),
    value(Text, "str({argument})").weight(3).slot("argument", Factor(Any)),
    value(Text, "str({argument})").weight(2).slot("argument", Value(Bool)),
    value(Any, "write({value})").slot("value", Value(Any)),
    value(Any, "cls()"),
    value(Any, "wait(0)"),
];

const LISTS: &[Rule] = &[
    value(Ints, "[{items}]").weight(8).slot("items", Items { of: Int, min: 2, max: 4 }),
    value(Ints, "[{items}]").slot("items", Items { of: Int, min: 30, max: 300 }).costly_one_in(12),
    value(Ints, "({from}..{to})").slot("from", IntBetween(0, 2)).slot("to", IntBetween(3, 5)),
    value(Ints, "({from}...{to})").slot("from", IntBetween(4, 6)).slot("to", IntBetween(0, 2)),
    value(Ints, "{left} + {right}").weight(2).left_associative(Sum).operands(Value(Ints), Factor(Ints)),
    value(Ints, "{left} * {right}").left_associative(Product).operands(Factor(Ints), IntBetween(1, 2)),
    value(Ints, "{left} << {right}").weight(2).left_associative(Update).operands(Value(Ints), Stored(Int)),
    value(Ints, "{list}.append({item})").operand("list", Value(Ints)).slot("item", Stored(Int)),
    value(Ints, "{list}.insert({index}, {item})")
        .operand("list", Value(Ints))
        .slot("index", IntBetween(0, 2))
        .slot("item", Stored(Int)),
    value(Ints, "{rows}[{index}]").weight(3).operand("rows", Value(Rows)).slot("index", POSITION),
    value(Rows, "[{items}]").weight(6).slot("items", Items { of: Ints, min: 2, max: 3 }),
    value(Rows, "[{list}] * 2").precedence(Product).slot("list", Value(Ints)),
    value(Int, "{list}[{index}]").weight(3).operand("list", Value(Ints)).slot("index", POSITION),
    value(Int, "{list}.len").operand("list", Value(Ints)),
    value(Int, "{text}.len").operand("text", Value(Text)),
    value(Int, "{list}.append({item}).remove({index})")
        .operand("list", Value(Ints))
        .slot("item", Stored(Int))
        .slot("index", OneOf(&["", "0", "-2"])),
    value(Text, r#"({text} + "xå")[{index}]"#).weight(2).operand("text", Value(Text)).slot("index", POSITION),
    value(Any, "{left} - {right}").weight(3).left_associative(Sum).operands(Value(Ints), Value(Ints)),
    value(Any, "[{items}]").weight(3).slot("items", Items { of: Any, min: 0, max: 3 }),
    value(Any, "({from}{dots}{to})")
        .slot("from", IntBetween(0, 3))
        .slot("dots", OneOf(&["..", "..."]))
        .slot("to", IntBetween(0, 3)),
    statement("{list}[{index}] = {value}")
        .weight(3)
        .slot("list", Variable(Ints))
        .slot("index", POSITION)
        .slot("value", Stored(Int)),
    statement("{rows}[{row}][{column}] = {value}")
        .slot("rows", Variable(Rows))
        .slot("row", POSITION)
        .slot("column", POSITION)
        .slot("value", Stored(Int)),
    statement("{list} << {value}").weight(3).slot("list", Variable(Ints)).operand("value", Stored(Int)),
    statement("{target} = {target} + [{value}]").slot("target", Assignable(Ints)).slot("value", Stored(Int)),
    statement("w = {target}\n{target} = {target} + {value}\nwrite(str([w, {target}]))")
        .slot("target", Assignable(Ints))
        .operand("value", Constant(Ints)),
    statement("if {list}.len > 2 { write({list}.remove({index})) }")
        .slot("list", Variable(Ints))
        .slot("index", POSITION),
    statement("ring = [{value}]\nring << ring\nwrite(ring)\nwrite(str(ring))").slot("value", Stored(T)),
];

const STATEMENTS: &[Rule] = &[
    statement("write({value})").weight(32).slot("value", Temporary(Any)),
    statement("write(str({value}))").weight(6).slot("value", Temporary(Any)),
    statement("write()"),
    statement("write({value}) # a comment").slot("value", Temporary(Any)),
    statement("w = {left}{newline}  - {right}\nwrite(w)").operand("left", Stored(Int)).operand("right", Stored(Int)),
    statement("{name} = {value}").weight(14).slot("name", NewVariable(T)).slot("value", Stored(T)),
    statement("w = {old}\nif {condition} { w = {new} }\nwrite(w)")
        .slot("old", Stored(Int))
        .slot("condition", Temporary(Bool))
        .slot("new", Stored(T)),
    statement("set = {condition}\nif set { v = {value} }\nif set { write(v) }")
        .slot("condition", Temporary(Bool))
        .slot("value", Stored(T)),
    statement("w = {target}\n{target} = {target} + {tail}\nwrite([w + {other_tail}, {target}])")
        .weight(2)
        .slot("target", Assignable(Text))
        .operand("tail", Constant(Text))
        .operand("other_tail", Constant(Text)),
    statement("if {divisor} != 0 { write({dividend} / {divisor}) }")
        .operand("dividend", Temporary(Int))
        .slot("divisor", Variable(Int)),
    statement("{name} = read({prompt}){stdin}")
        .weight(2)
        .slot("name", NewVariable(Text))
        .slot("prompt", OneOf(&["", r#""Say:""#]))
        .slot("stdin", InputLine(&["2", " hej då ", ""]))
        .only_in_main_block(),
];

const CONTROL: &[Rule] = &[
    statement("if {condition} { {body} }").weight(4).slot("condition", Temporary(Bool)).slot("body", BLOCK),
    statement("if {condition} { {then} } else { {else} }")
        .weight(3)
        .slot("condition", Temporary(Bool))
        .slot("then", BLOCK)
        .slot("else", BLOCK),
    statement("switch ({subject}){newline}case ({label}) { {body} }{newline}case ({other_label}) { {other_body} }")
        .slot("subject", Temporary(T))
        .slot("label", Temporary(T))
        .slot("body", BLOCK)
        .slot("other_label", Temporary(T))
        .slot("other_body", BLOCK),
    statement("switch ({subject}){newline}case ({label}) { {body} }{newline}case ({other_label}) { {other_body} }")
        .weight(2)
        .slot(
            "subject",
            LiteralFrom(Any, &["3", "2", r#""3""#, r#"" 03rd""#, r#""+2""#, r#""-2""#, r#""x3""#, r#""""#]),
        )
        .slot("label", LiteralFrom(Any, &["3", "0", r#""3""#, "-2"]))
        .slot("body", BLOCK)
        .slot("other_label", IntBetween(2, 3))
        .slot("other_body", BLOCK),
    statement("if {condition} { break }").weight(8).slot("condition", Temporary(Bool)).only_in_loop(),
    statement("switch ({condition}) case (true) { break }").weight(2).slot("condition", Temporary(Bool)).only_in_loop(),
    statement("for {counter} in ({from}{dots}{to}) { {body} }")
        .weight(3)
        .slot("counter", Counter(Int))
        .slot("from", IntBetween(0, 3))
        .slot("dots", OneOf(&["..", "..."]))
        .slot("to", IntBetween(0, 4))
        .slot("body", LOOP_BODY),
    statement("for {counter} in ({start}{dots}{start} + 3) { {body} }")
        .slot("counter", Counter(Int))
        .slot("start", NEAR_OVERFLOW)
        .slot("dots", OneOf(&["..", "..."]))
        .slot("body", LOOP_BODY),
    statement("for {counter} in (-{start}..-{start} - 4) { {body} }")
        .slot("counter", Counter(Int))
        .slot("start", NEAR_OVERFLOW)
        .slot("body", LOOP_BODY),
    statement("for {name} in [{items}] { {body} }")
        .slot("items", Items { of: Text, min: 0, max: 3 })
        .slot("name", Local(Text, "t"))
        .slot("body", LOOP_BODY),
    statement("{name} = {value}\nfor {name} in (1..2) { {body} }\nwrite({name})")
        .weight(2)
        .slot("value", Stored(Int))
        .slot("name", Local(Int, "b"))
        .slot("body", LOOP_BODY),
    // The body may make the list longer.
    statement("{counter} = 0\nfor {name} in {list} { {body} }")
        .weight(2)
        .slot("counter", Counter(Int))
        .slot("list", Variable(Ints))
        .slot("name", Local(Int, "c"))
        .slot("body", LoopBody { first: "{counter} = {counter} + 1\nif {counter} > 4 { break }", last: "write(c)" }),
    statement("{counter} = 0\nwhile {counter} {less} {limit} { {body} }")
        .weight(2)
        .slot("counter", Counter(Int))
        .slot("less", LESS)
        .slot("limit", IntBetween(0, 4))
        .slot("body", COUNTING_BODY),
    statement("{counter} = {start}\nwhile {counter} {greater} 0 { {body} }")
        .slot("counter", Counter(Int))
        .slot("greater", GREATER)
        .slot("start", IntBetween(0, 4))
        .slot("body", LoopBody { first: "{counter} = {counter} - 1", last: "" }),
    statement("{counter} = {start}\nwhile {counter} {less} {start} + 3 { {body} }\nwrite({counter})")
        .slot("counter", Counter(Int))
        .slot("start", NEAR_OVERFLOW)
        .slot("less", LESS)
        .slot("body", COUNTING_BODY),
];

const SCENES: &[Rule] = &[
    value(Object, "Box.new({argument})").weight(6).slot("argument", Stored(Int)),
    value(Int, "{object}.size").weight(2).slot("object", Variable(Object)),
    value(Text, "{object}.label").weight(2).slot("object", Variable(Object)),
    statement("{object}.size = {value}").weight(3).slot("object", Variable(Object)).slot("value", Stored(Int)),
    statement("{object}.label = {object}.label + {value}\nwrite({object}.label)")
        .weight(2)
        .slot("object", Variable(Object))
        .operand("value", Constant(Text)),
    statement("{object}.{field} = {value}\nwrite([{object}.{field}, {object}.size])")
        .weight(2)
        .slot("object", Variable(Object))
        .slot("field", OneOf(&["extra", "other", "n"]))
        .slot("value", Stored(T)),
    statement("load(hall)").weight(4).costly(),
    value(Bool, r#"load(hall, "hall.png")"#).costly(),
    statement("load(cellar)")
        .costly()
        .needs("event cellar { init { n = 0  load(cellar)  n = n + 10 } run { n = n + 1  write(n) } }"),
    value(Int, "down({depth})")
        .slot("depth", IntBetween(5, 60))
        .costly_one_in(4)
        .needs("def down(n) { if n == 0 { 0 } else { down(n - 1) + n } }"),
];

const FAULTS: &[Rule] = &[
    statement("write({value} / 0)").operand("value", Value(Int)),
    statement("write({left} {operator} {right})")
        .operand("left", Value(Any))
        .slot("operator", OneOf(&["+", "-", "/", "<", ">=", "<<"]))
        .operand("right", Constant(Any)),
    statement("write({value} * -1)").operand("value", Value(Any)),
    statement("write({value}[{index}])")
        .operand("value", Value(Any))
        .slot("index", LiteralFrom(Any, &["9999", "-9999", "true", "9223372036854775808"])),
    statement("{variable}[{index}] = 1").slot("variable", Variable(T)).slot("index", LiteralFrom(Any, &["9999", "0"])),
    statement("write({variable}.{method}({arguments}))")
        .slot("variable", Variable(T))
        .slot("method", OneOf(&["append", "insert", "remove"]))
        .slot("arguments", Items { of: Int, min: 0, max: 2 }),
    statement("write({value}.{field})")
        .operand("value", Value(Any))
        .slot("field", OneOf(&["missing", "n", "a", "len"])),
    statement("if {condition} { {body} }").slot("condition", Value(Any)).slot("body", BLOCK),
    statement("for i in {value} { write(i) }").slot("value", Value(Any)),
    statement("write({name})").slot("name", MaybeUnset(&["unknown", "$unknown", "v", "c", "d", "i", "visits"])),
    statement("{name}({arguments})")
        .slot("name", OneOf(&["missing", "Missing.new", "Box.new", "str"]))
        .slot("arguments", Items { of: Int, min: 0, max: 2 }),
    statement("load({arguments})").slot("arguments", OneOf(&["missing", r#"hall, "hall.gif""#])),
    statement("wait(-1)"),
    statement("write(read())"),
];
