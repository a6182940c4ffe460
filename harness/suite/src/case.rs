//! One case, with its file's defaults filled in.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use facit_process::Variables;

pub use crate::choices::{Compare, Exit, Feed, Mode};
use crate::content::Content;
use crate::diagnostics::Diagnostics;
use crate::document::Document;
use crate::error::Error;
use crate::files;
use crate::pattern::Pattern;
use crate::readers::comments::Markers;
use crate::script::Script;

/// The name of the step that an implementation's `command` is.
pub const RUN: &str = "run";

/// A program in one language, and what it must do. A portable case is one of these for each language, with one id.
#[derive(Clone, Debug, Default)]
pub struct Case {
    pub id: String,
    pub lang: Arc<str>,
    pub file: Arc<CaseFile>,
    /// Which `[[case]]` table of the file it is, from 0; `None` if its keys are at the top level.
    pub table: Option<usize>,
    pub line: usize,
    pub description: Option<String>,

    pub source: Content,
    pub control: Option<Content>,
    /// By their names beside the source.
    pub files: BTreeMap<String, Content>,
    pub stdin: Option<Content>,
    pub args: Vec<String>,
    pub env: Variables,
    pub mode: Mode,
    pub step: Option<String>,
    pub feed: Feed,
    /// Its own command, in place of any implementation.
    pub script: Option<Arc<Script>>,

    pub stdout: Option<Content>,
    pub stderr: Option<Content>,
    pub error: Option<String>,
    pub exit: Option<Exit>,
    pub signal: Option<i32>,
    pub stderr_contains: Option<String>,
    pub compare: Option<Compare>,
    pub stderr_compare: Option<Compare>,
    pub tolerance: f64,
    pub checker: Option<Box<Checker>>,
    pub diagnostics: Option<Box<Diagnostics>>,
    /// How its own runner compares output, which holds unless the case or the run asks for another way than `exact`.
    pub exact_means: Option<Compare>,
    /// The comments in its program that tell what is expected.
    pub answer_comments: Vec<Pattern>,

    /// The one of `rules` that it is about, if it says.
    pub about: Option<String>,
    pub rules: Vec<String>,
    pub tags: Vec<String>,
    pub points: f64,
    pub hidden: bool,
    pub timeout: Option<Duration>,
    pub retries: Option<u32>,
    pub skip: Option<String>,
    /// By implementation, a reason not to run it there.
    pub skip_on: BTreeMap<String, String>,
}

impl Case {
    /// A case that runs `source` with this one's files, input and arguments, and expects nothing.
    pub fn running(&self, source: Content) -> Self {
        Self {
            id: self.id.clone(),
            lang: Arc::clone(&self.lang),
            source,
            files: self.files.clone(),
            stdin: self.stdin.clone(),
            args: self.args.clone(),
            env: self.env.clone(),
            mode: self.mode.clone(),
            step: self.step.clone(),
            feed: self.feed,
            ..Self::default()
        }
    }

    /// What a report says of it.
    pub fn summary(&self) -> Arc<facit_reports::Case> {
        let mut summary = facit_reports::Case::new(self.id.clone(), Arc::clone(&self.lang));
        summary.file = Arc::clone(&self.file.name);
        summary.line = u32::try_from(self.line).unwrap_or_default();
        summary.description = self.description.clone();
        summary.points = self.points;
        summary.hidden = self.hidden;
        summary.about = self.about.clone();
        summary.rules = self.rules.clone();
        summary.tags = self.tags.clone();
        Arc::new(summary)
    }

    /// `FILE:LINE`.
    pub fn place(&self) -> String {
        format!("{}:{}", self.file.path.display(), self.line)
    }

    /// Whether both come from one table, as the languages of a portable case do.
    pub fn is_written_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.file, &other.file) && self.table == other.table
    }

    /// Whether it says anything of what must happen, beyond that implementations agree.
    pub fn has_expectation(&self) -> bool {
        let of_streams = self.judges_output()
            || self.stderr.is_some()
            || self.stderr_contains.is_some()
            || self.diagnostics.is_some();
        of_streams || self.error.is_some() || self.exit.is_some() || self.signal.is_some() || self.step.is_some()
    }

    /// Whether one implementation's output can be judged by itself. If not, all are compared with each other.
    pub fn judges_output(&self) -> bool {
        self.stdout.is_some() || self.checker.is_some()
    }

    /// Whether a program that exits with 0 may pass it.
    pub fn expects_success(&self) -> bool {
        self.error.is_none() && self.signal.is_none() && self.exit.as_ref().is_none_or(|exit| exit.accepts(0))
    }

    pub fn stdin_bytes(&self) -> &[u8] {
        self.stdin.as_ref().map_or(&[], Content::bytes)
    }

    /// Whether a command gets the source on standard input.
    pub fn feeds_source(&self) -> bool {
        self.feed == Feed::Stdin || self.mode == Mode::Session
    }

    /// The bytes of an `expected` output. In another tool's file, a byte-order mark that `actual` lacks is an editor's.
    pub fn as_meant<'a>(&self, expected: &'a Content, actual: &[u8], compare: Option<Compare>) -> Cow<'a, [u8]> {
        let bytes = expected.bytes();
        let is_text = !matches!(self.file.format, Format::Toml) && compare != Some(Compare::Bytes);
        if is_text && files::is_marked(bytes) && !files::is_marked(actual) {
            return facit_language::decode(bytes).as_bytes().to_vec().into();
        }
        bytes.into()
    }

    /// The files that its script writes, each with what it must hold.
    pub fn products(&self) -> &[(PathBuf, Content)] {
        self.script.as_ref().map_or(&[], |script| &script.products)
    }

    /// The reason not to run it on this implementation, if there is one.
    pub fn skipped_on(&self, implementation: &str) -> Option<&String> {
        self.skip.as_ref().or_else(|| self.skip_on.get(implementation))
    }

    /// Its own file, and all that it names.
    pub fn made_from(&self) -> Vec<PathBuf> {
        [vec![self.file.path.clone()], self.named_files()].concat()
    }

    /// The files that its keys name, its checker's among them.
    pub fn named_files(&self) -> Vec<PathBuf> {
        let optional = [&self.control, &self.stdin, &self.stdout, &self.stderr].into_iter().flatten();
        let contents =
            optional.chain([&self.source]).chain(self.files.values()).chain(self.products().iter().map(|(_, it)| it));
        contents.filter_map(Content::path).map(Path::to_owned).chain(self.checker_files()).collect()
    }

    /// Those that its checker names by a relative path, and so are no tools of the machine's.
    pub fn checker_files(&self) -> Vec<PathBuf> {
        let Some(Checker { command, dir }) = self.checker.as_deref() else { return Vec::new() };
        let named = facit_process::Template::parse(command).map(|it| it.files_named(dir)).unwrap_or_default();
        named.into_iter().filter(|path| path.starts_with(dir)).collect()
    }

    /// For a digest: the keys that bear on a verdict and that format version 1 lacks. `None` if it has none of them,
    /// so that what a journal knows of such a case still holds.
    pub fn newer_keys(&self) -> Option<String> {
        let of = |case: &Self| {
            let given = (&case.control, &case.files, &case.args, &case.env, &case.step, case.retries, &case.skip_on);
            let checker = case.checker.as_ref().map(|checker| &checker.command);
            let expected = (&case.stderr, case.stderr_compare, case.signal, checker, &case.diagnostics);
            format!("{given:?} {expected:?} {:?}", (case.feed, case.exact_means))
        };
        let own = of(self);
        (own != of(&Self::default())).then(|| format!("{own} {}", self.tolerance))
    }

    /// Puts `error` on the line of its key `key`, or else on its first.
    #[cold]
    pub fn blame(&self, key: &str, error: Error) -> Error {
        match files::read_with_lf(&self.file.path) {
            Ok(text) if matches!(self.file.format, Format::Toml) => {
                Document { path: &self.file.path, text: &text }.blame_case(self.table, key, error)
            }
            _ => error.located(&self.file.path, self.line),
        }
    }
}

/// Where cases were read from.
#[derive(Debug, Default)]
pub struct CaseFile {
    /// Its path from the current folder; for an embedded file, its path in the suite.
    pub path: PathBuf,
    /// The same, as reports show it.
    pub name: Arc<str>,
    pub embedded: bool,
    pub format: Format,
}

/// Where the expectations of a file's cases are written, and so where new ones go.
#[derive(Clone, Debug, Default)]
pub enum Format {
    /// In the file, which is a case file.
    #[default]
    Toml,
    /// In the comments of the file, which is the program.
    Comments(Arc<Markers>),
    /// In files beside the program. That of its status need not exist yet; without one, the table says the status.
    Files { exit_file: Option<PathBuf> },
    /// Outputs are in files, and all else is where only its author can change it.
    Snapshots,
}

/// A command that judges output.
#[derive(Clone, Debug)]
pub struct Checker {
    pub command: String,
    /// Where it runs, from the current folder.
    pub dir: PathBuf,
}

impl CaseFile {
    /// Where the paths in it start.
    pub fn folder(&self) -> &Path {
        files::folder_of(&self.path)
    }
}
