//! C--: exact types, block scope, rounded floats, powers, and arrays with members.

use super::*;

pub(super) static DIALECT: Dialect = Dialect {
    id: "cmm",
    frames: &["~1void codeGoBrrrr() {~0}\r", "~1void codeGoBrr() {~0}\r", "~1void codeGobrrr() {~0}\r"],
    main: Indented,
    sorts: &[
        sort(Int, "int", &[]),
        sort(Float, "float", &[".5", "0.00000005", "0.00000004"]),
        sort(Bool, "bool", &["True", "False"]),
        sort(Text, "string", &[r#""a\n""#, r#""it's""#]),
        sort(Char, "char", &["'a'", "'b'", "'Z'", "'ö'", "' '", "'''", "'\"'", "'#'"]),
        sort(Ints, "array<int>", &["[0, 1]", "[3, -1, 4]"]),
        sort(Floats, "array<float>", &["[0.5, 1.0]"]),
        sort(Texts, "array<string>", &[r#"["a", "b"]"#, r#"["abcdefg", "", "åäö"]"#]),
    ],
    globals: &[],
    print: "print(~0);",
    declare: "~2 ~0 = ~1;",
    functions: &[("~3 ~0(~1) {~2}", Compact)],
    endings: &[
        statement(1, "return ~0;", &[Returned]),
        statement(1, "return ~0;", &[Returned]),
        statement(1, "if (~0) { return ~1; } else { return ~2; }", &[Shown(Bool), Returned, Returned]),
    ],
    recursion: "if (depth <= 0) { return ~0; }\nreturn ~1;",
    prelude: &[],
    rules: &[BASICS, FLOOR_DIVISION, REMAINDER, FLOATS, OPERATORS, ARRAYS, VARIABLES, CONTROL, CALLS],
    faults: FAULTS,
};

const COMPOUND: Slot = Word(&["+=", "-="]);

const OPERATORS: &[Rule] = &[
    value(3, Int, Power, "?0 ** ^1", &[Factor(Int), Count(0, 3)]),
    value(1, Int, Power, "~0 ** ~1 ** ~2", &[Count(0, 3), Count(0, 4), Count(0, 3)]),
    // Powers that are exact or small, since `pow` may be off in its last bit.
    value(
        1,
        Float,
        Power,
        "~0 ** ~1",
        &[Among(Any, &["2.0", "0.5", "9.0", "0.0"]), Among(Any, &["2", "-2", "0.5", "0"])],
    ),
    value(1, Float, Power, "~0 ** 0.5", &[Among(Any, &["2", "16", "(-8)"])]),
    value(3, Bool, Equality, "^0 == ?1", &[Value(T), Value(T)]),
    value(1, Bool, Equality, "^0 == ?1", &[Value(Number), Value(Number)]),
    value(1, Bool, Equality, "^0 == ?1", &[Value(Char), Value(Text)]),
    value(2, Bool, Equality, "^0 != ?1", &[Value(T), Value(T)]),
    value(1, Bool, Order, "?0 < ?1", &[Value(Text), Value(Char)]),
    value(3, Bool, And, "^0 && ?1", &[Value(Bool), Value(Bool)]),
    value(1, Bool, And, "^0 && ?1", &[Value(Number), Value(Number)]),
    value(3, Bool, Or, "^0 || ?1", &[Value(Bool), Value(Bool)]),
    value(1, Bool, Or, "^0 || ?1", &[Value(Number), Value(Bool)]),
    value(3, Any, Sum, "^0 - ?1", &[Value(Number), Value(Number)]),
];

const ARRAYS: &[Rule] = &[
    value(8, Ints, Atom, "[~0]", &[Items(Int, 2, 4)]),
    value(1, Ints, Atom, "[~0]", &[Items(Int, 30, 300)]).only(Costly(12)),
    value(6, Floats, Atom, "[~0]", &[Items(Float, 2, 3)]),
    value(6, Texts, Atom, "[~0]", &[Items(Text, 2, 3)]),
    value(1, Any, Atom, "[~0]", &[Items(Char, 0, 3)]),
    value(1, Any, Atom, "[~0]", &[Items(Bool, 0, 3)]),
    value(3, Int, Atom, "^0[~1]", &[Value(Ints), Count(0, 1)]),
    value(1, Int, Atom, "~0[^1 % ~0.size()]", &[Variable(Ints), Constant(Int)]),
    value(2, Float, Atom, "^0[~1]", &[Value(Floats), Count(0, 1)]),
    value(4, Text, Atom, "^0[~1]", &[Value(Texts), Count(0, 1)]),
    value(4, Char, Atom, "~0[~1]", &[Among(Text, &[r#""abc""#, r#""räksmörgås""#, r#""€🙂x""#]), Count(0, 2)]),
    value(1, Int, Atom, "^0.size()", &[Value(Ints)]),
    value(2, Int, Atom, "^0.size()", &[Value(Text)]),
    value(1, Int, Atom, "[~0].pop()", &[Items(Int, 1, 2)]),
    statement(3, "~0[~1] = ~2;", &[Variable(Ints), Count(0, 1), Stored(Int)]),
    statement(2, "~0[~1] ~2 ~3;", &[Variable(Ints), Count(0, 1), COMPOUND, Stored(Int)]),
    statement(1, "~0[~1]~2;", &[Variable(Ints), Count(0, 1), Word(&["++", "--"])]),
    statement(1, "~0[~1] /= ~2;", &[Variable(Floats), Count(0, 1), Stored(Number)]),
    statement(1, "~0[~1] = ~2;", &[Variable(Texts), Count(0, 1), Stored(Text)]),
    statement(3, "~0.append(~1);", &[Variable(Ints), Stored(Int)]),
    statement(2, "~0.append(~1);", &[Variable(Texts), Stored(Text)]),
    statement(2, "if (~0.size() > 2) { print(~0.pop()); }", &[Variable(Ints)]),
    statement(1, "~0.append(~1);\n~0[0] += ~0.pop();", &[Variable(Ints), Stored(Int)]),
    statement(1, "~0.conga(~1);", &[Variable(Ints), Constant(Ints)]),
    statement(1, "~0.conga(~0);", &[Variable(Ints)]).only(Once),
    statement(3, "~0.conga(~1);", &[Target(Text), Constant(Text)]),
    statement(2, "~0.conga(~1);", &[Target(Text), Stored(Char)]),
    statement(1, "~0.conga(~1);", &[Target(Text), Variable(Text)]).only(Once),
    statement(2, "~0[~1].conga(~2);", &[Variable(Texts), Count(0, 1), Constant(Text)]),
    statement(
        2,
        "string w = ~0;\n~0.conga(~1);\nw.conga(~2);\nprint([w, ~0]);",
        &[Target(Text), Constant(Text), Constant(Text)],
    ),
    statement(1, "if (~0.size() > 0) { print(~0[~0.size() - 1]); }", &[Variable(Text)]),
    statement(1, "array<char> none = [];\nprint(none);\nnone.append(~0);\nprint(none);", &[Stored(Char)]),
];

const VARIABLES: &[Rule] = &[
    statement(40, "print(~0);", &[Shown(Any)]),
    statement(1, "print();", &[]),
    statement(1, "print(~0); # a comment", &[Shown(Any)]),
    statement(1, "print(~0); // a comment", &[Shown(Any)]),
    statement(16, "~2 ~0 = ~1;", &[Fresh(T), Stored(T), TypeWord]),
    statement(12, "~0 = ~1;", &[Target(T), Stored(T)]),
    statement(2, "~0 = ^1 - ~0;", &[Target(Int), Stored(Int)]),
    statement(2, "~0 += ~1;", &[Target(Int), Stored(Int)]),
    statement(2, "~0 -= ~1;", &[Target(Int), Stored(Int)]),
    statement(1, "~0 *= ~1;", &[Target(Int), Constant(Int)]),
    statement(1, "~0 /= ~1;", &[Target(Int), Divisor]),
    statement(1, "~0++;", &[Target(Int)]),
    statement(1, "~0--;", &[Target(Int)]),
    statement(2, "~0 ~1 ~2;", &[Target(Float), Word(&["+=", "-=", "*=", "/="]), Stored(Number)]),
    statement(1, "~0++;", &[Target(Float)]),
    statement(1, "int w = ~0;\nw **= ~1;\nprint(w);", &[Stored(Int), Count(0, 3)]),
    statement(1, "int räkna_Ut = ~0;\n~1 räkna_Ut = ~2;\nprint(räkna_Ut);", &[Stored(Int), TypeWord, Stored(T)]),
    statement(1, "if (~1 != 0) { print(^0 / ~1); print(^0 % ~1); }", &[Shown(Int), Variable(Int)]),
    statement(1, "int ~0 = input();~1", &[Fresh(Int), Line(&["42", " -7 ", "+010", "9223372036854775808"])]).only(Once),
    statement(1, "float ~0 = input();~1", &[Fresh(Float), Line(&["4", "-.5", "1e3", "0.123456789"])]).only(Once),
    statement(1, "string ~0 = input();~1", &[Fresh(Text), Line(&["", " hej då "])]).only(Once),
    statement(1, "char ~0 = input();~1", &[Fresh(Char), Line(&["x", "å"])]).only(Once),
    statement(1, "print(input() * 2);~0", &[Line(&["21", "-1"])]).only(Once),
];

const CONTROL: &[Rule] = &[
    statement(4, "if (~0) {~1}", &[Shown(Bool), BODY]),
    statement(3, "if (~0) {~1} else {~2}", &[Shown(Bool), BODY, BODY]),
    statement(1, "if (~0) {~1} elif (~2) {~3}", &[Shown(Number), BODY, Shown(Bool), BODY]),
    statement(1, "if (~0) {~1} elif (~2) {~3} else {~4}", &[Shown(Bool), BODY, Shown(Bool), BODY, BODY]),
    statement(
        3,
        "if (~0) {~4}\nprint(~1);",
        &[Shown(Bool), Target(T), Stored(T), TypeWord, Block("~3 ~1 = ~2;", "print(~1);")],
    ),
    statement(5, "if (~0) { return ~1; }", &[Shown(Bool), Returned]),
    statement(8, "if (~0) { break; }", &[Shown(Bool)]).only(InLoop),
    statement(4, "for (int ~0 = 0; ~0 ~1 ~2; ~0++) {~3}", &[Counter(Int), BELOW, Count(0, 4), ROUNDS]),
    statement(1, "for (int ~0 = ~2; ~0 ~1 0; ~0--) {~3}", &[Counter(Int), ABOVE, Count(0, 4), ROUNDS]),
    statement(1, "for (int ~0 = ~1; ~0 ~2 ~1 + 3; ~0++) {~3}", &[Counter(Int), EDGE, BELOW, ROUNDS]),
    statement(1, "int stop = -~1 - 4;\nfor (int ~0 = -~1; ~0 > stop; ~0 -= 2) {~2}", &[Counter(Int), EDGE, ROUNDS]),
    statement(1, "for (float ~0 = 0.0; ~0 ~1 1; ~0 += 0.3333333) {~2}", &[Counter(Float), BELOW, ROUNDS]),
    statement(1, "for (~1 ~0 = 0; ~0 < 3; ~0 = ~0 + 1) { print(~0); }\nprint(~0);", &[Target(Int), Word(&["int", ""])]),
    statement(2, "int ~0 = 0;\nwhile (~0 ~1 ~2) {~3}", &[Counter(Int), BELOW, Count(0, 4), Loop("", "~0++;")]),
    statement(1, "int ~0 = 3;\nwhile (~0 && ^1) {~2}", &[Counter(Int), Shown(Bool), Loop("~0--;", "")]),
];

const SHOW: &str = "void show(int n) { if (n > 3) { return; } print(n); }";

const CALLS: &[Rule] = &[
    statement(4, "~0;", &[Call(Any)]),
    statement(1, "show(~0);", &[Stored(Int)]).with(SHOW),
    value(2, Int, Atom, "bump(~0)", &[Variable(Ints)]).with("int bump(array<int> xs) { xs[0] += 5; return xs[1]; }"),
    value(2, Text, Atom, "shout(~0)", &[Value(Text)]).with("string shout(string s) { s.conga('!'); return s; }"),
    value(1, Int, Atom, "down(~0)", &[Count(5, 60)])
        .only(Costly(4))
        .with("int down(int n) { if (n == 0) { return 0; } return down(n - 1) + n; }"),
    value(1, Int, Atom, "litter()", &[]).only(Littering).with(
        r#"int litter() { string s = "0123456789"; for (int i = 0; i < 15; i++) { s.conga(s); } return [1][0]; }"#,
    ),
];

const FAULTS: &[Rule] = &[
    statement(1, "print(^0 ~1 0);", &[Value(Int), Word(&["/", "%"])]),
    statement(1, "print(^0 ** -1);", &[Value(Int)]),
    statement(1, "print(^0 ~1 ^2);", &[Value(Any), Word(&["+", "*", "==", "<", "&&", "||"]), Value(Any)]),
    statement(1, "~0 w = ~1;", &[TypeWord, Value(Any)]),
    statement(1, "~0 ~1 ~2;", &[Target(T), Word(&["=", "+="]), Value(Any)]),
    statement(1, "print(^0[~1]);", &[Value(Any), Among(Any, &["-1", "9999", "1.0", "0"])]),
    statement(1, "~0[~1] = ~2;", &[Variable(T), Among(Any, &["-1", "9999", "0"]), Value(Any)]),
    statement(1, "~0.~1(~2);", &[Variable(T), Word(&["size", "pop", "append", "conga", "push"]), Items(Any, 0, 2)]),
    statement(1, "print([~0]);", &[Items(Any, 2, 2)]),
    statement(1, "print([].pop());", &[]),
    statement(1, "if (~0) {~1}", &[Value(Any), BODY]),
    statement(1, "print(~0);", &[Unsure(&["unknown", "c", "d", "i", "j"])]),
    statement(1, "missing(~0);", &[Value(Any)]),
    statement(1, "print(show(~0));", &[Items(Any, 0, 2)]).with(SHOW),
    statement(1, "lost(~0);", &[Value(Int)]).with("int lost(int n) { if (n > 9) { return 1.0; } }"),
    statement(1, "~0 w = input();~1", &[TypeWord, Line(&["1.5x"])]),
];
