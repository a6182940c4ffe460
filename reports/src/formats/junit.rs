//! JUnit XML: a suite for each language and implementation.

use std::io::{self, Write};
use std::time::Duration;

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use crate::model::{Excerpt, Group};
use crate::terminal::explain;
use crate::text::{as_saved, one_line};
use crate::{Case, Detail, Outcome, Run, Status, Tally};

/// Of each stream. GitLab refuses a file of 30 MB.
const STREAM_BYTES: usize = 4096;

type Xml = Writer<Vec<u8>>;

/// The `strict` form keeps to the schema of Jenkins's xUnit plugin, which forbids the `file` that GitLab links to.
pub(super) fn write(run: &Run, strict: bool, out: &mut impl Write) -> io::Result<()> {
    let mut xml = Writer::new_with_indent(Vec::new(), b' ', 4);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    let interruption = run.interrupted.then(|| interruption(run));
    let mut groups = run.groups();
    let mut tally = run.tally();
    if let Some(outcome) = &interruption {
        let own = Tally::from_iter([outcome.status]);
        groups.push(Group { lang: "harness", implementation: "run", tally: own, results: vec![outcome] });
        tally.add(outcome.status);
    }
    let mut attributes = totals(&run.suite.name, tally, run.elapsed);
    attributes.retain(|(name, _)| *name != "skipped");
    let root = xml.create_element("testsuites").with_attributes(borrowed(&attributes));
    root.write_inner_content(|xml| groups.iter().try_for_each(|group| suite(xml, group, run, strict)))?;
    // The same text to a parser, but no command to GitHub Actions when this goes to its log.
    for line in String::from_utf8_lossy(&xml.into_inner()).lines() {
        let line = if line.trim_start().starts_with("::") { &line.replacen(':', "&#58;", 1) } else { line };
        writeln!(out, "{}", line.replace("##[", "##&#91;"))?;
    }
    Ok(())
}

/// The format has no word for a run that was cut short, which would look green without this.
fn interruption(run: &Run) -> Outcome {
    let outcome = Outcome::new(Case::new("not_run", "harness").into(), "run".into(), Status::Error, Duration::ZERO);
    outcome.with_detail(Detail::new(run.verdict()))
}

fn suite(xml: &mut Xml, group: &Group<'_>, run: &Run, strict: bool) -> io::Result<()> {
    // Jenkins splits this at its last dot into package and class.
    let name = format!("{}.{}", group.lang, group.implementation);
    let time = group.results.iter().fold(Duration::ZERO, |sum, outcome| sum.saturating_add(as_saved(outcome.duration)));
    let attributes = totals(&name, group.tally, time);
    let element = xml.create_element("testsuite").with_attributes(borrowed(&attributes));
    element.write_inner_content(|xml| {
        group.results.iter().try_for_each(|outcome| case(xml, outcome, &name, run, strict))
    })?;
    Ok(())
}

fn totals(name: &str, tally: Tally, time: Duration) -> Vec<(&'static str, String)> {
    let errors = tally.count(Status::Error);
    vec![
        ("name", one_line(name).into_owned()),
        ("tests", tally.total().to_string()),
        ("skipped", (tally.count(Status::Skip) + tally.count(Status::Xfail)).to_string()),
        ("failures", (tally.failures() - errors).to_string()),
        ("errors", errors.to_string()),
        ("time", seconds(time)),
    ]
}

fn case(xml: &mut Xml, outcome: &Outcome, class: &str, run: &Run, strict: bool) -> io::Result<()> {
    let mut attributes = vec![
        ("name", one_line(&outcome.case.id).into_owned()),
        ("classname", one_line(class).into_owned()),
        ("time", seconds(outcome.duration)),
    ];
    if !strict && !outcome.case.file.is_empty() {
        attributes.push(("file", one_line(&outcome.case.file).into_owned()));
    }
    let element = xml.create_element("testcase").with_attributes(borrowed(&attributes));
    match outcome.status {
        Status::Pass => element.write_empty()?,
        _ => element.write_inner_content(|xml| evidence(xml, outcome, run))?,
    };
    Ok(())
}

fn evidence(xml: &mut Xml, outcome: &Outcome, run: &Run) -> io::Result<()> {
    let tag = match outcome.status {
        Status::Skip | Status::Xfail => "skipped",
        Status::Error => "error",
        _ => "failure",
    };
    let message = one_line(&outcome.brief()).into_owned();
    let text = if outcome.status.fails_run() { explain(outcome, &run.rules) } else { message.clone() };
    let element = xml.create_element(tag).with_attributes([("message", &*message), ("type", outcome.status.name())]);
    element.write_text_content(BytesText::new(&text))?;
    if let Some(detail) = outcome.detail.as_ref().filter(|_| outcome.status.fails_run()) {
        stream(xml, "system-out", &detail.stdout)?;
        stream(xml, "system-err", &detail.stderr)?;
    }
    Ok(())
}

fn stream(xml: &mut Xml, tag: &str, text: &Excerpt) -> io::Result<()> {
    if !text.is_empty() {
        // A tab is spelled out, as it is in a diff.
        xml.create_element(tag).write_text_content(BytesText::new(&text.marked(STREAM_BYTES).replace('\t', "\\t")))?;
    }
    Ok(())
}

fn seconds(time: Duration) -> String {
    format!("{:.3}", as_saved(time).as_secs_f64())
}

fn borrowed<'a>(attributes: &'a [(&'static str, String)]) -> impl Iterator<Item = (&'a str, &'a str)> {
    attributes.iter().map(|(name, value)| (*name, value.as_str()))
}
