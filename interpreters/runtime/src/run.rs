//! Runs units on the chosen engine, for whole programs and for sessions alike.

use std::panic::{AssertUnwindSafe, catch_unwind};

use facit_language::{Diagnostic, ErrorKind, Host, Limits, Options, Source};

use crate::engine::Engine;
use crate::front::{FrontEnd, advise};
use crate::ir::Unit;
use crate::machine::Store;
use crate::tree::Tree;
use crate::vm::Vm;
use crate::{Machine, Outcome, Rules};

/// A live run, which more units can be added to.
pub(crate) struct Run {
    engine: Box<dyn Engine>,
    rules: &'static dyn Rules,
    pub(crate) store: Store,
    pub(crate) limits: Limits,
}

impl Run {
    pub(crate) fn new(options: &Options, rules: &'static dyn Rules) -> Self {
        let engine: Box<dyn Engine> = if options.engine == 0 { Box::<Vm>::default() } else { Box::<Tree>::default() };
        Self { engine, rules, store: Store::default(), limits: options.limits }
    }

    pub(crate) fn execute(&mut self, unit: Unit, host: &mut dyn Host) -> Outcome<()> {
        self.store.load(&unit);
        let mut machine = Machine::new(&mut self.store, host, self.rules, self.limits);
        let outcome = self.engine.run(unit, &mut machine);
        // Output that was over its limit came before any error of the program's.
        machine.flush().and(outcome)
    }
}

/// Does `work`, so that an error shows its place in `source`, and a panic is a `crash` error.
pub(crate) fn shielded<F: FrontEnd, T>(source: &Source, work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause =
            panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
        let message = format!("the interpreter failed: {}", cause.unwrap_or("no cause is known"));
        Err(Diagnostic::new(ErrorKind::Crash, message)
            .with_hint("this is a fault in Facit; please report it with the program"))
    });
    outcome.map_err(|error| advise(error, source.text(), F::SLIPS).in_source(source))
}
