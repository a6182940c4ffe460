//! What staff ask for, besides their configuration.

use std::num::NonZeroUsize;
use std::time::Duration;

use facit_engine::settings::Settings;
use facit_process::sandbox::Policy;
use facit_suite::Location;
use facit_suite::recipe::Recipe;
use facit_suite::selection::Selection;

use crate::intake::Allowance;

/// All of it bears on a mark.
pub struct GradingOptions {
    pub location: Location,
    pub selection: Selection,
    /// Bytes in a case file.
    pub max_case_file: usize,
    /// Overrides what the configuration says of how to build and run.
    pub recipe: Recipe,
    /// The names of those of its variables whose values come from the caller's environment.
    pub passed_on: Vec<String>,
    pub fetch: Option<String>,
    /// The configured implementation whose commands to use.
    pub implementation: Option<String>,
    pub settings: Settings,
    pub max_timeouts: Option<NonZeroUsize>,
    /// For all that one submission runs.
    pub time_budget: Option<Duration>,
    pub allowance: Allowance,
    /// `None` lets submissions do all that staff can.
    pub sandbox: Option<Policy>,
}
