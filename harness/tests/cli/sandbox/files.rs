//! What a sandboxed command can read and change.

use std::os::unix::fs::MetadataExt;

use super::{Site, is_root, sites};
use crate::support::{Project, Ran};

const ORDINARY_WORK: [&str; 6] = [
    "cat mine /etc/passwd /proc/self/status && ls . /usr/bin >/dev/null && head -c1 /dev/urandom",
    "cd $TMPDIR && mkdir -p a/b && echo hi > a/f && mv a/f a/b && ln -s a l && cp -p l/b/f g && rm -r a && test -s g",
    "cd && echo '#!/bin/sh' > x && chmod +x x && ./x",
    "cd && touch f && touch -d 2001-02-03 f && test $(date -r f +%Y) = 2001",
    "cd && ln -s $OLDPWD/mine l && touch -h -d 2001-02-03 l && test $(date -r l +%Y) != 2001",
    "echo hi > /dev/stderr && test -r $0 && test -w ${0%/*}",
];

#[test]
fn it_reads_the_system_and_itself_and_works_in_its_scratch_folder() {
    sites().for_each(|site| site.allows(&ORDINARY_WORK, &[]));
}

#[test]
#[ignore = "needs root, and setpriv"]
fn root_needs_no_more_power_than_a_container_gives() {
    assert!(is_root());
    let site = Site::new(None);
    let launcher = ["setpriv", "--bounding-set", "-sys_ptrace,-sys_admin,-sys_resource,-dac_read_search"];
    site.all_end_in(
        "pass",
        &ORDINARY_WORK,
        &Ran::of(&mut site.cases(&ORDINARY_WORK).command(&launcher, &["--sandbox"])),
    );
}

#[test]
fn it_cannot_read_the_suite_the_results_or_the_harness_even_in_its_own_folder() {
    for site in sites() {
        site.project.write("own/results.json", "old").shell("ln -s tests own/link").exits(0);
        let scripts = [
            "cat tests/00.toml",
            "cat link/00.toml",
            "cat /proc/$PPID/cwd/tests/00.toml",
            "ln tests/00.toml ${0%/*}/linked",
            "cat results.json",
            "./harness --version",
            "head -c1 harness",
            "head -c1 /proc/$PPID/exe",
        ];
        site.denies(&scripts, &["--report", "results.json", "--allow-read", ".."]);
    }
}

#[test]
fn it_cannot_read_a_suite_that_is_its_own_folder() {
    let project = crate::support::Project::new();
    project.write("mine", "").write("a.toml", "source = 'cat mine'\nstdout = ''");
    project.write("b.toml", "source = 'cat a.toml >&2'\nstdout = ''");
    let flags = [".", "--lang", "sh", "--cmd", "sh", "--timeout", "60", "--sandbox"];
    assert_eq!(project.json(&flags).statuses(), ["pass", "fail"]);
    assert_eq!(project.json(&flags[..7]).statuses(), ["pass", "pass"]);
}

#[test]
fn it_cannot_read_other_folders() {
    sites().for_each(|site| site.denies(&["cat ../other/theirs", "ls ../other", "ls ${0%/*}/.."], &[]));
}

#[test]
fn it_writes_nowhere_else() {
    let scripts = [
        "echo x > new",
        "echo x >> mine",
        "truncate -s 1 mine",
        "mkdir folder",
        "echo x > ../other/new",
        "echo x > ${0%/*}/../new",
        "rm ../other/theirs",
    ];
    sites().for_each(|site| site.denies(&scripts, &["--allow-read", "../other"]));
}

#[test]
fn it_cannot_change_the_mode_times_or_owner_of_other_files() {
    let scripts = [
        "chmod 600 ../other/theirs",
        "chmod 600 mine",
        "chmod 600 /proc/self/fd/3 3< mine",
        "chmod 700 tests",
        "ln -s $PWD/mine ${0%/*}/link && chmod 640 ${0%/*}/link",
        "touch -c mine",
        "touch -c -d 2001-02-03 ../other/theirs",
        "chown $(stat -c %u:%g mine) mine",
    ];
    for site in sites() {
        let facts = |name| site.project.path(name).metadata().map(|it| (it.mode(), it.modified().unwrap())).unwrap();
        let before = ["own/mine", "other/theirs"].map(facts);
        site.cases(&scripts).confined(&[]).exits(1);
        assert_eq!(["own/mine", "other/theirs"].map(facts), before);
        site.denies(&scripts, &[]);
    }
}

#[test]
fn a_build_changes_its_own_folder_and_no_other() {
    for site in sites() {
        site.project.write("own/build.sh", "echo '#!/bin/sh' > made && chmod +x made mine && touch mine");
        site.allows(&["./made"], &["--build", "sh build.sh"]);
        site.confined(&["--build", "touch ../other/new"]).exits(2).stderr_has("Permission denied");
        site.run(&["--build", "touch ../other/new"]).exits(0);
    }
}

#[test]
fn no_case_sees_what_an_earlier_one_left() {
    for site in sites() {
        let leave = "for place in . $HOME $TMPDIR ../tmp; do echo x > $place/left; done; true";
        site.cases(&[leave, "ls left || ls $HOME/left || ls $TMPDIR/left || ls ../tmp/left"]);
        assert_eq!(site.confined(&[]).statuses(), ["pass", "fail"]);
        assert_eq!(Ran::of(site.command(&[], &[]).env("HOME", site.project.root())).statuses(), ["pass", "pass"]);
    }
}

#[test]
fn a_denied_toolchain_is_named_with_the_flag_that_admits_it() {
    for site in sites() {
        site.project.write("kit/bin/tool", "#!/bin/sh\n").shell("chmod +x kit/bin/tool").exits(0);
        let kit = site.project.path("kit").canonicalize().unwrap().display().to_string();
        let (tool, advice) = (format!("{kit}/bin/tool"), format!("--allow-read {kit}"));
        site.cases(&[&tool]).confined(&[]).exits(1).stdout_has(&advice);
        site.confined(&["--build", &tool]).exits(2).stderr_has(&advice);
        site.confined(&["--build", &tool, "--allow-read", &kit]).exits(0);
    }
}

#[test]
fn a_build_that_can_reach_the_suite_is_warned_of() {
    let project = Project::with_sh();
    project.write("harness.toml", project.read("harness.toml") + "build = 'true'\n").sh_case("a", "", "stdout = ''");
    project.run(&["--sandbox"]).exits(0).stdout_has("warning: the build can read and change");
    project.write("harness.toml", project.read("harness.toml") + "dir = 'own'\n").write("own/keep", "");
    assert!(!project.run(&["--sandbox"]).exits(0).stdout.contains("warning"));
}
