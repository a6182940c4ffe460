//! Grading with steps, modes, files and checkers.

use super::{RIGHT, course};
use crate::steps::COMPILER;

#[test]
fn a_class_of_compilers_earns_nothing_by_refusing_or_accepting_everything() {
    let course = course();
    course
        .configure("[grade]\nsteps = [{ name = 'compile', command = 'sh run.sh {file} {out}' }]\ncommand = '{out}'\n");
    course.sh_case("status", "exit 1", "exit = 1");
    course.sh_case("invalid", "if then", "error = 'syntax'\nstep = 'compile'\ncontrol = 'true'");
    course
        .submit("accepts", "true")
        .submit("refuses", "false")
        .submit("right", COMPILER)
        .grade_from("class", &[])
        .exits(0);
    assert_eq!(course.marks(), ["accepts 0", "refuses 0", "right 4"]);
    assert_eq!(course.read_json("marks/results.json")["error_only_points"], 0.0);
}

#[test]
fn a_source_that_is_a_file_has_a_neutral_name_and_only_its_own_files() {
    let course = course();
    let keys = "lang = 'sh'\nsource.file = 'y_1.sh'\nfiles.data.file = 'data'\nstdout.file = 'y_1.out'";
    course.write("tests/y_1.toml", keys).write("tests/y_1.sh", "cd ${1%/*}; ls").write("tests/data", "");
    course.write("tests/y_1.out", "data\nprogram.sh\n").submit("a", RIGHT).grade(&[]).exits(0);
    assert_eq!(course.marks(), ["a 3"]);
}

#[test]
fn a_submission_says_how_it_is_started_but_not_how_it_is_judged() {
    let course = course();
    course.sh_case("count", "a b", "mode = 'count'\nstdout = \"2\\n\"").sh_case("env", "echo $A", "stdout = \"b\\n\"");
    let whole = "command = 'sh'\nmodes.count = \"sh -c 'wc -w < $0'\"\nenv.A = 'b'\ncwd = 'scratch'";
    course.write("class/whole/harness.toml", whole).write("class/part/harness.toml", "command = 'sh'");
    course.write("class/sly/harness.toml", "command = 'echo'\nnormalize = [{ regex = '.+', to = '1' }]");
    course.grade_from("class", &[]).exits(0);
    assert_eq!(course.marks(), ["part 2", "sly 0", "whole 4"]);
    assert!(course.rows().iter().all(|row| row.max_points == 4.0));
}

#[test]
fn a_checker_that_fails_is_shown_to_staff_and_a_mended_one_is_asked_again() {
    let course = course();
    course.sh_case("checked", "echo a", "checker = 'sh check.sh {actual}'").submit("a", RIGHT);
    for (checker, points, note) in
        [("exit 3", 2.0, "a checker could not judge 1 case"), ("false", 2.0, ""), ("grep a $1", 3.0, "")]
    {
        course.write("tests/check.sh", checker).grade(&[]).exits(0);
        let row = course.rows().remove(0);
        assert!(row.points == Some(points) && row.note.starts_with(note), "{row:?}");
    }
}
