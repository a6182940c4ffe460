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
    assert_eq!(fill(separated(CANVAS, "\t").as_bytes()), canvas_filled());
    let retyped =
        |text: &str| format!("Grades,,\n{}", text.replace(",11,", ", 11.00 ,").replace("Student,", "STUDENT ,"));
    let pasted = |text: &str| text.replace("Points Possible", "Points\u{a0}Possible").replace("(8)", "（8）");
    assert_eq!(fill(pasted(CANVAS).as_bytes()), pasted(&canvas_filled()));
    assert_eq!(fill(retyped(CANVAS).as_bytes()), canvas_filled().replace(",11,", ", 11.00 ,"));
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

#[test]
fn an_export_is_written_as_canvas_reads_it() {
    let course = course();
    course.write("class/doejane_3143_901_run.sh", PRINTS_ONE);
    for (saved, read) in [
        (
            "Lab marks\n\nStudent\tID\tSection\tLab\nPoints Possible\t\t\t5,00\nDoe\t3,143\n",
            "\u{feff}Student;ID;Section;Lab\nPoints Possible;;;5,00\nDoe;3143;;2,5\n",
        ),
        (
            "LastName,FirstName,ID,Section,Lab\nDoe,Jane,3143,A,\n",
            "LastName,FirstName,ID,Section,Lab\nDoe,Jane,3143,A,1\n",
        ),
    ] {
        course.write("book.csv", saved).grade(&["--gradebook", "book.csv"]).exits(0);
        assert_eq!(course.read("marks/gradebook.csv"), read);
    }
}

#[test]
fn a_number_in_a_team_s_name_is_nobody_s_id() {
    let course = course();
    course.write("class/team_3_3160_904_run.sh", RIGHT).write("book.csv", "Student,ID,Section,Lab\nA,3,,\nB,3160,,\n");
    course.grade(&["--gradebook", "book.csv"]).exits(0);
    assert_eq!(filled(&course), "Student,ID,Section,Lab\nA,3,,\nB,3160,,2\n");
}

#[test]
fn a_team_s_number_never_matches_a_row() {
    let course = course();
    course.submit("Gruppo A_7_assignsubmission_file", RIGHT).submit("Gruppo C_9_assignsubmission_file", RIGHT);
    course.submit("Gruppo di default_assignsubmission_file", PRINTS_ONE);
    let book = "Identificativo,Nome,Stato,Gruppo,Valutazione,Valutazione massima\nPartecipante 7,Ugo Neri,,Gruppo B,,10\n\
        Partecipante 8,Ada Blu,,Gruppo A,,10\nPartecipante 9,Eva Rossi,,Gruppo di default,,10\n";
    course.write("book.csv", book).grade(&["--gradebook", "book.csv"]).exits(0).stdout_has("not entered: Gruppo C");
    assert_eq!(filled(&course), book.replace("A,,", "A,10,").replace("default,,", "default,5,"));
    // Nor does it where the column of the teams is not known.
    let book = book.replace(",Gruppo,", ",Squadra,");
    course.write("book.csv", &book).grade(&["--gradebook", "book.csv"]).exits(0).stdout_has("give `members`");
    assert_eq!(filled(&course), book);
}

#[test]
fn teams_whose_names_differ_only_in_signs_stay_apart() {
    let course = course();
    course.submit("Team 1-1_5_assignsubmission_file", RIGHT);
    let book = MOODLE.replace("Team A", "Team 1-1").replace("Team B", "Team 11");
    course.write("book.csv", &book).grade(&["--gradebook", "book.csv"]).exits(0);
    assert_eq!(filled(&course), book.replace("1-1,,", "1-1,25,"));
}

#[test]
fn a_grade_on_a_scale_is_one_of_its_items() {
    let course = course();
    course.sh_case("heavy", "echo 1", "stdout = \"1\\n\"\npoints = 98");
    course.submit("asa", RIGHT).submit("one", PRINTS_ONE).submit("two", "exit 1");
    let book = MOODLE.replace("Maximum Grade", "Scale").replace("25.00", "\"0\n1\n2\n3\n4\n5\"");
    course.write("book.csv", &book).grade(&["--gradebook", "book.csv"]).exits(0);
    assert_eq!(filled(&course), book.replace("A,,", "A,5,").replacen("B,,", "B,4,", 1).replace("B,,", "B,0,"));
}

#[test]
fn a_worksheet_with_semicolons_is_filled_in_and_a_locked_row_is_listed() {
    let course = course();
    course.submit("Al Ek_1_assignsubmission_file", PRINTS_ONE).submit("Bo Ek_2_assignsubmission_file", RIGHT);
    let english = "Identifier;Full name;Grade;Maximum Grade;Grade can be changed;Last modified (submission);Last modified (grade)\n\
        Participant 1;Al Ek;;99,00;Yes;Monday, 3 March 2025, 10:15 AM;Monday, 3 March 2025, 11:15 AM\n\
        Participant 2;Bo Ek;7,00;99,00;No;Monday, 3 March 2025, 10:15 AM;Monday, 3 March 2025, 11:15 AM\n";
    let german = english
        .replace("Identifier", "ID-Nr")
        .replace(";Grade;", ";Bewertung;")
        .replace("Maximum Grade", "Bestwertung");
    for book in
        [english, &german.replace("Grade can be changed", "Änderbar").replace("Yes", "Ja").replace(";No;", ";Nein;")]
    {
        let ran = course.write("book.csv", book).grade(&["--gradebook", "book.csv"]).exits(0);
        ran.stdout_has("with 1 grade in")
            .stdout_has("not entered: Bo Ek (Moodle says that the grade may not be changed)");
        assert_eq!(filled(&course), book.replace("Al Ek;;", "Al Ek;49,5;"));
    }
}

#[test]
fn cases_that_are_worth_nothing_fill_in_no_gradebook() {
    let course = canvas_class();
    course
        .sh_case("one", "", "stdout = ''\npoints = 0")
        .sh_case("two", "", "stdout = ''\npoints = 0")
        .write("book.csv", CANVAS);
    course.grade(&["--gradebook", "book.csv", "--column", "Lab 1"]).exits(2).stderr_has("every case is worth 0 points");
    course.grade(&[]).exits(0);
    course
        .run(&["grade", "--merge", "marks", "--out", "marks", "--gradebook", "book.csv", "--column", "Lab 1"])
        .exits(2);
    assert!(!course.path("marks/gradebook.csv").exists());
}

#[test]
fn rounding_never_gives_full_marks() {
    let course = course();
    course.sh_case("one", "echo 1", "stdout = \"1\\n\"\npoints = 99999").submit("doe", PRINTS_ONE);
    course.write("book.csv", "Student,ID,Section,Lab\nPoints Possible,,,10\nDoe,1,,\n");
    course.grade(&["--gradebook", "book.csv"]).exits(0).stdout_has(" 99.9%");
    assert!(filled(&course).ends_with("Doe,1,,9.99\n"));
    assert_eq!(course.row("doe").percent, Some(99.99));
    let page = course.read("marks/index.html");
    assert!(page.contains("<b>99.9%</b>") && !page.contains("100%</dd>"));
}
