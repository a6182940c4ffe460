//! What only Linux has: a start that copies no memory and can enter a sandbox, and resident runtimes.

pub(super) mod borrow;
pub(super) mod resident;
pub(super) mod spawn;
