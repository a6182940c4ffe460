//! What a submission is worth, and the files that say so.

use super::{PRINTS_ONE, RIGHT, course};

#[test]
fn points_and_weights_add_up_and_a_skipped_case_counts_for_nobody() {
    let course = course();
    course.configure("[grade.weights]\nhard = 3\nextra = 0.1\n");
    course.sh_case("heavy", "echo 1", "stdout = \"1\\n\"\npoints = 2\ntags = ['hard', 'other']");
    course.sh_case("both", "echo 3", "stdout = \"3\\n\"\ntags = ['hard', 'extra']");
    course.sh_case("skipped", "", "stdout = ''\nskip = 'later'\npoints = 50").sh_case("unchecked", "echo", "");
    course.sh_case("session", "", "stdout = ''\nmode = 'session'");
    course.submit("right", RIGHT).submit("one", PRINTS_ONE).write("class/empty/.DS_Store", "x");
    course.grade(&[]).exits(0).stdout_has("Skipping 1 case without `stdout`");
    let expected = "\u{feff}submission,points,max_points,percent,passed,total,note,\
        status,case_points,days_late,penalty,adjustment\n\
        empty,0,8.3,0,0,4,the submission is empty,graded,0,0,0,0\n\
        one,7,8.3,84.34,2,4,,graded,7,0,0,0\n\
        right,8.3,8.3,100,4,4,,graded,8.3,0,0,0\n";
    assert_eq!(course.read("marks/grades.csv"), expected);
    course.grade(&["--filter", "one"]).exits(0);
    assert!(course.rows().iter().all(|row| (row.max_points, row.total) == (1.0, 1)));
}

#[test]
fn a_wrong_weight_is_refused() {
    for (weight, complaint) in
        [("hrad = 2", "did you mean `hard`?"), ("hard = -1", "harness.toml:5"), ("hard = nan", "NaN")]
    {
        let course = course();
        course.sh_case("heavy", "", "stdout = ''\ntags = ['hard']").submit("a", RIGHT);
        course.configure(&format!("[grade.weights]\n{weight}\n")).grade(&[]).exits(2).stderr_has(complaint);
    }
}

#[test]
fn a_failed_build_gets_0_even_where_an_error_is_expected() {
    let course = course();
    course.sh_case("fails", "exit 1", "error = 'type'");
    course.submit("a", RIGHT).write("class/a/build.sh", "echo \"$PWD/a.c: <b>oops\" >&2; exit 3");
    course.grade(&["--build", "sh build.sh"]).exits(0);
    course.assert_refused("a", "build failed: `sh build.sh` exited with status 3");
    assert!(course.read("marks/students/a.html").contains("./a.c: &#60;b&#62;oops"));
}

#[test]
#[cfg_attr(windows, ignore = "starts too many processes for Wine")]
fn a_program_that_only_fails_gets_what_the_staff_page_says() {
    let course = course();
    course.sh_case("fails", "exit 1", "error = 'type'\npoints = 2").submit("a", "exit 1");
    course.sh_case("prints-first", "echo 1; exit 1", "error = 'type'\nstdout = \"1\\n\"");
    course.grade(&[]).exits(0);
    assert_eq!(
        (course.rows()[0].percent, &*course.rows()[0].note),
        (Some(40.0), "passes only cases that expect an error")
    );
    assert!(course.read("marks/index.html").contains("<dd>40% <small class=\"muted\">2 of 5 points"));
    course.grade(&["--strict-errors"]).exits(0);
    assert_eq!(
        (course.rows()[0].passed, &course.read_json("marks/results.json")["error_only_points"]),
        (0, &0.0.into())
    );
}

#[test]
fn a_timeout_is_tried_again_with_nothing_else_running() {
    let course = course();
    let (log, tried) = (course.path("log").display().to_string(), course.path("tried").display().to_string());
    let slow_once =
        format!("[ -e {tried} ] || {{ : > {tried}; exec sleep 20; }}; echo in >> {log}; sleep 0.3; echo out >> {log}");
    // The others keep busy for longer than the time limit.
    (0..40).for_each(|number| _ = course.sh_case(&format!("more/{number}"), "", "stdout = ''"));
    course.sh_case("slow", "# slow", "stdout = ''\ntimeout = 2");
    course.submit("a", &format!("if grep -q slow \"$1\"; then {slow_once}; fi; {RIGHT}"));
    course.submit("busy", &format!("grep -q slow \"$1\" || sleep 0.07; echo busy >> {log}; {RIGHT}"));
    course.grade(&["--no-sandbox", "-j", "2"]).exits(0);
    assert_eq!(course.marks(), ["a 43", "busy 43"]);
    assert!(course.read("log").contains("in\nout\n"), "{}", course.read("log"));
}

#[test]
fn a_run_of_timeouts_stops_a_submission_the_same_way_at_any_j() {
    let course = course();
    (0..30).for_each(|number| _ = course.sh_case(&format!("more/{number}"), "", "stdout = ''"));
    course.submit("endless", "sleep 20").submit("endless-too", "sleep 20");
    let graded = ["1", "4"].map(|jobs| {
        course
            .grade(&["--timeout", "0.05", "--max-timeouts", "3", "--fresh", "-j", jobs])
            .exits(0)
            .stdout_has("Ran 6 cases");
        course.read("marks/grades.csv")
    });
    assert_eq!(graded[0], graded[1]);
    course.assert_refused("endless", "stopped after 3 timeouts in a row, with 29 cases left");
}

#[test]
fn one_topic_that_hangs_does_not_cost_the_others() {
    let course = course();
    for number in 0..4 {
        course.sh_case(&format!("a-loops/{number}"), "sleep 20", "stdout = ''\ntimeout = 0.05");
    }
    (0..20).for_each(|number| _ = course.sh_case(&format!("more/{number}"), "", "stdout = ''"));
    course.submit("a", RIGHT).grade(&["--max-timeouts", "4"]).exits(0);
    assert_eq!((course.rows()[0].passed, &*course.rows()[0].note), (22, ""));
}

#[test]
#[cfg(unix)]
fn a_name_stays_text_in_the_spreadsheet_the_pages_and_the_terminal() {
    let course = course();
    let names = ["=1+1", "@a", "<img src=x>", "a,\"b\" #1", "\x1b[31m", "Åsa"];
    names.iter().for_each(|name| _ = course.submit(name, RIGHT));
    assert!(!course.grade(&[]).exits(0).stdout.contains('\x1b'));
    assert_eq!(course.marks(), ["\\x1b[31m 2", "<img src=x> 2", "'=1+1 2", "'@a 2", "a,\"b\" #1 2", "Åsa 2"]);
    let page = course.read("marks/index.html");
    assert!(!page.contains("<img") && page.contains("href=\"students/a%2C_b_%20%231.html\""));
    assert!(course.path("marks/students/a,_b_ #1.html").is_file());
}

#[test]
fn the_results_are_those_of_a_run_that_report_can_render() {
    let course = course();
    course.submit("right", RIGHT).submit("one", PRINTS_ONE);
    let printed = course.grade(&["--format", "json", "--report", "all.xml"]).exits(0);
    assert_eq!(printed.column("implementation"), ["one", "one", "right", "right"]);
    assert_eq!(course.json(&["report", "marks/results.json"]).statuses(), ["pass", "fail", "pass", "pass"]);
    assert!(course.read("all.xml").contains("<failure"));
}

#[test]
fn a_student_can_run_a_failed_case_again_with_the_command_on_the_page() {
    let course = course();
    course.submit("one", PRINTS_ONE).grade(&[]).exits(0);
    let rerun = course.read_json("marks/results.json")["results"][1]["detail"]["rerun"].as_str().unwrap().to_owned();
    course.shell(&format!("cd class/one && {rerun}")).exits(1).stdout_has("1 failed");
}

#[test]
fn a_submission_without_its_script_gets_0_even_where_an_error_is_expected() {
    let course = course();
    course.sh_case("fails", "exit 1", "error = 'type'").write("class/a/notes.txt", "");
    course.grade(&[]).exits(0);
    course.assert_refused("a", "there is no file run.sh");
}

#[test]
fn a_build_that_times_out_is_tried_again_in_a_fresh_copy() {
    let course = course();
    let tried = course.path("tried").display().to_string();
    let slow_once = format!("[ -e half ] && exit 1; [ -e {tried} ] || {{ : > {tried}; : > half; exec sleep 20; }}");
    course.submit("a", RIGHT).write("class/a/build.sh", slow_once);
    course.submit("endless", RIGHT).write("class/endless/build.sh", "exec sleep 20");
    course.grade(&["--no-sandbox", "--build", "sh build.sh", "--build-timeout", "2"]).exits(0);
    assert_eq!(course.marks(), ["a 2", "endless 0"]);
    course.assert_refused("endless", "--build-timeout raises the limit");
}
