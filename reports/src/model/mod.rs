//! The result model. It knows no output format.

mod case;
mod detail;
mod excerpt;
mod run;
mod status;

pub use case::{Case, Rule};
pub use detail::{Answer, Detail};
pub(crate) use excerpt::Excerpt;
pub(crate) use run::Group;
pub use run::{Outcome, Run, Shard, Suite, Usage};
pub use status::{Status, Tally};
