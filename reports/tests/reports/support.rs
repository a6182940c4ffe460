//! Runs to render, and ways to render them.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use facit_reports::{Case, Compare, Detail, Format, Outcome, Rule, Run, Status, Terminal};

pub(crate) const HOSTILE_NAME: &str = "a\"<b> # SKIP";
pub(crate) const HOSTILE_OUTPUT: &[u8] = b"nul \0 esc \x1b[31m byte \xff\n]]> </script><!-- \xef\xbf\xbe \xc2\x9b\n\
    <img src=x onerror=alert(1)>\nok 9\n::error::forged\n  ::error::indented ##[error]old\n```\n=1+1\n  ...\nBail out!\r";

pub(crate) fn case(id: &str, rules: &[&str]) -> Case {
    let mut case = Case::new(id, "lox");
    case.file = format!("tests/{}.toml", case.topic()).into();
    case.line = 7;
    case.rules = rules.iter().map(|&rule| rule.to_owned()).collect();
    case
}

pub(crate) fn outcome(case: Case, implementation: &str, status: Status) -> Outcome {
    Outcome::new(Arc::new(case), implementation.into(), status, Duration::from_millis(2))
}

/// A failure that printed `actual`.
pub(crate) fn wrong(id: &str, expected: &[u8], actual: &[u8]) -> Outcome {
    let detail = Detail::new("the output differs").compared(expected, actual, Compare::Exact);
    outcome(case(id, &[]), "vm", Status::Fail).with_detail(detail)
}

pub(crate) fn run_of(results: impl IntoIterator<Item = Outcome>) -> Run {
    let mut run = Run::new("tests");
    run.elapsed = Duration::from_millis(1500);
    run.results.extend(results);
    run
}

/// A right implementation, and one that truncates its divisions and has some other troubles.
pub(crate) fn sample_run() -> Run {
    let division = |id: &str, source| {
        let detail = Detail::new("the output differs").source(source).stdin(b"typed\n").stderr(b"a warning\n").exit(0);
        Some(detail.compared(b"-4\n", b"-3\n", Compare::Exact).rerun(format!("harness --filter {id}")))
    };
    let mut hard = case("lox/divide/in-a-sum", &["lox.divide", "lox.print"]);
    hard.tags = vec!["hard".to_owned()];
    let cases = [
        (case("lox/print/number", &["lox.print"]), Status::Pass, None),
        (case("lox/print/text", &["lox.print"]), Status::Pass, None),
        (case("lox/print/prompt", &["lox.print"]), Status::Skip, Some(Detail::new("needs a session"))),
        (case("lox/divide/even", &["lox.divide", "lox.print"]), Status::Pass, None),
        (
            case("lox/divide/negative", &["lox.divide", "lox.print"]),
            Status::Fail,
            division("lox/divide/negative", "print -7 / 2;\n"),
        ),
        (hard, Status::Fail, division("lox/divide/in-a-sum", "print 0 + -7 / 2;\n")),
        (case("lox/loops/endless", &["lox.while"]), Status::Timeout, Some(Detail::new("stopped after 5 s"))),
        (case("lox/loops/known", &["lox.while"]), Status::Xfail, Some(Detail::new("exit status 70"))),
    ];
    let mut run = run_of(cases.into_iter().flat_map(|(case, status, detail)| {
        let mut faulty = outcome(case.clone(), "faulty", status);
        faulty.detail = detail.map(Box::new);
        [outcome(case, "model", Status::Pass), faulty]
    }));
    run.rules = vec![
        Rule::new("lox.print", "`print` writes a value."),
        Rule::new("lox.divide", "Division rounds down:\n  `-7 / 2` is `-4`."),
        Rule::new("lox.while", "`while` repeats."),
    ];
    run
}

/// One failure with `output` in every stream, and `name` wherever a user names something.
pub(crate) fn run_with(name: &str, output: &[u8]) -> Run {
    let text = String::from_utf8_lossy(output);
    let mut case = Case::new(name, name);
    (case.file, case.description) = (name.into(), Some(text.to_string()));
    (case.rules, case.tags) = (vec![name.to_owned()], vec![name.to_owned()]);
    let detail = Detail::new(text.clone()).source(&text).stdin(output).stderr(output).rerun(name);
    let detail = detail.compared(b"something else\n", output, Compare::Exact);
    let mut run = run_of([outcome(case, name, Status::Fail).with_detail(detail)]);
    run.suite.name = name.to_owned();
    run.rules.push(Rule::new(name, text));
    run
}

pub(crate) fn hostile_run() -> Run {
    run_with(HOSTILE_NAME, HOSTILE_OUTPUT)
}

pub(crate) fn written(write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

pub(crate) fn render(format: Format, run: &Run) -> String {
    written(|out| format.write(run, out))
}

pub(crate) fn on_terminal(run: &Run) -> String {
    written(|out| Terminal::new(false).run(run, out))
}

#[track_caller]
pub(crate) fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}
