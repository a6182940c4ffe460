//! OpenJ: dynamic scope, updates as operands, several results, arrays and hashes.

use super::*;

pub(super) static DIALECT: Dialect = Dialect {
    id: "openj",
    frames: &["~1def main() {~0}\r", "def main() {~0}\r~1"],
    main: Indented,
    sorts: &[
        sort(Int, "", &[]),
        sort(Float, "", &[]),
        sort(Bool, "", &["true", "false"]),
        sort(Text, "", &[r#"'say "hej"'"#, r#""a\tb\n""#, r#""\"\\\q""#, r"'C:\new\''", r##""#{x}""##]),
        sort(Ints, "", &["[0, 1]", "[3, -1, 4]", "[5, 6, 7, 8,]"]),
        sort(Rows, "", &["[[0, 1], [2, 3]]"]),
        sort(Hash, "", &["{}", r#"{"a": 1}"#, r#"{1: 2, "1": 3,}"#]),
    ],
    globals: &[(Int, "@n"), (Text, "@s")],
    print: "print ~0",
    declare: "~0 = ~1",
    functions: &[("def ~0(~1) {~2}", Compact)],
    endings: &[
        statement(1, "return ~0", &[Returned]),
        statement(1, "return ~0", &[Returned]),
        statement(1, "return ~0, ~1", &[Returned, Stored(Int)]),
        statement(1, "return ~0, ~1, ~2", &[Returned, Stored(Text), Stored(Ints)]),
    ],
    recursion: "if (depth <= 0) { return ~0 }\nreturn ~1",
    prelude: &[],
    rules: &[BASICS, REMAINDER, FLOATS, JOINS, ASSIGNMENTS, OPERATORS, CONTAINERS, STATEMENTS, LOOPS, CALLS],
    faults: FAULTS,
};

const KEY: Slot = Among(Any, KEYS);
/// A caller's, a finished loop's, a global of that name, or nil.
const ANY_NAME: Slot = Unsure(&["a", "b", "c", "d", "n", "s", "t", "x", "p", "xs", "i", "j", "w", "w", "nil", "@w"]);
const INT_NAME: Slot = Unsure(&["a", "b", "c", "d", "n"]);
const STEP: Slot = Loop("", "~0++");

const OPERATORS: &[Rule] = &[
    // The quotient may be an integer, which a kept `Float` must not be: its square would grow.
    value(12, Float, Product, "^0 / ?1", &[Value(Int), Divisor]).only(Dropped),
    value(8, Any, Product, "^0 / ?1", &[Value(Int), Divisor]),
    value(2, Int, Sum, "^0 + ?1", &[INT_NAME, Value(Int)]),
    value(1, Int, Sign, "-^0", &[INT_NAME]),
    value(8, Any, Atom, "~0", &[ANY_NAME]),
    value(2, T, Update, "~0 = ~1", &[Target(T), Stored(T)]),
    value(1, Int, Atom, "~0++", &[Target(Int)]),
    value(1, Int, Atom, "~0--", &[Target(Int)]),
    value(3, Bool, Order, "^0 == ?1", &[Value(T), Value(T)]),
    value(1, Bool, Order, "^0 == ?1", &[Value(Any), Value(Any)]),
    value(1, Bool, Order, "^0 != ?1", &[Value(Number), Value(Number)]),
    value(1, Bool, Order, "^0 <> ?1", &[Value(T), Value(T)]),
    value(2, Bool, Not, "not ^0", &[Value(Bool)]),
    value(1, Bool, Not, "Not ^0", &[Value(Any)]),
    value(3, Bool, And, "^0 and ?1", &[Value(Bool), Value(Bool)]),
    value(1, Bool, And, "^0 And ?1", &[Value(Any), Value(Any)]),
    value(2, Bool, Xor, "^0 xor ?1", &[Value(Bool), Value(Bool)]),
    value(1, Bool, Xor, "^0 Xor ?1", &[Value(Any), Value(Any)]),
    value(3, Bool, Or, "^0 or ?1", &[Value(Bool), Value(Bool)]),
    value(1, Bool, Or, "^0 Or ?1", &[Value(Any), Value(Any)]),
];

const CONTAINERS: &[Rule] = &[
    value(8, Ints, Atom, "[~0]", &[Items(Int, 2, 4)]),
    value(1, Ints, Atom, "[~0]", &[Items(Int, 30, 300)]).only(Costly(12)),
    value(3, Ints, Sum, "^0 + ?1", &[Value(Ints), Factor(Ints)]),
    value(6, Rows, Atom, "[~0]", &[Items(Ints, 2, 3)]),
    value(3, Ints, Atom, "^0[~1]", &[Value(Rows), Count(0, 1)]),
    value(3, Int, Atom, "^0[~1]", &[Value(Ints), Count(0, 1)]),
    value(1, Int, Atom, "^0[^1 % 2]", &[Value(Ints), Value(Int)]),
    value(1, Int, Update, "~0[~1] = ~2", &[Variable(Ints), Count(0, 1), Stored(Int)]),
    value(1, Int, Atom, "~0[~1]++", &[Variable(Hash), KEY]),
    value(2, Text, Atom, r#"(^0 + "xåz")[~1]"#, &[Value(Text), Count(0, 2)]),
    value(6, Hash, Atom, "{~0}", &[Entries(0, 4)]),
    value(3, Hash, Atom, "{~0}", &[Entries(8, 16)]),
    value(3, Any, Atom, "^0[~1]", &[Value(Hash), KEY]),
    value(1, Any, Atom, "^0[~1]", &[Value(Hash), Value(Text)]),
    value(2, Any, Atom, "[~0]", &[Items(Any, 0, 3)]),
    value(2, Any, Atom, "{~0: ~1, ~2: ~3}", &[Value(Text), Value(Any), Value(Int), Value(Any)]),
    statement(3, "~0[~1] = ~2", &[Variable(Ints), Count(0, 1), Stored(Int)]),
    statement(1, "~0[~1]--", &[Variable(Ints), Count(0, 1)]),
    statement(1, "~0[~1][~2] = ~3", &[Variable(Rows), Count(0, 1), Count(0, 1), Stored(Int)]),
    statement(1, "~0[~1] = ~2", &[Variable(Rows), Count(0, 1), Stored(Ints)]),
    statement(2, "~0 = ~0 + [~1]", &[Target(Ints), Stored(Int)]),
    statement(2, "~0[~1] = ~2", &[Variable(Hash), KEY, Stored(Int)]),
    statement(1, "~0[~1] = ~2", &[Variable(Hash), Stored(Int), Stored(Int)]),
    statement(1, "~0[~1]++", &[Variable(Hash), Stored(Text)]),
    statement(1, "for (key = 0; key < 12; key++) { ~0[key * ~1]++ }", &[Variable(Hash), Divisor]),
    statement(1, "@w = ~0\n~0 = ~0 + ^1\nprint @w + ^2", &[Target(Ints), Constant(Ints), Constant(Ints)]),
];

const STATEMENTS: &[Rule] = &[
    statement(36, "print ~0", &[Shown(Any)]),
    statement(1, "print", &[]),
    statement(1, "print ~0 // a comment", &[Shown(Any)]),
    statement(1, "print /* a comment */ ~0", &[Shown(Any)]),
    statement(1, "print ^0\r  - ^1", &[Shown(Int), Shown(Int)]),
    statement(14, "~0 = ~1", &[Fresh(T), Stored(T)]),
    statement(3, "~0 = ~1", &[Word(&["w", "w", "@w"]), Stored(T)]),
    statement(1, "~0++", &[Word(&["a", "b", "c", "d", "n"])]),
    statement(1, "~0--", &[Target(Int)]),
    statement(2, "w = ~0\n~0 = ~0 + ^1\nprint w + ^2\nprint ~0", &[Target(Text), Constant(Text), Constant(Text)]),
    statement(1, "if (~1 != 0) { print ^0 / ~1  print ^0 % ~1 }", &[Shown(Int), Variable(Int)]),
    statement(4, "if (~0) {~1}", &[Shown(Bool), BODY]),
    statement(3, "if (~0) {~1} else {~2}", &[Shown(Bool), BODY, BODY]),
    statement(1, "If (~0) {~1}\rElse {~2}", &[Shown(Any), BODY, BODY]),
    statement(1, "if (~0) {~1} ~2 (~3) {~4}", &[Shown(Bool), BODY, Word(&["elseif", "elseIf"]), Shown(Bool), BODY]),
    statement(
        1,
        "if (~0) { } ~1 (~2) {~3} else {~4}",
        &[Shown(Bool), Word(&["Elseif", "ElseIf"]), Shown(Any), BODY, BODY],
    ),
    statement(2, "if (~0) {~1}\nprint ~2", &[Shown(Bool), BODY, INT_NAME]),
    statement(4, "if (~0) { return ~1 }", &[Shown(Bool), Returned]),
    statement(2, "print input~0", &[Line(&["42", " -7 ", "2.5", "1e3", ".5", "5.", "hej då", "", "true", "010"])])
        .only(Once),
    statement(8, "if (~0) { break }", &[Shown(Bool)]).only(InLoop),
];

const LOOPS: &[Rule] = &[
    statement(3, "for (~0 = 0; ~0 ~1 ~2; ~0++) {~3}", &[Counter(Int), BELOW, Count(0, 4), ROUNDS]),
    statement(2, "for (~0 = 0; ~0 < ~1; ~0++) {~2}\nprint ~3", &[Counter(Int), Count(1, 3), ROUNDS, ANY_NAME]),
    statement(1, "For (~0 = ~2; ~0 ~1 0; ~0--) {~3}", &[Counter(Int), ABOVE, Count(0, 4), ROUNDS]),
    statement(1, "for (~0 = ~1; ~0 ~2 ~1 + 3; ~0++) {~3}", &[Counter(Int), EDGE, BELOW, ROUNDS]),
    statement(
        1,
        "stop = -~1 - 4\nfor (~0 = -~1; ~0 > stop; ~0 = ~0 - 2) {~2}",
        &[Counter(Int), EDGE, Loop("stop = -~1 - 4", "stop = -~1 - 5")],
    ),
    statement(
        1,
        "for (~0 = 0; ~0 < ~1; ~0++) {~2}",
        &[Word(&["turn"]), Among(Any, &["3", "2.5"]), Block("print turn", "turn = turn + 0.5")],
    )
    .only(Once),
    statement(1, "for (~0 = 0; ; ) {~1}", &[Counter(Int), Loop("if (~0++ > 2) { break }", "")]),
    statement(1, "for (~0 = 0; ~0 < 3; ~0++) { print ~0 }\nprint ~0", &[Target(Int)]),
    statement(2, "~0 = 0\nwhile (~0 ~1 ~2) {~3}", &[Counter(Int), BELOW, Count(0, 4), STEP]),
    statement(1, "~0 = 0\nWhile (~0++ < 4 and ^1) {~2}", &[Counter(Int), Shown(Bool), ROUNDS]),
];

const PAIR: &str = "def pair(a, b) { return b, a - b }";
const NOTHING: &str =
    "def nothing(a) { if (a > 3) { def inner() { return a, c } break } elseif (a < 0) { return } print inner() }";

const CALLS: &[Rule] = &[
    statement(2, "~0, ~1 = pair(~2, ~3)", &[Fresh(Int), Target(Int), Stored(Int), Stored(Int)]).with(PAIR),
    statement(1, "for (w, c, e = pair(~0, 2); w < 4; w++) { print [w, c, e] }", &[Stored(Int)]).with(PAIR),
    statement(3, "~0, w, @w = ~1\nprint [w, @w]", &[Fresh(T), Call(T)]),
    statement(1, "print nothing(~0)", &[Stored(Int)]).with(NOTHING),
    value(1, Int, Atom, "down(~0)", &[Count(5, 60)])
        .only(Costly(4))
        .with("def down(left) { if (left == 0) { return n + 0 } return down(left - 1) + left }"),
    value(1, Int, Atom, "litter()", &[])
        .only(Littering)
        .with(r#"def litter() { junk = "0123456789" for (i = 0; i < 14; i++) { junk = "-" + junk + junk } return 1 }"#),
];

const FAULTS: &[Rule] = &[
    statement(1, "print ^0 ~1 0", &[Value(Int), Word(&["/", "%"])]),
    statement(1, "print ^0 ~1 ^2", &[Value(Text), Word(&["+", "*", "-", "<"]), Value(Int)]),
    statement(1, "print ^0 ~1 ^2", &[Value(Any), Word(&["+", "-", "*", "/", "%", "<", ">="]), Value(Any)]),
    statement(1, "print -^0", &[Value(Any)]),
    statement(1, "print ^0[~1]", &[Value(Ints), Among(Any, &["-1", "9999", "1.0", "9223372036854775808"])]),
    statement(1, "print ^0[~1]", &[Value(Any), Value(Any)]),
    statement(1, "~0[~1] = ~2", &[Variable(T), Value(T), Value(Int)]),
    statement(1, "print {~0: 1}", &[Value(Any)]),
    statement(1, "print missing(~0)", &[Value(Any)]),
    statement(1, "print pair(~0)", &[Value(Int)]).with(PAIR),
    statement(1, "print input", &[]),
];
