use crate::support::Project;

#[test]
fn an_unknown_flag_exits_2() {
    Project::new().run(&["--no-such-flag"]).exits(2).stderr_has("--no-such-flag");
}
