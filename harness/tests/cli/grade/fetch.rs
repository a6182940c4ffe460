//! `fetch`, the one command of a submission that has a network.

use std::io::Write;
use std::net::TcpListener;

use super::{RIGHT, course};
use crate::support::{ISOLATIONS, Project, leave_out};

#[test]
#[ignore = "needs bash"]
fn only_fetch_has_a_network_and_each_submission_its_own_cache() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let server = format!("/dev/tcp/127.0.0.1/{}", listener.local_addr().unwrap().port());
    std::thread::spawn(move || {
        listener.incoming().flatten().for_each(|mut stream| _ = stream.write_all(RIGHT.as_bytes()))
    });
    for isolation in &ISOLATIONS[..2] {
        if Project::new().run(&["doctor", "--isolation", isolation]).status != Some(0) {
            leave_out(isolation);
            continue;
        }
        let course = course();
        let fetch = format!(
            "cat {}/tests/one.toml || {{ mkdir $CARGO_HOME && cat < {server} > $CARGO_HOME/lib; }}",
            course.root().display()
        );
        let offline = format!("! bash -c ': < {server}' 2> /dev/null");
        for name in ["a", "b"] {
            course
                .submit(name, &format!("{offline} && . $CARGO_HOME/lib"))
                .write(&format!("class/{name}/fetch.sh"), &fetch);
        }
        let flags = ["--isolation", isolation, "--build", &format!("sh -c \"{offline}\"")];
        course.grade(&flags).exits(0);
        assert_eq!(course.marks(), ["a 0", "b 0"]);
        course.grade(&[&flags[..], &["--fetch", "bash fetch.sh"]].concat()).exits(0);
        assert_eq!(course.marks(), ["a 2", "b 2"], "{isolation}");
    }
}

#[test]
fn a_failed_fetch_counts_only_if_the_build_fails_too() {
    let course = course();
    course.configure("[grade]\nfetch = 'sh -c \"echo no route; exit 1\"'\n");
    course.submit("needless", RIGHT).write("class/needless/build.sh", "");
    course.submit("needy", RIGHT).write("class/needy/build.sh", "exit 1").grade(&["--build", "sh build.sh"]).exits(0);
    assert_eq!(course.marks(), ["needless 2", "needy -"]);
    course.assert_not_graded("needy", "no route");
}

#[test]
fn a_submission_cannot_ask_for_it() {
    let course = course();
    course.submit("a", &format!("[ -e fetched ] || {RIGHT}"));
    course.write(
        "class/a/harness.toml",
        "fetch = 'touch fetched'\ncommand = 'sh run.sh'\n[grade]\nfetch = 'touch fetched'",
    );
    course.grade_from("class", &[]).exits(0);
    assert_eq!(course.marks(), ["a 2"]);
}
