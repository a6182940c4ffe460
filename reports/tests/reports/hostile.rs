//! Whatever a program prints and a user names a case, it stays text in every format.

use facit_reports::{Changes, Format, Run, Terminal, github};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use pulldown_cmark::{Event, Tag};

use crate::formats::{csv_rows, markdown_events};
use crate::support::{HOSTILE_NAME, HOSTILE_OUTPUT, assert_has, hostile_run, on_terminal, render, run_with, written};

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

/// `run` has one failure.
fn assert_well_formed(run: &Run) {
    let json = render(Format::Json, run);
    assert_eq!(&Run::from_json(json.as_bytes()).unwrap(), run);
    let changes = written(|out| Terminal::new(false).changes(&Changes::between(&Run::new("old"), run), out));
    for log in [json, render(Format::Junit, run), render(Format::Tap, run), on_terminal(run), changes] {
        assert_gives_no_orders(&log);
    }
    assert_one_junit_failure(&render(Format::Junit, run));
    assert_one_tap_failure(&render(Format::Tap, run));
    assert_no_markup_got_in(&render(Format::Markdown, run));
    assert_no_element_got_in(&render(Format::Html, run));
    let rows = csv_rows(run);
    assert!(rows.len() == 1 && rows[0].iter().all(|cell| !cell.trim_start().starts_with(['=', '+', '-', '@'])));
    let annotation = written(|out| github::annotate(run, out));
    assert!(!annotation.trim_end_matches('\n').contains(char::is_control), "{annotation}");
}

/// To a terminal, or to GitHub Actions.
fn assert_gives_no_orders(log: &str) {
    for line in log.split('\n') {
        assert!(
            !line.contains(char::is_control) && !line.trim_start().starts_with("::") && !line.contains("##["),
            "{line}"
        );
    }
}

fn assert_one_junit_failure(xml: &str) {
    let document = roxmltree::Document::parse(xml).unwrap();
    let elements = document.descendants().filter(|node| node.is_element()).map(|node| node.tag_name().name());
    let elements: Vec<_> = elements.filter(|name| !name.starts_with("system-")).collect();
    assert_eq!(elements, ["testsuites", "testsuite", "testcase", "failure"]);
}

fn assert_one_tap_failure(tap: &str) {
    let lines: Vec<_> = tap.lines().collect();
    let ["TAP version 13", "1..1", point, "  ---", fields @ .., "  ..."] = &lines[..] else { panic!("{tap}") };
    assert!(point.starts_with("not ok 1 - ") && !point.replace(r"\\", "").replace(r"\#", "").contains('#'), "{point}");
    for value in fields[2..].iter().map(|field| field.split_once(": ").unwrap().1) {
        // These strings are JSON too, but for YAML's `\x`.
        serde_json::from_str::<String>(&value.replace(r"##\x5b", "##[")).unwrap();
    }
}

fn assert_no_markup_got_in(markdown: &str) {
    let events = markdown_events(markdown);
    let count = |wanted: fn(&Event<'_>) -> bool| events.iter().filter(|event| wanted(event)).count();
    let foreign = count(|event| {
        matches!(event, Event::Html(_) | Event::InlineHtml(_) | Event::Start(Tag::Link { .. } | Tag::Image { .. }))
    });
    let headings = count(|event| matches!(event, Event::Start(Tag::Heading { .. })));
    let blocks = count(|event| matches!(event, Event::Start(Tag::CodeBlock(_))));
    let cells = count(|event| matches!(event, Event::Start(Tag::TableCell)));
    assert_eq!([foreign, headings, blocks, cells], [0, 4, 1, 8], "{markdown}");
}

fn assert_no_element_got_in(html: &str) {
    let data = html.split_once(r#"id="data">"#).unwrap().1.split_once("</script>").unwrap().0;
    assert!(!data.contains('<') && serde_json::from_str::<serde_json::Value>(data).is_ok(), "{data}");
    assert!(!html.contains("<img") && !html.contains("<!--") && html.matches("</script>").count() == 2);
    assert!(!html.contains(|c: char| c.is_control() && c != '\n' && c != '\t'));
}

#[test]
fn known_attacks_stay_text() {
    assert_well_formed(&hostile_run());
    for text in HOSTILE_OUTPUT.split(|&byte| byte == b'\n') {
        assert_well_formed(&run_with(&String::from_utf8_lossy(text), text));
    }
}

#[test]
fn escaping_loses_nothing() {
    let xml = render(Format::Junit, &hostile_run());
    let document = roxmltree::Document::parse(&xml).unwrap();
    let element = |name| document.descendants().find(|node| node.has_tag_name(name)).unwrap();
    assert_eq!(element("testcase").attribute("name"), Some(HOSTILE_NAME));
    let output = element("system-out").text().unwrap();
    assert_has(output, &[r"nul \x00 esc \x1b[31m byte \xff", "]]> </script>", "\n::error::forged\n", "##[error]"]);
    assert_eq!(&csv_rows(&hostile_run())[0][0], HOSTILE_NAME);
    assert_eq!(&csv_rows(&run_with("=1+1", b""))[0][0], "'=1+1");
    assert!(markdown_events(&render(Format::Markdown, &hostile_run())).contains(&Event::Code(HOSTILE_NAME.into())));
}

#[test]
fn a_flood_is_cut_with_a_mark_everywhere() {
    for piece in ["flood\n", "å"] {
        let mut run = run_with("a", piece.repeat(400_000).as_bytes());
        std::sync::Arc::make_mut(&mut run.results[0].case).description = None;
        run.rules.clear();
        assert_well_formed(&run);
        let reports = Format::EXTENSIONS.iter().map(|&(_, format)| render(format, &run));
        for report in reports.chain([on_terminal(&run), written(|out| github::annotate(&run, out))]) {
            assert!(report.len() < 200_000 && report.contains("[cut]"), "{} bytes: {report:.200}", report.len());
        }
    }
}

fn text() -> impl Strategy<Value = Vec<u8>> {
    let marks = "\n \r \t \" ' \\ # ##[ :: ` ``` < > & | [a](b) = - ]]> <img \u{202e} \u{85} \u{2028} ~~~ 1. _ *";
    let marks: Vec<_> = marks.split(' ').chain([" ", "    "]).map(|mark| mark.as_bytes().to_vec()).collect();
    let piece = prop_oneof![
        3 => prop::sample::select(marks),
        1 => prop::collection::vec(any::<u8>(), 1..4),
        1 => any::<char>().prop_map(|c| c.to_string().into_bytes()),
    ];
    prop::collection::vec(piece, 0..12).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_output_gives_well_formed_reports(name in text(), output in text()) {
        assert_well_formed(&run_with(&String::from_utf8_lossy(&name), &output));
    }
}
