//! What comes from Windows, and is met alike on every system.

use crate::support::Project;

#[test]
fn a_command_that_single_quotes_did_not_hold_together_gets_a_hint() {
    let ran = Project::new().run(&["--lang", "openj", "--cmd", "'python3", "main.py", "{file}'"]).exits(2);
    ran.stderr_has("arrived as 3 words").stderr_has("write \"python3 main.py {file}\"");
    Project::with_sh().sh_case("it's", "", "stdout = ''").run(&["--filter", "it's", "--filter", "'s"]).exits(0);
}

#[test]
fn no_example_in_the_help_has_single_quotes() {
    let help = Project::new().run(&["--help"]).stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<_> =
        listed.filter(|line| !line.starts_with("   ")).filter_map(|it| it.split_whitespace().next()).collect();
    assert!(commands.len() > 15);
    for command in commands.into_iter().filter(|command| *command != "help") {
        let help = Project::new().run(&[command, "--help"]).exits(0).stdout;
        assert!(!help.lines().any(|line| line.contains("harness ") && line.contains(" '")), "{help}");
    }
}

#[test]
fn output_in_a_code_page_is_named_as_that() {
    let project = Project::with_sh();
    project.sh_case("a", r"printf '\345\344\366\r\n'", "stdout = \"åäö\\n\"");
    project.sh_case("b", r"printf '\345x\n'", "stdout = \"åäö\\n\"");
    assert_eq!(project.run(&[]).exits(1).stdout.matches("is in a code page of the system's").count(), 1);
}

#[test]
fn blessing_writes_plain_lines_unless_bytes_count() {
    let project = Project::with_sh();
    project.sh_case("plain", r"printf 'a\r\nb\r\n'", "").sh_case("bytes", r"printf 'a\r\n'", "compare = 'bytes'");
    project.run(&["--bless"]).exits(0);
    assert!(project.read("tests/plain.toml").contains("stdout = '''\na\nb\n'''"));
    assert!(project.read("tests/bytes.toml").split("stdout").nth(1).unwrap().contains(r"\r"));
    project.run(&[]).exits(0);
}
