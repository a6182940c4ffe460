//! Writing a whole case as a file that stands by itself, with all its contents inside.

use std::collections::BTreeMap;
use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine as _};
use facit_process::signal;
use toml_writer::ToTomlKey;

use super::text::{CaseText, string};
use crate::case::{Case, Compare, Exit, Feed, Mode};
use crate::content::Content;
use crate::diagnostics::{Diagnostics, Report};
use crate::files;
use crate::pattern::Pattern;

impl CaseText {
    /// Adds every key of `case`. `checker_dir` is where its checker is to run, from the new file's folder.
    #[must_use]
    pub fn case(self, case: &Case, checker_dir: &Path) -> Self {
        let expected =
            |content: &Option<Content>, compare| content.as_ref().map(|it| inline(&case.as_meant(it, b"", compare)));
        let compare = case.compare.or(case.exact_means).filter(|_| case.stdout.is_some());
        let stderr_compare = case.stderr_compare.or(case.exact_means).filter(|_| case.stderr.is_some());
        let checker = case.checker.as_ref();
        self.text("lang", &*case.lang)
            .text("description", case.description.as_deref())
            .text("about", case.about.as_deref())
            .key("rules", list(case.rules.iter().filter(|&it| case.about.as_ref() != Some(it)).map(|it| string(it))))
            .key("tags", list(case.tags.iter().map(|it| string(it))))
            .key("points", Some(case.points).filter(|&points| points != 1.0).map(|points| format!("{points:?}")))
            .key("hidden", case.hidden.then_some(true))
            .text("skip", case.skip.as_deref())
            .table("skip_on", &case.skip_on, |reason| string(reason))
            .key("timeout", case.timeout.map(|time| format!("{:?}", time.as_secs_f64())))
            .key("retries", case.retries)
            .text("mode", (case.mode != Mode::File).then(|| case.mode.name()))
            .text("step", case.step.as_deref())
            .text("feed", (case.feed == Feed::Stdin).then_some("stdin"))
            .key("source", Some(program(&case.source)))
            .key("control", case.control.as_ref().map(program))
            .table("files", &case.files, program)
            .key("stdin", case.stdin.as_ref().map(|it| inline(it.bytes())))
            .key("args", list(case.args.iter().map(|it| string(it))))
            .table("env", &case.env, |value| string(value))
            .key("stdout", expected(&case.stdout, compare))
            .text("compare", compare.map(Compare::name))
            .key("stderr", expected(&case.stderr, stderr_compare))
            .text("stderr_compare", stderr_compare.map(Compare::name))
            .text("stderr_contains", case.stderr_contains.as_deref())
            .key("tolerance", Some(case.tolerance).filter(|&it| it > 0.0).map(|tolerance| format!("{tolerance:?}")))
            .text("checker", checker.map(|checker| &*checker.command))
            .text("checker_dir", checker.and(checker_dir.to_str()))
            .text("error", case.error.as_deref())
            .key(
                "exit",
                case.exit
                    .as_ref()
                    .filter(|it| **it != Exit::Is(0) || case.stdout.is_none())
                    .map(|it| format!("{it:?}")),
            )
            .text("signal", case.signal.and_then(signal::name))
            .key("answer_comments", list(case.answer_comments.iter().map(pattern)))
            .diagnostics(case.diagnostics.as_deref())
    }

    fn diagnostics(self, diagnostics: Option<&Diagnostics>) -> Self {
        let Some(it) = diagnostics else { return self };
        self.key(
            "diagnostics.errors",
            list(it.errors.iter().map(report)).or(it.runtime_error.is_none().then(|| "[]".to_owned())),
        )
        .key("diagnostics.dialects", list(it.dialects.iter().map(|name| string(name))))
        .key("diagnostics.runtime_error", it.runtime_error.as_ref().map(report))
        .key(
            "diagnostics.error_format",
            it.error_format.as_ref().filter(|_| !it.errors.is_empty() || it.runtime_error.is_some()).map(pattern),
        )
        .key("diagnostics.trace_format", it.trace_format.as_ref().map(pattern))
        .key("diagnostics.trace_skips", it.trace_skips.as_ref().map(pattern))
    }

    fn table<T>(self, key: &str, table: &BTreeMap<String, T>, spell: impl Fn(&T) -> String) -> Self {
        table.iter().fold(self, |text, (name, value)| {
            text.key(&format!("{key}.{}", name.as_str().to_toml_key()), Some(spell(value)))
        })
    }
}

fn list(items: impl Iterator<Item = String>) -> Option<String> {
    let items: Vec<_> = items.collect();
    (!items.is_empty()).then(|| format!("[{}]", items.join(", ")))
}

fn pattern(pattern: &Pattern) -> String {
    string(pattern.as_str())
}

fn report(Report { line, text, dialect }: &Report) -> String {
    let key = |key: &str, value: &Option<String>| {
        value.as_ref().map(|it| format!(", {key} = {}", string(it))).unwrap_or_default()
    };
    format!("{{ line = {line}{}{} }}", key("text", text), key("dialect", dialect))
}

/// A program in UTF-16 becomes text. Any other keeps every byte, which may be the point of its test.
fn program(content: &Content) -> String {
    let bytes = content.bytes();
    if content.text().is_none() && files::is_marked(bytes) && bytes[0] > 0xef {
        string(&facit_language::decode(bytes))
    } else {
        inline(bytes)
    }
}

fn inline(bytes: &[u8]) -> String {
    str::from_utf8(bytes).map_or_else(|_| format!("{{ base64 = \"{}\" }}", BASE64_STANDARD.encode(bytes)), string)
}
