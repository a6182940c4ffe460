//! `harness run`.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::support::{Project, repository, savings};

fn with_main(body: &str) -> Project {
    let project = Project::new();
    project.write("a.oj", format!("def main() {{\n{body}\n}}\n"));
    project
}

#[test]
fn the_language_comes_from_the_extension_or_the_flag() {
    let project = with_main("print 6 * 7");
    for engine in ["vm", "tree"] {
        assert_eq!(project.run(&["run", "a.oj", "--engine", engine]).exits(0).stdout, "42\n");
    }
    assert_eq!(project.run_with_input(&["run", "-", "--lang", "openj"], project.read("a.oj")).exits(0).stdout, "42\n");
}

#[test]
fn an_error_keeps_the_output_and_shows_its_place() {
    let ran = with_main("print 1\nprint 1 % 0").run(&["run", "a.oj"]).exits(1).stdout_has("1\n");
    assert!(ran.stderr_has("a.oj:3:").stderr_has("print 1 % 0").stderr.starts_with("error[zero-division]: "));
}

#[test]
fn what_is_no_program_gets_a_clear_message() {
    let project = with_main("");
    project
        .write("folder/x", "")
        .write("folder.oj/x", "")
        .write("notes.txt", "")
        .write("b.oj", b"\x7fELF\x02\0\0\0\xff");
    for (args, message) in [
        (&["folder"][..], "folder is a folder"),
        (&["folder.oj"], "folder.oj is a folder"),
        (&["b.oj"], "b.oj is a binary file"),
        (&["none.oj"], "cannot read none.oj"),
        (&["notes.txt"], "name it with --lang"),
        (&["-"], "cannot tell the language of standard input"),
        (&["a.oj", "--lang", "opnej"], "did you mean `openj`?"),
        (&["a.oj", "--engine", "jit"], "the engines are vm, tree"),
        (&["a.oj", "--timeout", "0"], "seconds above 0"),
    ] {
        project.run(&[&["run"], args].concat()).exits(2).stderr_has(message);
    }
}

#[test]
fn each_limit_is_refused_by_the_flag_that_raises_it() {
    for (body, flag, value) in [
        ("while (true) {}", "--timeout", "0.05"),
        ("s = 'x' while (true) { s = s + s }", "--max-memory", "4"),
        ("while (true) { print 1234567890 }", "--max-output", "0.01"),
        ("main()", "--max-depth", "50"),
        ("print ((((((((((((((((((((1))))))))))))))))))))", "--max-nesting", "10"),
    ] {
        with_main(body).run(&["run", "a.oj", flag, value]).exits(1).stderr_has("error[limit]").stderr_has(flag);
    }
}

#[test]
fn a_prompt_appears_before_input_is_read() {
    let project = with_main("print 'name?' print input");
    let mut child = project.command(&["run", "a.oj"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(lines.next().unwrap(), "name?");
    child.stdin.take().unwrap().write_all(b"\xc5sa\r\n").unwrap();
    assert_eq!(lines.next().unwrap(), "Åsa");
    assert!(child.wait().unwrap().success());
}

#[test]
#[cfg_attr(windows, ignore = "needs a pipe to head")]
fn a_reader_that_leaves_ends_the_program_quietly() {
    let ran = with_main("while (true) { print 1 }").shell("harness run a.oj --timeout 60 | head -1");
    assert_eq!((&*ran.stdout, &*ran.stderr), ("1\n", ""));
}

#[test]
fn disassembling_runs_nothing() {
    let project = with_main("print 1 % 0");
    assert!(project.run(&["run", "a.oj", "--disassemble"]).exits(0).stdout_has("main").stderr.is_empty());
    with_main("print (").run(&["run", "a.oj", "--disassemble"]).exits(1).stderr_has("error[syntax]");
}

#[test]
fn every_way_of_saving_a_program_prints_the_same_in_every_language() {
    for (file, text) in [
        ("a.oj", "// å\ndef main() {\n  print \"åäö\"\n}\n"),
        ("a.swe", "# å\nskriv \"åäö\"\n"),
        ("a.dun", "# å\nprint \"åäö\"\n"),
        ("a.cmm", "// å\nvoid codeGoBrrr() {\n  print(\"åäö\");\n}\n"),
        ("a.game", "# å\nwrite(\"åäö\")\n"),
    ] {
        for (way, bytes) in savings(text) {
            let ran = Project::new().write(file, bytes).run(&["run", file]);
            assert_eq!(ran.exits(0).stdout, "åäö\n", "{file} as {way}");
        }
    }
}

#[test]
fn a_seed_makes_random_numbers_repeatable() {
    let project = Project::new();
    project.write("a.swe", "skriv sumla(1, 1000000000000000000)");
    let drawn = |seed: &[&str]| project.run(&[&["run", "a.swe"], seed].concat()).exits(0).stdout;
    assert_ne!(drawn(&[]), drawn(&[]));
    assert_ne!(drawn(&["--seed", "0"]), drawn(&["--seed", "1"]));
    let case = format!("source = '{}'\nstdout = {:?}", project.read("a.swe"), drawn(&["--seed", "0"]));
    project.write("swesharp/a.toml", case).run(&["swesharp"]).exits(0);
}

#[test]
fn the_final_value_is_printed_on_request() {
    let project = Project::new();
    assert_eq!(project.write("a.dun", "6 * 7").run(&["run", "a.dun"]).exits(0).stdout, "");
    assert_eq!(project.run(&["run", "a.dun", "--print-value"]).exits(0).stdout, "42\n");
}

#[test]
fn without_a_terminal_no_time_passes_and_no_screen_is_cleared() {
    let project = Project::new();
    project.write("a.game", "wait(3600) cls() write(1)");
    assert_eq!(project.run(&["run", "a.game", "--timeout", "30"]).exits(0).stdout, "1\n");
}

#[test]
fn every_example_program_prints_what_is_beside_it() {
    let folder = repository().join("examples/programs");
    for language in facit_harness::BUILT_IN {
        let files = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
        let programs: Vec<_> =
            files.filter(|path| path.extension().is_some_and(|it| it == language.extension())).collect();
        assert!(!programs.is_empty(), "{} has no example", language.id());
        for (program, engine) in
            programs.iter().flat_map(|it| language.engines().iter().map(move |engine| (it, engine)))
        {
            let input = fs::read(program.with_extension("in")).unwrap_or_default();
            let ran = Project::new().run_with_input(&["run", program.to_str().unwrap(), "--engine", engine], input);
            let expected = fs::read_to_string(program.with_extension("out")).unwrap();
            assert_eq!(ran.exits(0).stdout, expected, "{} on {engine}", program.display());
        }
    }
}
