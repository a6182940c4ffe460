//! The readers `comments`, `lox` and `wren`: programs whose expectations stand in their comments.

mod blank;
mod markers;
pub(crate) mod rewrite;
mod scan;
mod slips;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use markers::Markers;
use rayon::prelude::*;
pub(super) use slips::COMMENT_SIGNS;

use self::markers::Kind;
use self::scan::Comment;
use self::slips::{Keywords, Slip};
use super::listing::{File, Listing, commonest_extension};
use super::{Context, Found, Reader, siblings};
use crate::case::{Compare, Exit, Format};
use crate::content::Content;
use crate::diagnostics::{Diagnostics, Report};
use crate::error::{Error, Result};
use crate::keys::Keys;
use crate::make::Purpose;
use crate::values::Given;

/// How many files are read to find out which extension the programs have.
const SAMPLE: usize = 200;

struct Scanner<'a> {
    context: &'a Context<'a>,
    markers: Arc<Markers>,
    keywords: Keywords,
}

enum Scanned {
    Test(Box<Found>),
    /// It is no test, but one may import it.
    Helper(Content),
}

pub(super) fn read(context: &Context, listing: &Listing) -> Result<Vec<Found>> {
    let markers = Arc::new(context.tests.options.comments.clone());
    let scanner = Scanner { context, keywords: Keywords::of(&markers), markers };
    let needs_extension = context.tests.options.include.is_empty() && listing.only.is_none();
    let extension = context.known_extension(listing).or_else(|| needs_extension.then(|| scanner.extension(listing))?);
    let mut programs = context.programs(listing, |file| Some(file.extension()) == extension);
    // Both languages keep their benchmarks among their tests.
    if context.tests.reader != Reader::Comments && needs_extension {
        for benchmark in
            programs.extract_if(.., |file| file.way.contains("benchmark")).filter(|_| context.is_importing())
        {
            context.remarks.add("left out: it is a benchmark", benchmark.path.display());
        }
    }
    let scanned: Vec<_> = programs.par_iter().map(|program| scanner.scan(program)).collect();
    let mut tests = Vec::new();
    let mut helpers = BTreeMap::new();
    for (program, scanned) in programs.iter().zip(scanned) {
        match scanned? {
            Scanned::Test(found) => tests.push(*found),
            Scanned::Helper(source) => _ = helpers.insert(&*program.way, source),
        }
    }
    if matches!(context.options.purpose, Purpose::Import | Purpose::Copy) {
        for test in &mut tests {
            add_helpers(test, &helpers);
        }
    }
    Ok(tests)
}

/// A test that is to run elsewhere takes along the helpers in and below its folder, if it mentions one of them.
fn add_helpers(test: &mut Found, helpers: &BTreeMap<&str, Content>) {
    let Some(Given::Read(source)) = &test.keys.source else { return };
    let folder = &test.way[..test.way.rfind('/').map_or(0, |slash| slash + 1)];
    let near = || helpers.range(folder..).map_while(|(way, content)| Some((way.strip_prefix(folder)?, content)));
    let is_mentioned = |name: &str| {
        let stem = name.rsplit('/').next().and_then(|it| it.split('.').next()).unwrap_or(name);
        memchr::memmem::find(source.bytes(), stem.as_bytes()).is_some()
    };
    if near().any(|(name, _)| is_mentioned(name)) {
        test.keys.files = Some(near().map(|(name, content)| (name.to_owned(), Given::Read(content.clone()))).collect());
    }
}

impl Scanner<'_> {
    fn extension<'l>(&self, listing: &'l Listing) -> Option<&'l str> {
        let candidates = || listing.files.iter().filter(|file| siblings::may_be_program(listing, file));
        let has_comments = |file: &&File| {
            self.context
                .content(&file.path)
                .is_ok_and(|it| !self.markers.comments_in(&scan::readable(it.bytes())).is_empty())
        };
        let sample = candidates().step_by(listing.files.len() / SAMPLE + 1);
        commonest_extension(sample.filter(has_comments)).or_else(|| commonest_extension(candidates()))
    }

    fn scan(&self, program: &File) -> Result<Scanned> {
        let source = self.context.content(&program.path)?;
        let text = scan::readable(source.bytes());
        let comments = self.markers.comments_in(&text);
        if comments.iter().any(|comment| comment.kind == Kind::Nontest) {
            if self.context.is_importing() {
                self.context.remarks.add("left out: it says that it is no test", program.path.display());
            }
            return Ok(Scanned::Helper(source.clone()));
        }
        self.check_spelling(program, &text, &comments)?;
        let mut found = Found::at(program, source.clone());
        found.keys = Keys { source: found.keys.source, ..self.keys(program, &comments)? };
        found.format = Format::Comments(Arc::clone(&self.markers));
        found.exact_means = Some(Compare::LineByLine);
        Ok(Scanned::Test(Box::new(found)))
    }

    fn check_spelling(&self, program: &File, text: &[u8], comments: &[Comment]) -> Result<()> {
        let is_plain = |line: &scan::Line| comments.binary_search_by_key(&line.number, |it| it.line.number).is_err();
        for line in scan::lines(text).filter(is_plain) {
            match self.keywords.slip_in(line.text) {
                None => {}
                Some(Slip::NearMiss(keyword)) => {
                    let error = Error::new("a comment is in no known form, so it would not be checked");
                    self.context.mistake(
                        &program.path,
                        line.number,
                        error.help(format!("did you mean `{keyword}`?")),
                    )?;
                }
                Some(Slip::LookAlike) => {
                    let remark = "a comment looks like an expectation, but is in no known form and is not checked";
                    self.context.remarks.add(remark, format_args!("{}:{}", program.path.display(), line.number));
                }
            }
        }
        Ok(())
    }

    fn keys(&self, program: &File, comments: &[Comment]) -> Result<Keys> {
        let markers = &self.markers;
        let last = |kind| comments.iter().rfind(|comment| comment.kind == kind);
        let stream = |kind| Given::from(scan::stream(comments, kind));
        let mistake = |comment: &Comment, cause: &str| {
            self.context.mistake(&program.path, comment.line.number, Error::new(cause))
        };
        let mut keys = Keys {
            stdout: markers.stdout.as_ref().map(|_| stream(Kind::Stdout)),
            stderr: last(Kind::Stderr).map(|_| stream(Kind::Stderr)),
            skip: last(Kind::Skip).map(|comment| comment.string().unwrap_or_else(|| "a comment says so".to_owned())),
            answer_comments: Some(markers.answers()),
            ..Keys::default()
        };
        if last(Kind::Stdin).is_some() {
            let mut input = scan::stream(comments, Kind::Stdin);
            input.pop_if(|_| markers.stdin_ends_in_newline == Some(false));
            keys.stdin = Some(input.into());
        }
        if let Some(comment) = last(Kind::Args) {
            match shell_words::split(&comment.string().unwrap_or_default()) {
                Ok(words) => keys.args = Some(words),
                Err(_) => mistake(comment, "a quote among these arguments is never closed")?,
            }
        }
        if let (Some(_), Some(comment)) = (last(Kind::CompileError), last(Kind::RuntimeError)) {
            mistake(comment, "the test expects both a compile error and a run-time error")?;
        }
        self.expect_errors(comments, last(Kind::RuntimeError), &mut keys);
        if let Some(comment) = last(Kind::Exit) {
            match comment.string().unwrap_or_default().trim().parse() {
                Ok(status) => keys.exit = Some(Exit::Is(status)),
                Err(_) => mistake(comment, "this is no exit status")?,
            }
        }
        Ok(keys)
    }

    fn expect_errors(&self, comments: &[Comment], at_run_time: Option<&Comment>, keys: &mut Keys) {
        let markers = &self.markers;
        let status = |given: Option<i32>| given.map_or(Exit::Nonzero, Exit::Is);
        let mut diagnostics = Diagnostics { error_format: markers.error_format.clone(), ..Diagnostics::default() };
        if let Some(comment) = at_run_time {
            keys.exit = (!comment.is_handled).then(|| status(markers.runtime_exit));
            diagnostics.runtime_error = Some(report(comment));
            diagnostics.trace_format.clone_from(&markers.trace_format);
            diagnostics.trace_skips.clone_from(&markers.trace_skips);
            diagnostics.error_format.take_if(|_| markers.errors_may_come_first != Some(true));
        } else {
            diagnostics.errors = comments.iter().filter(|it| it.kind == Kind::CompileError).map(report).collect();
            if diagnostics.errors.iter().any(|error| error.dialect.is_some()) {
                diagnostics.dialects.clone_from(&markers.dialects);
            }
            let alternatives = diagnostics.alternatives();
            keys.exit = match (alternatives.iter().any(Vec::is_empty), alternatives.iter().all(Vec::is_empty)) {
                (_, true) => None,
                (true, false) => Some(markers.compile_exit.map_or(Exit::Either, |status| Exit::AnyOf(vec![0, status]))),
                (false, false) => Some(status(markers.compile_exit)),
            };
        }
        // Without formats, nothing is known of how errors are printed but that their text is in them.
        let is_known =
            if at_run_time.is_some() { markers.trace_format.is_some() } else { markers.error_format.is_some() };
        if !is_known {
            let first = diagnostics.runtime_error.iter().chain(&diagnostics.errors).find(|it| it.dialect.is_none());
            keys.stderr_contains = first.and_then(|report| report.text.clone()).filter(|text| !text.is_empty());
        } else if keys.stderr.is_none() {
            keys.diagnostics = Some(Box::new(diagnostics));
        }
    }
}

fn report(comment: &Comment) -> Report {
    let dialect = comment.dialect.map(|name| String::from_utf8_lossy(name).into_owned());
    Report { line: comment.about.unwrap_or(comment.line.number), text: comment.string(), dialect }
}
