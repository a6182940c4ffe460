//! Telling, from what a build or a start printed, whether the cause of its failure lies outside the submission's code.
//!
//! A submission can print anything, so a claim is checked where it can be. At worst it gets no mark, and staff's eyes.

use std::path::Path;
use std::sync::LazyLock;

use facit_process::sandbox::Policy;
use facit_process::{Launcher, Program, Variables};
use facit_suite::error::Error;
use regex::Regex;
use walkdir::WalkDir;

use crate::intake::{is_plain_file, is_vendored};
use crate::pattern;

pub(crate) const OTHER_VERSION: &str = "it needs another version of its toolchain";

pub(crate) struct Obstacle {
    /// With what would mend it, unless that is to fetch.
    pub(crate) cause: String,
    pub(crate) wants_fetch: bool,
}

/// Where a command ran.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    pub(crate) folder: &'a Path,
    pub(crate) variables: &'a Variables,
    pub(crate) policy: Option<&'a Policy>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sign {
    /// Names a program that could not be started.
    Tool,
    /// Names a module, which may also be one of the submission's own.
    Module,
    /// Names a library that only the machine's owner can install.
    Library,
    /// A package manager lacks something.
    Package,
    /// The toolchain is not the one that it was written for.
    Version,
    /// Names a header that only Windows has.
    Windows,
}

const SIGNS: &[(Sign, &str)] = &[
    (Sign::Windows, r"(?i)fatal error: '?((?:windows|io|conio|crtdbg|tchar|direct)\.h)\b"),
    (Sign::Version, r"Could not find method \w+\(\) for arguments|Minimum supported Gradle version is [\d.]+"),
    (
        Sign::Version,
        r"invalid (?:target|source) release: \d+|release version \d+ not supported|UnsupportedClassVersionError",
    ),
    (
        Sign::Version,
        r"are a preview feature|is a preview feature|not supported in -source \d+|Unsupported class file major version",
    ),
    (
        Sign::Version,
        r"requires go >= [\d.]+|module requires Go [\d.]+|invalid go version|toolchain not available|is not in GOROOT",
    ),
    (
        Sign::Version,
        r"requires rustc [\d.]+|feature `edition\d+` is required|may not be used on the \w+ release channel",
    ),
    (Sign::Version, r"toolchain '\S+' is not installed|could not download file from 'https://static.rust-lang"),
    (Sign::Version, r"NETSDK1045|A compatible .NET SDK was not found|You must install or update .NET"),
    (
        Sign::Version,
        r"CMake [\d.]+ or higher is required|Compatibility with CMake < [\d.]+ has been removed|requires the language dialect",
    ),
    (
        Sign::Version,
        r"unrecognized command.line option \S+|\[-Werror[=,][\w+=-]+\]|Version [\d.]+ of the dune language is not supported",
    ),
    (Sign::Version, r"(?m)^\s+(?:type \w+(?:\[.*\])? =|(?:class|def) \w+\[).*\n.*\nSyntaxError|SyntaxError: f-string"),
    (Sign::Version, r"cannot import name '\w+' from '(?:typing|enum|itertools|dataclasses|collections\S*|warnings)'"),
    (
        Sign::Version,
        r"Error occurred during initialization of VM|pyenv: version \S+ is not installed|version .GLIBC\S+ not found",
    ),
    (
        Sign::Tool,
        r"(?m)(?:^|: )([^\s:]+): (?:command not found|not found|cannot execute|bad interpreter|Exec format error)",
    ),
    (
        Sign::Tool,
        r"(?m)^(?:g?make(?:\[\d+\])?|\S*env|find): ['‘]?([^\s:'‘’]+)['’]?: (?:No such file|Permission denied|Command not found)",
    ),
    (Sign::Tool, r"(?m)^\S+: (?:line )?\d+: (?:exec: )?(/[^\s:]+): (?:No such file|Permission denied)"),
    (Sign::Tool, r#"Cannot run program "([^"]+)"|starting process 'command '([^']+)'|linker `([^`]+)` not found"#),
    (Sign::Library, r"(?:No such file or directory|file not found)\n.*#\s*include\s*<([^>]+)>"),
    (Sign::Library, r"cannot find (-l[^\s:]+)|error while loading shared libraries: ([^\s:]+)"),
    (
        Sign::Library,
        r#"Could NOT find (\w+)|No (CMAKE_\w+_COMPILER) could be found|package configuration file provided by "(\w+)""#,
    ),
    (Sign::Library, r#"Library "([^"]+)" not found|ocamlfind: Package .(\S+). not found"#),
    (Sign::Module, r"No module named '?(\w+)"),
    (Sign::Module, r"Cannot find (?:module|package) '([^./'][^']*)'"),
    (Sign::Module, r"cannot load such file -- ([^./\s]\S*)"),
    (Sign::Module, r"Can't locate (\S+)\.pm in @INC"),
    (Sign::Module, r"module '([^']+)' not found"),
    (Sign::Module, r"error: package ([a-z]\w*(?:\.\w+)*) does not exist\n\s*import"),
    (Sign::Module, r"Could not (?:find|load) module ‘([^’]+)’"),
    (
        Sign::Package,
        r"no matching package named `\S+`|failed to download|failed to get `\S+` as a dependency|in the offline mode|--offline was specified",
    ),
    (
        Sign::Package,
        r"missing go.sum entry|no required module provides package|lookup proxy.golang.org|module lookup disabled",
    ),
    (
        Sign::Package,
        r"in offline mode|Could not transfer artifact|Could not resolve (?:dependencies|all)|No cached version",
    ),
    (Sign::Package, r"Plugin \[id: .*\] was not found|UnknownHostException: \S*gradle|No plugin found for prefix"),
    (
        Sign::Package,
        r"error NU1(?:301|10[012])|npm (?:ERR!|error) (?:code (?:ENOTCACHED|EAI_AGAIN|ENOTFOUND)|npx canceled|canceled)",
    ),
    (Sign::Package, r"Bundler::GemNotFound|Could not find gem|vendor/autoload.php|Couldn't resolve the package"),
    (Sign::Package, r"Could not find a version that satisfies|unknown package: \S+|Unchecked dependencies"),
];

static PATTERNS: LazyLock<Vec<(Sign, Regex)>> =
    LazyLock::new(|| SIGNS.iter().map(|(sign, text)| (*sign, pattern(text))).collect());

impl Surroundings<'_> {
    /// What stood in the way of a build that printed `output`. `hint` is the launcher's.
    pub(crate) fn of_build(self, output: &str, hint: Option<&str>) -> Option<Obstacle> {
        let is_refusal = |hint: &&str| {
            (hint.starts_with("the sandbox") && !is_about_a_secret(hint)) || hint.contains("--max-memory")
        };

        self.missing_submodule(output).or_else(|| self.told_by(output, true)).or_else(|| {
            let hint = hint.filter(is_refusal).filter(|_| !blames_a_source(output))?;
            Some(Obstacle { cause: hint.to_owned(), wants_fetch: hint.contains("no network") })
        })
    }

    /// What kept a command from starting that ended with `status`. One that only reached for something has started.
    pub(crate) fn of_start(self, output: &str, status: i32) -> Option<Obstacle> {
        let could_not_start = matches!(status, 126 | 127) || output.contains("] Error 127");
        self.told_by(output, could_not_start).filter(|_| status != 0)
    }

    fn told_by(self, output: &str, heeds_tools: bool) -> Option<Obstacle> {
        let heeded = PATTERNS.iter().filter(|(sign, _)| heeds_tools || *sign != Sign::Tool);
        let mut found =
            heeded.flat_map(|(sign, pattern)| pattern.captures_iter(output).take(5).map(move |it| (*sign, it)));
        found.find_map(|(sign, found)| {
            let name = found.iter().skip(1).flatten().next().map_or("", |name| name.as_str());
            let words = found[0].lines().last().unwrap_or_default().trim();
            let cause = match sign {
                Sign::Tool if output.contains(&format!("No rule to make target '{name}'")) => return None,
                Sign::Tool => return self.missing_tool(name),
                Sign::Module | Sign::Library if self.has_own(name) => return None,
                Sign::Module => format!("it needs the module {name}, which is not installed"),
                Sign::Library => format!("it needs {name}, which is not installed; install it, and grade again"),
                Sign::Windows => format!(
                    "it is written for Windows ({name}); grade it there, or give it a `build` that does without"
                ),
                Sign::Package => format!("it needs packages that are not on this machine ({words})"),
                Sign::Version => {
                    format!("{OTHER_VERSION} ({words}); put that first on the PATH, and grade again")
                }
            };
            Some(Obstacle { cause, wants_fetch: matches!(sign, Sign::Module | Sign::Package) })
        })
    }

    /// What is in the way, if the program `name` really cannot be started, and is not one that the submission lacks.
    pub(crate) fn missing_tool(self, name: &str) -> Option<Obstacle> {
        let launcher = Launcher::new(self.folder, self.variables, self.policy).ok()?;
        let program = Program::new(&facit_process::quote_word(name), &launcher).ok()?;
        if program.starts_own_file() {
            let cause =
                format!("{name} needs an interpreter, or a kind of machine, that is not here; give its `command`");
            return is_plain_file(&self.folder.join(name)).then_some(Obstacle { cause, wants_fetch: false });
        }
        let cause = Error::from(program.check().err()?).on_one_line();
        let is_from_npm = self.folder.join("package.json").exists() && !["node", "npm", "npx"].contains(&name);
        let is_off_limits = name == "harness" || is_about_a_secret(&cause);
        (!is_off_limits)
            .then_some(Obstacle { wants_fetch: is_from_npm && !self.folder.join("node_modules").exists(), cause })
    }

    /// A clone comes without its submodules, unless it was made with them.
    fn missing_submodule(self, output: &str) -> Option<Obstacle> {
        let list = Some(self.folder.join(".gitmodules")).filter(|path| is_plain_file(path))?;
        let list = facit_suite::files::read_text(&list).ok()?;
        let mut paths = list.lines().filter_map(|line| line.trim().strip_prefix("path = "));
        let is_empty = |path: &str| {
            !path.contains("..")
                && !path.starts_with('/')
                && self.folder.join(path).read_dir().is_ok_and(|mut it| it.next().is_none())
        };
        let path = paths.find(|path| is_empty(path) && output.contains(path))?;
        let cause = format!("its submodule {path} is empty; clone it with --recurse-submodules, and grade again");
        Some(Obstacle { cause, wants_fetch: false })
    }

    /// Whether the submission has a file or folder for the module or header `name`.
    fn has_own(self, name: &str) -> bool {
        let last = name.rsplit('/').next().unwrap_or(name);
        let wanted = [last, last.rsplit('.').next().filter(|it| !["h", "hpp"].contains(it)).unwrap_or(last)];
        let walk = WalkDir::new(self.folder).min_depth(1).into_iter();
        let mut own = walk.filter_entry(|entry| !(entry.file_type().is_dir() && is_vendored(entry.path()))).flatten();
        own.any(|entry| {
            wanted.iter().any(|it| entry.file_name() == *it || entry.path().file_stem().is_some_and(|stem| stem == *it))
        })
    }
}

fn is_about_a_secret(advice: &str) -> bool {
    advice.contains("always hidden")
}

/// Whether a compiler or a linker has found a fault in a file.
pub(crate) fn blames_a_source(output: &str) -> bool {
    static PLACES: LazyLock<Regex> = LazyLock::new(|| {
        let usual = r"\.\w+[:(]\[?\d+[\d:,)\]]*:? (?:fatal )?error|\.java:\[\d+|\.go:\d+:\d+: |undefined reference|missing separator";
        pattern(&format!(r#"{usual}|error(?:\[E\d+\])?: .*\n.*--> \S+\.rs:\d+|File "[^"]+\.ml", line \d+"#))
    });
    PLACES.is_match(output)
}

/// Whether it has found one that no other flags and no other files would mend.
pub(crate) fn has_bad_syntax(output: &str) -> bool {
    static SYNTAX: LazyLock<Regex> = LazyLock::new(|| {
        pattern(
            r"error: (?:expected|stray|missing terminating|unclosed|reached end of file|'.' expected|this file contains an unclosed)|syntax error",
        )
    });
    output.lines().find(|line| line.contains("error")).is_some_and(|first| SYNTAX.is_match(first))
}
