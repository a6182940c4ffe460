//! The functions that languages supply.

use std::any::Any;
use std::fmt;

use super::{Machine, Outcome};
use crate::Value;
use crate::ir::OpaqueBuiltin;

/// A function that a language supplies. Its arguments stay live while it runs, but what it makes does not: it must be
/// done with one new object before it makes another.
pub struct Builtin {
    /// What a listing calls it.
    pub name: &'static str,
    /// What it does.
    pub run: fn(&mut Machine<'_>, &[Value]) -> Outcome,
}

impl Builtin {
    /// The built-in that the IR has carried.
    pub(crate) fn from_ir(carried: &'static dyn OpaqueBuiltin) -> &'static Self {
        let carried: &dyn Any = carried;
        carried.downcast_ref().expect("nothing but a `Builtin` is an `OpaqueBuiltin`")
    }
}

impl OpaqueBuiltin for Builtin {}

impl fmt::Debug for Builtin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
