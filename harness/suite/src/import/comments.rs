//! The tests of Robert Nystrom's *Crafting Interpreters*, whose expectations are comments in the program.

use std::path::Path;

use super::{Reading, Test, text};
use crate::files;

const COMPILE_ERROR: i32 = 65;
const RUNTIME_ERROR: i32 = 70;

enum Expected<'a> {
    Line(&'a str),
    /// As it is printed, and the one implementation that it binds, if it does not bind all.
    CompileError(String, Option<&'a str>),
    RuntimeError(&'a str),
}

pub(super) fn are_in(file: &Path) -> bool {
    text::program(file).is_ok_and(|test| test.source.lines().any(|line| expected(line, 0).is_some()))
}

/// `way` is the program's path in the suite.
pub(super) fn complete(mut test: Test, way: &Path) -> Reading {
    if test.source.contains("// nontest") || way.to_string_lossy().contains("benchmark") {
        return Err("it is a benchmark, or marked `// nontest`".to_owned());
    }
    let source = files::with_lf(test.source.as_str().into()).into_owned();
    let mut stdout = String::new();
    let mut compile_errors = Vec::new();
    let mut runtime_errors = Vec::new();
    for expectation in source.lines().zip(1..).filter_map(|(line, number)| expected(line, number)) {
        match expectation {
            Expected::Line(line) => stdout.extend([line, "\n"]),
            Expected::CompileError(message, binds) => compile_errors.push((message, binds)),
            Expected::RuntimeError(message) => runtime_errors.push(message),
        }
    }
    if source.lines().any(|line| looks_like_expectation(line) && expected(line, 0).is_none()) {
        test.losses.push("a comment that starts with `expect` is in no known form, so it is not checked".to_owned());
    }
    match (&compile_errors[..], runtime_errors.last()) {
        ([], None) => {}
        ([], Some(message)) => expect_runtime_error(&mut test, message),
        (errors, None) => expect_compile_errors(&mut test, errors),
        _ => return Err("it expects both a compile error and a run-time error".to_owned()),
    }
    if way.extension().is_some_and(|it| it == "lox") && ["scanning", "expressions"].iter().any(|it| way.starts_with(it))
    {
        test.losses
            .push("in the book's suite this folder is for early chapters only; delete it if it fails".to_owned());
    }
    Ok(Test { stdout: Some(stdout), ..test })
}

fn expect_runtime_error(test: &mut Test, message: &str) {
    test.exit = Some(RUNTIME_ERROR);
    test.stderr_contains = Some(message.to_owned());
    test.losses.push("the line of its run-time error is not checked, only the message and the status".to_owned());
}

fn expect_compile_errors(test: &mut Test, errors: &[(String, Option<&str>)]) {
    let common = errors.iter().find(|(_, binds)| binds.is_none());
    test.exit = Some(COMPILE_ERROR);
    test.stderr_contains = common.map(|(message, _)| message.clone());
    if errors.iter().any(|(_, binds)| binds.is_some()) {
        test.losses.push("errors marked `[java line N]` or `[c line N]` are not checked, only the status".to_owned());
    }
    if errors.iter().filter(|(_, binds)| binds.is_none()).count() > 1 {
        test.losses.push("only the first of its compile errors is checked".to_owned());
    }
}

fn looks_like_expectation(line: &str) -> bool {
    line.split("//").skip(1).any(|comment| comment.trim_start().starts_with("expect") && comment.contains(':'))
}

/// At most one for a line, tried in the order of the book's runner.
fn expected(line: &str, number: usize) -> Option<Expected<'_>> {
    let after = |marker| line.split_once(marker).map(|(_, rest)| rest);
    if let Some(text) = after("// expect:") {
        return Some(Expected::Line(text.strip_prefix(' ').unwrap_or(text)));
    }
    if let Some(rest) = after("// Error") {
        return Some(Expected::CompileError(format!("[line {number}] Error{rest}"), None));
    }
    let elsewhere = line.match_indices("// [").find_map(|(at, marker)| error_elsewhere(&line[at + marker.len()..]));
    elsewhere.or_else(|| after("// expect runtime error: ").filter(|it| !it.is_empty()).map(Expected::RuntimeError))
}

/// `line N] Error…`, perhaps after `java ` or `c `.
fn error_elsewhere(text: &str) -> Option<Expected<'_>> {
    let binds = ["java ", "c "].into_iter().find(|name| text.starts_with(name));
    let (number, rest) = text[binds.map_or(0, str::len)..].strip_prefix("line ")?.split_once("] Error")?;
    Some(Expected::CompileError(format!("[line {}] Error{rest}", number.parse::<usize>().ok()?), binds))
}
