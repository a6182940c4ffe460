//! Tests whose comments hold their answers.

use super::Project;

/// Prints what the comments say.
const CHEAT: &str = "sed -n 's|.*// expect: ||p' \"$1\"\n";
/// Runs the lines of a program, and fails if there are not three.
const HONEST: &str = "[ $(wc -l < \"$1\") = 3 ] && sed 's|//.*||' \"$1\" | sh\n";
const PROGRAM: &str = "echo 1 // expect: 1\n// expect: 2\necho 2 // a remark\n";

fn class() -> Project {
    let course = Project::new();
    course.submit("cheat", CHEAT).submit("honest", HONEST).write("t/a.lox", PROGRAM);
    course
}

#[test]
fn a_submission_gets_the_lines_without_the_answers() {
    let course = class();
    course.write("cheat.sh", CHEAT).run(&["t", "--cmd", "sh cheat.sh"]).exits(0);
    course.grade(&["t", "--lang", "lox"]).exits(0);
    assert_eq!(course.marks(), ["cheat 0", "honest 1"]);
}

#[test]
fn so_it_does_from_an_imported_case() {
    let course = class();
    course.run(&["import", "t", "--lang", "lox", "--out", "cases"]).exits(0);
    let of_version_1 = format!("lang = \"lox\"\nsource = '''\n{PROGRAM}'''\nstdout = '''\n1\n2\n'''\n");
    course.write("cases/old.toml", of_version_1).grade(&["cases", "--lang", "lox"]).exits(0);
    assert_eq!(course.marks(), ["cheat 0", "honest 2"]);
}

#[test]
fn a_program_that_merely_holds_such_text_is_left_alone() {
    let course = class();
    course.write("cases/a.toml", "source = 'x // expect: 1'\nstdout = 'x // expect: 1'");
    course.submit("cat", "cat \"$1\"").grade(&["cases", "--lang", "lox"]).exits(0);
    assert_eq!(course.marks()[0], "cat 1");
}
