//! Gameparser: lists and ranges, props, events that keep their variables, and blocks that have values.

use super::*;

pub(super) static DIALECT: Dialect = Dialect {
    id: "gameparser",
    frames: &["~1~0", "~0~1"],
    main: Flush,
    sorts: &[
        sort(Int, "", &[]),
        sort(Bool, "", &["true", "false"]),
        sort(Text, "", &[r#"'It\'s "dark"'"#, r#""a\tb\n""#, r#""\"\\\q""#, r#"" 03rd""#]),
        sort(Ints, "", &["[0, 1]", "[3, -1, 4]", "(1..3)"]),
        sort(Rows, "", &["[[0, 1], [2, 3]]"]),
        sort(Object, "", &["Box.new(1)", "Box.new(7)"]),
    ],
    globals: &[(Int, "$n"), (Text, "$s")],
    print: "write(~0)",
    declare: "~0 = ~1",
    functions: &[("def ~0(~1) {~2}", Compact)],
    endings: &[
        statement(1, "`0", &[Returned]),
        statement(1, "w = ~0", &[Returned]),
        statement(1, "if ~0 { ~1 } else { ~2 }", &[Shown(Bool), Returned, Returned]),
        statement(1, "switch (~0) case (true) { ~1 } case (false) { ~2 }", &[Shown(Bool), Returned, Returned]),
    ],
    recursion: "if depth <= 0 { ~0 } else { ~1 }",
    prelude: &[
        statement(1, "prop Box { init(~0) {~1} }", &[Given(Int, "n"), Block("size = n\nlabel = $s", "")]),
        // It loads itself, but only on its first visits.
        statement(
            1,
            "event hall { init {~1} run {~2} }",
            &[
                Given(Int, "a"),
                Block("visits = 0\na = 1", ""),
                Block(
                    "visits = visits + 1",
                    "for i in (1..2) { if visits < 3 { a = a + i  load(hall) } write(a * i) }",
                ),
            ],
        ),
    ],
    rules: &[BASICS, FLOOR_DIVISION, JOINS, REPEATS, ASSIGNMENTS, OPERATORS, LISTS, STATEMENTS, CONTROL, SCENES],
    faults: FAULTS,
};

const POSITION: Slot = Among(Int, &["0", "1", "-1", "-2"]);
const STEP: Slot = Loop("", "~0 = ~0 + 1");

const OPERATORS: &[Rule] = &[
    value(1, Int, Sign, "+^0", &[Value(Int)]),
    value(3, Bool, Order, "?0 == ?1", &[Value(T), Value(T)]),
    value(1, Bool, Order, "?0 == ?1", &[Value(Any), Value(Any)]),
    value(2, Bool, Order, "?0 != ?1", &[Value(T), Value(T)]),
    value(2, Bool, Not, "not ^0", &[Value(Bool)]),
    value(1, Bool, Not, "not ^0", &[Value(Any)]),
    value(3, Bool, Or, "^0 and ?1", &[Value(Bool), Value(Bool)]),
    value(3, Bool, Or, "^0 or ?1", &[Value(Bool), Value(Bool)]),
    value(1, T, Or, "^0 and ^1 or ?2", &[Value(Bool), Variable(T), Value(T)]),
    value(2, Any, Or, "^0 and ?1", &[Value(Any), Value(Any)]),
    value(2, Any, Or, "^0 or ?1", &[Value(Any), Value(Any)]),
    value(3, Text, Atom, "str(~0)", &[Factor(Any)]),
    value(2, Text, Atom, "str(~0)", &[Value(Bool)]),
    value(1, Any, Atom, "write(~0)", &[Value(Any)]),
    value(1, Any, Atom, "cls()", &[]),
    value(1, Any, Atom, "wait(0)", &[]),
];

const LISTS: &[Rule] = &[
    value(8, Ints, Atom, "[~0]", &[Items(Int, 2, 4)]),
    value(1, Ints, Atom, "[~0]", &[Items(Int, 30, 300)]).only(Costly(12)),
    value(1, Ints, Atom, "(~0..~1)", &[Count(0, 2), Count(3, 5)]),
    value(1, Ints, Atom, "(~0...~1)", &[Count(4, 6), Count(0, 2)]),
    value(2, Ints, Sum, "^0 + ?1", &[Value(Ints), Factor(Ints)]),
    value(1, Ints, Product, "^0 * ?1", &[Factor(Ints), Count(1, 2)]),
    value(2, Ints, Update, "^0 << ?1", &[Value(Ints), Stored(Int)]),
    value(1, Ints, Atom, "^0.append(~1)", &[Value(Ints), Stored(Int)]),
    value(1, Ints, Atom, "^0.insert(~1, ~2)", &[Value(Ints), Count(0, 2), Stored(Int)]),
    value(3, Ints, Atom, "^0[~1]", &[Value(Rows), POSITION]),
    value(6, Rows, Atom, "[~0]", &[Items(Ints, 2, 3)]),
    value(1, Rows, Product, "[~0] * 2", &[Value(Ints)]),
    value(3, Int, Atom, "^0[~1]", &[Value(Ints), POSITION]),
    value(1, Int, Atom, "^0.len", &[Value(Ints)]),
    value(1, Int, Atom, "^0.len", &[Value(Text)]),
    value(1, Int, Atom, "^0.append(~1).remove(~2)", &[Value(Ints), Stored(Int), Word(&["", "0", "-2"])]),
    value(2, Text, Atom, r#"(^0 + "xå")[~1]"#, &[Value(Text), POSITION]),
    value(3, Any, Sum, "^0 - ?1", &[Value(Ints), Value(Ints)]),
    value(3, Any, Atom, "[~0]", &[Items(Any, 0, 3)]),
    value(1, Any, Atom, "(~0~1~2)", &[Count(0, 3), Word(&["..", "..."]), Count(0, 3)]),
    statement(3, "~0[~1] = ~2", &[Variable(Ints), POSITION, Stored(Int)]),
    statement(1, "~0[~1][~2] = ~3", &[Variable(Rows), POSITION, POSITION, Stored(Int)]),
    statement(3, "~0 << ^1", &[Variable(Ints), Stored(Int)]),
    statement(1, "~0 = ~0 + [~1]", &[Target(Ints), Stored(Int)]),
    statement(1, "w = ~0\n~0 = ~0 + ^1\nwrite(str([w, ~0]))", &[Target(Ints), Constant(Ints)]),
    statement(1, "if ~0.len > 2 { write(~0.remove(~1)) }", &[Variable(Ints), POSITION]),
    statement(1, "ring = [~0]\nring << ring\nwrite(ring)\nwrite(str(ring))", &[Stored(T)]),
];

const STATEMENTS: &[Rule] = &[
    statement(32, "write(~0)", &[Shown(Any)]),
    statement(6, "write(str(~0))", &[Shown(Any)]),
    statement(1, "write()", &[]),
    statement(1, "write(~0) # a comment", &[Shown(Any)]),
    statement(1, "w = ^0\r  - ^1\nwrite(w)", &[Stored(Int), Stored(Int)]),
    statement(14, "~0 = ~1", &[Fresh(T), Stored(T)]),
    statement(1, "w = ~0\nif ~1 { w = ~2 }\nwrite(w)", &[Stored(Int), Shown(Bool), Stored(T)]),
    statement(1, "set = ~0\nif set { v = ~1 }\nif set { write(v) }", &[Shown(Bool), Stored(T)]),
    statement(2, "w = ~0\n~0 = ~0 + ^1\nwrite([w + ^2, ~0])", &[Target(Text), Constant(Text), Constant(Text)]),
    statement(1, "if ~1 != 0 { write(^0 / ~1) }", &[Shown(Int), Variable(Int)]),
    statement(2, "~0 = read(~1)~2", &[Fresh(Text), Word(&["", r#""Say:""#]), Line(&["2", " hej då ", ""])]).only(Once),
];

const CONTROL: &[Rule] = &[
    statement(4, "if ~0 {~1}", &[Shown(Bool), BODY]),
    statement(3, "if ~0 {~1} else {~2}", &[Shown(Bool), BODY, BODY]),
    statement(1, "switch (~0)\rcase (~1) {~2}\rcase (~3) {~4}", &[Shown(T), Shown(T), BODY, Shown(T), BODY]),
    statement(
        2,
        "switch (~0)\rcase (~1) {~2}\rcase (~3) {~4}",
        &[
            Among(Any, &["3", "2", r#""3""#, r#"" 03rd""#, r#""+2""#, r#""-2""#, r#""x3""#, r#""""#]),
            Among(Any, &["3", "0", r#""3""#, "-2"]),
            BODY,
            Count(2, 3),
            BODY,
        ],
    ),
    statement(8, "if ~0 { break }", &[Shown(Bool)]).only(InLoop),
    statement(2, "switch (~0) case (true) { break }", &[Shown(Bool)]).only(InLoop),
    statement(3, "for ~0 in (~1~2~3) {~4}", &[Counter(Int), Count(0, 3), Word(&["..", "..."]), Count(0, 4), ROUNDS]),
    statement(1, "for ~0 in (~1~2~1 + 3) {~3}", &[Counter(Int), EDGE, Word(&["..", "..."]), ROUNDS]),
    statement(1, "for ~0 in (-~1..-~1 - 4) {~2}", &[Counter(Int), EDGE, ROUNDS]),
    statement(1, "for ~1 in [~0] {~2}", &[Items(Text, 0, 3), Given(Text, "t"), ROUNDS]),
    statement(2, "~1 = ~0\nfor ~1 in (1..2) {~2}\nwrite(~1)", &[Stored(Int), Given(Int, "b"), ROUNDS]),
    // The body may make the list longer.
    statement(
        2,
        "~0 = 0\nfor ~2 in ~1 {~3}",
        &[Counter(Int), Variable(Ints), Given(Int, "c"), Loop("~0 = ~0 + 1\nif ~0 > 4 { break }", "write(c)")],
    ),
    statement(2, "~0 = 0\nwhile ~0 ~1 ~2 {~3}", &[Counter(Int), BELOW, Count(0, 4), STEP]),
    statement(1, "~0 = ~2\nwhile ~0 ~1 0 {~3}", &[Counter(Int), ABOVE, Count(0, 4), Loop("~0 = ~0 - 1", "")]),
    statement(1, "~0 = ~1\nwhile ~0 ~2 ~1 + 3 {~3}\nwrite(~0)", &[Counter(Int), EDGE, BELOW, STEP]),
];

const SCENES: &[Rule] = &[
    value(6, Object, Atom, "Box.new(~0)", &[Stored(Int)]),
    value(2, Int, Atom, "~0.size", &[Variable(Object)]),
    value(2, Text, Atom, "~0.label", &[Variable(Object)]),
    statement(3, "~0.size = ~1", &[Variable(Object), Stored(Int)]),
    statement(2, "~0.label = ~0.label + ^1\nwrite(~0.label)", &[Variable(Object), Constant(Text)]),
    statement(2, "~0.~1 = ~2\nwrite([~0.~1, ~0.size])", &[Variable(Object), Word(&["extra", "other", "n"]), Stored(T)]),
    statement(4, "load(hall)", &[]).only(Costly(1)),
    value(1, Bool, Atom, r#"load(hall, "hall.png")"#, &[]).only(Costly(1)),
    statement(1, "load(cellar)", &[])
        .only(Costly(1))
        .with("event cellar { init { n = 0  load(cellar)  n = n + 10 } run { n = n + 1  write(n) } }"),
    value(1, Int, Atom, "down(~0)", &[Count(5, 60)])
        .only(Costly(4))
        .with("def down(n) { if n == 0 { 0 } else { down(n - 1) + n } }"),
];

const FAULTS: &[Rule] = &[
    statement(1, "write(^0 / 0)", &[Value(Int)]),
    statement(1, "write(^0 ~1 ^2)", &[Value(Any), Word(&["+", "-", "/", "<", ">=", "<<"]), Constant(Any)]),
    statement(1, "write(^0 * -1)", &[Value(Any)]),
    statement(1, "write(^0[~1])", &[Value(Any), Among(Any, &["9999", "-9999", "true", "9223372036854775808"])]),
    statement(1, "~0[~1] = 1", &[Variable(T), Among(Any, &["9999", "0"])]),
    statement(1, "write(~0.~1(~2))", &[Variable(T), Word(&["append", "insert", "remove"]), Items(Int, 0, 2)]),
    statement(1, "write(^0.~1)", &[Value(Any), Word(&["missing", "n", "a", "len"])]),
    statement(1, "if ~0 {~1}", &[Value(Any), BODY]),
    statement(1, "for i in ~0 { write(i) }", &[Value(Any)]),
    statement(1, "write(~0)", &[Unsure(&["unknown", "$unknown", "v", "c", "d", "i", "visits"])]),
    statement(1, "~0(~1)", &[Word(&["missing", "Missing.new", "Box.new", "str"]), Items(Int, 0, 2)]),
    statement(1, "load(~0)", &[Word(&["missing", r#"hall, "hall.gif""#])]),
    statement(1, "wait(-1)", &[]),
    statement(1, "write(read())", &[]),
];
