//! What `tree` and `vm` have in common.

use crate::ir::Unit;
use crate::{Machine, Outcome};

/// A way to run IR. It keeps the functions of earlier units.
pub(crate) trait Engine {
    fn run(&mut self, unit: Unit, machine: &mut Machine<'_>) -> Outcome<()>;
}
