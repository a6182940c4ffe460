//! What broke and what was fixed.

use facit_reports::{Changes, Run, Status, Terminal};

use crate::support::{assert_has, case, outcome, run_of, written};

fn runs() -> [Run; 2] {
    let history = [
        ("steady", [Some(Status::Pass), Some(Status::Pass)]),
        ("regressed", [Some(Status::Pass), Some(Status::Crash)]),
        ("repaired", [Some(Status::Xfail), Some(Status::Pass)]),
        ("stuck", [Some(Status::Fail), Some(Status::Timeout)]),
        ("added", [None, Some(Status::Fail)]),
        ("dropped", [Some(Status::Fail), Some(Status::Skip)]),
    ];
    [0, 1].map(|when| run_of(history.iter().filter_map(|(id, then)| Some(outcome(case(id, &[]), "vm", then[when]?)))))
}

const VERDICT: &str = "1 broke, 1 fixed, 1 still failing, 1 new and failing, 1 no longer run";

#[test]
fn the_terminal_lists_them() {
    let [old, new] = runs();
    let text = written(|out| Terminal::new(false).changes(&Changes::between(&old, &new), out));
    assert_has(&text, &["Broke (1)\n  crash   regressed", "Fixed (1)\n  pass    repaired", VERDICT]);
    assert!(!text.contains("stuck"));
}

#[test]
fn markdown_lists_them() {
    let [old, new] = runs();
    let text = written(|out| Changes::between(&old, &new).write_markdown(out));
    assert_has(&text, &["#### Broke (1)\n\n- crash `regressed`", "#### Fixed (1)\n\n- pass `repaired`", VERDICT]);
}
