//! Running a case on its implementations, and again where one try is not the last word.

use std::sync::{PoisonError, RwLock};

use facit_process::is_asked_to_stop;
use facit_suite::Case;
use facit_suite::error::Result;

use crate::execute::Implementation;
use crate::judge::{Judged, agreement};
use crate::settings::Settings;

/// Shared by all work, and held alone by the second try of what ran out of time.
static MACHINE: RwLock<()> = RwLock::new(());

/// Runs `case` on each of `implementations` and judges them, against each other too if nothing else judges their output.
pub fn run_case(case: &Case, implementations: &[Implementation], settings: &Settings) -> Result<Vec<Judged>> {
    let mut all = implementations.iter().map(|it| fair_try(case, it, settings)).collect::<Result<Vec<_>>>()?;
    let mut retries = settings.retries_of(case);
    loop {
        if !case.judges_output() {
            agreement::check(case, &mut all, settings);
        }
        if retries == 0 || !all.iter().any(Judged::has_failed) || is_asked_to_stop() {
            return Ok(all);
        }
        retries -= 1;
        for (judged, implementation) in all.iter_mut().zip(implementations).filter(|(it, _)| it.has_failed()) {
            *judged = Judged { is_retry: true, ..fair_try(case, implementation, settings)? };
        }
    }
}

/// A timeout that the load on the machine may have caused does not count.
fn fair_try(case: &Case, implementation: &Implementation, settings: &Settings) -> Result<Judged> {
    let once = || implementation.judged(case, settings);
    let judged = sharing(once)?;
    if judged.was_starved && !is_asked_to_stop() { alone(once) } else { Ok(judged) }
}

/// Does `work` while other threads do theirs. Neither this nor [`alone`] may be called from within it.
pub fn sharing<T>(work: impl FnOnce() -> T) -> T {
    let _shared = MACHINE.read().unwrap_or_else(PoisonError::into_inner);
    work()
}

/// Does `work` once no other is under way.
pub fn alone<T>(work: impl FnOnce() -> T) -> T {
    let _alone = MACHINE.write().unwrap_or_else(PoisonError::into_inner);
    work()
}
