//! The promises of the sandbox, under each isolation that makes them. Each test shows that the same program succeeds
//! without it. Run by root, each runs as an ordinary user too.

mod files;
mod kernels;
mod processes;
mod toolchains;

use std::collections::BTreeMap;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::{LazyLock, Mutex};

use crate::support::{HARNESS, ISOLATIONS, Project, Ran, leave_out, repository};

const NOBODY: u32 = 65_534;

/// A project whose implementation runs in `own`, which also holds the suite and a copy of the harness.
struct Site {
    project: Project,
    user: Option<u32>,
    isolation: &'static str,
}

fn is_root() -> bool {
    std::fs::metadata("/proc/self").unwrap().uid() == 0
}

fn users() -> impl Iterator<Item = Option<u32>> {
    [None].into_iter().chain(is_root().then_some(Some(NOBODY)))
}

fn sites() -> impl Iterator<Item = Site> {
    sites_under(&ISOLATIONS)
}

fn sites_under(isolations: &'static [&'static str]) -> impl Iterator<Item = Site> {
    let all = users().flat_map(move |user| isolations.iter().map(move |isolation| (user, *isolation)));
    let possible = all.filter(|&(user, isolation)| user.is_none() || isolation != "user");
    possible.filter(|&(user, isolation)| works(user, isolation)).map(|(user, isolation)| Site::new(user, isolation))
}

fn works(user: Option<u32>, isolation: &'static str) -> bool {
    static KNOWN: Mutex<BTreeMap<(Option<u32>, &str), bool>> = Mutex::new(BTreeMap::new());
    let ask = || Ran::of(&mut Site::new(user, isolation).start(&["./harness", "doctor", "--isolation", isolation]));
    let works = *KNOWN.lock().unwrap().entry((user, isolation)).or_insert_with(|| ask().status == Some(0));
    if !works {
        leave_out(&format!("the isolation `{isolation}`"));
    }
    works
}

/// Runs `command` to make the file `name` for all tests, and gives its path for a shell.
fn made_for_all(name: &str, command: &str) -> String {
    let path = shell_words::quote(&format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"))).into_owned();
    Project::new().shell(&format!("{command} {path}-$$ && chmod 755 {path}-$$ && mv {path}-$$ {path}")).exits(0);
    path
}

impl Site {
    fn new(user: Option<u32>, isolation: &'static str) -> Self {
        static COPY: LazyLock<String> = LazyLock::new(|| made_for_all("harness", &shell_words::join(["cp", HARNESS])));
        let project = Project::new();
        project.write("own/mine", "mine\n").write("other/theirs", "theirs\n");
        project.write("tmp/keep", "").write("home/keep", "");
        // A link is much quicker, but `user` changes the mode of the program.
        let link = if isolation == "user" { "false" } else { "ln" };
        project.shell(&format!("{link} {0} own/harness || cp {0} own/harness; chmod -R a+rX .", *COPY)).exits(0);
        Self { project, user, isolation }
    }

    fn with_probe(self) -> Self {
        static PROBE: LazyLock<String> = LazyLock::new(|| {
            let source = repository().join("harness/tests/programs/probe.rs");
            let compile = shell_words::join(["rustc", "--edition=2024", source.to_str().unwrap()]);
            made_for_all("probe", &format!("{compile} && cp probe"))
        });
        self.project.shell(&format!("cp {} own/probe", *PROBE)).exits(0);
        self
    }

    /// Of a file in the project, for a script.
    fn path(&self, name: &str) -> String {
        self.project.root().canonicalize().unwrap().join(name).display().to_string()
    }

    /// Cases that pass if their script ends with status 0. `$TOP` in one is the project's folder.
    fn cases(&self, scripts: &[&str]) -> &Self {
        let _ = std::fs::remove_dir_all(self.project.path("own/tests"));
        for (number, script) in scripts.iter().enumerate() {
            let source = serde_json::Value::from(format!("exec >&2\n{}", script.replace("$TOP/", &self.path(""))));
            self.project.write(&format!("own/tests/{number:02}.toml"), format!("source = {source}\nstdout = ''"));
        }
        self
    }

    /// As its user, with nothing of the machine's but the system's folders.
    fn start(&self, words: &[&str]) -> Command {
        let mut command = Command::new("env");
        command.args(words).current_dir(self.project.path("own")).env_clear().env("SECRET", "1");
        command.env("TMPDIR", self.path("tmp")).env("HOME", self.path("home")).env("PATH", "/usr/bin:/bin");
        if let Some(user) = self.user {
            self.project.shell(&format!("chown -R {user}:{user} .")).exits(0);
            command.uid(user).gid(user);
        }
        command
    }

    fn command(&self, launcher: &[&str], flags: &[&str]) -> Command {
        let harness = ["./harness", "tests", "--lang", "sh", "--format", "json", "-j", "1"];
        let usual = [["--timeout", "60"], ["--cmd", "sh"], ["--isolation", self.isolation]];
        let usual: Vec<_> = usual.into_iter().filter(|[flag, _]| !flags.contains(flag)).flatten().collect();
        self.start(&[launcher, &harness, &usual, flags].concat())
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
            let Self { user, isolation, .. } = self;
            assert!(
                result["status"] == status,
                "as {user:?} under {isolation}, `{script}` should {status}: {result:#}"
            );
        }
    }
}
