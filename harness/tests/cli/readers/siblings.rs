//! The reader `files`.

use super::as_windows_saves;
use crate::support::{Project, Ran};

fn guessed(project: &Project) -> Ran {
    project.json(&["t", "--lang", "sh", "--cmd", "sh {file}"])
}

#[test]
fn each_sibling_is_found_by_its_extension() {
    for saving in 0..4 {
        let project = Project::new();
        project.write("t/a.sh", "read n; echo $n $2; echo no >&2; exit 3").write("t/b.sh", "echo 1");
        let siblings = [
            ("a.stdin", "1\n"),
            ("a.args", "x 'y z'\n"),
            ("a.out", "1 y z\n"),
            ("a.err", "no\n"),
            ("a.exit", "3\n"),
            ("b.sh.expected", "2\n"),
        ];
        for (name, text) in siblings {
            project.write(&format!("t/{name}"), &as_windows_saves(text)[saving]);
        }
        assert_eq!(guessed(&project).stderr_has("t (read as files)").verdicts(), ["a pass", "b fail"]);
    }
}

#[test]
fn numbered_siblings_are_cases_of_one_program() {
    let project = Project::new();
    project.write("t/m.sh", "cat");
    for (name, text) in [("1.in", "a"), ("1.out", "a"), ("2.in", "b"), ("2.out", "c"), ("10.in", "d"), ("10.out", "d")]
    {
        project.write(&format!("t/m.{name}"), text);
    }
    assert_eq!(guessed(&project).verdicts(), ["m/1 pass", "m/2 fail", "m/10 pass"]);
}

#[test]
fn what_is_not_read_is_named_once() {
    let project = Project::new();
    project.write("t/a.sh", "").write("t/a.out", "").write("t/a.flags", "-x");
    project.write("t/b.sh", "").write("t/b.out", "").write("t/b.flags", "-x");
    project.write("t/orphan.out", "").write("t/unchecked.sh", "");
    let ran = guessed(&project).exits(0).stderr_has("t/orphan.out").stderr_has("t/unchecked.sh");
    assert_eq!(ran.stderr.matches("nothing reads the .flags file").count(), 1);

    let project = Project::new();
    project.write("t/a.sh", "# expect: 1\necho 1").write("t/a.stdin", "");
    guessed(&project).exits(0).stderr_has("nothing reads the .stdin file beside a test: t/a.stdin");
}

#[test]
fn a_table_names_the_siblings_and_the_verdicts() {
    let project = Project::new();
    project.table(
        "reader = 'files'\ninclude = ['*.sh']\nstdout = { file = '{name}.json' }\ncompare = 'json'\n\
         reject = ['bad/**']\neither = ['open/**']",
    );
    project.write("t/good/a.sh", "echo '[1,2]'").write("t/good/a.sh.json", "[1, 2]").write("t/good/new.sh", "");
    project.write("t/bad/a.sh", "exit 1").write("t/bad/b.sh", "").write("t/open/a.sh", "exit 1");
    project.write("t/open/b.sh", "");
    let expected = ["bad/a pass", "bad/b fail", "good/a pass", "good/new fail", "open/a pass", "open/b pass"];
    assert_eq!(project.json(&[]).verdicts(), expected);
}

#[test]
fn a_program_may_be_fed_as_input_and_be_toml_itself() {
    let project = Project::new();
    let table = "[[tests]]\npath = 't'\nreader = 'files'\nlang = 'toml'\ninclude = ['*.toml']\nfeed = 'stdin'\n\
                 stdout = { file = '{stem}.txt' }\nchecker = 'sh same.sh {expected} {actual}'";
    project.write("harness.toml", table).write("same.sh", "[ \"$(cat $1)\" = \"$(tr a-z A-Z < $2)\" ]");
    project.write("t/a.toml", "a = 1").write("t/a.txt", "A = 1").write("t/b.toml", "b = ").write("t/b.txt", "");
    assert_eq!(project.json(&["--lang", "toml", "--cmd", "cat"]).verdicts(), ["a pass", "b fail"]);
}

#[test]
fn blessing_writes_the_siblings() {
    let project = Project::new();
    project.write("t/a.sh", "echo new").write("t/a.expected", "old\n").write("t/b.sh", "echo b; exit 4");
    project.run(&["t", "--lang", "sh", "--cmd", "sh", "--bless"]).exits(0);
    assert_eq!(
        ["a.expected", "b.expected", "b.exit"].map(|it| project.read(&format!("t/{it}"))),
        ["new\n", "b\n", "4\n"]
    );
    assert_eq!(guessed(&project).verdicts(), ["a pass", "b pass"]);
}

#[test]
fn one_program_may_be_named() {
    let project = Project::new();
    project.table("reader = 'files'").write("t/sub/a.sh", "echo 1").write("t/sub/a.out", "1\n");
    project.write("t/sub/b.sh", "").write("t/sub/b.out", "1\n");
    assert_eq!(project.json(&["t/sub/a.sh"]).verdicts(), ["sub/a pass"]);
}

#[test]
fn a_file_about_a_program_is_no_program() {
    let project = Project::new();
    project.write("t/a.sh", "").write("t/a.sh.expected", "").write("t/a.sh.about", "exit 1");
    assert_eq!(project.json(&["t", "--cmd", "sh"]).stderr_has("t/a.sh.about").verdicts(), ["a pass"]);
}
