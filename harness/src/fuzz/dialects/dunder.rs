//! Dunder: closures, loops with scopes of their own, and statements that have values.

use super::*;

pub(super) static DIALECT: Dialect = Dialect {
    id: "dunder",
    frames: &["~1~0"],
    main: Flush,
    sorts: &[
        sort(Int, "", &[]),
        sort(Float, "", &[".5", ".125"]),
        sort(Bool, "", &["true", "false"]),
        sort(Text, "", &[r#"'say "hej"'"#, r#""a\n""#, "'two\nlines'"]),
        sort(Function, "", &["{ |n| n }", "{ |n| n + 1 }", "{ |a| 7 - a }"]),
    ],
    globals: &[(Int, "total"), (Text, "label")],
    print: "print ~0",
    declare: "~0 = ~1",
    functions: &[
        ("def ~0(~1) {~2}", Compact),
        ("def ~0(~1) {~2}", Compact),
        ("def ~0(~1)~2end", Indented),
        ("~0 = { |~1|~2}", Compact),
    ],
    endings: &[
        statement(1, "return ~0", &[Returned]),
        statement(1, "~0", &[Returned]),
        statement(1, "w = ~0", &[Returned]),
        statement(1, "if (~0) { ~1 } else { ~2 }", &[Shown(Bool), Returned, Returned]),
        statement(1, "left = 2\nwhile (left > 0) { left = left - 1; ~0 }", &[Returned]),
    ],
    recursion: "if (depth <= 0) { return ~0 }\n~1",
    prelude: &[],
    rules: &[BASICS, FLOOR_DIVISION, FLOATS, JOINS, REPEATS, ASSIGNMENTS, OPERATORS, STATEMENTS, LOOPS, CLOSURES],
    faults: FAULTS,
};

/// An outer variable, one of a finished loop or call, or `false`.
const ANY_NAME: Slot = Unsure(&["a", "b", "c", "d", "n", "s", "t", "x", "p", "i", "j", "w", "w", "nil"]);
const STEP: Slot = Loop("", "~0 = ~0 + 1");

const OPERATORS: &[Rule] = &[
    value(1, Int, Sign, "+^0", &[Value(Int)]),
    value(1, Float, Sign, "--^0", &[Value(Float)]),
    value(2, T, Update, "~0 = ~1", &[Target(T), Stored(T)]),
    value(4, Bool, Order, "^0 == ?1", &[Value(T), Value(T)]),
    value(1, Bool, Order, "^0 == ?1", &[Value(Any), Value(Any)]),
    value(2, Bool, Order, "^0 != ?1", &[Value(Number), Value(Number)]),
    value(1, Bool, Order, "^0 != ?1", &[Value(Any), Value(Any)]),
    value(8, Any, Atom, "~0", &[ANY_NAME]),
    value(1, Any, Atom, "{ || }()", &[]),
    value(1, Any, Atom, "{ || if (~0) { ~1 } }()", &[Value(Any), Value(Any)]),
    value(1, Any, Atom, "{ || print ~0; return }()", &[Value(Any)]),
];

const STATEMENTS: &[Rule] = &[
    statement(36, "print ~0", &[Shown(Any)]),
    statement(1, "print ~0 # a comment", &[Shown(Any)]),
    statement(1, "print ~0 // a comment", &[Shown(Any)]),
    statement(1, "print ~0 ~1", &[Shown(Any), Word(&["/* a comment */", "/* a */ comment */"])]),
    statement(1, "print ^0 -\r  ^1", &[Shown(Int), Shown(Int)]),
    statement(1, "print(~0); print ~1;", &[Shown(Any), Shown(Any)]),
    statement(14, "~0 = ~1", &[Fresh(T), Stored(T)]),
    statement(3, "w = ~0", &[Stored(T)]),
    statement(2, "w = ~0\n~0 = ~0 + ^1\nprint w + ^2\nprint ~0", &[Target(Text), Constant(Text), Constant(Text)]),
    statement(1, "if (~1 != 0) { print ^0 / ~1 }", &[Shown(Int), Variable(Int)]),
    statement(4, "if (~0) {~1}", &[Shown(Bool), BODY]),
    statement(3, "if (~0) {~1} else {~2}", &[Shown(Bool), BODY, BODY]),
    statement(1, "if (~0)\r{~1}\relse {~2}", &[Shown(Any), BODY, BODY]),
    statement(1, "if (~0) {~1} else if (~2) {~3} else {~4}", &[Shown(Bool), BODY, Shown(Bool), BODY, BODY]),
    statement(2, "if (~0) {~1}\nprint ~2", &[Shown(Bool), BODY, ANY_NAME]),
    statement(5, "if (~0) { return ~1 }", &[Shown(Bool), Returned]),
];

const LOOPS: &[Rule] = &[
    statement(4, "~0 = 0\nwhile (~0 ~1 ~2) {~3}", &[Counter(Int), BELOW, Count(0, 4), STEP]),
    statement(
        2,
        "~0 = 0\nwhile (~0 < 2) {~2}\nprint ~1",
        &[Counter(Int), Word(&["c", "d", "w", "total"]), Loop("print ~1\n~1 = ~0", "~0 = ~0 + 1")],
    ),
    statement(1, "~0 = ~2\nwhile ((~0 = ~0 - 1) ~1 0) {~3}", &[Counter(Int), ABOVE, Count(0, 4), ROUNDS]),
    statement(1, "~0 = ~1\nwhile (~0 ~2 ~1 + 3) {~3}\nprint ~0", &[Counter(Int), EDGE, BELOW, STEP]),
    statement(1, "~0 = 9223372036854775806\nwhile (~0 <= 9223372036854775807) {~1}\nprint ~0", &[Counter(Int), STEP]),
    statement(
        1,
        "turn = 0\nwhile (turn < ~0) {~1}",
        &[Among(Any, &["3", "2.5"]), Block("print turn\nturn = turn + .5", "turn = turn + 1")],
    )
    .only(Once),
];

const CLOSURES: &[Rule] = &[
    value(10, Function, Atom, "{ |~0|~1}", &[Given(Int, "n"), Lambda]),
    value(2, Function, Atom, "{ |a| { |n| a - n } }(~0)", &[Stored(Int)]),
    value(2, Function, Atom, "{ |f| { |n| f(n) + 1 } }(~0)", &[Value(Function)]),
    value(4, Int, Atom, "^0(~1)", &[Variable(Function), Stored(Int)]),
    value(1, Int, Atom, "^0(~1)", &[Value(Function), Stored(Int)]),
    statement(3, "def ~0(~1) {~2}\nprint ~0(3)", &[Fresh(Function), Given(Int, "a"), Lambda]),
    statement(1, "def show() { print ~0 }\nshow\nprint show", &[ANY_NAME]),
    statement(1, "late = { || ~0 }\n~0 = ~1\nprint late()", &[Fresh(T), Stored(T)]),
    // Closures of one run of a loop share its scope, and those of two runs do not.
    statement(
        2,
        "~0 = 0\nwhile (~0 < 3) {~2}\nprint ~1(1)",
        &[
            Counter(Int),
            Target(Function),
            Loop("kept = ~0 * 10\nprint ~1(0)\n~1 = { |n| n + kept + ~0 }", "~0 = ~0 + 1"),
        ],
    ),
    value(1, Int, Atom, "down(~0)", &[Count(5, 60)])
        .only(Costly(4))
        .with("def down(n) { if (n == 0) { 0 } else { down(n - 1) + n } }"),
];

const FAULTS: &[Rule] = &[
    statement(1, "print ^0 / 0", &[Value(Int)]),
    statement(1, "print ^0 ~1 ^2", &[Value(Any), Word(&["+", "-", "/", "<", ">="]), Value(Any)]),
    statement(1, "print ^0 * ~1", &[Value(Text), Among(Any, &["-1", "2.0"])]),
    statement(1, "print ~0^1", &[Word(&["-", "+"]), Value(Any)]),
    statement(1, "print 1 < 2 < ^0", &[Value(Int)]),
    statement(1, "print ~0(~1)", &[Word(&["missing", "(missing)", "total", "d"]), Value(Any)]),
    statement(1, "print ^0(~1)", &[Value(Function), Items(Any, 0, 2)]),
    statement(1, "w = { |a, a| a }", &[]),
    statement(1, "return ~0", &[Value(Any)]),
];
