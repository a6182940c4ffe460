use facit_reports::{Format, Status};

use super::driver::{Browser, ENTER, ESCAPE};
use crate::support::{HOSTILE_NAME, case, hostile_run, outcome, render, run_of, sample_run, wrong};

const OPEN: &str = "document.querySelector('dialog').open";

fn showing_sample() -> (Browser, String) {
    let browser = Browser::start();
    let url = browser.show(&render(Format::Html, &sample_run()));
    (browser, url)
}

#[test]
#[ignore = "needs chromium and chromium-driver"]
fn the_driver_notices_errors_and_requests() {
    let browser = Browser::start();
    browser.show("<link rel=icon href=data:,><img src=missing.png><script>throw new Error('boom')</script>");
    let complaints = browser.complaints().join("\n");
    assert!(complaints.contains("boom") && complaints.contains("requested file:"), "{complaints}");
}

#[test]
#[ignore = "needs chromium and chromium-driver"]
fn a_reader_filters_opens_a_failure_and_shares_its_link() {
    let (browser, _) = showing_sample();
    assert_eq!(browser.texts(".group button"), ["divide", "loops", "print"]);
    assert_eq!(browser.texts(".group:first-child td")[..2], ["✓ 3/3", "✗ 1/3"]);

    browser.click("#status option[value=fail]");
    assert_eq!(browser.texts(".result th a"), ["negative", "in-a-sum"]);
    browser.click(".result th a");
    browser.wait_for(OPEN);
    assert_eq!(browser.texts("dialog mark"), ["-4", "-3"]);
    assert_eq!(browser.texts("dialog .columns > :first-child .lines > div"), ["print -7 / 2;", "typed"]);
    assert_eq!(browser.texts("dialog .command"), ["harness --filter lox/divide/negative"]);
    let explanation = &browser.texts("dialog")[0];
    for fact in ["a warning", "exit status 0", "2.00 ms", "Division rounds down", "tests/lox/divide.toml:7"] {
        assert!(explanation.contains(fact), "{fact} is not in {explanation}");
    }

    browser.open(browser.eval("location.href").as_str().unwrap());
    assert_eq!(browser.texts("dialog h2"), ["lox/divide/negative"]);
    assert_eq!(browser.eval("document.getElementById('status').value"), "fail");

    browser.click("dialog .rules a");
    browser.wait_for(&format!("!{OPEN}"));
    assert_eq!(browser.texts(".group .prose"), ["Division rounds down: -7 / 2 is -4."]);
    browser.eval("history.back()");
    browser.wait_for(OPEN);
    assert_eq!(browser.complaints(), [""; 0]);
}

#[test]
#[ignore = "needs chromium and chromium-driver"]
fn every_filter_is_read_from_the_url() {
    let (browser, url) = showing_sample();
    for (filter, expected) in [
        ("status=timeout", &["lox/loops/endless"][..]),
        ("status=failing&impl=model", &[]),
        ("tag=hard", &["lox/divide/in-a-sum"]),
        ("q=DIVIDE+neg", &["lox/divide/negative"]),
        ("lang=other", &[]),
        ("rule=lox.while&status=xfail", &["lox/loops/known"]),
    ] {
        browser.open(&format!("{url}#view=cases&{filter}"));
        assert_eq!(browser.texts(".result th a"), expected, "{filter}");
    }
    browser.open(&format!("{url}#case=gone"));
    assert!(browser.texts("dialog")[0].contains("no such case"));
    assert_eq!(browser.complaints(), [""; 0]);
}

#[test]
#[ignore = "needs chromium and chromium-driver"]
fn the_keyboard_is_enough() {
    let (browser, _) = showing_sample();
    browser.press("j");
    assert_eq!(browser.texts("dialog h2"), ["lox/divide/negative"]);
    browser.press("jjk");
    assert_eq!(browser.texts("dialog h2"), ["lox/divide/in-a-sum"]);
    browser.press(ESCAPE);
    browser.wait_for("!location.hash");

    browser.press("/endless");
    assert_eq!(browser.texts(".result th a"), ["endless"]);
    browser.press(&format!("{}{ENTER}", "\u{e004}".repeat(6)));
    browser.wait_for(OPEN);
    assert_eq!(browser.texts("dialog h2"), ["lox/loops/endless"]);
    assert_eq!(browser.complaints(), [""; 0]);
}

#[test]
#[ignore = "needs chromium and chromium-driver"]
fn it_fits_a_phone_changes_theme_and_prints_its_failures() {
    let (browser, _) = showing_sample();
    browser.emulate_width(360);
    browser.click(".group button");
    assert_eq!(browser.eval("document.documentElement.scrollWidth <= innerWidth"), true);

    let background = || browser.eval("getComputedStyle(document.body).backgroundColor");
    let before = background();
    browser.click("#theme");
    assert_ne!(background(), before);

    browser.eval("dispatchEvent(new Event('beforeprint'))");
    assert_eq!(browser.eval("document.querySelectorAll('#printed .case').length"), 3);
    assert_eq!(browser.complaints(), [""; 0]);
}

#[test]
#[ignore = "needs chromium and chromium-driver"]
fn hostile_text_stays_text() {
    let browser = Browser::start();
    browser.show(&render(Format::Html, &hostile_run()));
    browser.click("#views [value=rules]");
    browser.click(".advice .example");
    browser.wait_for(OPEN);
    assert_eq!(browser.texts("dialog h2"), [HOSTILE_NAME]);
    let shown = &browser.texts("dialog")[0];
    for text in ["</script>", "<img src=x onerror=alert(1)>", r"\x00", r"\x1b", r"\xff"] {
        assert!(shown.contains(text), "{text} is not in {shown}");
    }
    assert_eq!(browser.eval("[document.images.length, document.scripts.length]"), serde_json::json!([0, 2]));
    assert_eq!(browser.complaints(), [""; 0]);
}

#[test]
#[ignore = "needs chromium and chromium-driver"]
fn a_hundred_thousand_results_make_few_rows() {
    let passes =
        (0..100_000).map(|n| outcome(case(&format!("lox/topic-{}/case-{n}", n / 50), &[]), "vm", Status::Pass));
    let browser = Browser::start();
    browser.show(&render(Format::Html, &run_of(passes.chain([wrong("lox/last/one", b"1\n", b"2\n")]))));
    let topics = browser.texts(".group button");
    assert_eq!((topics.len(), topics[0].as_str()), (150, "last"));
    browser.click(".more button");
    assert_eq!(browser.texts(".group button").len(), 300);
    browser.click("#q");
    browser.press("99999");
    assert_eq!(browser.texts(".result th a"), ["case-99999"]);
    assert_eq!(browser.complaints(), [""; 0]);
}
