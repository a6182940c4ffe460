//! Only Linux has residents, so elsewhere every command starts cold.

use super::{Invocation, Warmth};
use crate::os::Environment;
use crate::{Finished, Launch};

#[derive(Debug, Default)]
pub(crate) struct Residents(());

impl Residents {
    pub(crate) fn run(
        &self,
        _: &Launch,
        _: &Invocation,
        warmth: &Warmth,
        _: bool,
        _: &Environment,
    ) -> Option<Finished> {
        let _ = warmth.refusal.set("--warm needs Linux".to_owned());
        None
    }
}
