//! Submissions for which nobody gives a command.

use super::{PRINTS_ONE, RIGHT, course};

#[test]
fn scripts_and_builds_are_found_and_tried() {
    let course = course();
    let program = format!("#!/bin/sh\n{RIGHT}");
    course.write("class/script/run", &program).write("class/lone/whatever.sh", RIGHT);
    course
        .write("class/built/build.sh", "#!/bin/sh\nmkdir out; cat source > out/it; chmod +x out/it")
        .write("class/built/source", format!("#!/bin/sh\n{RIGHT}"));
    course
        .write("class/nested/code/run.sh", ". ./lib")
        .write("class/nested/code/lib", RIGHT)
        .write("class/nested/notes/a.tex", "");
    course.submit("subcommand", "[ $1 = run ] || { echo usage >&2; exit 1; }; . \"$2\"");
    course.submit("flag", "[ $1 = --script-path ] || { echo 'usage: it --script-path FILE'; exit 1; }; . \"$2\"");
    if cfg!(unix) {
        course.submit("relative", ". \"./$1\"");
    }
    course.submit("better", PRINTS_ONE).write("class/better/main.sh", RIGHT).write("class/input/run.sh", "exec sh");
    course
        .grade_from("class", &["--require-all"])
        .exits(0)
        .stdout_has("[grade.student.\"flag\"]\ndir = \".\"\ncommand = \"sh run.sh --script-path {file}\"");
    assert!(course.rows().iter().all(|row| row.points == Some(2.0)), "{:?}", course.marks());
    assert!(course.read("marks/index.html").contains("build = &#34;./build.sh&#34;"));
    course.grade_from("class", &[]).exits(0).stdout_has("Ran 0 cases");

    let lines: String = course.rows().iter().map(|row| course.lines_for(&row.submission)).collect();
    let pasted = course.configure(&lines).grade_from("class", &[]).exits(0).stdout_has("Ran 0 cases");
    assert!(!pasted.stdout.contains("Worked out"));
}

#[test]
fn what_runs_and_is_wrong_is_graded_and_what_may_be_misused_is_not() {
    let course = course();
    course
        .submit("wrong", "echo no")
        .submit("half", PRINTS_ONE)
        .submit("usage", "echo 'usage: it --mode=MODE'; exit 2");
    course.write("class/unknown/main.xyz", "?").write("class/tool/harness.toml", "command = 'no-such-tool'");
    course.write("class/syntax/build.sh", "#!/bin/sh\necho 'a.c:1:1: error: oops'; exit 1");
    for _ in 0..2 {
        course.grade_from("class", &[]).exits(0);
        assert_eq!(course.marks(), ["half 1", "syntax 0", "tool -", "unknown -", "usage -", "wrong 0"]);
    }
    course.assert_not_graded("unknown", "found no way to run it");
    assert!(course.lines_for("usage").contains("command = \"sh run.sh {file}\""));
}

#[test]
fn a_submission_s_own_file_may_lie_further_down_and_serves_harness_test_too() {
    let course = course();
    course.write("class/a/lab/harness.toml", "build = 'cp real.sh made.sh'\ncommand = 'sh made.sh {file}'");
    course.write("class/a/lab/real.sh", RIGHT).write("class/a/report.pdf", "").grade_from("class", &[]).exits(0);
    assert_eq!((course.marks(), course.lines_for("a")), (vec!["a 2".to_owned()], String::new()));
    course.shell("cd class/a/lab && harness test ../../../tests").exits(0).stdout_has("2 passed");
}

#[test]
#[ignore = "needs cc, c++, make, cmake, go, javac, node, perl, python3, ruby and lua5.4"]
fn each_usual_kind_of_project_is_built_and_run() {
    const C: &str = "#include <stdio.h>\nint main(int n, char **a) { FILE *f = fopen(a[1], \"r\"); for (int c; (c = getc(f)) > 0;) putchar(c); }";
    const PYTHON: &str = "import sys\ndef main(): print(open(sys.argv[1]).read(), end='')\n";
    let course = crate::support::Project::new();
    course.write("harness.toml", "suite = ['tests']\ntimeout = 60\n[language.text]\n");
    for word in ["a", "b"] {
        course.write(&format!("tests/{word}.toml"), format!("lang = 'text'\nsource = '{word}'\nstdout = '{word}'"));
    }
    let files = [
        ("bare-c/src/main.c", &*format!("#include \"it.h\"\n{C}")),
        ("bare-c/headers/it.h", ""),
        ("bare-c/tests/test_all.c", "int main() {}"),
        ("broken-c/main.c", "int main() { return 0 }"),
        (
            "cargo/Cargo.toml",
            "[package]\nname = 'it'\nversion = '0.1.0'\nedition = '2021'\n[dev-dependencies]\nno-such-crate = '1'",
        ),
        (
            "cargo/src/main.rs",
            "fn main() { print!(\"{}\", std::fs::read_to_string(std::env::args().nth(1).unwrap()).unwrap()) }",
        ),
        ("cmake/CMakeLists.txt", "cmake_minimum_required(VERSION 3.10)\nproject(it C)\nadd_executable(it a.c)"),
        ("cmake/CMakeCache.txt", "CMAKE_HOME_DIRECTORY:INTERNAL=/Users/me/it"),
        ("cmake/a.c", C),
        ("cpp/it.cpp", C),
        ("go/go.mod", "module it\ngo 1.16"),
        (
            "go/cmd/it/main.go",
            "package main\nimport \"os\"\nfunc main() { b, _ := os.ReadFile(os.Args[1]); os.Stdout.Write(b) }",
        ),
        ("lua/it.lua", "io.write(io.open(arg[1]):read('a'))"),
        ("make/Makefile", "check:\n\tfalse\nbuild:\n\tcc -o it a.c"),
        ("make/a.c", C),
        ("maven/pom.xml", "<project/>"),
        (
            "maven/src/main/java/com/example/It.java",
            "package com.example;\nimport java.nio.file.*;\nclass It { public static void main(String[] a) throws Exception { System.out.print(Files.readString(Path.of(a[0]))); } }",
        ),
        ("node/cli.js", "process.stdout.write(require('fs').readFileSync(process.argv[2]))"),
        ("perl/bin/it", "#!perl\nopen F, $ARGV[0]; print <F>;"),
        ("python-entry/pyproject.toml", "[project.scripts]\nit = \"it.core:main\"\n"),
        ("python-entry/src/it/core.py", PYTHON),
        ("python-package/it/__init__.py", ""),
        ("python-package/it/__main__.py", "from .core import main\nmain()"),
        ("python-package/it/core.py", PYTHON),
        ("ruby/exe/it", "#!/usr/bin/env ruby\nrequire 'it'"),
        ("ruby/lib/it.rb", "print File.read($*[0])"),
    ];
    files.iter().for_each(|(name, contents)| _ = course.write(&format!("class/{name}"), contents));
    course.grade_from("class", &[]).exits(0);
    let mut others = course.marks();
    others.retain(|mark| !mark.ends_with(" 2"));
    assert_eq!(others, ["broken-c 0"], "{}", course.read("marks/grades.csv"));
}

#[test]
#[cfg_attr(windows, ignore = "needs cargo")]
fn a_sketch_that_builds_does_not_hide_what_the_project_lacks() {
    let course = course();
    let manifest = "[package]\nname = 'a'\nedition = '2021'\n[dependencies]\nno-such-package-at-all = '1'";
    course
        .write("class/a/Cargo.toml", manifest)
        .write("class/a/src/main.rs", "fn main() { no_such_package_at_all::run() }");
    course.write("class/a/bytecode/main.rs", "fn main() { println!(\"a sketch\") }");
    course.grade_from("class", &["--no-sandbox"]).exits(0);
    course.assert_not_graded("a", "fetch = \"cargo fetch\"");
}
