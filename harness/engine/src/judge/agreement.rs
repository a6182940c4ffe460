//! Judging a case without `stdout`: its implementations must print the same.

use facit_reports::{Answer, Compare, Status};
use facit_suite::Case;

use super::{Judged, evidence};
use crate::execute::{Ending, Execution};
use crate::settings::Settings;

/// Implementations that printed the same, as positions among the attempts.
struct Camp<'a> {
    members: Vec<usize>,
    execution: &'a Execution,
}

/// Only those that have passed so far are compared. With no expectation, no majority is known to be right, so all of
/// them fail if any two differ.
pub(crate) fn check(case: &Case, all: &mut [Judged], settings: &Settings) {
    let compare = settings.compare_of(case).between_outputs();
    let camps = camps(all, compare);
    let verdicts: Vec<_> = match &camps[..] {
        [only] if only.members.len() == 1 && !case.has_expectation() => {
            vec![(only.members[0], Status::Error, evidence(unchecked(all), case, only.execution, settings))]
        }
        [] | [_] => return,
        _ => {
            let members =
                camps.iter().enumerate().flat_map(|(own, camp)| camp.members.iter().map(move |&at| (own, at)));
            members.map(|(own, at)| (at, Status::Fail, disagreement(case, all, &camps, (own, at), settings))).collect()
        }
    };
    for (at, status, detail) in verdicts {
        all[at].status = status;
        all[at].detail = Some(Box::new(detail));
    }
}

fn camps(all: &[Judged], compare: Compare) -> Vec<Camp<'_>> {
    let mut camps: Vec<Camp> = Vec::new();
    for (at, judged) in all.iter().enumerate() {
        // Where a flood is cut depends on who cut it.
        let is_whole = |it: &&Execution| judged.status == Status::Pass && !matches!(it.ending, Ending::Exceeded(_));
        let Some(execution) = judged.execution.as_ref().filter(is_whole) else { continue };
        match camps.iter_mut().find(|camp| compare.matches(&camp.execution.stdout, &execution.stdout)) {
            Some(camp) => camp.members.push(at),
            None => camps.push(Camp { members: vec![at], execution }),
        }
    }
    camps
}

fn unchecked(all: &[Judged]) -> String {
    let others = if all.len() > 1 { "no other implementation ran it well" } else { "there is one implementation" };
    format!("nothing to check: the case has no `stdout`, and {others}; add one, or record it with --bless")
}

/// The evidence against the attempt `at`, of the camp `own`, with a diff from the largest other camp.
fn disagreement(
    case: &Case,
    all: &[Judged],
    camps: &[Camp],
    (own, at): (usize, usize),
    settings: &Settings,
) -> facit_reports::Detail {
    let names = |camp: &Camp| camp.members.iter().map(|&at| all[at].implementation.to_string()).collect::<Vec<_>>();
    let others: Vec<_> = camps.iter().enumerate().filter(|(index, _)| *index != own).map(|(_, camp)| camp).collect();
    let rival = others.iter().rev().max_by_key(|camp| camp.members.len()).unwrap_or(&others[0]);
    let opponents: Vec<_> = others.iter().flat_map(|camp| names(camp)).collect();
    let cause = format!("{} disagrees with {}", all[at].implementation, opponents.join(", "));
    let execution = all[at].execution.as_ref().unwrap_or(camps[own].execution);
    evidence(cause, case, execution, settings)
        .compared(&rival.execution.stdout, &execution.stdout, settings.compare_of(case).between_outputs())
        .expected_from(&*all[rival.members[0]].implementation)
        .answers(camps.iter().map(|camp| Answer::new(names(camp), &camp.execution.stdout, None)).collect())
}
