//! How a case can end, and counts of that.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::text::grouped;

/// How one case ended on one implementation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// It ran to its end and matched.
    Pass,
    /// It ran to its end and did not match.
    Fail,
    /// It was stopped for time.
    Timeout,
    /// It was stopped for output, memory or recursion.
    Limit,
    /// It was killed by a signal, or a built-in implementation panicked.
    Crash,
    /// It is listed in the baseline, and fails.
    Xfail,
    /// It is listed in the baseline, and passes, which fails the run.
    Xpass,
    /// It was not run.
    Skip,
    /// It could not be run or judged.
    Error,
}

impl Status {
    pub(crate) const ALL: [Self; 9] = [
        Self::Pass,
        Self::Fail,
        Self::Timeout,
        Self::Limit,
        Self::Crash,
        Self::Xfail,
        Self::Xpass,
        Self::Skip,
        Self::Error,
    ];

    /// Its name in every report.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::Fail => "fail",
            Self::Timeout => "timeout",
            Self::Limit => "limit",
            Self::Crash => "crash",
            Self::Xfail => "xfail",
            Self::Xpass => "xpass",
            Self::Skip => "skip",
            Self::Error => "error",
        }
    }

    /// Whether it makes the run exit with a failure: all but `pass`, `xfail` and `skip`.
    pub fn fails_run(self) -> bool {
        !matches!(self, Self::Pass | Self::Xfail | Self::Skip)
    }

    /// Whether the implementation did what the case asks, whatever a baseline says: `pass` and `xpass`.
    pub(crate) fn conforms(self) -> bool {
        matches!(self, Self::Pass | Self::Xpass)
    }

    /// Whether the implementation was judged, and did not conform.
    pub(crate) fn breaks_rules(self) -> bool {
        !self.conforms() && !matches!(self, Self::Skip | Self::Error)
    }

    /// What follows a count of such results.
    pub(crate) fn participle(self) -> &'static str {
        match self {
            Self::Pass => "passed",
            Self::Fail => "failed",
            Self::Timeout => "timed out",
            Self::Limit => "hit a limit",
            Self::Crash => "crashed",
            Self::Xfail => "failed as expected",
            Self::Xpass => "passed unexpectedly",
            Self::Skip => "skipped",
            Self::Error => "could not be judged",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// How many results have each status.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally([usize; Status::ALL.len()]);

impl Tally {
    /// Counts one more result.
    pub fn add(&mut self, status: Status) {
        self.0[status as usize] += 1;
    }

    /// The number of results with this status.
    pub fn count(&self, status: Status) -> usize {
        self.0[status as usize]
    }

    /// The number of results.
    pub fn total(&self) -> usize {
        self.0.iter().sum()
    }

    /// The number of results that fail the run.
    pub fn failures(&self) -> usize {
        Status::ALL.into_iter().filter(|status| status.fails_run()).map(|status| self.count(status)).sum()
    }

    /// The statuses that occur, with their counts.
    pub(crate) fn present(&self) -> impl Iterator<Item = (Status, usize)> {
        Status::ALL.into_iter().zip(self.0).filter(|&(_, count)| count > 0)
    }

    /// The share that conforms of what was not skipped, rounded down to a tenth so that only all is 100.
    pub(crate) fn percent(&self) -> Option<f64> {
        let conforming = self.count(Status::Pass) + self.count(Status::Xpass);
        let tenths = (conforming * 1000).checked_div(self.total() - self.count(Status::Skip))?;
        Some(tenths as f64 / 10.0)
    }
}

/// `148 passed, 2 failed`.
impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = self.present().map(|(status, count)| format!("{} {}", grouped(count), status.participle()));
        f.write_str(&if self.total() == 0 { "no results".to_owned() } else { counts.collect::<Vec<_>>().join(", ") })
    }
}

impl FromIterator<Status> for Tally {
    fn from_iter<I: IntoIterator<Item = Status>>(statuses: I) -> Self {
        let mut tally = Self::default();
        for status in statuses {
            tally.add(status);
        }
        tally
    }
}
