//! Programs that grow without end, and values that are deep or hold themselves.

use super::dialect::{DIALECTS, fill};
use super::{ROOMY, prints, run_after, stops};

/// Checks that each program is stopped at 16 MiB, where the system would refuse the process a few times that.
#[track_caller]
fn outgrow_memory(programs: &[(&str, &str)]) {
    for (language, source) in programs {
        for ran in run_after("ulimit -d 65536; ", language, source, "--timeout 120 --max-memory 16") {
            ran.exits(1).stderr_has("error[limit]").stderr_has("--max-memory");
        }
    }
}

#[test]
fn recursion_goes_10_000_deep_and_endless_recursion_is_stopped() {
    for dialect in &DIALECTS {
        let program = |call| fill(dialect.program, &[dialect.recursion, &dialect.print(call)]);
        prints(dialect.id, &program("depth(10000)"), 10_000);
        stops(dialect.id, &program("depth(-1)"), ROOMY, "--max-depth");
    }
    stops("gameparser", "event e { init {} run { load(e) } } load(e)", ROOMY, "--max-depth");
    stops("gameparser", "prop P { init() { p = P.new() } } P.new()", ROOMY, "--max-depth");
}

#[test]
fn a_string_that_doubles_for_ever_is_stopped() {
    outgrow_memory(&[
        ("openj", "def main() { s = 'å' while (true) { s = s + s } }"),
        ("swesharp", "Text s = \"å\" medans sant gor s = s + s slutmedans"),
        ("dunder", "s = 'å'; while (true) { s = s * 2 }"),
        ("cmm", "void codeGoBrr() { string s = \"å\"; while (True) { s.conga(s); } }"),
        ("gameparser", "s = 'å' while true { s = str([s, s]) }"),
    ]);
}

#[test]
fn a_list_or_chain_that_grows_for_ever_is_stopped() {
    outgrow_memory(&[
        ("openj", "def main() { a = [1] while (true) { a = a + a } }"),
        ("openj", "def main() { while (true) { h = {1: h} } }"),
        ("dunder", "def hold(f) { { || f } }; f = 1; while (true) { f = hold(f) }"),
        ("cmm", "void codeGoBrr() { array<int> a = [1]; while (True) { a.conga(a); } }"),
        ("gameparser", "a = [1] while true { a = a * 2 }"),
        ("gameparser", "prop P { init(p) { next = p } } p = 0 while true { p = P.new(p) }"),
    ]);
}

#[test]
fn an_integer_that_doubles_its_length_for_ever_is_stopped() {
    outgrow_memory(&[
        ("openj", "def main() { n = 2 while (true) { n = n * n } }"),
        ("swesharp", "Tal n = 2 medans sant gor n = n * n slutmedans"),
        ("dunder", "n = 2; while (true) { n = n * n }"),
        ("cmm", "void codeGoBrr() { int n = 2; while (True) { n *= n; } }"),
        ("gameparser", "n = 2 while true { n = n * n }"),
    ]);
}

#[test]
fn a_huge_power_repetition_or_range_is_refused() {
    outgrow_memory(&[
        ("cmm", "void codeGoBrr() { print(3 ** 10 ** 12); }"),
        ("cmm", "void codeGoBrr() { print(9 ** 9 ** 99); }"),
        ("swesharp", "skriv \"ab\" * 1000000000000"),
        ("dunder", "print 'ab' * 100000000000000000000000"),
        ("gameparser", "'ab' * 1000000000000"),
        ("gameparser", "[1, 2] * 9223372036854775807"),
        ("gameparser", "(1..1000000000)"),
    ]);
    stops("gameparser", "for i in (1..100000000000000000000000) {}", ROOMY, "a range cannot have more");
}

#[test]
fn a_list_nested_a_million_deep_is_printed_compared_and_dropped() {
    let openj = "def main() { a = 7 for (i = 0; i < 1000000; i++) { a = [a] } if (a == [a[0]]) { print a } a = 0 }";
    prints("openj", openj, 7);
    let gameparser = "a = 7 for i in (1..1000000) { a = [a] } if a != [a] { write(str(a).len) } a = 0";
    prints("gameparser", gameparser, 2_000_001);
}

#[test]
fn a_list_that_holds_itself_is_printed_compared_and_dropped() {
    let openj = "def main() { a = [0] a[0] = a b = [0] b[0] = [b] if (a == b) { print a } }";
    stops("openj", openj, ROOMY, "contains itself");
    stops("openj", "def main() { h = {} h[1] = [h] print h }", ROOMY, "contains itself");
    prints("gameparser", "a = [1] a << a b = [1] b << b write(str([a, a == b]))", "[[1, [...]], true]");
}

#[test]
fn a_list_with_shared_parts_is_compared_at_once_but_too_long_to_print() {
    let lists = "a = [] b = [] for i in (1..100) { a = [a, a] b = [b, b] }";
    prints("gameparser", &format!("{lists} write(a == b)"), true);
    stops("gameparser", &format!("{lists} str(a)"), "--timeout 120 --max-memory 1", "--max-memory");
    // Empty lists print nothing, so only the clock ends this.
    stops("gameparser", &format!("{lists} write(a)"), "--timeout 0.2 --max-memory 16", "--timeout");
}

#[test]
fn the_difference_of_long_lists_does_not_compare_every_pair() {
    let lists =
        "a = [] b = [] for i in (1..30000) { a << 'element ' + str(i) << [i] b << [-i] << 'element ' + str(2 * i) }";
    prints("gameparser", &format!("{lists} write((a - b).len)"), 45_000);
}

#[test]
fn a_number_too_long_to_read_in_time_is_refused() {
    outgrow_memory(&[("gameparser", "switch('1' * 4000000) case(1) {}")]);
}

#[test]
fn the_clock_stops_loops_whose_every_round_is_long() {
    for source in [
        "for i in (1..4000000000) {}",
        "n = 1 while true { n = n + n }",
        "a = [0] * 500000 while true { a.insert(0, a.remove(0)) }",
        "a = [0] * 200000 b = a + [] while a == b {}",
        "a = 'a' * 4000000 b = 'a' * 4000000 while a == b {}",
        "a = [[[1]]] * 100000 b = [[[2]]] * 100000 while true { a - b }",
        "n = 3 for i in (1..16) { n = n * n } str([n] * 1000)",
    ] {
        stops("gameparser", source, "--timeout 0.2 --max-memory 64", "--timeout");
    }
}
