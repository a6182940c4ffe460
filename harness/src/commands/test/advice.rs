//! What is worth saying of a run's commands once it is over.

use std::time::{Duration, SystemTime};

use facit_engine::execute::External;
use facit_engine::plan::Plan;
use facit_engine::settings::Settings;
use facit_reports::{Outcome, Status};

use crate::shared_folder;

/// A run whose cases take less in all needs no cure.
const SLOW: Duration = Duration::from_secs(5);
const FEWEST_CASES: usize = 20;

/// Writing there is harmless as long as all goes well.
pub(super) fn on_shared_folders(plan: &Plan, results: &[Outcome], started: SystemTime) -> Vec<String> {
    let is_troubled = |name| results.iter().any(|it| it.implementation == name && (it.status.fails_run() || it.flaky));
    let troubled = plan.externals().filter(|command| is_troubled(command.name.clone()));
    troubled.filter_map(|command| shared_folder::note(&command.name, command.shared_folder()?, started)).collect()
}

pub(super) fn on_starting(plan: &Plan, settings: &Settings, results: &[Outcome]) -> Vec<String> {
    let note = |command: &External| {
        let name = &command.name;
        if settings.warm {
            return Some(format!("{name} was started cold, since {}", command.why_cold()?));
        }
        let passes = results.iter().filter(|it| it.implementation == *name && it.status == Status::Pass);
        let share = share_of_starting(passes.map(|it| it.duration).collect()).filter(|_| command.can_start_warm())?;
        Some(format!("about {share}% of the time of {name}'s passing cases is its start; --warm starts it once"))
    };
    plan.externals().filter_map(note).collect()
}

/// In percent, if it is most of a long time. The quickest cases do next to nothing but start.
fn share_of_starting(mut times: Vec<Duration>) -> Option<u32> {
    times.sort();
    let total: Duration = times.iter().sum();
    let start = times.get(times.len() / 10).filter(|_| times.len() >= FEWEST_CASES && total >= SLOW)?;
    let share = start.div_duration_f64(total) * times.len() as f64;
    (share > 0.5).then(|| (share.min(0.95) * 20.0).round() as u32 * 5)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_slow_run_that_is_mostly_starting_gets_the_advice() {
        let share = |runs: &[(usize, u64)]| {
            share_of_starting(runs.iter().flat_map(|&(count, ms)| vec![Duration::from_millis(ms); count]).collect())
        };
        assert_eq!(share(&[(150, 40), (50, 80)]), Some(80));
        assert_eq!(share(&[(100, 40)]), None);
        assert_eq!(share(&[(150, 40), (50, 800)]), None);
        assert_eq!(share(&[(3, 4000)]), None);
    }
}
