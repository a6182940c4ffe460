//! The promises of `--sandbox`. Each test shows that the same program succeeds without it. Run by root, each runs as
//! an ordinary user too.

mod files;
mod processes;
mod toolchains;

use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;
use std::process::Command;

use crate::support::{HARNESS, Project, Ran};

const NOBODY: u32 = 65_534;

/// A project whose implementation runs in `own`, which also holds the suite and a copy of the harness.
struct Site {
    project: Project,
    user: Option<u32>,
}

fn is_root() -> bool {
    std::fs::metadata("/proc/self").unwrap().uid() == 0
}

fn sites() -> impl Iterator<Item = Site> {
    [None].into_iter().chain(is_root().then_some(Some(NOBODY))).map(Site::new)
}

impl Site {
    fn new(user: Option<u32>) -> Self {
        let project = Project::new();
        project.write("own/mine", "mine\n").write("other/theirs", "theirs\n").write("tmp/keep", "");
        project.shell(&format!("cp {} own/harness", shell_words::quote(HARNESS))).exits(0);
        Self { project, user }
    }

    fn with_probe(self) -> Self {
        self.project.write("probe.rs", include_str!("../../programs/probe.rs"));
        self.project.shell("rustc --edition 2024 probe.rs -o own/probe").exits(0);
        self
    }

    /// Cases that pass if their script ends with status 0.
    fn cases(&self, scripts: &[&str]) -> &Self {
        for (number, script) in scripts.iter().enumerate() {
            let source = serde_json::Value::from(format!("exec >&2\n{script}"));
            self.project.write(&format!("own/tests/{number:02}.toml"), format!("source = {source}\nstdout = ''"));
        }
        self
    }

    fn command(&self, launcher: &[&str], flags: &[&str]) -> Command {
        let harness = ["./harness", "tests", "--lang", "sh", "--cmd", "sh", "--format", "json", "-j", "1"];
        let timeout: &[&str] = if flags.contains(&"--timeout") { &[] } else { &["--timeout", "60"] };
        let mut command = Command::new("env");
        command.args([launcher, &harness, timeout, flags].concat()).current_dir(self.project.path("own"));
        command.env("TMPDIR", self.project.path("tmp")).env("SECRET", "1").env_remove("GITHUB_ACTIONS");
        if let Some(user) = self.user {
            self.project.shell(&format!("chown -R {user}:{user} .")).exits(0);
            command.uid(user).gid(user).env("PATH", "/usr/bin:/bin").env("HOME", self.project.root());
        }
        command
    }

    fn run(&self, flags: &[&str]) -> Ran {
        Ran::of(&mut self.command(&[], flags))
    }

    fn confined(&self, flags: &[&str]) -> Ran {
        self.run(&[flags, &["--sandbox"]].concat())
    }

    /// Each script fails in the sandbox, and succeeds outside it.
    #[track_caller]
    fn denies(&self, scripts: &[&str], flags: &[&str]) {
        self.cases(scripts);
        self.all_end_in("fail", scripts, &self.confined(flags));
        self.all_end_in("pass", scripts, &self.run(flags));
    }

    #[track_caller]
    fn allows(&self, scripts: &[&str], flags: &[&str]) {
        self.all_end_in("pass", scripts, &self.cases(scripts).confined(flags));
    }

    #[track_caller]
    fn all_end_in(&self, status: &str, scripts: &[&str], ran: &Ran) {
        assert_eq!(ran.results().len(), scripts.len());
        for (script, result) in scripts.iter().zip(ran.results()) {
            assert!(result["status"] == status, "as {:?}, `{script}` should {status}: {result:#}", self.user);
        }
    }
}
