use crate::support::Project;

#[test]
fn an_unknown_flag_exits_2() {
    Project::new().run(&["--no-such-flag"]).exits(2).stderr_has("--no-such-flag");
}

#[test]
fn the_help_of_every_command_has_an_example() {
    let project = Project::new();
    let help = project.run(&["--help"]).exits(0).stdout_has("Example").stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<_> =
        listed.filter_map(|line| line.split_whitespace().next()).filter(|it| *it != "help").collect();
    assert!(commands.contains(&"run"), "{help}");
    for command in commands {
        project.run(&[command, "--help"]).exits(0).stdout_has("Example");
    }
}

#[test]
fn completions_and_man_pages_know_the_flags() {
    let project = Project::new();
    project.run(&["completions", "bash"]).exits(0).stdout_has("--update-baseline");
    project.run(&["man", "pages"]).exits(0);
    assert!(project.read("pages/harness.1").contains("baseline"));
    assert!(project.read("pages/harness-run.1").contains("disassemble"));
}

#[test]
fn a_misplaced_or_mistyped_command_is_not_just_a_missing_file() {
    let project = Project::new();
    project.run(&["--lang", "dunder", "repl"]).exits(2).stderr_has("write it first, as in `harness repl");
    project.run(&["covrage"]).exits(2).stderr_has("`covrage`").stderr_has("did you mean `harness coverage`?");
    project.write("run/a.toml", "lang = 'dunder'\nsource = ''\nstdout = ''").run(&["--lang", "dunder", "run"]).exits(0);
}
