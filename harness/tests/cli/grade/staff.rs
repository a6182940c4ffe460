//! `[grade.student.NAME]`.

use super::{PRINTS_ONE, RIGHT, course};

#[test]
fn commands_for_one_student_change_only_that_one() {
    let course = course();
    course.submit("a", PRINTS_ONE).write("class/a/lox/real.sh", RIGHT).submit("b", PRINTS_ONE);
    course.grade(&["--build", "test -e run.sh"]).exits(0);
    course.configure("[grade.student.a]\ndir = 'lox'\nbuild = ''\ncommand = 'sh real.sh'\n");
    course.grade(&["--build", "test -e run.sh"]).exits(0).stdout_has("Ran 2 cases, and reused 2");
    assert_eq!(course.marks(), ["a 2", "b 1"]);
}

#[test]
fn a_student_may_have_more_time() {
    let course = course();
    let slow = format!("sleep 0.3; {RIGHT}");
    course.submit("a", &slow).submit("b", &slow).configure("[grade.student.a]\ntimeout = 60\n");
    course.grade(&["--timeout", "0.1"]).exits(0);
    assert_eq!(course.marks(), ["a 2", "b 0"]);
}

#[test]
fn an_adjustment_or_a_comment_runs_nothing_and_lasts() {
    let course = course();
    course.submit("Åsa", RIGHT).submit("b", PRINTS_ONE).grade(&[]).exits(0);
    course.configure(
        "[grade.student.\"A\u{30a}sa\"]\nadjust = -0.5\ncomment = '<No report>'\n[grade.student.b]\nadjust = -5\n",
    );
    course.grade(&[]).exits(0).stdout_has("Ran 0 cases");
    let row = course.row("Åsa");
    assert_eq!((row.points, row.case_points, row.adjustment, row.percent), (Some(1.5), 2.0, -0.5, Some(75.0)));
    assert!(course.read("marks/students/Åsa.html").contains("From staff: &#60;No report&#62;"));
    // A merge has the terms even where there is no configuration.
    std::fs::remove_file(course.path("harness.toml")).unwrap();
    course.run(&["grade", "--merge", "marks", "--out", "marks"]).exits(0);
    assert_eq!(course.marks(), ["b 0", "Åsa 1.5"]);
    course
        .write("harness.toml", "[grade.student.b]\nadjust = 1\n")
        .run(&["grade", "--merge", "marks", "--out", "marks"])
        .exits(0);
    assert_eq!(course.marks(), ["b 2", "Åsa 2"]);
}

#[test]
fn members_get_the_mark_in_a_gradebook() {
    let course = course();
    course.submit("pair", RIGHT).configure("[grade.student.pair]\nmembers = ['ab123', 'Jane Doe', 'xx999']\n");
    course.write("book.csv", "Student,ID,SIS Login ID,Section,Lab\nA,1,ab123,,\n\"Doe, Jane\",2,,,\nPair,3,,,\n");
    course.grade(&["--gradebook", "book.csv"]).exits(0).stdout_has("not entered: xx999 of pair");
    assert!(course.read("marks/gradebook.csv").ends_with("A,1,ab123,,2\n\"Doe, Jane\",2,,,2\nPair,3,,,\n"));
}

#[test]
fn a_fault_in_what_staff_say_stops_the_run_at_its_line() {
    for (table, complaint) in [
        (
            "[grade.student.anan]\nadjust = 1",
            "harness.toml:4: no submission is named `anan`\n help: did you mean `anna`?",
        ),
        ("[grade.student.anna]\ndir = '../other'", "harness.toml:5: `../other` is not inside"),
        ("[grade.student.anna]\nadjust = nan", "harness.toml:5: `adjust` is NaN"),
        ("[grade.student.anna]\nadjsut = 1", "did you mean `adjust`?"),
        (
            "[grade]\ndeadline = 2026-03-01T23:59:00",
            "harness.toml:5: `deadline` is 2026-03-01T23:59:00, which has no offset",
        ),
        ("[grade]\nlate_penalty = 10", "but no `deadline`"),
        ("[grade]\nexclude = ['[']", "harness.toml:5: `[` is no pattern"),
    ] {
        let course = course();
        course.submit("anna", RIGHT).configure(table).grade(&[]).exits(2).stderr_has(complaint);
        assert!(!course.path("marks").exists());
    }
}

#[test]
fn a_table_may_be_for_a_student_in_another_shard() {
    let course = course();
    course.submit("a", RIGHT).submit("b", RIGHT).configure("[grade.student.b]\nadjust = 1\n");
    course.grade(&["--shard", "1/2"]).exits(0);
    course.grade_from("class/a", &["--single"]).exits(0);
    assert_eq!(course.marks(), ["a 2"]);
}
