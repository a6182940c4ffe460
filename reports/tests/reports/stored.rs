//! Saved results open in every later release. Never change a fixture; add one for a new version.

use facit_reports::{Format, Run, Status};
use serde_json::Value;

use crate::support::{assert_has, case, on_terminal, outcome, render, run_of};

const VERSION_1: &str = include_str!("../fixtures/results-v1.json");

fn refusal(json: &str) -> String {
    Run::from_json(json.as_bytes()).unwrap_err().to_string()
}

/// Whether `new` has all that `old` has.
fn keeps(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(_), Value::Object(old)) => old.iter().all(|(key, value)| keeps(&new[key], value)),
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(a, b)| keeps(a, b))
        }
        _ => new == old,
    }
}

#[test]
fn version_1_opens_whole() {
    let run = Run::from_json(VERSION_1.as_bytes()).unwrap();
    let [saved, original] = [&render(Format::Json, &run), VERSION_1].map(|json| serde_json::from_str(json).unwrap());
    assert!(keeps(&saved, &original), "{saved}");
    assert_has(&on_terminal(&run), &[r"+   2 │ \xff", "Division rounds down", "answer of vm, tree", "signal 11"]);
    for &(_, format) in Format::EXTENSIONS {
        assert_has(&render(format, &run), &["negative"]);
    }
}

#[test]
fn the_fixed_fields_are_enough_and_unknown_ones_do_no_harm() {
    let result =
        r#"{"case": "a", "lang": "b", "implementation": "c", "status": "xpass", "duration_ms": 0.04, "new": 1}"#;
    let run = Run::from_json(format!("\u{feff}{{\"version\": 1, \"results\": [{result}]}}").as_bytes()).unwrap();
    assert_eq!((run.results[0].status, run.results[0].duration.as_micros()), (Status::Xpass, 40));
}

#[test]
fn a_newer_version_is_refused_by_name_whatever_its_shape() {
    for json in [r#"{"version": 2, "results": []}"#, r#"{"results": {"new": "shape"}, "version": 2}"#] {
        assert_has(&refusal(json), &["have version 2", "reads up to version 1"]);
    }
}

#[test]
fn other_files_are_refused_with_the_place() {
    assert_has(&refusal(&VERSION_1[..400]), &["not a results file", "line"]);
    assert_has(&refusal("{}"), &["missing field `version`"]);
    assert_has(&refusal(r#"{"version": 1, "shard": {"index": 3, "count": 2}, "results": []}"#), &["no shard 3/2"]);
}

#[test]
fn a_time_that_json_cannot_hold_exactly_is_shown_the_same_afterwards() {
    let timed = |nanoseconds| {
        let mut timed = outcome(case(&format!("a/{nanoseconds}"), &[]), "vm", Status::Pass);
        timed.duration = std::time::Duration::from_nanos(nanoseconds);
        timed
    };
    let run = run_of((0..8).flat_map(|n| [6_175_100 + n * 10_000, 6_175_900 + n * 10_000]).map(timed));
    let saved = Run::from_json(render(Format::Json, &run).as_bytes()).unwrap();
    for format in [Format::Html, Format::Junit] {
        assert!(render(format, &saved) == render(format, &run), "{format:?}");
    }
}
