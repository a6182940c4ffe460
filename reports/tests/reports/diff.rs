//! The diff, as a terminal shows it.

use facit_reports::{Compare, Detail, Status};
use proptest::prelude::*;

use crate::hostile::seeded;
use crate::support::{assert_has, case, on_terminal, outcome, run_of};

const TOKENS: Compare = Compare::Tokens { tolerance: 0.01 };

/// The summary and the rows, or nothing if there is no diff.
pub(crate) fn diff(expected: impl AsRef<[u8]>, actual: impl AsRef<[u8]>, compare: Compare) -> Option<(String, String)> {
    let detail = Detail::new("wrong").compared(expected.as_ref(), actual.as_ref(), compare);
    let text = on_terminal(&run_of([outcome(case("a/b", &[]), "vm", Status::Fail).with_detail(detail)]));
    let (summary, rest) = text.split_once("\n  stdout ")?.1.split_once("  - expected + actual\n")?;
    Some((summary.to_owned(), rest.split_once("  took")?.0.to_owned()))
}

fn rows(expected: impl AsRef<[u8]>, actual: impl AsRef<[u8]>) -> String {
    diff(expected, actual, Compare::Exact).unwrap().1
}

fn numbers(range: std::ops::RangeInclusive<u32>) -> String {
    range.map(|number| format!("{number}\n")).collect()
}

#[test]
fn the_first_difference_is_named_in_words() {
    let table: &[(&str, &[u8], &str)] = &[
        ("sum is 12.5 kr\n", b"sum is 12.0 kr\n", r#"line 1, column 11: expected "12.5", got "12.0""#),
        ("a\n", b"a \n", "line 1, column 2: unexpected trailing whitespace"),
        ("a\t\n", b"a\n", "line 1, column 2: missing trailing whitespace"),
        ("a\n", b"a", "line 1: missing final newline"),
        ("a", b"a\n", "line 1: unexpected final newline"),
        ("a\n", b"a\r", r"line 1, column 2: expected the end of the line, got a carriage return, CR (\r)"),
        ("a b\n", b"a\tb\n", r"line 1, column 2: expected a space, got a tab (\t)"),
        ("\u{fffd}\n", b"\xff\n", "line 1, column 1: expected \"\u{fffd}\", got invalid UTF-8 (\\xff)"),
        ("a\n", b"\xef\xbb\xbfa\n", r#"line 1, column 1: expected "a", got a byte-order mark (\u{feff})"#),
        ("a\n", b"\x1b[1ma\n", r#"line 1, column 1: expected "a", got an escape code, ESC (\x1b)"#),
        ("true\n", b"True\n", r#"line 1, column 1: expected "true", got "True" (only upper and lower case differ)"#),
        ("[1, 2]\n", b"[1,2]\n", r#"line 1, column 4: expected a space, got "2" (only the spacing differs)"#),
        ("a\n", "а\n".as_bytes(), r#"line 1, column 1: expected "a", got "а" (U+0430 where U+0061 belongs)"#),
        (
            "å\n",
            "a\u{30a}\n".as_bytes(),
            r#"line 1, column 1: expected "å", got "a" (only the Unicode form of accents differs)"#,
        ),
        ("a\\b\n", b"a/b\n", r#"line 1, column 2: expected "\", got "/""#),
        ("a\n", b"", r#"nothing was printed; expected "a""#),
        ("a\nb\n", b"a\n", r#"the output ends after line 1; expected "b" next"#),
        ("a\n", b"a\n\n", "line 2: an empty line was not expected"),
        ("1\n2\nend\n", b"2\n2\nend\n", r#"line 1, column 1: expected "1", got "2""#),
        ("a\nb\nc\n", b"a\nc\n", r#"line 2: "b" is missing"#),
        ("a\nc\n", b"a\nb\nc\n", r#"line 2: "b" was not expected"#),
    ];
    for &(expected, actual, summary) in table {
        assert_eq!(diff(expected, actual, Compare::Exact).unwrap().0, summary);
    }
}

#[test]
fn rows_have_context_and_point_at_the_first_differing_word() {
    let expected = "        ⋮ 2 equal lines
      3 │ 3
      4 │ 4
  -   5 │ 日本 is 7 kr
  +   5 │ 日本 is 19 kr
                  ^^
      6 │ end
";
    assert_eq!(rows(numbers(1..=4) + "日本 is 7 kr\nend\n", numbers(1..=4) + "日本 is 19 kr\nend\n"), expected);
}

#[test]
fn invisible_differences_are_drawn() {
    assert_has(&rows("a\n", "a  \n"), &["│ a··\n"]);
    assert_has(&rows("a\n", b"\xff\0\n"), &[r"│ \xff\x00"]);
    assert_has(&rows("a\n", "b"), &["╰ no newline at the end"]);
}

#[test]
fn a_difference_far_into_a_line_is_shown_and_the_cut_is_not_content() {
    let line = |middle| format!("{}{middle}{}\n", "a".repeat(3999), "a".repeat(4000));
    let (summary, rows) = diff(line('X'), line('Y'), Compare::Exact).unwrap();
    assert_eq!(summary, r#"line 1, column 4,000: expected "X", got "Y""#);
    let shown = format!("│ {}Y{}\n{}^\n", "a".repeat(40), "a".repeat(49), " ".repeat(50));
    assert_has(&rows, &[&shown, "\n        ╰ cut: columns 3,960 to 4,049 of 8,000\n"]);
}

#[test]
fn one_extra_line_in_a_long_output_is_the_whole_diff() {
    let rows = rows(numbers(1..=5000), "debug\n".to_owned() + &numbers(1..=5000));
    assert_eq!(rows, "  +   1 │ debug\n      2 │ 1\n      3 │ 2\n");
}

#[test]
fn differences_that_are_not_shown_are_owned_up_to() {
    let expected = numbers(1..=5000);
    let actual = expected.replacen("7\n", "x\n", 1).replace("4999\n", "y\n");
    assert!(rows(&expected, actual).ends_with("⋮ cut: more differences follow\n"));
    assert_has(&rows(&expected, numbers(1..=10)), &["⋮ cut: 4,980 more expected lines\n"]);
}

#[test]
fn huge_outputs_with_nothing_in_common_give_a_small_diff() {
    let [expected, actual] = ["left", "RIGHT"].map(|word| format!("{}\n", word.repeat(20)).repeat(100_000));
    let rows = rows(expected, actual);
    assert_has(&rows, &["cut: 99,990 more expected lines", "cut: 99,990 more actual lines"]);
    assert!(rows.lines().count() < 30);
}

#[test]
fn what_a_mode_ignores_is_not_in_its_diff() {
    assert_eq!(diff("a\nb\n", "a\r\nb\r\n", Compare::Exact), None);
    assert_eq!(diff("a\nb\n", "a  \nb\n\n\n", Compare::Trim), None);
    assert_eq!(diff("1.0 2\n", " 1.005\n2", TOKENS), None);
    assert_eq!(diff("a\nb\n", "a  \nc", Compare::Trim).unwrap().0, r#"line 2, column 1: expected "b", got "c""#);
    let (summary, rows) = diff("1.0 2.0 3.0\n", "1.001\n2.001  3.5\n", TOKENS).unwrap();
    assert_eq!(summary, r#"line 2, column 8: expected "3.0", got "3.5" (numbers may differ by 0.01)"#);
    assert_eq!(rows, "  -   1 │ 1.0 2.0 3.0\n  +   2 │ 2.001  3.5\n                 ^^^\n");
}

#[test]
fn numbers_are_compared_within_the_tolerance_and_no_further() {
    let same =
        |tolerance, left: &str, right: &str| Compare::Tokens { tolerance }.matches(left.as_bytes(), right.as_bytes());
    assert!(same(0.0, "1 -0 1e3", "1.0 0 1000") && same(0.1, "1.0 1000", "1.1 1090") && same(0.1, "NaN", "NaN"));
    assert!(
        !same(0.1, "1.0", "1.11") && !same(0.1, "1", "NaN") && !same(0.1, "inf", "1e999") && !same(0.1, "1", "1 1")
    );
    assert!(!same(0.0, "9007199254740993", "9007199254740992"));
}

fn outputs() -> impl Strategy<Value = Vec<u8>> {
    let pieces = ["a", "b", "1", "1.0", " ", "\t", "\n", "\n", "\r", "å", "\0"].map(|piece| piece.as_bytes().to_vec());
    let pieces = [&pieces[..], &[vec![0xff], vec![0xc3], vec![b'a'; 170], b"a\n".repeat(250)]].concat();
    prop::collection::vec(prop::sample::select(pieces), 0..9).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn there_is_a_diff_exactly_when_outputs_do_not_match(start in outputs(), left in outputs(), right in outputs()) {
        let [expected, actual] = [left, right].map(|end| [&start[..], &end].concat());
        for compare in [Compare::Exact, Compare::Trim, TOKENS] {
            let diff = diff(&expected, &actual, compare);
            prop_assert_eq!(diff.is_none(), compare.matches(&expected, &actual));
            prop_assert!(diff.is_none_or(|(_, rows)| rows.lines().any(|row| row.starts_with("  -") || row.starts_with("  +"))));
        }
    }
}
