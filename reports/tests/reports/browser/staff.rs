//! The staff page of a class.

use facit_reports::class::{Assignment, Findings, Marked, Student, write_staff_page};
use facit_reports::{Compare, Detail, Rule, Run, Status};

use super::driver::Browser;
use crate::support::{HOSTILE_NAME, HOSTILE_OUTPUT, assert_has, case, outcome};

/// Each case is failed with this output, or passed if there is none.
fn marked(name: &str, outputs: [Option<&[u8]>; 3]) -> Marked {
    let cases =
        [("lox/print/a", "lox.print"), ("lox/divide/down", "lox.divide"), ("lox/divide/wrongly-expected", "lox.x")];
    let results = cases.into_iter().zip(outputs).map(|((id, rule), output)| {
        let result = outcome(case(id, &[rule]), name, if output.is_some() { Status::Fail } else { Status::Pass });
        let detail = |output| Detail::new("differs").source(id).compared(b"-4\n", output, Compare::Exact).exit(0);
        output.map(detail).into_iter().fold(result, facit_reports::Outcome::with_detail)
    });
    Marked::new(Student::new(name), results.collect())
}

fn page() -> String {
    let mut findings = Findings::default();
    let class = [
        marked(HOSTILE_NAME, [None, Some(HOSTILE_OUTPUT), Some(b"a")]),
        marked("best", [None, None, Some(b"b")]),
        marked("nothing", [Some(b"x"), Some(b"y"), Some(b"z")]),
        marked("twin", [None, Some(HOSTILE_OUTPUT), Some(b"c")]),
    ];
    class.iter().enumerate().for_each(|(number, marked)| findings.add(marked, format!("students/#{number}.html")));
    let mut run = Run::new("lox");
    run.rules.push(Rule::new("lox.divide", "`/` *rounds* <down>."));
    let mut page = Vec::new();
    write_staff_page(&Assignment { run, error_only_points: 0.75 }, &findings, &mut page).unwrap();
    String::from_utf8(page).unwrap()
}

#[test]
fn a_rules_text_keeps_its_code_and_stress() {
    assert_has(&page(), &["<span class=\"prose\"><code>/</code> <em>rounds</em> &#60;down&#62;.</span>"]);
}

#[test]
#[ignore = "needs chromium and chromium-driver"]
fn staff_see_the_spread_sort_the_class_and_find_what_to_comment_on() {
    let browser = Browser::start();
    browser.show(&page());
    assert_eq!(browser.texts("#histogram b"), ["1", "", "", "2", "", "", "1", "", "", ""]);
    assert!(browser.texts("#error-only dd")[0].starts_with("25%"));
    assert_eq!(browser.texts("#topics tbody td"), ["0", "100", "50", "100", "0", "0", "0", "100"]);
    assert_eq!(browser.texts("#rules .chip"), ["3 of 3", "2 of 3"]);
    assert_eq!(browser.texts("#rules .prose")[1], "/ rounds <down>.");
    assert_eq!(browser.texts("#suspects summary code"), ["lox/divide/wrongly-expected"]);
    assert_eq!(browser.texts("#groups .names a"), [HOSTILE_NAME, "twin"]);
    assert!(browser.texts("#groups .bad pre")[0].contains("<img src=x onerror=alert(1)>"));

    browser.click("#marks th:nth-child(2) button");
    assert_eq!(browser.texts("#marks tbody a"), ["nothing", HOSTILE_NAME, "twin", "best"]);
    browser.click("#marks th:nth-child(2) button");
    assert_eq!(browser.texts("#marks tbody a")[0], "best");
    assert_eq!(browser.eval("document.querySelector('#marks tbody a').getAttribute('href')"), "students/%231.html");
    browser.click("#find");
    browser.press("TWI");
    assert_eq!(browser.texts("table tbody a"), ["twin", "twin"]);

    browser.emulate_width(360);
    assert_eq!(browser.eval("document.documentElement.scrollWidth <= innerWidth"), true);
    assert_eq!(browser.complaints(), [""; 0]);
}
