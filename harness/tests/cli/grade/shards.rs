//! A class that is split between machines.

use serde_json::Value;

use super::{COMMAND, PRINTS_ONE, RIGHT, course, grade_args};
use crate::support::Project;

fn class_of_five() -> Project {
    let course = course();
    course.sh_case("secret", "echo 3", "stdout = \"3\\n\"\nhidden = true\npoints = 0.1");
    course.submit("a", RIGHT).submit("b", PRINTS_ONE).submit("c", "exit 1").submit("d", PRINTS_ONE);
    course.write("class/e_LATE_5_77_work.zip", "broken");
    course
}

fn grade_shard(course: &Project, shard: &str, out: &str) {
    course.run(&grade_args("class", &["--cmd", COMMAND, "--shard", shard, "--out", out])).exits(0);
}

fn without_times(mut results: Value) -> Value {
    for result in results["results"].as_array_mut().unwrap() {
        ["duration_ms", "cpu_ms", "peak_kib"].iter().for_each(|figure| result[figure] = 0.into());
    }
    results
}

#[test]
fn shards_merge_into_the_files_of_one_run() {
    let course = class_of_five();
    course.grade(&[]).exits(0);
    for count in [2, 6] {
        let parts: Vec<_> = (1..=count).map(|index| format!("part-{index}-of-{count}")).collect();
        (1..).zip(&parts).for_each(|(index, part)| grade_shard(&course, &format!("{index}/{count}"), part));
        let backwards: Vec<_> = parts.iter().rev().map(String::as_str).collect();
        course.run(&[&["grade", "--out", "merged", "--merge"], &backwards[..]].concat()).exits(0);
        for file in ["grades.csv", "index.html", "students/e.html"] {
            assert_eq!(course.read(&format!("merged/{file}")), course.read(&format!("marks/{file}")), "{file}");
        }
        let [merged, whole] =
            ["merged", "marks"].map(|out| without_times(course.read_json(&format!("{out}/results.json"))));
        assert_eq!(merged, whole);
    }
    let reported = course.json(&["report", "part-2-of-2/results.json", "part-1-of-2/results.json"]);
    assert_eq!(reported.column("implementation").concat(), "aaabbbcccdddeee");
}

#[test]
fn a_missing_repeated_or_foreign_shard_is_refused() {
    let course = class_of_five();
    let merge = |parts: &[&str]| course.run(&[&["grade", "--out", "merged", "--merge"], parts].concat()).exits(2);
    grade_shard(&course, "1/2", "first");
    merge(&["first"]).stderr_has("shard 2/2 is missing");
    merge(&["first", "first"]).stderr_has("repeated");
    merge(&["first", "second"]).stderr_has("has not finished");
    // One more submission moves others to another shard.
    grade_shard(course.submit("aa", RIGHT), "2/2", "second");
    merge(&["first", "second"]).stderr_has("another suite");
    course.write("run.json", "{\"version\": 1, \"results\": []}");
    merge(&["run.json"]).stderr_has("not the results of `harness grade`");
    assert!(!course.path("merged").exists());
}

#[test]
fn the_stored_results_of_a_class_still_open() {
    let course = Project::new();
    course.write("results.json", include_str!("../../fixtures/class-results-v1.json"));
    course.run(&["grade", "--merge", "results.json", "--out", "marks"]).exits(0);
    assert_eq!(course.marks(), ["broken 0", "half 1"]);
    course.assert_refused("broken", "build failed");
    assert_eq!(course.read_json("marks/results.json")["grades"], course.read_json("results.json")["grades"]);
}
