//! OpenJ: dynamic scope, updates as operands, several results, arrays and hashes.

use super::common::{
    ASSIGNMENTS, BASICS, BLOCK, FLOATS, GREATER, JOINS, KEYS, LESS, LOOP_BODY, NEAR_OVERFLOW, REMAINDER,
};
use crate::grammar::Slot::*;
use crate::grammar::{FunctionSyntax, Rule, Slot, Table, TypeSyntax, statement, value};
use crate::program::Layout::{Compact, Indented};
use crate::program::Precedence::*;
use crate::program::Type::*;

pub(super) static TABLE: Table = Table {
    id: "openj",
    files: &["{definitions} def main() { {main} }{newline}", "def main() { {main} }{newline}{definitions}"],
    main_layout: Indented,
    types: &[
        TypeSyntax { ty: Int, name: None, literals: &[] },
        TypeSyntax { ty: Float, name: None, literals: &[] },
        TypeSyntax { ty: Bool, name: None, literals: &["true", "false"] },
        TypeSyntax {
            ty: Text,
            name: None,
            literals: &[r#"'say "hej"'"#, r#""a\tb\n""#, r#""\"\\\q""#, r"'C:\new\''", r##""#{x}""##],
        },
        TypeSyntax { ty: Ints, name: None, literals: &["[0, 1]", "[3, -1, 4]", "[5, 6, 7, 8,]"] },
        TypeSyntax { ty: Rows, name: None, literals: &["[[0, 1], [2, 3]]"] },
        TypeSyntax { ty: Hash, name: None, literals: &["{}", r#"{"a": 1}"#, r#"{1: 2, "1": 3,}"#] },
    ],
    globals: &[(Int, "@n"), (Text, "@s")],
    print: "print {value}",
    declaration: "{name} = {value}",
    functions: &[FunctionSyntax { template: "def {name}({parameters}) { {body} }", layout: Compact }],
    endings: &[
        statement("return {result}").slot("result", ReturnValue),
        statement("return {result}").slot("result", ReturnValue),
        statement("return {result}, {second}").slot("result", ReturnValue).slot("second", Stored(Int)),
        statement("return {result}, {second}, {third}")
            .slot("result", ReturnValue)
            .slot("second", Stored(Text))
            .slot("third", Stored(Ints)),
    ],
    recursive_ending: "if (depth <= 0) { return {base_case} }\nreturn {recursion}",
    prelude: &[],
    rules: &[BASICS, REMAINDER, FLOATS, JOINS, ASSIGNMENTS, OPERATORS, CONTAINERS, STATEMENTS, LOOPS, CALLS],
    faults: FAULTS,
};

const KEY: Slot = LiteralFrom(Any, KEYS);
/// A caller's, a finished loop's, a global of that name, or nil.
const ANY_NAME: Slot =
    MaybeUnset(&["a", "b", "c", "d", "n", "s", "t", "x", "p", "xs", "i", "j", "w", "w", "nil", "@w"]);
const INT_NAME: Slot = MaybeUnset(&["a", "b", "c", "d", "n"]);
const COUNTING_BODY: Slot = LoopBody { first: "", last: "{counter}++" };

const OPERATORS: &[Rule] = &[
    // The quotient may be an integer, which a kept `Float` must not be: its square would grow.
    value(Float, "{left} / {right}")
        .weight(12)
        .left_associative(Product)
        .operands(Value(Int), Divisor)
        .only_in_temporary(),
    value(Any, "{left} / {right}").weight(8).left_associative(Product).operands(Value(Int), Divisor),
    value(Int, "{left} + {right}").weight(2).left_associative(Sum).operands(INT_NAME, Value(Int)),
    value(Int, "-{name}").precedence(Sign).operand("name", INT_NAME),
    value(Any, "{name}").weight(8).slot("name", ANY_NAME),
    value(T, "{target} = {value}").weight(2).precedence(Update).slot("target", Assignable(T)).slot("value", Stored(T)),
    value(Int, "{target}++").slot("target", Assignable(Int)),
    value(Int, "{target}--").slot("target", Assignable(Int)),
    value(Bool, "{left} == {right}").weight(3).left_associative(Comparison).operands(Value(T), Value(T)),
    value(Bool, "{left} == {right}").left_associative(Comparison).operands(Value(Any), Value(Any)),
    value(Bool, "{left} != {right}").left_associative(Comparison).operands(Value(Number), Value(Number)),
    value(Bool, "{left} <> {right}").left_associative(Comparison).operands(Value(T), Value(T)),
    value(Bool, "not {value}").weight(2).precedence(Not).operand("value", Value(Bool)),
    value(Bool, "Not {value}").precedence(Not).operand("value", Value(Any)),
    value(Bool, "{left} and {right}").weight(3).left_associative(And).operands(Value(Bool), Value(Bool)),
    value(Bool, "{left} And {right}").left_associative(And).operands(Value(Any), Value(Any)),
    value(Bool, "{left} xor {right}").weight(2).left_associative(Xor).operands(Value(Bool), Value(Bool)),
    value(Bool, "{left} Xor {right}").left_associative(Xor).operands(Value(Any), Value(Any)),
    value(Bool, "{left} or {right}").weight(3).left_associative(Or).operands(Value(Bool), Value(Bool)),
    value(Bool, "{left} Or {right}").left_associative(Or).operands(Value(Any), Value(Any)),
];

const CONTAINERS: &[Rule] = &[
    value(Ints, "[{items}]").weight(8).slot("items", Items { of: Int, min: 2, max: 4 }),
    value(Ints, "[{items}]").slot("items", Items { of: Int, min: 30, max: 300 }).costly_one_in(12),
    value(Ints, "{left} + {right}").weight(3).left_associative(Sum).operands(Value(Ints), Factor(Ints)),
    value(Rows, "[{items}]").weight(6).slot("items", Items { of: Ints, min: 2, max: 3 }),
    value(Ints, "{rows}[{index}]").weight(3).operand("rows", Value(Rows)).slot("index", IntBetween(0, 1)),
    value(Int, "{list}[{index}]").weight(3).operand("list", Value(Ints)).slot("index", IntBetween(0, 1)),
    value(Int, "{list}[{index} % 2]").operand("list", Value(Ints)).operand("index", Value(Int)),
    value(Int, "{list}[{index}] = {value}")
        .precedence(Update)
        .slot("list", Variable(Ints))
        .slot("index", IntBetween(0, 1))
        .slot("value", Stored(Int)),
    value(Int, "{hash}[{key}]++").slot("hash", Variable(Hash)).slot("key", KEY),
    value(Text, r#"({text} + "xåz")[{index}]"#).weight(2).operand("text", Value(Text)).slot("index", IntBetween(0, 2)),
    value(Hash, "{{entries}}").weight(6).slot("entries", Entries { keys: KEYS, min: 0, max: 4 }),
    value(Hash, "{{entries}}").weight(3).slot("entries", Entries { keys: KEYS, min: 8, max: 16 }),
    value(Any, "{hash}[{key}]").weight(3).operand("hash", Value(Hash)).slot("key", KEY),
    value(Any, "{hash}[{key}]").operand("hash", Value(Hash)).slot("key", Value(Text)),
    value(Any, "[{items}]").weight(2).slot("items", Items { of: Any, min: 0, max: 3 }),
    value(Any, "{{key}: {value}, {other_key}: {other_value}}")
        .weight(2)
        .slot("key", Value(Text))
        .slot("value", Value(Any))
        .slot("other_key", Value(Int))
        .slot("other_value", Value(Any)),
    statement("{list}[{index}] = {value}")
        .weight(3)
        .slot("list", Variable(Ints))
        .slot("index", IntBetween(0, 1))
        .slot("value", Stored(Int)),
    statement("{list}[{index}]--").slot("list", Variable(Ints)).slot("index", IntBetween(0, 1)),
    statement("{rows}[{row}][{column}] = {value}")
        .slot("rows", Variable(Rows))
        .slot("row", IntBetween(0, 1))
        .slot("column", IntBetween(0, 1))
        .slot("value", Stored(Int)),
    statement("{rows}[{index}] = {value}")
        .slot("rows", Variable(Rows))
        .slot("index", IntBetween(0, 1))
        .slot("value", Stored(Ints)),
    statement("{target} = {target} + [{value}]").weight(2).slot("target", Assignable(Ints)).slot("value", Stored(Int)),
    statement("{hash}[{key}] = {value}")
        .weight(2)
        .slot("hash", Variable(Hash))
        .slot("key", KEY)
        .slot("value", Stored(Int)),
    statement("{hash}[{key}] = {value}")
        .slot("hash", Variable(Hash))
        .slot("key", Stored(Int))
        .slot("value", Stored(Int)),
    statement("{hash}[{key}]++").slot("hash", Variable(Hash)).slot("key", Stored(Text)),
    statement("for (key = 0; key < 12; key++) { {hash}[key * {divisor}]++ }")
        .slot("hash", Variable(Hash))
        .slot("divisor", Divisor),
    statement("@w = {target}\n{target} = {target} + {tail}\nprint @w + {other_tail}")
        .slot("target", Assignable(Ints))
        .operand("tail", Constant(Ints))
        .operand("other_tail", Constant(Ints)),
];

const STATEMENTS: &[Rule] = &[
    statement("print {value}").weight(36).slot("value", Temporary(Any)),
    statement("print"),
    statement("print {value} // a comment").slot("value", Temporary(Any)),
    statement("print /* a comment */ {value}").slot("value", Temporary(Any)),
    statement("print {left}{newline}  - {right}").operand("left", Temporary(Int)).operand("right", Temporary(Int)),
    statement("{name} = {value}").weight(14).slot("name", NewVariable(T)).slot("value", Stored(T)),
    statement("{name} = {value}").weight(3).slot("name", OneOf(&["w", "w", "@w"])).slot("value", Stored(T)),
    statement("{name}++").slot("name", OneOf(&["a", "b", "c", "d", "n"])),
    statement("{target}--").slot("target", Assignable(Int)),
    statement("w = {target}\n{target} = {target} + {tail}\nprint w + {other_tail}\nprint {target}")
        .weight(2)
        .slot("target", Assignable(Text))
        .operand("tail", Constant(Text))
        .operand("other_tail", Constant(Text)),
    statement("if ({divisor} != 0) { print {dividend} / {divisor}  print {dividend} % {divisor} }")
        .operand("dividend", Temporary(Int))
        .slot("divisor", Variable(Int)),
    statement("if ({condition}) { {body} }").weight(4).slot("condition", Temporary(Bool)).slot("body", BLOCK),
    statement("if ({condition}) { {then} } else { {else} }")
        .weight(3)
        .slot("condition", Temporary(Bool))
        .slot("then", BLOCK)
        .slot("else", BLOCK),
    statement("If ({condition}) { {then} }{newline}Else { {else} }")
        .slot("condition", Temporary(Any))
        .slot("then", BLOCK)
        .slot("else", BLOCK),
    statement("if ({condition}) { {then} } {elseif} ({other_condition}) { {other_then} }")
        .slot("condition", Temporary(Bool))
        .slot("then", BLOCK)
        .slot("elseif", OneOf(&["elseif", "elseIf"]))
        .slot("other_condition", Temporary(Bool))
        .slot("other_then", BLOCK),
    statement("if ({condition}) { } {elseif} ({other_condition}) { {then} } else { {else} }")
        .slot("condition", Temporary(Bool))
        .slot("elseif", OneOf(&["Elseif", "ElseIf"]))
        .slot("other_condition", Temporary(Any))
        .slot("then", BLOCK)
        .slot("else", BLOCK),
    statement("if ({condition}) { {body} }\nprint {name}")
        .weight(2)
        .slot("condition", Temporary(Bool))
        .slot("body", BLOCK)
        .slot("name", INT_NAME),
    statement("if ({condition}) { return {result} }")
        .weight(4)
        .slot("condition", Temporary(Bool))
        .slot("result", ReturnValue),
    statement("print input{stdin}")
        .weight(2)
        .slot("stdin", InputLine(&["42", " -7 ", "2.5", "1e3", ".5", "5.", "hej då", "", "true", "010"]))
        .only_in_main_block(),
    statement("if ({condition}) { break }").weight(8).slot("condition", Temporary(Bool)).only_in_loop(),
];

const LOOPS: &[Rule] = &[
    statement("for ({counter} = 0; {counter} {less} {limit}; {counter}++) { {body} }")
        .weight(3)
        .slot("counter", Counter(Int))
        .slot("less", LESS)
        .slot("limit", IntBetween(0, 4))
        .slot("body", LOOP_BODY),
    statement("for ({counter} = 0; {counter} < {limit}; {counter}++) { {body} }\nprint {name}")
        .weight(2)
        .slot("counter", Counter(Int))
        .slot("limit", IntBetween(1, 3))
        .slot("body", LOOP_BODY)
        .slot("name", ANY_NAME),
    statement("For ({counter} = {start}; {counter} {greater} 0; {counter}--) { {body} }")
        .slot("counter", Counter(Int))
        .slot("greater", GREATER)
        .slot("start", IntBetween(0, 4))
        .slot("body", LOOP_BODY),
    statement("for ({counter} = {start}; {counter} {less} {start} + 3; {counter}++) { {body} }")
        .slot("counter", Counter(Int))
        .slot("start", NEAR_OVERFLOW)
        .slot("less", LESS)
        .slot("body", LOOP_BODY),
    statement(
        "stop = -{start} - 4\nfor ({counter} = -{start}; {counter} > stop; {counter} = {counter} - 2) { {body} }",
    )
    .slot("counter", Counter(Int))
    .slot("start", NEAR_OVERFLOW)
    .slot("body", LoopBody { first: "stop = -{start} - 4", last: "stop = -{start} - 5" }),
    statement("for ({counter} = 0; {counter} < {limit}; {counter}++) { {body} }")
        .slot("counter", OneOf(&["turn"]))
        .slot("limit", LiteralFrom(Any, &["3", "2.5"]))
        .slot("body", Block { first: "print turn", last: "turn = turn + 0.5" })
        .only_in_main_block(),
    statement("for ({counter} = 0; ; ) { {body} }")
        .slot("counter", Counter(Int))
        .slot("body", LoopBody { first: "if ({counter}++ > 2) { break }", last: "" }),
    statement("for ({target} = 0; {target} < 3; {target}++) { print {target} }\nprint {target}")
        .slot("target", Assignable(Int)),
    statement("{counter} = 0\nwhile ({counter} {less} {limit}) { {body} }")
        .weight(2)
        .slot("counter", Counter(Int))
        .slot("less", LESS)
        .slot("limit", IntBetween(0, 4))
        .slot("body", COUNTING_BODY),
    statement("{counter} = 0\nWhile ({counter}++ < 4 and {condition}) { {body} }")
        .slot("counter", Counter(Int))
        .operand("condition", Temporary(Bool))
        .slot("body", LOOP_BODY),
];

const PAIR: &str = "def pair(a, b) { return b, a - b }";
const NOTHING: &str =
    "def nothing(a) { if (a > 3) { def inner() { return a, c } break } elseif (a < 0) { return } print inner() }";

const CALLS: &[Rule] = &[
    statement("{name}, {target} = pair({first}, {second})")
        .weight(2)
        .slot("name", NewVariable(Int))
        .slot("target", Assignable(Int))
        .slot("first", Stored(Int))
        .slot("second", Stored(Int))
        .needs(PAIR),
    statement("for (w, c, e = pair({value}, 2); w < 4; w++) { print [w, c, e] }")
        .slot("value", Stored(Int))
        .needs(PAIR),
    statement("{name}, w, @w = {call}\nprint [w, @w]").weight(3).slot("name", NewVariable(T)).slot("call", Call(T)),
    statement("print nothing({argument})").slot("argument", Stored(Int)).needs(NOTHING),
    value(Int, "down({depth})")
        .slot("depth", IntBetween(5, 60))
        .costly_one_in(4)
        .needs("def down(left) { if (left == 0) { return n + 0 } return down(left - 1) + left }"),
    value(Int, "litter()").makes_garbage().needs(
        r#"def litter() { junk = "0123456789" for (i = 0; i < 14; i++) { junk = "-" + junk + junk } return 1 }"#,
    ),
];

const FAULTS: &[Rule] = &[
    statement("print {value} {operator} 0").operand("value", Value(Int)).slot("operator", OneOf(&["/", "%"])),
    statement("print {left} {operator} {right}")
        .operand("left", Value(Text))
        .slot("operator", OneOf(&["+", "*", "-", "<"]))
        .operand("right", Value(Int)),
    statement("print {left} {operator} {right}")
        .operand("left", Value(Any))
        .slot("operator", OneOf(&["+", "-", "*", "/", "%", "<", ">="]))
        .operand("right", Value(Any)),
    statement("print -{value}").operand("value", Value(Any)),
    statement("print {list}[{index}]")
        .operand("list", Value(Ints))
        .slot("index", LiteralFrom(Any, &["-1", "9999", "1.0", "9223372036854775808"])),
    statement("print {value}[{index}]").operand("value", Value(Any)).slot("index", Value(Any)),
    statement("{variable}[{index}] = {value}")
        .slot("variable", Variable(T))
        .slot("index", Value(T))
        .slot("value", Value(Int)),
    statement("print {{key}: 1}").slot("key", Value(Any)),
    statement("print missing({argument})").slot("argument", Value(Any)),
    statement("print pair({argument})").slot("argument", Value(Int)).needs(PAIR),
    statement("print input"),
];
