//! Machines that offer less than this one: some that a filter makes of it, and Debian 12's own kernel.

use serde_json::Value;

use super::files::ORDINARY_WORK;
use super::{Site, is_root, sites_under};
use crate::support::{HARNESS, Project, Ran, repository};

fn doctor(site: &Site, launcher: &[&str]) -> Value {
    let ran = Ran::of(&mut site.start(&[launcher, &["./harness", "doctor", "--format", "json"]].concat()));
    let findings: Value = serde_json::from_str(&ran.stdout).unwrap();
    ran.exits(i32::from(findings["isolation"].is_null()));
    findings
}

#[test]
fn the_first_isolation_that_works_is_taken_and_none_is_no_fallback() {
    for site in sites_under(&["landlock"]).map(Site::with_probe) {
        let last = (site.user.is_none() && is_root()).then_some("user");
        for (lacking, isolation) in [("namespaces", Some("landlock")), ("namespaces,landlock", last), ("seccomp", None)]
        {
            let launcher = ["./probe", "without", lacking];
            let findings = doctor(&site, &launcher);
            assert_eq!(findings["isolation"].as_str(), isolation);
            assert!(findings["refused"][0]["remedy"].as_str().unwrap().contains("sysctl"));

            site.project.write("class/a/run.sh", "echo 1").write("t/a.toml", "source = ''\nstdout = \"1\\n\"");
            let grade = "./harness grade ../class ../t --lang sh --out ../marks --cmd".split(' ');
            let ran = Ran::of(&mut site.start(&Vec::from_iter(launcher.into_iter().chain(grade).chain(["sh run.sh"]))));
            let Some(isolation) = isolation else {
                ran.exits(2).stderr_has("harness doctor").stderr_has("--no-sandbox");
                continue;
            };
            // What was found under one isolation is not reused under another.
            let said = format!("isolation by {isolation}");
            ran.exits(0).stdout_has(&said).stdout_has("Ran 1 case").stdout_has("100.0%");
            assert!(site.project.read("marks/index.html").contains(&said));
        }
    }
}

#[test]
fn ordinary_work_needs_no_overlay_no_listener_and_no_newer_call() {
    for site in sites_under(&["namespaces", "landlock"]).map(Site::with_probe) {
        for lacking in ["whiteouts,close_range", "killable", "listener"] {
            let launcher = ["./probe", "without", lacking];
            // Nothing else keeps an ordinary user's signals in before Linux 6.12.
            if lacking == "listener"
                && doctor(&site, &["./probe", "without", "listener,namespaces"])["isolation"] != "landlock"
            {
                continue;
            }
            let run = |scripts: &[&str]| Ran::of(&mut site.cases(scripts).command(&launcher, &["--sandbox"]));
            site.all_end_in("pass", &ORDINARY_WORK, &run(&ORDINARY_WORK));
            let peeks = ["cat tests/00.toml", "cat $TOP/own/harness", "cat $TOP/other/theirs"];
            site.all_end_in("fail", &peeks, &run(&peeks));
        }
    }
}

#[test]
#[ignore = "needs root, and setpriv"]
fn root_needs_no_more_power_than_a_container_gives() {
    assert!(is_root());
    let launcher = ["setpriv", "--bounding-set", "-sys_ptrace,-sys_admin,-sys_resource,-dac_read_search"];
    for site in sites_under(&crate::support::ISOLATIONS).filter(|site| site.user.is_none()) {
        let ran = Ran::of(&mut site.cases(&ORDINARY_WORK).command(&launcher, &["--sandbox"]));
        site.all_end_in("pass", &ORDINARY_WORK, &ran);
    }
}

#[test]
#[ignore = "needs qemu, busybox, cpio, and the kernel that .ci/install unpacks"]
fn an_ordinary_user_grades_on_debian_12s_kernel() {
    let course = Project::new();
    course.write("course/tests/a.toml", "source = 'echo 1'\nstdout = \"1\\n\"");
    let submissions = [
        ("right", "echo x > out.s && . \"$1\""),
        ("peeks", "cat /course/tests/a.toml > /dev/null && . \"$1\""),
        ("cuts", "truncate -s 0 /course/kit/file && . \"$1\""),
        ("signals", "kill -0 $GRADER && . \"$1\""),
    ];
    submissions.iter().for_each(|(name, script)| _ = course.write(&format!("course/class/{name}/run.sh"), script));
    let grade = "harness grade class tests --lang sh --cmd 'sh run.sh' --build 'cp run.sh built' --timeout 60 \
                 --allow-read kit --env GRADER=$$ --out marks";
    let each = format!("for how in '' '--isolation landlock' --no-sandbox; do {grade} $how; done");
    course.write("course/kit/file", "text").write("course/run", each);
    let script = repository().join("harness/tests/fixtures/on-old-kernel.sh");
    let ran = course.shell(&shell_words::join(["bash", script.to_str().unwrap(), HARNESS, "course"])).exits(0);
    let is_telling = |line: &&str| line.ends_with('%') || line.contains("% ") || line.starts_with("Sandbox");
    let gist = |line: &str| Vec::from_iter(line.split_whitespace().take(4)).join(" ");
    let seen = Vec::from_iter(ran.stdout.lines().map(str::trim).filter(is_telling).map(gist)).join(", ");
    let confined = "cuts 0 / 1, peeks 0 / 1, right 1 / 1, signals 0 / 1";
    let free = confined.replace('0', "1");
    let expected =
        format!("Sandbox: isolation by namespaces, {confined}, Sandbox: isolation by landlock, {confined}, {free}");
    assert_eq!(seen, expected, "{}", ran.stdout);
    ran.stdout_has("Linux 6.1.");
}
