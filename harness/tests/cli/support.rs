//! A temporary folder to run `harness` in, and checks of what it did.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub(crate) const HARNESS: &str = env!("CARGO_BIN_EXE_harness");

/// The root of the workspace.
pub(crate) fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// One of the programs in `tests/programs` that Cargo builds as examples.
pub(crate) fn helper(name: &str) -> PathBuf {
    let folder = std::path::absolute(HARNESS).unwrap().with_file_name("examples");
    folder.join(name).with_extension(std::env::consts::EXE_EXTENSION)
}

/// A folder where the helper that stands in for a shell has the name of each tool that a test starts by itself.
fn tools() -> PathBuf {
    let shell = helper("sh");
    let built = shell.metadata().unwrap().modified().unwrap().duration_since(std::time::UNIX_EPOCH).unwrap();
    let folder = shell.with_file_name(format!("tools-{}", built.as_secs()));
    fs::create_dir_all(&folder).unwrap();
    for name in "sh cat cmp cp echo env false grep mv printf sed sleep test touch tr true wc".split(' ') {
        // Another test may have been first.
        let _ = fs::hard_link(&shell, folder.join(name).with_extension("exe"));
    }
    folder
}

/// As it would read on Unix.
pub(crate) fn with_slashes(text: &str) -> String {
    if cfg!(windows) { text.replace('\\', "/") } else { text.to_owned() }
}

/// With this program first, and on Windows the tools too.
fn search_path() -> std::ffi::OsString {
    let own = [std::path::absolute(HARNESS).unwrap().with_file_name("")].into_iter().chain(cfg!(windows).then(tools));
    std::env::join_paths(own.chain(std::env::split_paths(&std::env::var_os("PATH").unwrap()))).unwrap()
}

pub(crate) struct Project(TempDir);

impl Project {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A project whose suite is the folder `tests`, and whose language `sh` has the implementation `sh`.
    pub(crate) fn with_sh() -> Self {
        let project = Self::new();
        project.write(
            "harness.toml",
            "suite = ['tests']\n[language.sh]\nextension = 'sh'\n[implementation.sh]\nlang = 'sh'\ncommand = 'sh {file}'\n",
        );
        project
    }

    pub(crate) fn root(&self) -> &Path {
        self.0.path()
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    /// Writes a file, and the folders above it.
    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    /// Writes `tests/NAME.toml`, a case in the language `sh` with more `keys`.
    pub(crate) fn sh_case(&self, name: &str, source: &str, keys: &str) -> &Self {
        self.write(&format!("tests/{name}.toml"), format!("lang = 'sh'\nsource = {}\n{keys}\n", Value::from(source)))
    }

    /// Adds to `harness.toml`.
    pub(crate) fn configure(&self, more: &str) -> &Self {
        self.write("harness.toml", self.read("harness.toml") + more)
    }

    /// Runs with `--format json`.
    pub(crate) fn json(&self, args: &[&str]) -> Ran {
        self.run(&[args, &["--format", "json"]].concat())
    }

    /// Runs a line in a shell, where `harness` is this program.
    pub(crate) fn shell(&self, line: &str) -> Ran {
        let shell = if cfg!(windows) { helper("sh") } else { "sh".into() };
        Ran::of(self.prepared(Command::new(shell)).args(["-c", line]).env("PATH", search_path()))
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The files in a folder and below it, in order.
    pub(crate) fn files(&self, folder: &str) -> Vec<String> {
        let top = self.path(folder);
        let entries = walkdir::WalkDir::new(&top).sort_by_file_name().into_iter().map(Result::unwrap);
        let files = entries.filter(|entry| entry.file_type().is_file());
        files.map(|file| with_slashes(file.path().strip_prefix(&top).unwrap().to_str().unwrap())).collect()
    }

    /// `harness ARGS` in this folder, unaware of any CI that the tests run under.
    pub(crate) fn command(&self, args: &[&str]) -> Command {
        let mut command = self.prepared(Command::new(HARNESS));
        command.args(args);
        command
    }

    fn prepared(&self, mut command: Command) -> Command {
        command.current_dir(self.root()).stdin(Stdio::null());
        if cfg!(windows) {
            command.env("PATH", search_path());
        }
        command.env("XDG_CACHE_HOME", concat!(env!("CARGO_TARGET_TMPDIR"), "/cache"));
        for name in ["GITHUB_ACTIONS", "GITHUB_STEP_SUMMARY", "GITHUB_WORKSPACE", "CLICOLOR_FORCE", "NO_COLOR"] {
            command.env_remove(name);
        }
        command
    }

    pub(crate) fn run(&self, args: &[&str]) -> Ran {
        Ran::of(&mut self.command(args))
    }

    pub(crate) fn run_with_input(&self, args: &[&str], input: impl AsRef<[u8]>) -> Ran {
        let mut command = self.command(args);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        // The program may end without reading.
        let _ = child.stdin.take().unwrap().write_all(input.as_ref());
        child.wait_with_output().unwrap().into()
    }
}

/// Waits until `condition` holds, for as long as a loaded machine may need.
#[track_caller]
pub(crate) fn eventually(what: &str, mut condition: impl FnMut() -> bool) {
    let started = std::time::Instant::now();
    while !condition() {
        assert!(started.elapsed().as_secs() < 60, "waited in vain for {what}");
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
}

/// A shell starts a background job with `SIGINT` ignored, and the harness respects that.
pub(crate) fn is_ignored(signal: i32) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.is_some_and(|mask| u64::from_str_radix(mask.trim(), 16).unwrap() >> (signal - 1) & 1 == 1)
}

/// `text` saved in each way that editors do, with its name.
pub(crate) fn savings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let crlf = text.replace('\n', "\r\n");
    let utf16 = |order: fn(u16) -> [u8; 2]| format!("\u{feff}{crlf}").encode_utf16().flat_map(order).collect();
    vec![
        ("UTF-8", text.into()),
        ("CRLF", crlf.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("a byte-order mark", format!("\u{feff}{text}").into()),
        ("UTF-16LE", utf16(u16::to_le_bytes)),
        ("UTF-16BE", utf16(u16::to_be_bytes)),
        ("Windows-1252", crlf.chars().map(|character| u8::try_from(character).unwrap()).collect()),
    ]
}

#[derive(Debug)]
pub(crate) struct Ran {
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { status: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }
}

impl Ran {
    pub(crate) fn of(command: &mut Command) -> Self {
        command.output().unwrap().into()
    }

    #[track_caller]
    pub(crate) fn exits(self, status: i32) -> Self {
        self.check(self.status == Some(status), &format!("exit status {status}"));
        self
    }

    #[track_caller]
    pub(crate) fn stdout_has(self, text: &str) -> Self {
        self.check(with_slashes(&self.stdout).contains(&with_slashes(text)), &format!("{text:?} on standard output"));
        self
    }

    #[track_caller]
    pub(crate) fn stderr_has(self, text: &str) -> Self {
        self.check(with_slashes(&self.stderr).contains(&with_slashes(text)), &format!("{text:?} on standard error"));
        self
    }

    /// The `results` that `--format json` printed.
    #[track_caller]
    pub(crate) fn results(&self) -> Vec<Value> {
        let report = serde_json::from_str::<Value>(&self.stdout);
        self.check(report.is_ok(), "JSON on standard output");
        report.unwrap()["results"].as_array().unwrap().clone()
    }

    /// The status of each result that `--format json` printed.
    #[track_caller]
    pub(crate) fn statuses(&self) -> Vec<String> {
        self.column("status")
    }

    #[track_caller]
    pub(crate) fn column(&self, field: &str) -> Vec<String> {
        self.results().iter().map(|result| result[field].as_str().unwrap().to_owned()).collect()
    }

    #[track_caller]
    fn check(&self, holds: bool, wanted: &str) {
        assert!(
            holds,
            "expected {wanted}, got {:?}\n-- stdout\n{}\n-- stderr\n{}",
            self.status, self.stdout, self.stderr
        );
    }
}

pub(crate) const ISOLATIONS: [&str; 3] = ["namespaces", "landlock", "user"];

/// Whether tests may use the default sandbox. `user` does not count, as it would close the one program that all run.
pub(crate) fn has_sandbox() -> bool {
    static ANSWER: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| {
        let works = |isolation: &&str| Project::new().run(&["doctor", "--isolation", isolation]).status == Some(0);
        ISOLATIONS[..2].iter().any(works)
    });
    if !*ANSWER && cfg!(target_os = "linux") {
        leave_out("the sandbox");
    }
    *ANSWER
}

/// Says, once for each test, that it goes without `what`. Cargo would swallow what a macro prints.
pub(crate) fn leave_out(what: &str) {
    static SAID: std::sync::Mutex<Vec<String>> = std::sync::Mutex::new(Vec::new());
    let test = std::thread::current().name().unwrap_or_default().to_owned();
    let line = format!("{test} leaves out {what}, which this machine or user lacks\n");
    let mut said = SAID.lock().unwrap();
    if !said.contains(&line) {
        std::io::stderr().write_all(line.as_bytes()).unwrap();
        said.push(line);
    }
}
