//! Commands that start Python or Ruby on a script, which a resident runtime can run in a fork.
//!
//! The resident's standard input is a socket. It says `ready` there once it has loaded the libraries. For each case it
//! gets three descriptors, the request's length in ten digits, and the request: the folder, the number of arguments,
//! the arguments and the variables that differ, with NUL between them. It answers with a line of three numbers: the
//! status as `wait` gives it, microseconds of processor time, and KiB of memory at the peak.

#[cfg_attr(not(target_os = "linux"), path = "no_residents.rs")]
mod residents;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;

pub(crate) use self::residents::Residents;

/// Variables that a runtime or the loader reads as it starts.
const READ_AT_THE_START: [&str; 8] = ["PYTHON", "RUBY", "GEM_", "BUNDLE", "LANG", "LC_", "LD_", "PATH"];

/// What a command knows of its residents, in all workspaces.
#[derive(Debug, Default)]
pub(crate) struct Warmth {
    pub(crate) invocation: OnceLock<Option<Invocation>>,
    /// Why it has stopped using them.
    pub(crate) refusal: OnceLock<String>,
    started: AtomicUsize,
    served: AtomicUsize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Runtime {
    Python,
    Ruby,
}

/// How a command starts its script.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Invocation {
    runtime: Runtime,
    /// What to start, if it is not the command's own program.
    pub(crate) interpreter: Option<PathBuf>,
    /// The runtime and its flags.
    head: Vec<OsString>,
    /// The position of the script among the command's words.
    pub(crate) script: usize,
    /// Whether the script is the name of a module, as after `python3 -m`.
    pub(crate) is_module: bool,
}

impl Invocation {
    /// `None` for any other command, and for flags that change how the script is run.
    pub(crate) fn of(executable: &Path, words: &[OsString]) -> Option<Self> {
        Self::direct(words).or_else(|| {
            let mut head = first_line(executable)?;
            let interpreter = PathBuf::from(head.first()?);
            let before = usize::from(interpreter.ends_with("env"));
            head.push("script".into());
            let direct = Self::direct(&head[before..]).filter(|it| before + it.script + 1 == head.len())?;
            head.pop();
            Some(Self { interpreter: Some(interpreter), head, script: 0, ..direct })
        })
    }

    fn direct(words: &[OsString]) -> Option<Self> {
        let name = Path::new(words.first()?).file_name()?.to_str()?;
        let runtime = match name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.') {
            "python" if !name.starts_with("python2") => Runtime::Python,
            "ruby" => Runtime::Ruby,
            _ => return None,
        };
        let mut flags = 1;
        while let Some(flag) = words.get(flags)?.to_str().filter(|word| word.starts_with('-') && *word != "-m") {
            flags += runtime.words_of(flag)?;
        }
        let is_module = words[flags] == "-m";
        let script = flags + usize::from(is_module);
        let is_whole = script < words.len() && (runtime == Runtime::Python || !is_module);
        is_whole.then(|| Self { runtime, interpreter: None, head: words[..flags].to_vec(), script, is_module })
    }

    /// The words that start a resident, which loads what `script` needs. An empty one needs nothing.
    #[cfg(target_os = "linux")]
    pub(crate) fn resident_words(&self, script: OsString) -> Vec<OsString> {
        let wait4 = libc::SYS_wait4.to_string();
        let own = match self.runtime {
            Runtime::Python => ["-c", include_str!("resident.py"), if self.is_module { "module" } else { "file" }],
            Runtime::Ruby => ["-e", include_str!("resident.rb"), &wait4],
        };
        self.head.iter().cloned().chain(own.map(OsString::from)).chain([script]).collect()
    }
}

impl Runtime {
    /// How many words `flag` takes up, if a resident can be started with it.
    fn words_of(self, flag: &str) -> Option<usize> {
        let begins = |starts: &[&str]| starts.iter().any(|start| flag.starts_with(start));
        match (self, flag) {
            (Self::Python, "-X" | "-W") | (Self::Ruby, "-I" | "-E") => Some(2),
            (Self::Python, _) if begins(&["-X", "-W"]) => Some(1),
            (Self::Python, _) => (flag.len() > 1 && flag[1..].chars().all(|c| "bBEIOPqsSu".contains(c))).then_some(1),
            (Self::Ruby, _) => begins(&["--disable-", "--disable=", "-I", "-E", "-W0", "--yjit"]).then_some(1),
        }
    }
}

/// Whether a case that sets `variable` needs a runtime of its own.
pub(crate) fn is_read_at_the_start(variable: &str) -> bool {
    READ_AT_THE_START.iter().any(|start| variable.starts_with(start))
}

/// The one or two words after `#!`.
fn first_line(script: &Path) -> Option<Vec<OsString>> {
    let line = crate::search::interpreter_line(script, 200)?;
    let words = line.split([' ', '\t']).filter(|word| !word.is_empty());
    Some(words.map(OsString::from).collect::<Vec<_>>()).filter(|words| words.len() <= 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_runtime_on_a_script_is_recognised() {
        let script = |command: &str| {
            let words: Vec<_> = command.split(' ').map(OsString::from).collect();
            Invocation::direct(&words).map(|it| it.script)
        };
        assert_eq!(script("/usr/bin/python3.11 -uB -X utf8 main.py a"), Some(4));
        assert_eq!(script("python -m app.lox a"), Some(2));
        assert_eq!(script("ruby --disable-gems -I lib main.rb"), Some(4));
        for command in ["python3", "python3 -c 1", "python3 -m", "python3 - a", "python2 a.py", "ruby -n a", "lua a"] {
            assert_eq!(script(command), None, "{command}");
        }
    }
}
