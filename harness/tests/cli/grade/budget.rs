//! `--time-budget`.

use super::{RIGHT, course};

#[test]
#[cfg_attr(windows, ignore = "needs processes that start quickly")]
fn scattered_hangs_do_not_use_up_the_time_of_the_other_cases() {
    let course = course();
    for number in 0..30 {
        course.sh_case(&format!("more/{number}"), if number % 3 == 0 { "exec sleep 30" } else { "" }, "stdout = ''");
    }
    course.submit("a", RIGHT).grade(&["--time-budget", "5"]).exits(0);
    assert_eq!(course.marks(), ["a 22"]);
    assert!(course.read("marks/students/a.html").contains("the time for the whole submission ran out"));
}

#[test]
fn what_is_earned_by_then_counts_and_a_regrade_adds_nothing() {
    let course = course();
    (0..40).for_each(|number| _ = course.sh_case(&format!("more/{number}"), "", "stdout = ''"));
    course.submit("a", &format!("sleep 0.2; {RIGHT}"));
    for _ in 0..3 {
        course.grade(&["--time-budget", "3"]).exits(0);
        let row = course.row("a");
        assert!((1..=15).contains(&row.passed) && row.note.contains("--time-budget"), "{row:?}");
    }
}

#[test]
fn a_build_that_uses_it_up_is_not_graded() {
    let course = course();
    course.submit("a", RIGHT).grade(&["--build", "sleep 20", "--time-budget", "0.3"]).exits(0);
    course.assert_not_graded("a", "--time-budget raises the limit");
}
