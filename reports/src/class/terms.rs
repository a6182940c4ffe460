//! What bears on a mark besides its cases: the deadline, and staff's word.

use serde::{Deserialize, Serialize};

use super::grade::is_default;
use crate::text::counted;

/// Times are written as in RFC 3339.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Terms {
    /// What the cases earned, where that is not the final mark.
    #[serde(skip_serializing_if = "is_default")]
    pub case_points: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub deadline: Option<String>,
    /// In percent, for each day begun.
    #[serde(skip_serializing_if = "is_default")]
    pub late_penalty: f64,
    /// All that is known of when it was handed in, the most trusted first.
    #[serde(skip_serializing_if = "is_default")]
    pub handed_in: Vec<HandIn>,
    /// Known if the deadline and the time are.
    #[serde(skip_serializing_if = "is_default")]
    pub days_late: Option<u32>,
    /// In points.
    #[serde(skip_serializing_if = "is_default")]
    pub penalty: f64,
    #[serde(skip_serializing_if = "is_default")]
    pub adjustment: f64,
    #[serde(skip_serializing_if = "is_default")]
    pub comment: String,
    /// Those who get the mark in a gradebook, if staff have named them.
    #[serde(skip_serializing_if = "is_default")]
    pub members: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct HandIn {
    pub at: String,
    pub by: TimeSource,
}

/// The most trusted first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum TimeSource {
    Staff,
    Gradescope,
    Moodle,
    Commit,
}

impl Terms {
    /// Puts `at` in the place of what `by` said before.
    pub fn set_time(&mut self, by: TimeSource, at: Option<String>) {
        self.handed_in.retain(|time| time.by != by);
        self.handed_in.extend(at.map(|at| HandIn { at, by }));
        self.handed_in.sort_by_key(|time| time.by);
    }

    /// Whether there is a deadline, and no time to hold against it.
    pub fn lacks_time(&self) -> bool {
        self.deadline.is_some() && self.handed_in.is_empty()
    }

    /// `2 days late, by its last commit`.
    pub(super) fn lateness(&self) -> Option<String> {
        let days = self.days_late.filter(|&days| days > 0)?;
        let source = match self.handed_in.first()?.by {
            TimeSource::Staff => "the time that staff give",
            TimeSource::Gradescope => "Gradescope's time",
            TimeSource::Moodle => "Moodle's time",
            TimeSource::Commit => "its last commit",
        };
        Some(format!("{} late, by {source}", counted(days as usize, "day")))
    }

    /// How the mark comes of the points that were `earned`, unless it is just those.
    pub(super) fn account(&self, earned: f64) -> Option<String> {
        let mut lines = Vec::new();
        if let (Some(lateness), Some(due), Some(time)) = (self.lateness(), &self.deadline, self.handed_in.first()) {
            let due = due.replacen('T', " ", 1);
            let at = time.at.replacen('T', " ", 1);
            lines.push(format!(
                "It is {lateness}, which costs {}. It was due at {due}, and came at {at}.",
                self.penalty
            ));
        }
        if self.adjustment != 0.0 {
            lines.push(format!("Staff adjust the mark by {:+}.", self.adjustment));
        }
        (!lines.is_empty()).then(|| format!("The cases earn {earned}.\n{}", lines.join("\n")))
    }
}
