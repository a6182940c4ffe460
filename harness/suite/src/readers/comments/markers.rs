//! What the comments look like that hold a test's expectations.

use serde::Deserialize;

use crate::error::{Error, Result, choices};
use crate::pattern::Pattern;
use crate::readers::table::{Options, Reader};

/// Regular expressions, each of which is sought on every line of a program. What one says is in its group `text`, or
/// else in its first group.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Markers {
    /// The next line of standard output.
    pub(super) stdout: Option<Pattern>,
    /// The next line of standard error.
    pub(super) stderr: Option<Pattern>,
    /// A compile error on this line, or on that in the group `line`. The group `dialect` binds it to one.
    pub(super) compile_error: Vec<Pattern>,
    /// A run-time error on this line. With the group `handled`, the program still succeeds.
    pub(super) runtime_error: Option<Pattern>,
    /// The exit status.
    pub(super) exit: Option<Pattern>,
    /// The next line of input.
    pub(super) stdin: Option<Pattern>,
    /// Arguments.
    pub(super) args: Option<Pattern>,
    /// A reason to skip the test.
    pub(super) skip: Option<Pattern>,
    /// The file is no test.
    pub(super) nontest: Option<Pattern>,
    /// How an implementation prints a compile error, with the groups `line` and `text`.
    pub(super) error_format: Option<Pattern>,
    /// How it prints a line of a stack trace, with the group `line`.
    pub(super) trace_format: Option<Pattern>,
    /// Lines of a stack trace that do not count.
    pub(super) trace_skips: Option<Pattern>,
    /// The exit status after a compile error. By default, any but 0.
    pub(super) compile_exit: Option<i32>,
    /// The exit status after a run-time error. By default, any but 0.
    pub(super) runtime_exit: Option<i32>,
    /// The names that the group `dialect` may hold.
    pub(super) dialects: Vec<String>,
    /// Whether only the first expression that matches a line counts.
    pub(super) one_per_line: Option<bool>,
    /// Whether compile errors may be printed before a run-time error, as those of an imported module are.
    pub(super) errors_may_come_first: Option<bool>,
    /// Whether the last line of input has a line end. By default it has.
    pub(super) stdin_ends_in_newline: Option<bool>,
}

/// What a comment says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Nontest,
    Stdout,
    Stderr,
    CompileError,
    RuntimeError,
    Exit,
    Stdin,
    Args,
    Skip,
}

impl Markers {
    /// Those of the table, over those of its reader.
    pub(crate) fn of(reader: Reader, options: &Options) -> Result<Self> {
        let mut markers = options.comments.clone();
        if let Some(preset) = Self::preset(reader, options.comment.as_deref().unwrap_or("//")) {
            markers = markers.or(preset);
        }
        if reader == Reader::Comments && markers.answers().is_empty() {
            let help = "say what an expectation looks like, as in comments.stdout = '# expect: (.*)'";
            return Err(Error::new("the reader `comments` needs a table `comments`").help(help));
        }
        let needs_text = |kind| !matches!(kind, Kind::Nontest | Kind::CompileError | Kind::RuntimeError | Kind::Skip);
        if let Some((_, pattern)) = markers.all().find(|(kind, it)| needs_text(*kind) && it.captures_len() == 1) {
            return Err(
                Error::new(format!("{pattern:?} has no group")).help("put what the comment says in brackets: (.*)")
            );
        }
        if let Some(dialect) = &options.dialect {
            if !markers.dialects.contains(dialect) {
                let help = choices(dialect, "dialects", markers.dialects.iter().map(String::as_str));
                return Err(Error::new(format!("unknown dialect `{dialect}`")).help(help));
            }
            markers.dialects = vec![dialect.clone()];
        }
        Ok(markers)
    }

    /// Those of a reader that has its own, for a language whose comments start with `comment`.
    pub(crate) fn preset(reader: Reader, comment: &str) -> Option<Self> {
        let text = match reader {
            Reader::Lox => include_str!("lox.toml"),
            Reader::Wren => include_str!("wren.toml"),
            _ => return None,
        };
        toml::from_str(&text.replace("//", &regex::escape(comment).replace('\'', r"\x27"))).ok()
    }

    fn or(mut self, preset: Self) -> Self {
        macro_rules! inherit {
            ($($key:ident),*) => {{ $(self.$key = self.$key.or(preset.$key);)* }};
        }
        inherit!(
            stdout,
            stderr,
            runtime_error,
            exit,
            stdin,
            args,
            skip,
            nontest,
            error_format,
            trace_format,
            trace_skips
        );
        inherit!(compile_exit, runtime_exit, one_per_line, errors_may_come_first, stdin_ends_in_newline);
        if self.compile_error.is_empty() {
            self.compile_error = preset.compile_error;
        }
        if self.dialects.is_empty() {
            self.dialects = preset.dialects;
        }
        self
    }

    /// In the order in which they are tried.
    pub(super) fn all(&self) -> impl Iterator<Item = (Kind, &Pattern)> {
        let patterns = [
            (Kind::Nontest, self.nontest.as_slice()),
            (Kind::Stdout, self.stdout.as_slice()),
            (Kind::Stderr, self.stderr.as_slice()),
            (Kind::CompileError, &self.compile_error),
            (Kind::RuntimeError, self.runtime_error.as_slice()),
            (Kind::Exit, self.exit.as_slice()),
            (Kind::Stdin, self.stdin.as_slice()),
            (Kind::Args, self.args.as_slice()),
            (Kind::Skip, self.skip.as_slice()),
        ];
        patterns.into_iter().flat_map(|(kind, patterns)| patterns.iter().map(move |pattern| (kind, pattern)))
    }

    /// Those that tell what the program must do.
    pub(crate) fn answers(&self) -> Vec<Pattern> {
        let is_answer = |kind| !matches!(kind, Kind::Nontest | Kind::Stdin | Kind::Args | Kind::Skip);
        self.all().filter(|(kind, _)| is_answer(*kind)).map(|(_, pattern)| pattern.clone()).collect()
    }
}
