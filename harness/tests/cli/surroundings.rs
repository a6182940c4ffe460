//! A verdict does not depend on the terminal, the environment or the user that the harness is started from.

use std::os::unix::fs::MetadataExt;

use crate::support::{Project, Ran};

#[test]
fn a_command_leads_a_session_and_so_has_no_terminal() {
    let source = "set -- $(cat /proc/$$/stat); [ $6 = $$ ] && printf $7";
    Project::with_sh().sh_case("a", source, "stdout = '0'").run(&[]).exits(0);
}

#[test]
#[ignore = "needs python3"]
fn getpass_reads_the_cases_input_although_the_harness_has_a_terminal() {
    let project = Project::new();
    project.write(
        "t/a.toml",
        "source = 'import getpass; print(getpass.getpass())'\nstdin = \"pw\\n\"\nstdout = \"pw\\n\"",
    );
    let at_a_terminal = "import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))";
    project.shell(&format!("python3 -c '{at_a_terminal}' harness t --lang py --cmd python3 --timeout 30")).exits(0);
}

#[test]
fn colour_and_locale_are_the_same_with_and_without_a_sandbox_unless_they_are_given() {
    let project = Project::with_sh();
    let source = "printf \"$FORCE_COLOR,$TERM,$LC_ALL,$LANG,$MINE\"";
    let callers = [("FORCE_COLOR", "1"), ("TERM", "xterm"), ("LC_ALL", "C"), ("LANG", "sv_SE"), ("MINE", "m")];
    for (flags, keys) in [
        (&["--env", "MINE"][..], "stdout = ',,,C.UTF-8,m'"),
        (&["--env", "FORCE_COLOR", "--env", "LANG=C", "--env", "MINE=a"], "env = { MINE = 'b' }\nstdout = '1,,,C,b'"),
    ] {
        for sandbox in [&[][..]].into_iter().chain(crate::support::has_sandbox().then_some(&["--sandbox"][..])) {
            Ran::of(project.sh_case("a", source, keys).command(&[flags, sandbox].concat()).envs(callers)).exits(0);
        }
    }
}

#[test]
#[ignore = "needs root"]
fn what_is_rewritten_keeps_its_owner_and_group() {
    let project = Project::with_sh();
    project.sh_case("a", "echo a", "stdout = ''").sh_case("b", "echo b", "stdout = { file = 'b.out' }");
    let files = ["tests/a.toml", "tests/b.out", "r.json", "known"];
    project.shell(&format!("set -- {}; touch $@; chown 1234:4321 $@; chmod 600 $@", files.join(" "))).exits(0);
    project.run(&["--baseline", "known", "--update-baseline"]).exits(0);
    project.run(&["--bless", "--report", "r.json"]).exits(0).stdout_has("Blessed 2 cases");
    for file in files {
        let metadata = project.path(file).metadata().unwrap();
        assert!(metadata.len() > 0, "{file}");
        assert_eq!((metadata.uid(), metadata.gid(), metadata.mode() & 0o777), (1234, 4321, 0o600), "{file}");
    }
}

#[test]
fn annotations_name_files_from_the_root_of_the_checkout() {
    let project = Project::new();
    project.write("repo/sub/t/a.toml", "source = 'false'\nstdout = ''");
    let mut command = project.command(&["t", "--lang", "sh", "--cmd", "sh"]);
    command.current_dir(project.path("repo/sub")).env("GITHUB_ACTIONS", "true");
    Ran::of(command.env("GITHUB_WORKSPACE", project.path("repo"))).stdout_has("::error file=sub/t/a.toml,line=1");
}

#[test]
fn a_name_matches_however_its_accents_are_spelled() {
    for (on_disk, typed) in [("a\u{30a}", "å"), ("å", "a\u{30a}")] {
        let project = Project::with_sh();
        project.sh_case(on_disk, "false", "stdout = ''").write("known", format!("sh sh {typed}\n"));
        for flag in ["--filter", "--case"] {
            assert_eq!(project.json(&[flag, typed, "--baseline", "known"]).statuses(), ["xfail"]);
        }
    }
}

#[test]
fn other_tools_files_are_left_out_where_git_ignores_them_but_cases_are_not() {
    let project = Project::with_sh();
    project.write(".gitignore", "venv/\n/tests/generated\n*.local.toml\n!kept.local.toml\n");
    project.write("tests/node_modules/p/netlify.toml", "[build]").write("tests/x/venv/netlify.toml", "[tool]");
    project.write("tests/a.local.toml", "not = toml = at all").sh_case("generated/a", "", "stdout = ''");
    assert_eq!(project.json(&[]).exits(0).column("case"), ["generated/a"]);
    project.run(&["tests/x/venv"]).exits(2).stderr_has("unknown key `tool`");
    project.sh_case("generated/a", "", "stdot = ''").run(&[]).exits(2).stderr_has("unknown key `stdot`");
    project
        .sh_case("generated/a", "", "")
        .write("tests/kept.local.toml", "[tool]")
        .run(&[])
        .exits(2)
        .stderr_has("kept");
}
