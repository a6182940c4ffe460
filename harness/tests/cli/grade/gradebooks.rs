//! Filling in what Canvas and Moodle export.

use super::{PRINTS_ONE, RIGHT, course};
use crate::support::{Project, savings};

const CANVAS: &str = "\
Student,ID,SIS User ID,SIS Login ID,Section,Quiz (7),Lab 1 (8),Labs Current Score,Final Grade
,,,,,Manual Posting,,,
    Points Possible,,,,,5.00,15.00,(read only),(read only)
\"Öberg, Åsa\",11,007,asaob123,A,4.50,,90.00,A
\"Half, Right\",12,008,half456,A,=1+1,3.00,,
\"Nothing, Handed In\",13,009,none789,B,,2.00,,
\"Excused, Is\",14,010,exc000,B,,EX,,
";

const MOODLE: &str = "\
Identifier,Full name,Email address,Status,Group,Grade,Maximum Grade,Last modified (grade),Feedback comments
Participant 21,Åsa Öberg,asa@example.org,Submitted,Team A,,25.00,-,\"two
lines\"
Participant 22,Same Name,one@example.org,Submitted,Team B,,25.00,-,
Participant 23,Same Name,two@example.org,Submitted,Team B,,25.00,-,
";

fn canvas_class() -> Project {
    let course = course();
    course.write("class/öbergåsa_11_901_run.sh", RIGHT).write("class/halfright_LATE_12_902_run.sh", PRINTS_ONE);
    course.write("class/excusedis_14_903_run.sh", RIGHT).write("class/halfright_99_904_run.sh", RIGHT);
    course
}

fn filled(course: &Project) -> String {
    course.read("marks/gradebook.csv").strip_prefix('\u{feff}').unwrap().to_owned()
}

fn canvas_filled() -> String {
    CANVAS.replace("4.50,,", "4.50,15,").replace("=1+1,3.00", "=1+1,7.5")
}

#[test]
fn a_canvas_export_gets_scaled_grades_and_keeps_every_other_cell() {
    let course = canvas_class();
    course
        .write("book.csv", CANVAS)
        .grade(&["--gradebook", "book.csv", "--column", "lab 1"])
        .exits(0)
        .stdout_has("2 grades in the column 'Lab 1 (8)'")
        .stdout_has("not entered: halfright (99) (no row has this student)")
        .stdout_has("not entered: excusedis (is excused)")
        .stdout_has("no submission matched: Nothing, Handed In");
    assert_eq!((filled(&course), course.read("book.csv")), (canvas_filled(), CANVAS.to_owned()));
}

#[test]
fn it_is_read_however_a_spreadsheet_saved_it() {
    let course = canvas_class();
    let fill = |contents: &[u8]| {
        course.write("book.csv", contents).grade(&["--gradebook", "book.csv", "--column", "Lab 1 (8)"]).exits(0);
        filled(&course)
    };
    for (how, contents) in savings(CANVAS) {
        assert_eq!(fill(&contents), canvas_filled(), "{how}");
    }
    let separated =
        |text: &str, by: &str| text.replace(", ", "\0").replace(',', by).replace('\0', ", ").replace('"', "");
    let european = |text: &str| separated(text, ";").replace('.', ",");
    assert_eq!(fill(format!("sep=;\r\n{}", european(CANVAS)).as_bytes()), european(&canvas_filled()));
    assert_eq!(fill(separated(CANVAS, "\t").as_bytes()), separated(&canvas_filled(), "\t"));
    let retyped =
        |text: &str| format!("Grades,,\n{}", text.replace(",11,", ", 11.00 ,").replace("Student,", "STUDENT ,"));
    let pasted = |text: &str| text.replace("Points Possible", "Points\u{a0}Possible").replace("(8)", "（8）");
    assert_eq!(fill(pasted(CANVAS).as_bytes()), pasted(&canvas_filled()));
    assert_eq!(fill(retyped(CANVAS).as_bytes()), retyped(&canvas_filled()));
}

#[test]
fn a_new_title_adds_an_assignment_and_a_sole_one_needs_no_title() {
    let course = canvas_class();
    course.write("book.csv", "Student,ID,Section\nPoints Possible\nA,12,\n");
    course.grade(&["--gradebook", "book.csv", "--column", "Lab"]).exits(0).stdout_has("in a new column 'Lab'");
    assert_eq!(filled(&course), "Student,ID,Section,Lab\nPoints Possible,,,2\nA,12,,1\n");
    course.write("book.csv", "Student,ID,Section,Lab,Current Score\nA,11,,,\n");
    course.run(&["grade", "--merge", "marks", "--out", "marks", "--gradebook", "book.csv"]).exits(0);
    assert_eq!(filled(&course), "Student,ID,Section,Lab,Current Score\nA,11,,2,\n");
}

#[test]
fn a_moodle_worksheet_is_matched_by_number_in_any_language() {
    let course = course();
    course
        .submit("Åsa Öberg_21_assignsubmission_file", RIGHT)
        .submit("Same Name_23_assignsubmission_file_", PRINTS_ONE);
    let swedish = MOODLE.replace("Identifier,Full name", "Identifierare,Namn").replace("Participant ", "Deltagare");
    for book in [MOODLE.to_owned(), swedish.replace("Grade,Maximum Grade", "Betyg,Maxbetyg")] {
        course.write("book.csv", &book).grade(&["--gradebook", "book.csv"]).exits(0);
        let expected = book.replace("Team A,,", "Team A,25,");
        assert_eq!(
            filled(&course),
            expected.replace("two@example.org,Submitted,Team B,,", "two@example.org,Submitted,Team B,12.5,")
        );
    }
}

#[test]
fn a_team_s_grade_goes_to_each_member() {
    let course = course();
    course.submit("Team B_21_assignsubmission_file", RIGHT).write("book.csv", MOODLE);
    course.grade(&["--gradebook", "book.csv"]).exits(0);
    assert_eq!(filled(&course), MOODLE.replace("Team B,,", "Team B,25,"));
}

#[test]
fn plain_names_match_a_login_or_a_name_unless_there_is_doubt() {
    let course = course();
    course.submit("lab-1-asaob123", RIGHT).submit("right half", PRINTS_ONE).submit("group-13", RIGHT);
    course
        .write("book.csv", CANVAS)
        .grade(&["--gradebook", "book.csv", "--column", "Lab 1"])
        .stdout_has("not entered: group-13");
    assert_eq!(filled(&course), canvas_filled());
    course.submit("same-name", RIGHT).submit("asa", RIGHT).submit("Oberg Asa", RIGHT).write("book.csv", MOODLE);
    course
        .grade(&["--gradebook", "book.csv"])
        .stdout_has("same-name (several rows fit)")
        .stdout_has("asa (another submission fits the same row)");
    assert_eq!(filled(&course), MOODLE);
}

#[test]
fn a_gradebook_that_cannot_be_filled_is_refused_before_any_grading() {
    let course = canvas_class();
    for (contents, column, complaint) in [
        (CANVAS, None, "give --column one of 'Quiz (7)', 'Lab 1 (8)'"),
        (CANVAS, Some("ID"), "not for an assignment"),
        (&CANVAS.replace("15.00", "\"1,000\""), Some("Lab 1"), "'1,000' as full marks"),
        (&MOODLE.replace("Maximum Grade", "Scale").replace("25.00", "Pass"), None, "grade type"),
        (&MOODLE.replacen("25.00", "", 1), None, "'' as full marks"),
        (MOODLE, Some("Mark"), "no such column"),
        ("name,grade\n", None, "neither Canvas's"),
        ("", None, "neither Canvas's"),
        ("PK\x03\x04", None, "save it as CSV"),
    ] {
        let column = column.map_or(vec![], |title| vec!["--column", title]);
        course
            .write("book.csv", contents)
            .grade(&[&["--gradebook", "book.csv"], &column[..]].concat())
            .exits(2)
            .stderr_has(complaint);
    }
    course.write("book.csv", [MOODLE.as_bytes(), b"Participant 24,\xc5ke"].concat());
    course.grade(&["--gradebook", "book.csv"]).exits(2).stderr_has("book.csv:6: this line is not UTF-8");
    assert!(!course.path("marks").exists());
}
