//! The ways to compare in which the expected output is a description: `pattern`, `regex`, `lines` and `json`.

use facit_reports::{Compare, compile_regex};
use proptest::prelude::*;

use crate::diff::diff;
use crate::hostile::seeded;

const JSON: Compare = Compare::Json { tolerance: 0.0 };

/// Each row is what is expected, what was printed, and the summary of the difference, which is empty for a match.
#[track_caller]
fn check(compare: Compare, rows: &[(&str, &str, &str)]) {
    for (expected, actual, summary) in rows {
        let found = diff(expected, actual, compare).map(|(summary, _)| summary).unwrap_or_default();
        assert_eq!(found, *summary, "{expected:?} against {actual:?}");
        assert_eq!(compare.matches(expected.as_bytes(), actual.as_bytes()), summary.is_empty());
    }
}

#[test]
fn a_pattern_fails_where_the_output_parts_from_it() {
    check(
        Compare::Pattern,
        &[
            ("a\n...\nz\n", "a\r\nz\r\n", ""),
            ("...\n[..]error[..]\n...", "1\nan error here\n2\n", ""),
            ("...", "", ""),
            ("a[..]\n", "a\nb\n", r#"line 2: "b" was not expected"#),
            ("a\n...\nz\n", "a\n", r#"the output ends after line 1; expected "z" next"#),
            ("took [..] ms\n", "took 3 s\n", r#"line 1, column 6: the line does not end in " ms""#),
            ("[..]a[..]b[..]\n", "ba\n", r#"line 1, column 3: the rest of the line lacks "b""#),
            ("took [..]\n", "tock 3\n", r#"line 1, column 3: expected "took", got "tock""#),
            ("1\n...\nx\n...\n", "1\n2\n3\n", r#"no line after line 1 fits "x""#),
            ("...\na\nb\nc\n...\n", "a\nx\na\nb\nd\n", r#"line 5, column 1: expected "c", got "d""#),
            ("a[..]\n", "ab", "line 1: missing final newline"),
        ],
    );
}

#[test]
fn a_regex_fails_where_its_longest_start_ends() {
    check(
        Compare::Regex,
        &[
            ("\\d+ ms\n", "12 ms\r\n", ""),
            ("(?x) a b # a comment", "ab", ""),
            ("a|ab", "ab", ""),
            ("a+", "a+", r#"line 1, column 2: expected the end of the output, got "+""#),
            ("\\d+", "12\n", "line 1, column 3: expected the end of the output, got the end of the line"),
            ("\\w+\nat \\d+\n", "x\nat y\n", r#"line 2, column 4: expected a match of "\d+", got "y""#),
            ("ab", "", r#"line 1, column 1: expected a match of "ab", got the end of the output"#),
        ],
    );
}

#[test]
fn lines_count_in_any_order() {
    check(
        Compare::Lines,
        &[
            ("a\nb\na\n", "b\r\na\na", ""),
            ("a\na\nb\n", "a\nb\nb\n", r#""a" is missing, in any order"#),
            ("a\n", "a\na\n", r#"line 2: "a" was not expected"#),
        ],
    );
}

#[test]
fn json_fails_at_a_path() {
    check(
        JSON,
        &[
            (r#"{"a": [1, "å"], "b": null}"#, "{\"b\":null,\n\"a\":[1.0,\"\\u00e5\"]}\n", ""),
            ("1 2", "1\n2\n", ""),
            (r#"{"a": [1, {"b c": 2}]}"#, r#"{"a": [1, {"b c": "2"}]}"#, r#"at $.a[1]["b c"]: expected 2, got "2""#),
            (r#"{"a": {}}"#, "{}", "at $.a: an object is missing"),
            ("{}", r#"{"a": [1]}"#, "at $.a: a list of 1 item was not expected"),
            ("[1, 2]", "[1]", "at $[1]: 2 is missing"),
            ("1", "", "at $: 1 is missing"),
            ("1", "1 2", "at $ (value 2): 2 was not expected"),
            (
                "36893488147419103232",
                "36893488147419103233",
                "at $: expected 36893488147419103232, got 36893488147419103233",
            ),
            ("[1]", "[1,]", "this is not JSON: expected value at line 1 column 4"),
        ],
    );
    let (_, rows) = diff("[\n1,\n2]", "[1, 3]", JSON).unwrap();
    assert!(rows.contains("-   3 │ 2]") && rows.contains("+   1 │ [1, 3]"), "{rows}");
}

#[test]
fn json_of_any_depth_is_compared_without_recursion() {
    let nested = |inside: &str| format!("{}{inside}{}", "[".repeat(1500), "]".repeat(1500));
    assert!(JSON.matches(nested("1").as_bytes(), format!("{}\n", nested("1")).as_bytes()));
    assert!(!JSON.matches(nested("1").as_bytes(), nested("2").as_bytes()));
}

fn lines_of(words: &'static [&'static str]) -> impl Strategy<Value = Vec<&'static str>> {
    prop::collection::vec(prop::sample::select(words), 0..6)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_pattern_matches_what_its_regex_does(
        pattern in lines_of(&["...", "...", "a", "b", "[..]", "a[..]", "[..]b[..]a", "a[..]a"]),
        output in lines_of(&["a", "b", "aa", "ba", ""]),
    ) {
        let as_regex = |line: &&str| if *line == "..." { "(.*\n)*".to_owned() } else { line.replace("[..]", ".*") + "\n" };
        let regex = compile_regex(&format!("(?-u)^{}$", pattern.iter().map(as_regex).collect::<String>())).unwrap();
        let [pattern, output] = [pattern, output].map(|lines| lines.iter().flat_map(|it| [it, "\n"]).collect::<String>());
        let matches = regex.is_match(output.as_bytes());
        prop_assert_eq!(Compare::Pattern.matches(pattern.as_bytes(), output.as_bytes()), matches);
        prop_assert_eq!(diff(&pattern, &output, Compare::Pattern).is_none(), matches);
    }

    #[test]
    fn any_two_texts_have_a_diff_just_if_they_do_not_match(
        expected in "(\\[\\.\\.]|\\.\\.\\.|[aå1,\"\\[\\]\r\n ]){0,8}",
        actual in prop::collection::vec(prop::sample::select(b"a1,\"[]\r\n \xc3\xa5".as_slice()), 0..10),
    ) {
        for compare in [Compare::Bytes, Compare::Pattern, Compare::Regex, Compare::Lines, JSON] {
            if compare.check(expected.as_bytes()).is_ok() {
                let matches = compare.matches(expected.as_bytes(), &actual);
                prop_assert_eq!(diff(&expected, &actual, compare).is_none(), matches, "{:?}", compare);
            }
        }
    }
}
