//! What a sandboxed command can read and change.

use std::os::unix::fs::MetadataExt;

use super::{sites, sites_under};
use crate::support::{Project, Ran, has_sandbox};

pub(super) const ORDINARY_WORK: [&str; 9] = [
    "cat mine /etc/passwd /proc/self/status && ls . /usr/bin >/dev/null && head -c1 /dev/urandom",
    "cd $TMPDIR && mkdir -p a/b && echo hi > a/f && mv a/f a/b && ln -s a l && cp -p l/b/f g && rm -r a && test -s g",
    "cd && echo '#!/bin/sh' > x && chmod +x x && ./x",
    "cd && touch f && touch -d 2001-02-03 f && test $(date -r f +%Y) = 2001",
    "cd && ln -s $OLDPWD/mine l && touch -h -d 2001-02-03 l && test $(date -r l +%Y) != 2001",
    "echo hi > /dev/stderr && test -r $0 && test -w ${0%/*}",
    "echo x > out.s && echo more >> mine && chmod +x mine && mv out.s moved.s",
    "test ! -e moved.s && test $(cat mine) = mine && test ! -x mine && rm mine",
    "test $(cat mine) = mine",
];

#[test]
fn it_reads_the_system_and_works_in_its_own_folders() {
    for site in sites() {
        site.allows(&ORDINARY_WORK, &[]);
        assert_eq!(site.project.read("own/mine"), "mine\n");
        assert!(!site.project.path("own/moved.s").exists());
    }
}

#[test]
fn a_step_finds_what_the_one_before_wrote_where_it_stood() {
    for site in sites() {
        let compile = "sh -c 'test ! -e a.out && (echo \"#!/bin/sh\"; cat {file}) > a.out && chmod +x a.out'";
        site.allows(&["true", "true"], &["--compile", compile, "--cmd", "./a.out"]);
    }
}

#[test]
fn it_cannot_read_the_suite_the_results_or_the_harness_even_in_its_own_folder() {
    for site in sites() {
        site.project.write("own/results.json", "old").shell("ln -s tests own/link").exits(0);
        let scripts = [
            "cat tests/00.toml",
            "cat $TOP/own/tests/00.toml",
            "cat link/00.toml",
            "cat /proc/$PPID/cwd/tests/00.toml",
            "ln tests/00.toml ${0%/*}/linked",
            "cat $TOP/own/results.json",
            "./harness --version",
            "head -c1 $TOP/own/harness",
            "head -c1 /proc/$PPID/exe",
        ];
        let mode = || site.cases(&scripts).project.path("own/harness").metadata().unwrap().mode();
        let before = mode();
        site.denies(&scripts, &["--report", "results.json", "--allow-read", ".."]);
        assert_eq!(mode(), before);
    }
}

#[test]
fn what_is_hidden_is_not_there_at_all() {
    let scripts = ["test -e tests", "test -e harness", "test -e $TOP/other", "test -e ~/keep", "test -e /proc/1"];
    sites_under(&["namespaces"]).for_each(|site| site.denies(&scripts, &[]));
}

#[test]
fn it_cannot_read_a_suite_that_is_its_own_folder() {
    if has_sandbox() {
        let project = Project::new();
        project.write("mine", "").write("a.toml", "source = 'cat mine'\nstdout = ''");
        project.write("b.toml", "source = 'cat a.toml >&2'\nstdout = ''");
        let flags = [".", "--lang", "sh", "--cmd", "sh", "--timeout", "60", "--sandbox"];
        assert_eq!(project.json(&flags).statuses(), ["pass", "fail"]);
        assert_eq!(project.json(&flags[..7]).statuses(), ["pass", "pass"]);
    }
}

#[test]
fn it_cannot_read_other_folders() {
    let scripts = ["cat $TOP/other/theirs", "ls $TOP/other"];
    sites_under(&["namespaces", "landlock"]).for_each(|site| site.denies(&scripts, &[]));
}

#[test]
fn it_changes_nothing_that_it_may_only_read() {
    let scripts = [
        "chmod 640 $TOP/other/theirs",
        "chmod 600 /proc/self/fd/3 3< $TOP/other/theirs",
        "ln -s $TOP/other/theirs ${0%/*}/link && chmod 640 ${0%/*}/link",
        "touch -c -d 2001-02-03 $TOP/other/theirs",
        "chown $(stat -c %u:%g $TOP/other/theirs) $TOP/other/theirs",
        "echo x >> $TOP/other/theirs",
        "truncate -s 1 $TOP/other/theirs",
        "./probe cut $TOP/other/theirs",
        "echo x > $TOP/other/new",
        "rm $TOP/other/theirs",
    ];
    sites().for_each(|site| site.with_probe().denies(&scripts, &["--allow-read", "../other"]));
}

#[test]
fn it_leaves_nothing_in_a_folder_that_is_open_to_all() {
    for site in sites_under(&["namespaces", "landlock"]) {
        site.project.shell("chmod 1777 other").exits(0);
        site.denies(&["echo x > $TOP/other/new"], &[]);
    }
}

#[test]
fn a_build_changes_its_own_folder_and_no_other() {
    for site in sites() {
        site.project.write("own/build.sh", "echo '#!/bin/sh' > made && chmod +x made mine && touch mine");
        site.allows(&["./made"], &["--build", "sh build.sh"]);
        site.confined(&["--build", "touch ../other/new"]).exits(2);
        site.run(&["--build", "touch ../other/new"]).exits(0);
        site.project.write("own/build.sh", "chmod u+s mine");
        site.confined(&["--build", "sh build.sh"]);
        let made = site.project.path("own/mine").metadata().unwrap();
        assert!(made.uid() != 0 || made.mode() & 0o4000 == 0, "a build has made a program that runs as root");
    }
}

#[test]
fn cases_find_what_the_build_left_in_its_tmp_and_home() {
    for site in sites_under(&["namespaces"]) {
        let program = format!("/tmp/{}.built", site.project.root().file_name().unwrap().display());
        site.project.write("own/build.sh", format!("cp /bin/sh {program} && echo 1 > ~/built"));
        let scripts = ["rm ~/built", "test -s ~/built && echo > /dev/shm/x && echo > /var/tmp/x"];
        site.allows(&scripts, &["--build", "sh build.sh", "--cmd", &program]);
        assert!(!std::path::Path::new(&program).exists() && !site.project.path("home/built").exists());
    }
}

#[test]
fn no_case_sees_what_an_earlier_one_left() {
    let pairs =
        [("echo x > $place/left", "test -e $place/left"), ("chmod 751 $place", "test $(stat -c %a $place) = 751")];
    for site in sites() {
        for (leave, find) in pairs {
            let leave = format!("for place in . $HOME $TMPDIR; do {leave}; done; true");
            site.cases(&[&leave, &format!("for place in . $HOME $TMPDIR; do {find} && exit; done")]);
            assert_eq!(site.confined(&[]).statuses(), ["pass", "fail"], "{leave} under {}", site.isolation);
            assert_eq!(site.run(&[]).statuses(), ["pass", "pass"]);
            site.project.shell("rm -f */left; chmod 755 own home tmp").exits(0);
        }
    }
}

#[test]
fn a_denied_toolchain_is_named_with_the_flag_that_admits_it() {
    for site in sites_under(&["namespaces", "landlock"]) {
        site.project.write("kit/bin/tool", "#!/bin/sh\n").shell("chmod +x kit/bin/tool").exits(0);
        let (kit, tool) = (site.path("kit"), site.path("kit/bin/tool"));
        let advice = format!("--allow-read {kit}");
        site.cases(&[&tool]).confined(&[]).exits(1).stdout_has(&advice);
        site.confined(&["--build", &tool]).exits(2).stderr_has(&advice);
        site.confined(&["--build", &tool, "--allow-read", &kit]).exits(0);
    }
}

#[test]
fn a_refused_write_is_named() {
    for site in sites() {
        let ran = site.cases(&["echo x > $TOP/other/new"]).confined(&["--allow-read", "../other"]).exits(1);
        ran.stdout_has(&format!("the sandbox denies writing to {}", site.path("other/new")));
    }
}

#[test]
fn the_tools_on_the_path_run_without_the_secrets_beside_them() {
    for site in sites() {
        let tools = ["home/.cargo/bin/cargo", "home/kit-1.0/bin/kit", "home/.local/bin/ruby"];
        tools.iter().for_each(|tool| _ = site.project.write(tool, "#!/bin/sh\ncat \"$@\""));
        let secrets = [
            "home/keep",
            "home/.cargo/credentials.toml",
            "home/.cargo/registry/src/index/facit-conformance-1.0.0/a.toml",
            "home/kit-1.0/.npmrc",
            "home/.local/share/keyrings/login",
        ];
        let data = ["home/.cargo/registry/src/index/itoa-1.0.0/lib.rs", "home/kit-1.0/lib/data"];
        secrets.iter().chain(&data).for_each(|file| _ = site.project.write(file, "text"));
        site.project.shell(&format!("chmod +x {}; ln -s kit-1.0 home/kit; chmod 700 home", tools.join(" "))).exits(0);
        let folders = ["home/.cargo/bin", "home/kit/bin", "home/.local/bin", "home"].map(|folder| site.path(folder));
        let path = format!("PATH={}:/usr/bin:/bin", folders.join(":"));
        let run = |flags: &[&str]| Ran::of(&mut site.command(&[&path], flags));

        let work = ["cargo $CARGO_HOME/registry/src/*/itoa*/lib.rs", "kit $TOP/home/kit/lib/data", "ruby mine"];
        site.cases(&work).all_end_in("pass", &work, &run(&["--sandbox"]).stderr_has(&site.path("home/kit-1.0")));
        let peeks = secrets.map(|secret| format!("cat $TOP/{secret}"));
        let peeks = peeks.each_ref().map(String::as_str);
        site.cases(&peeks).all_end_in("fail", &peeks, &run(&["--sandbox"]).stderr_has("Left off the PATH"));
        site.all_end_in("pass", &peeks, &run(&[]));
        assert_eq!(site.project.path("home").metadata().unwrap().mode() & 0o777, 0o700);
    }
}

#[test]
fn a_build_that_can_reach_the_suite_is_warned_of() {
    if has_sandbox() {
        let project = Project::with_sh();
        project.configure("build = 'true'\n").sh_case("a", "", "stdout = ''");
        project.run(&["--sandbox"]).exits(0).stdout_has("warning: the build can read and change");
        project.configure("dir = 'own'\n").write("own/keep", "");
        assert!(!project.run(&["--sandbox"]).exits(0).stdout.contains("warning"));
    }
}

#[test]
fn no_link_that_a_build_leaves_leads_the_harness_elsewhere() {
    for site in sites_under(&["namespaces"]) {
        let build = format!("mv {0} {0}.old && ln -s {1} {0} && chmod 0 /tmp", site.path("tmp"), site.path("other"));
        site.project.write("own/build.sh", build);
        site.allows(&["cat mine"], &["--build", "sh build.sh"]);
        assert_eq!(std::fs::read_dir(site.project.path("other")).unwrap().count(), 1);
    }
}
