//! Dunder: closures, loops with scopes of their own, and statements that have values.

use super::common::{
    ASSIGNMENTS, BASICS, BLOCK, FLOATS, FLOOR_DIVISION, GREATER, JOINS, LESS, LOOP_BODY, NEAR_OVERFLOW, REPEATS,
};
use crate::grammar::Slot::*;
use crate::grammar::{FunctionSyntax, Rule, Slot, Table, TypeSyntax, statement, value};
use crate::program::Layout::{Compact, Indented, TopLevel};
use crate::program::Precedence::*;
use crate::program::Type::*;

pub(super) static TABLE: Table = Table {
    id: "dunder",
    files: &["{definitions} {main}"],
    main_layout: TopLevel,
    types: &[
        TypeSyntax { ty: Int, name: None, literals: &[] },
        TypeSyntax { ty: Float, name: None, literals: &[".5", ".125"] },
        TypeSyntax { ty: Bool, name: None, literals: &["true", "false"] },
        TypeSyntax { ty: Text, name: None, literals: &[r#"'say "hej"'"#, r#""a\n""#, "'two\nlines'"] },
        TypeSyntax { ty: Function, name: None, literals: &["{ |n| n }", "{ |n| n + 1 }", "{ |a| 7 - a }"] },
    ],
    globals: &[(Int, "total"), (Text, "label")],
    print: "print {value}",
    declaration: "{name} = {value}",
    functions: &[
        FunctionSyntax { template: "def {name}({parameters}) { {body} }", layout: Compact },
        FunctionSyntax { template: "def {name}({parameters}) { {body} }", layout: Compact },
        FunctionSyntax { template: "def {name}({parameters}) {body} end", layout: Indented },
        FunctionSyntax { template: "{name} = { |{parameters}| {body} }", layout: Compact },
    ],
    endings: &[
        statement("return {result}").slot("result", ReturnValue),
        statement("{result}").slot("result", ReturnValue),
        statement("w = {result}").slot("result", ReturnValue),
        statement("if ({condition}) { {result} } else { {other_result} }")
            .slot("condition", Temporary(Bool))
            .slot("result", ReturnValue)
            .slot("other_result", ReturnValue),
        statement("left = 2\nwhile (left > 0) { left = left - 1; {result} }").slot("result", ReturnValue),
    ],
    recursive_ending: "if (depth <= 0) { return {base_case} }\n{recursion}",
    prelude: &[],
    rules: &[BASICS, FLOOR_DIVISION, FLOATS, JOINS, REPEATS, ASSIGNMENTS, OPERATORS, STATEMENTS, LOOPS, CLOSURES],
    faults: FAULTS,
};

/// An outer variable, one of a finished loop or call, or `false`.
const ANY_NAME: Slot = MaybeUnset(&["a", "b", "c", "d", "n", "s", "t", "x", "p", "i", "j", "w", "w", "nil"]);
const COUNTING_BODY: Slot = LoopBody { first: "", last: "{counter} = {counter} + 1" };

const OPERATORS: &[Rule] = &[
    value(Int, "+{value}").precedence(Sign).operand("value", Value(Int)),
    value(Float, "--{value}").precedence(Sign).operand("value", Value(Float)),
    value(T, "{target} = {value}").weight(2).precedence(Update).slot("target", Assignable(T)).slot("value", Stored(T)),
    value(Bool, "{left} == {right}").weight(4).left_associative(Comparison).operands(Value(T), Value(T)),
    value(Bool, "{left} == {right}").left_associative(Comparison).operands(Value(Any), Value(Any)),
    value(Bool, "{left} != {right}").weight(2).left_associative(Comparison).operands(Value(Number), Value(Number)),
    value(Bool, "{left} != {right}").left_associative(Comparison).operands(Value(Any), Value(Any)),
    value(Any, "{name}").weight(8).slot("name", ANY_NAME),
    value(Any, "{ || }()"),
    value(Any, "{ || if ({condition}) { {value} } }()").slot("condition", Value(Any)).slot("value", Value(Any)),
    value(Any, "{ || print {value}; return }()").slot("value", Value(Any)),
];

const STATEMENTS: &[Rule] = &[
    statement("print {value}").weight(36).slot("value", Temporary(Any)),
    statement("print {value} # a comment").slot("value", Temporary(Any)),
    statement("print {value} // a comment").slot("value", Temporary(Any)),
    statement("print {value} {comment}")
        .slot("value", Temporary(Any))
        .slot("comment", OneOf(&["/* a comment */", "/* a */ comment */"])),
    statement("print {left} -{newline}  {right}").operand("left", Temporary(Int)).operand("right", Temporary(Int)),
    statement("print({first}); print {second};").slot("first", Temporary(Any)).slot("second", Temporary(Any)),
    statement("{name} = {value}").weight(14).slot("name", NewVariable(T)).slot("value", Stored(T)),
    statement("w = {value}").weight(3).slot("value", Stored(T)),
    statement("w = {target}\n{target} = {target} + {tail}\nprint w + {other_tail}\nprint {target}")
        .weight(2)
        .slot("target", Assignable(Text))
        .operand("tail", Constant(Text))
        .operand("other_tail", Constant(Text)),
    statement("if ({divisor} != 0) { print {dividend} / {divisor} }")
        .operand("dividend", Temporary(Int))
        .slot("divisor", Variable(Int)),
    statement("if ({condition}) { {body} }").weight(4).slot("condition", Temporary(Bool)).slot("body", BLOCK),
    statement("if ({condition}) { {then} } else { {else} }")
        .weight(3)
        .slot("condition", Temporary(Bool))
        .slot("then", BLOCK)
        .slot("else", BLOCK),
    statement("if ({condition}){newline}{ {then} }{newline}else { {else} }")
        .slot("condition", Temporary(Any))
        .slot("then", BLOCK)
        .slot("else", BLOCK),
    statement("if ({condition}) { {then} } else if ({other_condition}) { {other_then} } else { {else} }")
        .slot("condition", Temporary(Bool))
        .slot("then", BLOCK)
        .slot("other_condition", Temporary(Bool))
        .slot("other_then", BLOCK)
        .slot("else", BLOCK),
    statement("if ({condition}) { {body} }\nprint {name}")
        .weight(2)
        .slot("condition", Temporary(Bool))
        .slot("body", BLOCK)
        .slot("name", ANY_NAME),
    statement("if ({condition}) { return {result} }")
        .weight(5)
        .slot("condition", Temporary(Bool))
        .slot("result", ReturnValue),
];

const LOOPS: &[Rule] = &[
    statement("{counter} = 0\nwhile ({counter} {less} {limit}) { {body} }")
        .weight(4)
        .slot("counter", Counter(Int))
        .slot("less", LESS)
        .slot("limit", IntBetween(0, 4))
        .slot("body", COUNTING_BODY),
    statement("{counter} = 0\nwhile ({counter} < 2) { {body} }\nprint {name}")
        .weight(2)
        .slot("counter", Counter(Int))
        .slot("name", OneOf(&["c", "d", "w", "total"]))
        .slot("body", LoopBody { first: "print {name}\n{name} = {counter}", last: "{counter} = {counter} + 1" }),
    statement("{counter} = {start}\nwhile (({counter} = {counter} - 1) {greater} 0) { {body} }")
        .slot("counter", Counter(Int))
        .slot("greater", GREATER)
        .slot("start", IntBetween(0, 4))
        .slot("body", LOOP_BODY),
    statement("{counter} = {start}\nwhile ({counter} {less} {start} + 3) { {body} }\nprint {counter}")
        .slot("counter", Counter(Int))
        .slot("start", NEAR_OVERFLOW)
        .slot("less", LESS)
        .slot("body", COUNTING_BODY),
    statement("{counter} = 9223372036854775806\nwhile ({counter} <= 9223372036854775807) { {body} }\nprint {counter}")
        .slot("counter", Counter(Int))
        .slot("body", COUNTING_BODY),
    statement("turn = 0\nwhile (turn < {limit}) { {body} }")
        .slot("limit", LiteralFrom(Any, &["3", "2.5"]))
        .slot("body", Block { first: "print turn\nturn = turn + .5", last: "turn = turn + 1" })
        .only_in_main_block(),
];

const CAPTURING_BODY: Slot = LoopBody {
    first: "kept = {counter} * 10\nprint {target}(0)\n{target} = { |n| n + kept + {counter} }",
    last: "{counter} = {counter} + 1",
};

const CLOSURES: &[Rule] = &[
    value(Function, "{ |{parameter}| {body} }").weight(10).slot("parameter", Local(Int, "n")).slot("body", LambdaBody),
    value(Function, "{ |a| { |n| a - n } }({value})").weight(2).slot("value", Stored(Int)),
    value(Function, "{ |f| { |n| f(n) + 1 } }({function})").weight(2).slot("function", Value(Function)),
    value(Int, "{function}({argument})")
        .weight(4)
        .operand("function", Variable(Function))
        .slot("argument", Stored(Int)),
    value(Int, "{function}({argument})").operand("function", Value(Function)).slot("argument", Stored(Int)),
    statement("def {name}({parameter}) { {body} }\nprint {name}(3)")
        .weight(3)
        .slot("name", NewVariable(Function))
        .slot("parameter", Local(Int, "a"))
        .slot("body", LambdaBody),
    statement("def show() { print {name} }\nshow\nprint show").slot("name", ANY_NAME),
    statement("late = { || {name} }\n{name} = {value}\nprint late()")
        .slot("name", NewVariable(T))
        .slot("value", Stored(T)),
    // Closures of one run of a loop share its scope, and those of two runs do not.
    statement("{counter} = 0\nwhile ({counter} < 3) { {body} }\nprint {target}(1)")
        .weight(2)
        .slot("counter", Counter(Int))
        .slot("target", Assignable(Function))
        .slot("body", CAPTURING_BODY),
    value(Int, "down({depth})")
        .slot("depth", IntBetween(5, 60))
        .costly_one_in(4)
        .needs("def down(n) { if (n == 0) { 0 } else { down(n - 1) + n } }"),
];

const FAULTS: &[Rule] = &[
    statement("print {value} / 0").operand("value", Value(Int)),
    statement("print {left} {operator} {right}")
        .operand("left", Value(Any))
        .slot("operator", OneOf(&["+", "-", "/", "<", ">="]))
        .operand("right", Value(Any)),
    statement("print {text} * {times}").operand("text", Value(Text)).slot("times", LiteralFrom(Any, &["-1", "2.0"])),
    statement("print {sign}{value}").slot("sign", OneOf(&["-", "+"])).operand("value", Value(Any)),
    statement("print 1 < 2 < {value}").operand("value", Value(Int)),
    statement("print {name}({argument})")
        .slot("name", OneOf(&["missing", "(missing)", "total", "d"]))
        .slot("argument", Value(Any)),
    statement("print {function}({arguments})")
        .operand("function", Value(Function))
        .slot("arguments", Items { of: Any, min: 0, max: 2 }),
    statement("w = { |a, a| a }"),
    statement("return {value}").slot("value", Value(Any)),
];
