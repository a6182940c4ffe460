//! When a submission came, and what being late costs.

use super::{COMMAND, RIGHT, course};
use crate::support::Project;

fn course_with_a_deadline() -> Project {
    let course = course();
    course.configure("[grade]\ndeadline = 2026-03-01T23:59:00+01:00\nlate_penalty = 10\n");
    course
}

#[test]
fn each_day_begun_costs_its_share_before_the_adjustment() {
    let course = course_with_a_deadline();
    for (name, keys) in [
        ("a-just", "handed_in = 2026-03-01T22:59:00Z"),
        ("b-second", "handed_in = 2026-03-01T23:59:01+01:00"),
        ("c-day", "handed_in = 2026-03-02T23:59:00+01:00"),
        ("d-adjusted", "handed_in = 2026-03-03T00:00:00+01:00\nadjust = -1"),
        ("e-extended", "handed_in = 2026-03-03T00:00:00+01:00\ndeadline = 2026-03-03T23:59:00+01:00"),
        ("f-weeks", "handed_in = 2026-04-01T00:00:00Z"),
        ("g-unknown", ""),
    ] {
        course.submit(name, RIGHT).configure(&format!("[grade.student.{name}]\n{keys}\n"));
    }
    course.grade(&[]).exits(0).stdout_has("no time is known, for g-unknown");
    let rows: Vec<_> = course.rows().iter().map(|row| (row.days_late, row.penalty, row.points.unwrap())).collect();
    let expected = [
        (Some(0), 0.0, 2.0),
        (Some(1), 0.2, 1.8),
        (Some(1), 0.2, 1.8),
        (Some(2), 0.4, 0.6),
        (Some(0), 0.0, 2.0),
        (Some(31), 2.0, 0.0),
        (None, 0.0, 2.0),
    ];
    assert_eq!(rows, expected);
    assert!(course.read("marks/students/d-adjusted.html").contains("It is 2 days late"));
}

#[test]
fn moodle_s_worksheet_tells_the_time_also_at_a_merge() {
    let course = course_with_a_deadline();
    course.submit("Al Ek_1_assignsubmission_file", RIGHT).submit("Bo Ek_2_assignsubmission_file", RIGHT);
    let book = "Identifier,Full name,Grade,Maximum Grade,Last modified (submission)\n\
        Participant 1,Al Ek,,100,\"Sunday, 1 March 2026, 11:59 PM\"\nParticipant 2,Bo Ek,,100,\"Monday, 2 March 2026, 12:01 AM\"\n";
    course.write("book.csv", book).grade(&["--gradebook", "book.csv"]).exits(0);
    assert_eq!(course.marks(), ["Al Ek 2", "Bo Ek 1.8"]);
    assert!(course.read("marks/gradebook.csv").contains("Bo Ek,90,"));
    course.grade(&[]).exits(0).stdout_has("no time is known");
    course.run(&["grade", "--merge", "marks", "--out", "marks", "--gradebook", "book.csv"]).exits(0);
    assert_eq!(course.marks(), ["Al Ek 2", "Bo Ek 1.8"]);
    course.write("book.csv", book.replace("Monday, 2 March 2026,", "02/03/2026"));
    course
        .grade(&["--gradebook", "book.csv"])
        .exits(2)
        .stderr_has("book.csv:3: cannot read the time '02/03/2026 12:01 AM'");
}

#[test]
fn gradescope_s_metadata_tells_the_time_and_the_student() {
    let course = course_with_a_deadline();
    course
        .configure("[grade.student.\"bo@example.org\"]\ndeadline = 2026-03-04T00:00:00Z\n")
        .write("submission/run.sh", RIGHT);
    for (email, score) in [("al@example.org", 1.6), ("bo@example.org", 2.0)] {
        let metadata = format!(
            r#"{{"created_at": "2026-03-02T15:00:00.365935-08:00", "users": [{{"email": "{email}", "id": 1}}]}}"#
        );
        course.write("submission_metadata.json", metadata);
        course.grade_from("submission", &["--cmd", COMMAND, "--gradescope", "out.json"]).exits(0);
        assert_eq!(course.read_json("out.json")["score"], score);
    }
}

#[test]
#[ignore = "needs git"]
fn a_clone_s_last_commit_tells_the_time_and_its_configuration_is_not_obeyed() {
    let course = course_with_a_deadline();
    course.submit("loose", RIGHT);
    // Long messages that are nearly the same, of which the last is the shortest, are packed as differences.
    let script = r#"set -e; export GIT_CONFIG_GLOBAL=/dev/null; cd class/loose; git init -q; git add .
        for day in 1 2 3 4; do GIT_COMMITTER_DATE="2026-03-0${day}T12:00:00+0100" \
            git -c user.name=a -c user.email=a@example.org commit -q --allow-empty -m "$(seq $((500 - day)))"; done
        cd ..; cp -R loose packed; git -C packed gc -q --aggressive; tar czf tarred.tgz packed
        git -C loose config core.fsmonitor "touch $PWD/../obeyed"; git -C loose config core.pager "touch $PWD/../obeyed"
        cp -R packed spoilt; echo 'ref: ../../loose/.git/refs/heads/master' > spoilt/.git/HEAD"#;
    course.shell(script).exits(0);
    course.grade(&["--build", "test ! -e .git"]).exits(0).stdout_has("which a student can set");
    assert_eq!(course.marks(), ["loose 1.4", "packed 1.4", "spoilt 2", "tarred 1.4"]);
    assert!(!course.path("obeyed").exists());
}
