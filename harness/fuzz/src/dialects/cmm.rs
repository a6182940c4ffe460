//! C--: exact types, block scope, rounded floats, powers, and arrays with members.

use super::common::{BASICS, BLOCK, FLOATS, FLOOR_DIVISION, GREATER, LESS, LOOP_BODY, NEAR_OVERFLOW, REMAINDER};
use crate::grammar::Slot::*;
use crate::grammar::{FunctionSyntax, Rule, Slot, Table, TypeSyntax, statement, value};
use crate::program::Layout::{Compact, Indented};
use crate::program::Precedence::*;
use crate::program::Type::*;

pub(super) static TABLE: Table = Table {
    id: "cmm",
    files: &[
        "{definitions} void codeGoBrrrr() { {main} }{newline}",
        "{definitions} void codeGoBrr() { {main} }{newline}",
        "{definitions} void codeGobrrr() { {main} }{newline}",
    ],
    main_layout: Indented,
    types: &[
        TypeSyntax { ty: Int, name: Some("int"), literals: &[] },
        TypeSyntax { ty: Float, name: Some("float"), literals: &[".5", "0.00000005", "0.00000004"] },
        TypeSyntax { ty: Bool, name: Some("bool"), literals: &["True", "False"] },
        TypeSyntax { ty: Text, name: Some("string"), literals: &[r#""a\n""#, r#""it's""#] },
        TypeSyntax {
            ty: Char,
            name: Some("char"),
            literals: &["'a'", "'b'", "'Z'", "'ö'", "' '", "'''", "'\"'", "'#'"],
        },
        TypeSyntax { ty: Ints, name: Some("array<int>"), literals: &["[0, 1]", "[3, -1, 4]"] },
        TypeSyntax { ty: Floats, name: Some("array<float>"), literals: &["[0.5, 1.0]"] },
        TypeSyntax {
            ty: Texts,
            name: Some("array<string>"),
            literals: &[r#"["a", "b"]"#, r#"["abcdefg", "", "åäö"]"#],
        },
    ],
    globals: &[],
    print: "print({value});",
    declaration: "{type} {name} = {value};",
    functions: &[FunctionSyntax { template: "{type} {name}({parameters}) { {body} }", layout: Compact }],
    endings: &[
        statement("return {result};").slot("result", ReturnValue),
        statement("return {result};").slot("result", ReturnValue),
        statement("if ({condition}) { return {result}; } else { return {other_result}; }")
            .slot("condition", Temporary(Bool))
            .slot("result", ReturnValue)
            .slot("other_result", ReturnValue),
    ],
    recursive_ending: "if (depth <= 0) { return {base_case}; }\nreturn {recursion};",
    prelude: &[],
    rules: &[BASICS, FLOOR_DIVISION, REMAINDER, FLOATS, OPERATORS, ARRAYS, VARIABLES, CONTROL, CALLS],
    faults: FAULTS,
};

const COMPOUND_ASSIGNMENT: Slot = OneOf(&["+=", "-="]);

const OPERATORS: &[Rule] = &[
    value(Int, "{left} ** {right}").weight(3).right_associative(Power).operands(Factor(Int), IntBetween(0, 3)),
    value(Int, "{base} ** {exponent} ** {top_exponent}")
        .precedence(Power)
        .slot("base", IntBetween(0, 3))
        .slot("exponent", IntBetween(0, 4))
        .slot("top_exponent", IntBetween(0, 3)),
    // Powers that are exact or small, since `pow` may be off in its last bit.
    value(Float, "{base} ** {exponent}")
        .precedence(Power)
        .slot("base", LiteralFrom(Any, &["2.0", "0.5", "9.0", "0.0"]))
        .slot("exponent", LiteralFrom(Any, &["2", "-2", "0.5", "0"])),
    value(Float, "{base} ** 0.5").precedence(Power).slot("base", LiteralFrom(Any, &["2", "16", "(-8)"])),
    value(Bool, "{left} == {right}").weight(3).left_associative(Equality).operands(Value(T), Value(T)),
    value(Bool, "{left} == {right}").left_associative(Equality).operands(Value(Number), Value(Number)),
    value(Bool, "{left} == {right}").left_associative(Equality).operands(Value(Char), Value(Text)),
    value(Bool, "{left} != {right}").weight(2).left_associative(Equality).operands(Value(T), Value(T)),
    value(Bool, "{left} < {right}").non_associative(Comparison).operands(Value(Text), Value(Char)),
    value(Bool, "{left} && {right}").weight(3).left_associative(And).operands(Value(Bool), Value(Bool)),
    value(Bool, "{left} && {right}").left_associative(And).operands(Value(Number), Value(Number)),
    value(Bool, "{left} || {right}").weight(3).left_associative(Or).operands(Value(Bool), Value(Bool)),
    value(Bool, "{left} || {right}").left_associative(Or).operands(Value(Number), Value(Bool)),
    value(Any, "{left} - {right}").weight(3).left_associative(Sum).operands(Value(Number), Value(Number)),
];

const ARRAYS: &[Rule] = &[
    value(Ints, "[{items}]").weight(8).slot("items", Items { of: Int, min: 2, max: 4 }),
    value(Ints, "[{items}]").slot("items", Items { of: Int, min: 30, max: 300 }).costly_one_in(12),
    value(Floats, "[{items}]").weight(6).slot("items", Items { of: Float, min: 2, max: 3 }),
    value(Texts, "[{items}]").weight(6).slot("items", Items { of: Text, min: 2, max: 3 }),
    value(Any, "[{items}]").slot("items", Items { of: Char, min: 0, max: 3 }),
    value(Any, "[{items}]").slot("items", Items { of: Bool, min: 0, max: 3 }),
    value(Int, "{list}[{index}]").weight(3).operand("list", Value(Ints)).slot("index", IntBetween(0, 1)),
    value(Int, "{list}[{index} % {list}.size()]").slot("list", Variable(Ints)).operand("index", Constant(Int)),
    value(Float, "{list}[{index}]").weight(2).operand("list", Value(Floats)).slot("index", IntBetween(0, 1)),
    value(Text, "{list}[{index}]").weight(4).operand("list", Value(Texts)).slot("index", IntBetween(0, 1)),
    value(Char, "{text}[{index}]")
        .weight(4)
        .slot("text", LiteralFrom(Text, &[r#""abc""#, r#""räksmörgås""#, r#""€🙂x""#]))
        .slot("index", IntBetween(0, 2)),
    value(Int, "{list}.size()").operand("list", Value(Ints)),
    value(Int, "{text}.size()").weight(2).operand("text", Value(Text)),
    value(Int, "[{items}].pop()").slot("items", Items { of: Int, min: 1, max: 2 }),
    statement("{list}[{index}] = {value};")
        .weight(3)
        .slot("list", Variable(Ints))
        .slot("index", IntBetween(0, 1))
        .slot("value", Stored(Int)),
    statement("{list}[{index}] {operator} {value};")
        .weight(2)
        .slot("list", Variable(Ints))
        .slot("index", IntBetween(0, 1))
        .slot("operator", COMPOUND_ASSIGNMENT)
        .slot("value", Stored(Int)),
    statement("{list}[{index}]{operator};")
        .slot("list", Variable(Ints))
        .slot("index", IntBetween(0, 1))
        .slot("operator", OneOf(&["++", "--"])),
    statement("{list}[{index}] /= {value};")
        .slot("list", Variable(Floats))
        .slot("index", IntBetween(0, 1))
        .slot("value", Stored(Number)),
    statement("{list}[{index}] = {value};")
        .slot("list", Variable(Texts))
        .slot("index", IntBetween(0, 1))
        .slot("value", Stored(Text)),
    statement("{list}.append({item});").weight(3).slot("list", Variable(Ints)).slot("item", Stored(Int)),
    statement("{list}.append({item});").weight(2).slot("list", Variable(Texts)).slot("item", Stored(Text)),
    statement("if ({list}.size() > 2) { print({list}.pop()); }").weight(2).slot("list", Variable(Ints)),
    statement("{list}.append({item});\n{list}[0] += {list}.pop();")
        .slot("list", Variable(Ints))
        .slot("item", Stored(Int)),
    statement("{target}.conga({tail});").slot("target", Variable(Ints)).slot("tail", Constant(Ints)),
    statement("{list}.conga({list});").slot("list", Variable(Ints)).only_in_main_block(),
    statement("{target}.conga({tail});").weight(3).slot("target", Assignable(Text)).slot("tail", Constant(Text)),
    statement("{target}.conga({tail});").weight(2).slot("target", Assignable(Text)).slot("tail", Stored(Char)),
    statement("{target}.conga({tail});")
        .slot("target", Assignable(Text))
        .slot("tail", Variable(Text))
        .only_in_main_block(),
    statement("{list}[{index}].conga({tail});")
        .weight(2)
        .slot("list", Variable(Texts))
        .slot("index", IntBetween(0, 1))
        .slot("tail", Constant(Text)),
    statement("string w = {target};\n{target}.conga({tail});\nw.conga({other_tail});\nprint([w, {target}]);")
        .weight(2)
        .slot("target", Assignable(Text))
        .slot("tail", Constant(Text))
        .slot("other_tail", Constant(Text)),
    statement("if ({text}.size() > 0) { print({text}[{text}.size() - 1]); }").slot("text", Variable(Text)),
    statement("array<char> none = [];\nprint(none);\nnone.append({item});\nprint(none);").slot("item", Stored(Char)),
];

const VARIABLES: &[Rule] = &[
    statement("print({value});").weight(40).slot("value", Temporary(Any)),
    statement("print();"),
    statement("print({value}); # a comment").slot("value", Temporary(Any)),
    statement("print({value}); // a comment").slot("value", Temporary(Any)),
    statement("{type} {name} = {value};")
        .weight(16)
        .slot("name", NewVariable(T))
        .slot("value", Stored(T))
        .slot("type", TypeName),
    statement("{target} = {value};").weight(12).slot("target", Assignable(T)).slot("value", Stored(T)),
    statement("{target} = {value} - {target};").weight(2).slot("target", Assignable(Int)).operand("value", Stored(Int)),
    statement("{target} += {value};").weight(2).slot("target", Assignable(Int)).slot("value", Stored(Int)),
    statement("{target} -= {value};").weight(2).slot("target", Assignable(Int)).slot("value", Stored(Int)),
    statement("{target} *= {value};").slot("target", Assignable(Int)).slot("value", Constant(Int)),
    statement("{target} /= {divisor};").slot("target", Assignable(Int)).slot("divisor", Divisor),
    statement("{target}++;").slot("target", Assignable(Int)),
    statement("{target}--;").slot("target", Assignable(Int)),
    statement("{target} {operator} {value};")
        .weight(2)
        .slot("target", Assignable(Float))
        .slot("operator", OneOf(&["+=", "-=", "*=", "/="]))
        .slot("value", Stored(Number)),
    statement("{target}++;").slot("target", Assignable(Float)),
    statement("int w = {base};\nw **= {exponent};\nprint(w);")
        .slot("base", Stored(Int))
        .slot("exponent", IntBetween(0, 3)),
    statement("int räkna_Ut = {old};\n{type} räkna_Ut = {new};\nprint(räkna_Ut);")
        .slot("old", Stored(Int))
        .slot("type", TypeName)
        .slot("new", Stored(T)),
    statement("if ({divisor} != 0) { print({dividend} / {divisor}); print({dividend} % {divisor}); }")
        .operand("dividend", Temporary(Int))
        .slot("divisor", Variable(Int)),
    statement("int {name} = input();{stdin}")
        .slot("name", NewVariable(Int))
        .slot("stdin", InputLine(&["42", " -7 ", "+010", "9223372036854775808"]))
        .only_in_main_block(),
    statement("float {name} = input();{stdin}")
        .slot("name", NewVariable(Float))
        .slot("stdin", InputLine(&["4", "-.5", "1e3", "0.123456789"]))
        .only_in_main_block(),
    statement("string {name} = input();{stdin}")
        .slot("name", NewVariable(Text))
        .slot("stdin", InputLine(&["", " hej då "]))
        .only_in_main_block(),
    statement("char {name} = input();{stdin}")
        .slot("name", NewVariable(Char))
        .slot("stdin", InputLine(&["x", "å"]))
        .only_in_main_block(),
    statement("print(input() * 2);{stdin}").slot("stdin", InputLine(&["21", "-1"])).only_in_main_block(),
];

const CONTROL: &[Rule] = &[
    statement("if ({condition}) { {body} }").weight(4).slot("condition", Temporary(Bool)).slot("body", BLOCK),
    statement("if ({condition}) { {then} } else { {else} }")
        .weight(3)
        .slot("condition", Temporary(Bool))
        .slot("then", BLOCK)
        .slot("else", BLOCK),
    statement("if ({condition}) { {then} } elif ({other_condition}) { {other_then} }")
        .slot("condition", Temporary(Number))
        .slot("then", BLOCK)
        .slot("other_condition", Temporary(Bool))
        .slot("other_then", BLOCK),
    statement("if ({condition}) { {then} } elif ({other_condition}) { {other_then} } else { {else} }")
        .slot("condition", Temporary(Bool))
        .slot("then", BLOCK)
        .slot("other_condition", Temporary(Bool))
        .slot("other_then", BLOCK)
        .slot("else", BLOCK),
    statement("if ({condition}) { {body} }\nprint({target});")
        .weight(3)
        .slot("condition", Temporary(Bool))
        .slot("target", Assignable(T))
        .slot("value", Stored(T))
        .slot("type", TypeName)
        .slot("body", Block { first: "{type} {target} = {value};", last: "print({target});" }),
    statement("if ({condition}) { return {result}; }")
        .weight(5)
        .slot("condition", Temporary(Bool))
        .slot("result", ReturnValue),
    statement("if ({condition}) { break; }").weight(8).slot("condition", Temporary(Bool)).only_in_loop(),
    statement("for (int {counter} = 0; {counter} {less} {limit}; {counter}++) { {body} }")
        .weight(4)
        .slot("counter", Counter(Int))
        .slot("less", LESS)
        .slot("limit", IntBetween(0, 4))
        .slot("body", LOOP_BODY),
    statement("for (int {counter} = {start}; {counter} {greater} 0; {counter}--) { {body} }")
        .slot("counter", Counter(Int))
        .slot("greater", GREATER)
        .slot("start", IntBetween(0, 4))
        .slot("body", LOOP_BODY),
    statement("for (int {counter} = {start}; {counter} {less} {start} + 3; {counter}++) { {body} }")
        .slot("counter", Counter(Int))
        .slot("start", NEAR_OVERFLOW)
        .slot("less", LESS)
        .slot("body", LOOP_BODY),
    statement("int stop = -{start} - 4;\nfor (int {counter} = -{start}; {counter} > stop; {counter} -= 2) { {body} }")
        .slot("counter", Counter(Int))
        .slot("start", NEAR_OVERFLOW)
        .slot("body", LOOP_BODY),
    statement("for (float {counter} = 0.0; {counter} {less} 1; {counter} += 0.3333333) { {body} }")
        .slot("counter", Counter(Float))
        .slot("less", LESS)
        .slot("body", LOOP_BODY),
    statement(
        "for ({type} {target} = 0; {target} < 3; {target} = {target} + 1) { print({target}); }\nprint({target});",
    )
    .slot("target", Assignable(Int))
    .slot("type", OneOf(&["int", ""])),
    statement("int {counter} = 0;\nwhile ({counter} {less} {limit}) { {body} }")
        .weight(2)
        .slot("counter", Counter(Int))
        .slot("less", LESS)
        .slot("limit", IntBetween(0, 4))
        .slot("body", LoopBody { first: "", last: "{counter}++;" }),
    statement("int {counter} = 3;\nwhile ({counter} && {condition}) { {body} }")
        .slot("counter", Counter(Int))
        .operand("condition", Temporary(Bool))
        .slot("body", LoopBody { first: "{counter}--;", last: "" }),
];

const SHOW: &str = "void show(int n) { if (n > 3) { return; } print(n); }";

const CALLS: &[Rule] = &[
    statement("{call};").weight(4).slot("call", Call(Any)),
    statement("show({argument});").slot("argument", Stored(Int)).needs(SHOW),
    value(Int, "bump({list})")
        .weight(2)
        .slot("list", Variable(Ints))
        .needs("int bump(array<int> xs) { xs[0] += 5; return xs[1]; }"),
    value(Text, "shout({text})")
        .weight(2)
        .slot("text", Value(Text))
        .needs("string shout(string s) { s.conga('!'); return s; }"),
    value(Int, "down({depth})")
        .slot("depth", IntBetween(5, 60))
        .costly_one_in(4)
        .needs("int down(int n) { if (n == 0) { return 0; } return down(n - 1) + n; }"),
    value(Int, "litter()").makes_garbage().needs(
        r#"int litter() { string s = "0123456789"; for (int i = 0; i < 15; i++) { s.conga(s); } return [1][0]; }"#,
    ),
];

const FAULTS: &[Rule] = &[
    statement("print({value} {operator} 0);").operand("value", Value(Int)).slot("operator", OneOf(&["/", "%"])),
    statement("print({value} ** -1);").operand("value", Value(Int)),
    statement("print({left} {operator} {right});")
        .operand("left", Value(Any))
        .slot("operator", OneOf(&["+", "*", "==", "<", "&&", "||"]))
        .operand("right", Value(Any)),
    statement("{type} w = {value};").slot("type", TypeName).slot("value", Value(Any)),
    statement("{target} {operator} {value};")
        .slot("target", Assignable(T))
        .slot("operator", OneOf(&["=", "+="]))
        .slot("value", Value(Any)),
    statement("print({value}[{index}]);")
        .operand("value", Value(Any))
        .slot("index", LiteralFrom(Any, &["-1", "9999", "1.0", "0"])),
    statement("{variable}[{index}] = {value};")
        .slot("variable", Variable(T))
        .slot("index", LiteralFrom(Any, &["-1", "9999", "0"]))
        .slot("value", Value(Any)),
    statement("{variable}.{method}({arguments});")
        .slot("variable", Variable(T))
        .slot("method", OneOf(&["size", "pop", "append", "conga", "push"]))
        .slot("arguments", Items { of: Any, min: 0, max: 2 }),
    statement("print([{items}]);").slot("items", Items { of: Any, min: 2, max: 2 }),
    statement("print([].pop());"),
    statement("if ({condition}) { {body} }").slot("condition", Value(Any)).slot("body", BLOCK),
    statement("print({name});").slot("name", MaybeUnset(&["unknown", "c", "d", "i", "j"])),
    statement("missing({argument});").slot("argument", Value(Any)),
    statement("print(show({arguments}));").slot("arguments", Items { of: Any, min: 0, max: 2 }).needs(SHOW),
    statement("lost({argument});").slot("argument", Value(Int)).needs("int lost(int n) { if (n > 9) { return 1.0; } }"),
    statement("{type} w = input();{stdin}").slot("type", TypeName).slot("stdin", InputLine(&["1.5x"])),
];
