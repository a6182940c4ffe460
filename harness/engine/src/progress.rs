//! How far a long piece of work has come.

use facit_reports::Outcome;

/// Whoever wants to be told.
pub trait Progress: Sync {
    /// `done` more are over, `failures` among them.
    fn advance(&self, done: usize, failures: usize);

    /// `spared` of the total turn out to need no work.
    fn discount(&self, spared: usize);

    /// One of those that are over has failed.
    fn failed(&self, _outcome: &Outcome) {}
}
