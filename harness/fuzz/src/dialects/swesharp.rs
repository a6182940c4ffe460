//! SWE#: declared types that a second declaration can change, widening, and functions inside functions.

use super::common::{ASSIGNMENTS, BASICS, BLOCK, FLOATS, FLOOR_DIVISION, GREATER, JOINS, LESS, NEAR_OVERFLOW, REPEATS};
use crate::grammar::Slot::*;
use crate::grammar::{FunctionSyntax, Rule, Slot, Table, TypeSyntax, statement, value};
use crate::program::Layout::{Indented, TopLevel};
use crate::program::Precedence::*;
use crate::program::Type::*;

pub(super) static TABLE: Table = Table {
    id: "swesharp",
    files: &["{definitions} {main}", "{main} {definitions}"],
    main_layout: TopLevel,
    types: &[
        TypeSyntax { ty: Int, name: Some("Tal"), literals: &[] },
        TypeSyntax { ty: Float, name: Some("Flyt"), literals: &[] },
        TypeSyntax { ty: Bool, name: Some("Sanning"), literals: &["sant", "falskt"] },
        TypeSyntax { ty: Text, name: Some("Text"), literals: &[r#"”säg "hej"”"#, "“citat”", r#""a\n""#] },
    ],
    globals: &[(Int, "total"), (Float, "höjd"), (Text, "rad")],
    print: "skriv {value}",
    declaration: "{type} {name} = {value}",
    functions: &[FunctionSyntax {
        template: "{type} funktion {name}({parameters}) {body} slutfunktion",
        layout: Indented,
    }],
    endings: &[
        statement("tillbaka {result}").slot("result", ReturnValue),
        statement("tillbaka {result}").slot("result", ReturnValue),
        statement("om {condition} gor tillbaka {result} annars tillbaka {other_result} slutom")
            .slot("condition", Temporary(Bool))
            .slot("result", ReturnValue)
            .slot("other_result", ReturnValue),
    ],
    recursive_ending: "om depth <= 0 gor tillbaka {base_case} slutom\ntillbaka {recursion}",
    prelude: &[],
    rules: &[BASICS, FLOOR_DIVISION, FLOATS, JOINS, REPEATS, ASSIGNMENTS, OPERATORS, VARIABLES, CONTROL, CALLS],
    faults: FAULTS,
};

const COUNTING_BODY: Slot = LoopBody { first: "", last: "{counter} = {counter} + 1" };

const OPERATORS: &[Rule] = &[
    value(Bool, "{left} == {right}").weight(3).non_associative(Comparison).operands(Value(T), Value(T)),
    value(Bool, "{left} == {right}").non_associative(Comparison).operands(Value(Any), Value(Any)),
    value(Bool, "{left} != {right}").weight(2).non_associative(Comparison).operands(Value(Number), Value(Number)),
    value(Bool, "{left} != {right}").non_associative(Comparison).operands(Value(Any), Value(Any)),
    value(Any, "{value}").slot("value", LiteralFrom(Any, &["inget", "Inget"])),
    value(Any, "{left} - {right}").weight(3).left_associative(Sum).operands(Value(Number), Value(Number)),
    // Only draws whose outcome is certain.
    value(Int, "sumla({bound}, {bound})").slot("bound", Constant(Int)),
    value(Bool, "sumla(6, 1) <= 6").precedence(Comparison),
];

const VARIABLES: &[Rule] = &[
    statement("skriv {value}").weight(36).slot("value", Temporary(Any)),
    statement("skriv {value} # en kommentar").slot("value", Temporary(Any)),
    statement("skriv {left}{newline}  - {right}").operand("left", Temporary(Int)).operand("right", Temporary(Int)),
    statement("{type} {name} = {value}")
        .weight(14)
        .slot("name", NewVariable(T))
        .slot("value", Stored(T))
        .slot("type", TypeName),
    statement("Flyt {name} = {value}").weight(2).slot("name", NewVariable(Float)).slot("value", Stored(Int)),
    statement("{target} = {value}").weight(2).slot("target", Assignable(Float)).slot("value", Stored(Int)),
    statement("{type} tom\nskriv tom\ntom = {value}\nskriv tom").slot("type", TypeName).slot("value", Stored(T)),
    statement("Inget tom = inget\nskriv tom == {value}").operand("value", Temporary(Any)),
    statement("Tal w = {old}\n{type} w = {new}\nw = {newer}\nskriv w")
        .slot("old", Stored(Int))
        .slot("type", TypeName)
        .slot("new", Stored(T))
        .slot("newer", Stored(T)),
    statement("Tal w = {value}\nFlyt w = w\nskriv w / 2").slot("value", Stored(Int)),
    statement("Tal w = 1\nom {condition} gor Flyt w = 2 slutom\nw = {value}\nskriv w")
        .weight(2)
        .slot("condition", Temporary(Bool))
        .slot("value", Stored(Int)),
    statement("Sanning satt = {condition}\nom satt gor {type} v = {value} slutom\nom satt gor skriv v slutom")
        .slot("condition", Temporary(Bool))
        .slot("type", TypeName)
        .slot("value", Stored(T)),
    statement("Text w = {target}\n{target} = {target} + {tail}\nskriv w + {other_tail}\nskriv {target}")
        .weight(2)
        .slot("target", Assignable(Text))
        .operand("tail", Constant(Text))
        .operand("other_tail", Constant(Text)),
    statement("om {divisor} != 0 gor skriv {dividend} / {divisor} slutom")
        .operand("dividend", Temporary(Int))
        .slot("divisor", Variable(Int)),
    statement("1 + {value}").operand("value", Temporary(Int)),
];

const CONTROL: &[Rule] = &[
    statement("om {condition} gor {body} slutom").weight(4).slot("condition", Temporary(Bool)).slot("body", BLOCK),
    statement("om {condition} gor {then} annars {else} slutom")
        .weight(3)
        .slot("condition", Temporary(Bool))
        .slot("then", BLOCK)
        .slot("else", BLOCK),
    statement("om {condition} gor {then} annarsom {other_condition} {other_then} slutom")
        .slot("condition", Temporary(Bool))
        .slot("then", BLOCK)
        .slot("other_condition", Temporary(Bool))
        .slot("other_then", BLOCK),
    statement("om {condition} gor {then} annarsom {other_condition} gor {other_then} annars {else} slutom")
        .slot("condition", Temporary(Bool))
        .slot("then", BLOCK)
        .slot("other_condition", Temporary(Bool))
        .slot("other_then", BLOCK)
        .slot("else", BLOCK),
    statement("om {condition} gor tillbaka {result} slutom")
        .weight(5)
        .slot("condition", Temporary(Bool))
        .slot("result", ReturnValue),
    statement("Tal {counter} = 0\nmedans {counter} {less} {limit} gor {body} slutmedans")
        .weight(4)
        .slot("counter", Counter(Int))
        .slot("less", LESS)
        .slot("limit", IntBetween(0, 4))
        .slot("body", COUNTING_BODY),
    statement("Tal {counter} = {start}\nmedans {counter} {greater} 0 gor {body} slutmedans")
        .slot("counter", Counter(Int))
        .slot("greater", GREATER)
        .slot("start", IntBetween(0, 4))
        .slot("body", LoopBody { first: "", last: "{counter} = {counter} - 1" }),
    statement("Tal {counter} = {start}\nmedans {counter} {less} {start} + 3 gor {body} slutmedans\nskriv {counter}")
        .slot("counter", Counter(Int))
        .slot("start", NEAR_OVERFLOW)
        .slot("less", LESS)
        .slot("body", COUNTING_BODY),
    statement(
        "Tal {counter} = 9223372036854775806\n\
         medans {counter} <= 9223372036854775807 gor {body} slutmedans\n\
         skriv {counter}",
    )
    .slot("counter", Counter(Int))
    .slot("body", COUNTING_BODY),
    statement("Flyt {counter} = 0\nmedans {counter} < {limit} gor {body} slutmedans")
        .slot("counter", Counter(Float))
        .slot("limit", LiteralFrom(Any, &["3", "2.5"]))
        .slot("body", COUNTING_BODY),
    statement("Tal varv = 0\nmedans varv < 3 gor {body} slutmedans")
        .slot("body", Block { first: "skriv varv\nvarv = 1 + varv\nFlyt varv = varv", last: "varv = varv + 1" })
        .only_in_main_block(),
];

const CALLS: &[Rule] = &[
    value(Int, "öka({argument})")
        .slot("argument", Stored(Int))
        .costly()
        .needs(r#"Tal funktion öka(Tal n) total = total + n rad = rad + "+" höjd = n tillbaka total slutfunktion"#),
    value(Int, "skugga({argument})")
        .slot("argument", Stored(Int))
        .costly()
        .needs("Tal funktion skugga(Tal n) Tal total = n + 1 tillbaka total slutfunktion"),
    value(Float, "vidga({argument})")
        .slot("argument", Stored(Number))
        .needs("Flyt funktion vidga(Flyt x) Flyt funktion ett tillbaka 1 slutfunktion tillbaka x + ett() slutfunktion"),
    value(Any, "visa({argument})")
        .slot("argument", Stored(Int))
        .needs("Inget funktion visa(Tal n) om n > 3 gor tillbaka inget slutom Text n = \"n\" skriv n slutfunktion"),
    value(Int, "ner({depth})")
        .slot("depth", IntBetween(5, 60))
        .costly_one_in(4)
        .needs("Tal funktion ner(Tal n) om n == 0 gor tillbaka 0 slutom tillbaka ner(n - 1) + n slutfunktion"),
];

const FAULTS: &[Rule] = &[
    statement("skriv {value} / 0").operand("value", Value(Int)),
    statement("skriv {left} {operator} {right}")
        .operand("left", Value(Any))
        .slot("operator", OneOf(&["+", "-", "/", "<", ">="]))
        .operand("right", Value(Any)),
    statement("skriv {text} * {times}").operand("text", Value(Text)).slot("times", LiteralFrom(Any, &["-1", "2.0"])),
    statement("skriv -{value}").operand("value", Value(Any)),
    statement("{type} w = {value}").slot("type", TypeName).slot("value", Value(Any)),
    statement("{target} = {value}").slot("target", Assignable(T)).slot("value", Value(Any)),
    statement("om {condition} gor {body} slutom").slot("condition", Value(Any)).slot("body", BLOCK),
    statement("skriv {name}").slot("name", MaybeUnset(&["okänd", "v", "w", "c", "d", "i", "j"])),
    statement("okänd = {value}").slot("value", Value(Any)),
    statement("skriv okänd({argument})").slot("argument", Value(Any)),
    statement("skriv halv({arguments})")
        .slot("arguments", Items { of: Any, min: 0, max: 2 })
        .needs("Tal funktion halv(Flyt x) tillbaka x / 2 slutfunktion"),
    statement("skriv tidig()").needs("Tal funktion tidig Tal total = total tillbaka 1 slutfunktion"),
];
