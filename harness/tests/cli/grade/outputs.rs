//! What becomes of the files in `--out` from one run to the next.

use std::path::Path;

use super::archives::zip;
use super::{COMMAND, PRINTS_ONE, RIGHT, course};
use crate::support::Project;

fn tables(course: &Project) -> Vec<String> {
    let names =
        std::fs::read_dir(course.path("marks")).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut tables: Vec<_> = names.filter(|name| name.ends_with(".csv")).collect();
    tables.sort();
    tables
}

#[test]
fn an_edited_table_is_kept_and_a_stale_one_goes() {
    let course = course();
    course.submit("a", RIGHT).write("book.csv", "Student,ID,Section,Lab\nA,1,,\n");
    course.grade(&["--gradebook", "book.csv"]).exits(0);
    course.submit("a", PRINTS_ONE).grade(&[]).exits(0);
    assert_eq!(tables(&course), ["grades.csv"]);
    for (edit, copy) in [("first", "grades.edited-1.csv"), ("second", "grades.edited-2.csv")] {
        course.write("marks/grades.csv", edit).grade(&[]).exits(0).stdout_has(copy);
        assert_eq!((&*course.read(&format!("marks/{copy}")), course.marks()), (edit, vec!["a 1".to_owned()]));
    }
    course.write("marks/gradebook.csv", "mine").grade(&[]).exits(0);
    assert_eq!(tables(&course), ["gradebook.edited-1.csv", "grades.csv", "grades.edited-1.csv", "grades.edited-2.csv"]);
}

#[test]
fn sources_are_kept_as_they_were_written_for_as_long_as_they_are_graded() {
    let course = course();
    course.submit("a", RIGHT).write("class/a/report.pdf", "mine").write("class/b.zip", zip(&[("lab/mine.sh", RIGHT)]));
    course.submit("c", PRINTS_ONE).write("class/broken.zip", "");
    course.grade(&["--keep-sources", "--build", "touch built"]).exits(0).stdout_has("the same code: a, b");
    assert_eq!(course.files("marks/sources"), ["a/report.pdf", "a/run.sh", "b/mine.sh", "c/run.sh"]);
    assert_eq!([course.row("b").note, course.row("c").note], ["the same code as a", ""]);
    assert!(!course.read("marks/students/b.html").contains("same code"));
    course.submit("c", "changed").write("marks/sources/mine/notes", "").grade(&[]).exits(0);
    assert_eq!(course.shell("cd marks/sources; ls").stdout, "a\nb\nmine\n");
}

#[test]
fn a_folder_of_format_version_1_is_merged_and_graded_again() {
    let course = Project::new();
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/v1-class");
    let copy = format!("cp -R {}/. .", shell_words::quote(fixture.to_str().unwrap()));
    course.shell(&copy).exits(0);
    course.run(&["grade", "--merge", "marks", "--out", "marks"]).exits(0);
    assert_eq!(course.marks(), ["half 1", "no-tool 0", "right 2"]);
    assert_eq!(tables(&course), ["grades.csv"]);
    // Its journal holds a zero that is one no longer.
    course.shell(&copy).exits(0);
    course.grade_from("class", &["--cmd", COMMAND, "--build", "sh build.sh", "--no-sandbox"]).exits(0);
    assert_eq!(course.marks(), ["half 1", "no-tool -", "right 2"]);
}
