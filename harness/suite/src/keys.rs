//! The keys of a case file, as written.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use facit_process::{Template, Variables, check_variable, signal};
use serde::Deserialize;
use toml::Spanned;

use crate::case::{Compare, Exit, Feed, Mode};
use crate::diagnostics::Diagnostics;
use crate::error::{Error, choices};
use crate::pattern::Pattern;
use crate::values::{Control, Given};

/// One case, or at the top of a file the defaults of its `[[case]]` tables.
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "a table of a case's keys")]
pub(crate) struct Keys {
    /// The language's id. By default, that of the nearest folder above that is named like a language.
    pub(super) lang: Option<String>,
    /// The last part of the case's id.
    pub(super) name: Option<String>,
    /// What the case shows.
    pub(super) description: Option<String>,
    /// The program.
    pub(super) source: Option<Given>,
    /// A program for each language, by id, all with the same expectation.
    pub(super) sources: Option<BTreeMap<String, Given>>,
    /// A program that differs from `source` only in having no fault, and must succeed. Beside `sources`, one for each.
    #[serde(alias = "controls")]
    pub(super) control: Option<Control>,
    /// Files to save beside the source, by name.
    pub(super) files: Option<BTreeMap<String, Given>>,
    /// Words for the command, at `{args}` or else last.
    pub(super) args: Option<Vec<String>>,
    /// Environment variables.
    pub(super) env: Option<Variables>,
    /// The step at which the case ends, and to which its expectations apply. By default, the last.
    pub(super) step: Option<String>,
    /// The program's input.
    pub(super) stdin: Option<Given>,
    /// The expected output. Without it, the implementations must agree with each other.
    #[serde(alias = "expected_stdout")]
    pub(super) stdout: Option<Given>,
    /// All of standard error.
    pub(super) stderr: Option<Given>,
    /// The kind of error that the program must stop with.
    pub(super) error: Option<String>,
    /// The exit status, a list of them, "nonzero", or "either" for any that is no crash.
    pub(super) exit: Option<Exit>,
    /// The signal that the program must die of, such as "SIGABRT".
    pub(super) signal: Option<String>,
    /// Text that standard error must hold.
    pub(super) stderr_contains: Option<String>,
    /// How output is compared.
    pub(super) compare: Option<Compare>,
    /// How standard error is compared.
    pub(super) stderr_compare: Option<Compare>,
    /// A command that judges the output instead: status 0 passes, and 1 fails.
    pub(super) checker: Option<String>,
    /// Where the checker runs, if not in the case file's folder.
    pub(super) checker_dir: Option<PathBuf>,
    /// The errors that standard error must report, by line.
    pub(super) diagnostics: Option<Box<Diagnostics>>,
    /// Regular expressions for the comments in the program that tell what is expected. No submission gets to see them.
    pub(super) answer_comments: Option<Vec<Pattern>>,
    /// How a command gets the source.
    pub(super) feed: Option<Feed>,
    /// Under `tokens` and `json`, the absolute or relative difference that numbers may have.
    pub(super) tolerance: Option<f64>,
    /// How the source reaches the implementation.
    pub(super) mode: Option<Mode>,
    /// The id of the rule that it is about. It merely uses those in `rules`.
    pub(super) about: Option<String>,
    /// Ids of rules in the language's `SPEC.md`.
    pub(super) rules: Option<Vec<String>>,
    /// Free labels, for `--tag`.
    pub(super) tags: Option<Vec<String>>,
    /// Its weight in a grade.
    pub(super) points: Option<f64>,
    /// Whether it is kept from students.
    pub(super) hidden: Option<bool>,
    /// Seconds that it may take.
    pub(super) timeout: Option<f64>,
    /// A reason not to run it.
    pub(super) skip: Option<String>,
    /// By implementation, a reason not to run it there.
    pub(super) skip_on: Option<BTreeMap<String, String>>,
    /// More tries if it fails.
    pub(super) retries: Option<u32>,
    /// Several cases.
    #[cfg_attr(test, schemars(with = "Option<Vec<Keys>>"))]
    pub(super) case: Option<Vec<Spanned<Keys>>>,
}

impl Keys {
    /// Fills in what is not given from `defaults`.
    pub(super) fn or(mut self, defaults: &Self) -> Self {
        macro_rules! inherit {
            ($($key:ident),*) => {{ $(self.$key = self.$key.or_else(|| defaults.$key.clone());)* }};
        }
        if self.source.is_none() && self.sources.is_none() {
            inherit!(source, sources);
        }
        // A program ends by a signal or with a status, so a case that names one does not inherit the other.
        if self.signal.is_none() {
            if self.error.is_none() && self.exit.is_none() {
                inherit!(signal);
            }
            inherit!(error, exit);
        }
        inherit!(lang, name, description, control, files, stdin, args, env, mode, step, feed);
        inherit!(stdout, stderr, stderr_contains, compare, stderr_compare, tolerance, checker, checker_dir);
        inherit!(diagnostics, answer_comments);
        inherit!(about, rules, tags, points, hidden, timeout, retries, skip, skip_on);
        self
    }

    /// Whether a case may have this key.
    pub(crate) fn has(key: &str) -> bool {
        let table = serde_json::json!({key: null});
        Self::deserialize(table).is_ok()
    }

    pub(crate) fn names_an_ending(&self) -> bool {
        self.error.is_some() || self.exit.is_some() || self.signal.is_some()
    }

    pub(crate) fn has_expectation(&self) -> bool {
        let of_streams = self.stdout.is_some() || self.stderr_contains.is_some() || self.checker.is_some();
        of_streams || self.names_an_ending() || self.step.is_some()
    }

    /// Every value that may name a file.
    pub(crate) fn contents_mut(&mut self) -> impl Iterator<Item = &mut Given> {
        let controls: Vec<_> = match &mut self.control {
            Some(Control::One(program)) => vec![program],
            Some(Control::ByLanguage(programs)) => programs.values_mut().collect(),
            None => Vec::new(),
        };
        let tables = [&mut self.sources, &mut self.files].into_iter().flatten().flat_map(BTreeMap::values_mut);
        [&mut self.source, &mut self.stdin, &mut self.stdout, &mut self.stderr]
            .into_iter()
            .flatten()
            .chain(tables)
            .chain(controls)
    }

    /// The first key whose value cannot be, and why.
    pub(super) fn fault(&self) -> Option<(&'static str, Error)> {
        let simple = self.simple_fault().map(|(key, cause)| (key, Error::new(format!("`{key}` {cause}"))));
        simple
            .or_else(|| Some(("signal", bad_signal(self.signal.as_ref()?)?)))
            .or_else(|| Some(("files", bad_file_name(self.files.as_ref()?)?)))
            .or_else(|| Some(("env", bad_variable(self.env.as_ref()?)?)))
            .or_else(|| Some(("checker", Template::parse(self.checker.as_ref()?).err()?.into())))
    }

    fn simple_fault(&self) -> Option<(&'static str, &'static str)> {
        let has_status = self.error.is_some() || self.exit.is_some();
        let is_negative = |number: Option<f64>| number.is_some_and(|number| !(number >= 0.0 && number.is_finite()));
        let is_blank = |text: &Option<String>| text.as_deref().is_some_and(|text| text.trim().is_empty());
        let faults = [
            (self.source.is_some() && self.sources.is_some(), "sources", "cannot stand beside `source`"),
            (self.sources.as_ref().is_some_and(BTreeMap::is_empty), "sources", "must name a language"),
            (is_blank(&self.name), "name", "must not be empty"),
            (is_blank(&self.error), "error", "must name a kind of error, such as \"syntax\""),
            (
                self.error.is_some() && self.exit == Some(Exit::Is(0)),
                "exit",
                "cannot be 0 where an `error` is expected",
            ),
            (self.exit == Some(Exit::AnyOf(Vec::new())), "exit", "must list a status"),
            (self.signal.is_some() && has_status, "signal", "cannot stand beside `error` or `exit`"),
            (is_blank(&self.step), "step", "must name a step, such as \"compile\""),
            (self.args.iter().flatten().any(|word| word.contains('\0')), "args", "cannot hold a NUL"),
            (self.stderr_contains.as_deref() == Some(""), "stderr_contains", "must not be empty"),
            (is_negative(self.tolerance), "tolerance", "must be a number that is 0 or more"),
            (is_negative(self.points), "points", "must be a number that is 0 or more"),
            (self.timeout.is_some_and(|it| crate::units::seconds(it).is_err()), "timeout", "must be above 0 seconds"),
        ];
        faults.into_iter().find(|(found, ..)| *found).map(|(_, key, cause)| (key, cause))
    }
}

fn bad_signal(name: &str) -> Option<Error> {
    let unknown = || Error::new(format!("unknown signal `{name}`")).help(choices(name, "signals", signal::names()));
    signal::number(name).is_none().then(unknown)
}

pub(crate) fn bad_variable(variables: &Variables) -> Option<Error> {
    variables.iter().find_map(|(name, value)| check_variable(name, value).err()).map(Error::new)
}

/// A backslash and a drive's colon would leave the folder on Windows, and a suite must mean the same everywhere.
fn bad_file_name(files: &BTreeMap<String, Given>) -> Option<Error> {
    let is_plain = |part| matches!(Path::new(part).components().next(), Some(Component::Normal(_)));
    for name in files.keys() {
        if !name.split('/').all(is_plain) || name.contains(['\\', '\0']) || name.get(1..2) == Some(":") {
            let error = Error::new(format!("the name `{name}` in `files` does not stay inside the source's folder"));
            return Some(error.help("write a relative path with / between its parts, and without . or .."));
        }
        if let Some(folder) = name.match_indices('/').map(|(end, _)| &name[..end]).find(|it| files.contains_key(*it)) {
            return Some(Error::new(format!("`{folder}` in `files` is both a file and the folder of `{name}`")));
        }
    }
    None
}
