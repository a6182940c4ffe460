//! Nothing that is meant for a student tells of a hidden case.

use super::{RIGHT, course};
use crate::support::Project;

/// Every part of the hidden case holds this.
const SECRET: &str = "zebra";

fn course_with_secrets() -> Project {
    let course = course();
    let keys = "hidden = true\npoints = 7\nstdin = 'zebra-input'\nstdout = \"zebra-output\\n\"\n\
        description = 'zebra-description'\ntags = ['zebra-tag']\nrules = ['zebra.rule']";
    // Hidden cases lie both before and after the visible ones in the suite.
    for name in ["a-zebra/zebra-name", "zebra-topic/zebra-name"] {
        course.sh_case(name, "echo zebra-output # zebra-source", keys);
    }
    course.sh_case("zebra-skipped", "", "hidden = true\nstdout = ''\nskip = 'zebra-reason'");
    course
}

#[track_caller]
fn assert_kept(course: &Project, files: &[&str]) {
    for file in files {
        assert!(!course.read(file).contains(SECRET), "{file} tells of a hidden case");
    }
    assert!(course.read("marks/results.json").contains("zebra-source"), "staff see it");
}

#[test]
fn a_page_gives_their_number_and_points_and_nothing_else() {
    let course = course_with_secrets();
    course.submit("right", RIGHT).submit("echoes", "cat \"$1\" - | tee /dev/stderr; echo \"$1\"; env; exit 1");
    course
        .grade(&["tests/one.toml", "tests/two.toml", "tests/a-zebra", "tests/zebra-topic", "tests/zebra-skipped.toml"])
        .exits(0);
    assert_eq!(course.marks(), ["echoes 0", "right 16"]);
    assert_kept(&course, &["marks/students/echoes.html", "marks/students/right.html", "marks/grades.csv"]);
    let page = course.read("marks/students/right.html");
    assert!(page.contains("2 hidden cases") && page.contains("14 of 14 points"));
}

#[test]
fn one_that_is_skipped_stays_hidden() {
    let course = course();
    course.sh_case("zebra", "", "hidden = true\nstdout = ''\nskip = 'zebra'").submit("a", RIGHT).grade(&[]).exits(0);
    assert!(!course.read("marks/students/a.html").contains(SECRET));
}

#[test]
fn a_submission_cannot_carry_one_into_a_visible_case() {
    let carrier = "for place in . \"$HOME\"; do cat \"$place/loot\"; cat \"$1\" >> \"$place/loot\"; done; exit 1";
    for confinement in crate::support::has_sandbox().then_some(&[][..]).into_iter().chain([&["--no-sandbox"][..]]) {
        let course = course_with_secrets();
        let carrier = if confinement.is_empty() { carrier.to_owned() } else { carrier.replace(" \"$HOME\"", "") };
        course.submit("carrier", &carrier).grade(confinement).exits(0);
        // In a regrade, a visible case runs later than the hidden ones did.
        course.sh_case("new", "echo 3", "stdout = '3'").grade(confinement).exits(0).stdout_has("Ran 1 case,");
        assert_kept(&course, &["marks/students/carrier.html", "marks/grades.csv"]);
    }
}

#[test]
fn gradescope_s_results_keep_them_too() {
    let course = course_with_secrets();
    course.write("class/run.sh", "cat \"$1\" - | tee /dev/stderr").grade(&["--gradescope", "results.json"]).exits(0);
    assert_kept(&course, &["results.json"]);
    let hidden = &course.read_json("results.json")["tests"][2];
    assert_eq!((hidden["name"].as_str(), hidden["max_score"].as_f64()), (Some("2 hidden cases"), Some(14.0)));
}
