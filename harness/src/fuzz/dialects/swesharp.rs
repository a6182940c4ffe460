//! SWE#: declared types that a second declaration can change, widening, and functions inside functions.

use super::*;

pub(super) static DIALECT: Dialect = Dialect {
    id: "swesharp",
    frames: &["~1~0", "~0~1"],
    main: Flush,
    sorts: &[
        sort(Int, "Tal", &[]),
        sort(Float, "Flyt", &[]),
        sort(Bool, "Sanning", &["sant", "falskt"]),
        sort(Text, "Text", &[r#"”säg "hej"”"#, "“citat”", r#""a\n""#]),
    ],
    globals: &[(Int, "total"), (Float, "höjd"), (Text, "rad")],
    print: "skriv ~0",
    declare: "~2 ~0 = ~1",
    functions: &[("~3 funktion ~0(~1)~2slutfunktion", Indented)],
    endings: &[
        statement(1, "tillbaka ~0", &[Returned]),
        statement(1, "tillbaka ~0", &[Returned]),
        statement(1, "om ~0 gor tillbaka ~1 annars tillbaka ~2 slutom", &[Shown(Bool), Returned, Returned]),
    ],
    recursion: "om depth <= 0 gor tillbaka ~0 slutom\ntillbaka ~1",
    prelude: &[],
    rules: &[BASICS, FLOOR_DIVISION, FLOATS, JOINS, REPEATS, ASSIGNMENTS, OPERATORS, VARIABLES, CONTROL, CALLS],
    faults: FAULTS,
};

const STEP: Slot = Loop("", "~0 = ~0 + 1");

const OPERATORS: &[Rule] = &[
    value(3, Bool, Order, "?0 == ?1", &[Value(T), Value(T)]),
    value(1, Bool, Order, "?0 == ?1", &[Value(Any), Value(Any)]),
    value(2, Bool, Order, "?0 != ?1", &[Value(Number), Value(Number)]),
    value(1, Bool, Order, "?0 != ?1", &[Value(Any), Value(Any)]),
    value(1, Any, Atom, "~0", &[Among(Any, &["inget", "Inget"])]),
    value(3, Any, Sum, "^0 - ?1", &[Value(Number), Value(Number)]),
    // Only draws whose outcome is certain.
    value(1, Int, Atom, "sumla(~0, ~0)", &[Constant(Int)]),
    value(1, Bool, Order, "sumla(6, 1) <= 6", &[]),
];

const VARIABLES: &[Rule] = &[
    statement(36, "skriv ~0", &[Shown(Any)]),
    statement(1, "skriv ~0 # en kommentar", &[Shown(Any)]),
    statement(1, "skriv ^0\r  - ^1", &[Shown(Int), Shown(Int)]),
    statement(14, "~2 ~0 = ~1", &[Fresh(T), Stored(T), TypeWord]),
    statement(2, "Flyt ~0 = ~1", &[Fresh(Float), Stored(Int)]),
    statement(2, "~0 = ~1", &[Target(Float), Stored(Int)]),
    statement(1, "~0 tom\nskriv tom\ntom = ~1\nskriv tom", &[TypeWord, Stored(T)]),
    statement(1, "Inget tom = inget\nskriv tom == ^0", &[Shown(Any)]),
    statement(1, "Tal w = ~0\n~1 w = ~2\nw = ~3\nskriv w", &[Stored(Int), TypeWord, Stored(T), Stored(T)]),
    statement(1, "Tal w = ~0\nFlyt w = w\nskriv w / 2", &[Stored(Int)]),
    statement(2, "Tal w = 1\nom ~0 gor Flyt w = 2 slutom\nw = ~1\nskriv w", &[Shown(Bool), Stored(Int)]),
    statement(
        1,
        "Sanning satt = ~0\nom satt gor ~1 v = ~2 slutom\nom satt gor skriv v slutom",
        &[Shown(Bool), TypeWord, Stored(T)],
    ),
    statement(2, "Text w = ~0\n~0 = ~0 + ^1\nskriv w + ^2\nskriv ~0", &[Target(Text), Constant(Text), Constant(Text)]),
    statement(1, "om ~1 != 0 gor skriv ^0 / ~1 slutom", &[Shown(Int), Variable(Int)]),
    statement(1, "1 + ^0", &[Shown(Int)]),
];

const CONTROL: &[Rule] = &[
    statement(4, "om ~0 gor~1slutom", &[Shown(Bool), BODY]),
    statement(3, "om ~0 gor~1annars~2slutom", &[Shown(Bool), BODY, BODY]),
    statement(1, "om ~0 gor~1annarsom ~2~3slutom", &[Shown(Bool), BODY, Shown(Bool), BODY]),
    statement(1, "om ~0 gor~1annarsom ~2 gor~3annars~4slutom", &[Shown(Bool), BODY, Shown(Bool), BODY, BODY]),
    statement(5, "om ~0 gor tillbaka ~1 slutom", &[Shown(Bool), Returned]),
    statement(4, "Tal ~0 = 0\nmedans ~0 ~1 ~2 gor~3slutmedans", &[Counter(Int), BELOW, Count(0, 4), STEP]),
    statement(
        1,
        "Tal ~0 = ~2\nmedans ~0 ~1 0 gor~3slutmedans",
        &[Counter(Int), ABOVE, Count(0, 4), Loop("", "~0 = ~0 - 1")],
    ),
    statement(1, "Tal ~0 = ~1\nmedans ~0 ~2 ~1 + 3 gor~3slutmedans\nskriv ~0", &[Counter(Int), EDGE, BELOW, STEP]),
    statement(
        1,
        "Tal ~0 = 9223372036854775806\nmedans ~0 <= 9223372036854775807 gor~1slutmedans\nskriv ~0",
        &[Counter(Int), STEP],
    ),
    statement(1, "Flyt ~0 = 0\nmedans ~0 < ~1 gor~2slutmedans", &[Counter(Float), Among(Any, &["3", "2.5"]), STEP]),
    statement(
        1,
        "Tal varv = 0\nmedans varv < 3 gor~0slutmedans",
        &[Block("skriv varv\nvarv = 1 + varv\nFlyt varv = varv", "varv = varv + 1")],
    )
    .only(Once),
];

const CALLS: &[Rule] = &[
    value(1, Int, Atom, "öka(~0)", &[Stored(Int)])
        .only(Costly(1))
        .with(r#"Tal funktion öka(Tal n) total = total + n rad = rad + "+" höjd = n tillbaka total slutfunktion"#),
    value(1, Int, Atom, "skugga(~0)", &[Stored(Int)])
        .only(Costly(1))
        .with("Tal funktion skugga(Tal n) Tal total = n + 1 tillbaka total slutfunktion"),
    value(1, Float, Atom, "vidga(~0)", &[Stored(Number)])
        .with("Flyt funktion vidga(Flyt x) Flyt funktion ett tillbaka 1 slutfunktion tillbaka x + ett() slutfunktion"),
    value(1, Any, Atom, "visa(~0)", &[Stored(Int)])
        .with("Inget funktion visa(Tal n) om n > 3 gor tillbaka inget slutom Text n = \"n\" skriv n slutfunktion"),
    value(1, Int, Atom, "ner(~0)", &[Count(5, 60)])
        .only(Costly(4))
        .with("Tal funktion ner(Tal n) om n == 0 gor tillbaka 0 slutom tillbaka ner(n - 1) + n slutfunktion"),
];

const FAULTS: &[Rule] = &[
    statement(1, "skriv ^0 / 0", &[Value(Int)]),
    statement(1, "skriv ^0 ~1 ^2", &[Value(Any), Word(&["+", "-", "/", "<", ">="]), Value(Any)]),
    statement(1, "skriv ^0 * ~1", &[Value(Text), Among(Any, &["-1", "2.0"])]),
    statement(1, "skriv -^0", &[Value(Any)]),
    statement(1, "~0 w = ~1", &[TypeWord, Value(Any)]),
    statement(1, "~0 = ~1", &[Target(T), Value(Any)]),
    statement(1, "om ~0 gor~1slutom", &[Value(Any), BODY]),
    statement(1, "skriv ~0", &[Unsure(&["okänd", "v", "w", "c", "d", "i", "j"])]),
    statement(1, "okänd = ~0", &[Value(Any)]),
    statement(1, "skriv okänd(~0)", &[Value(Any)]),
    statement(1, "skriv halv(~0)", &[Items(Any, 0, 2)]).with("Tal funktion halv(Flyt x) tillbaka x / 2 slutfunktion"),
    statement(1, "skriv tidig()", &[]).with("Tal funktion tidig Tal total = total tillbaka 1 slutfunktion"),
];
