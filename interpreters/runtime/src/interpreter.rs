//! Makes a `Language` of a front end and the two engines.

use std::marker::PhantomData;
use std::panic::{AssertUnwindSafe, catch_unwind};

use facit_language::{Diagnostic, ErrorKind, Host, Language, Limits, Options, Session, Source};

use crate::front::{Input, Parsed, Slips, advise};
use crate::ir::Unit;
use crate::machine::Store;
use crate::session::LineSession;
use crate::tree::Tree;
use crate::vm::Vm;
use crate::{Machine, Outcome, Rules};

/// What a language crate supplies: the way from text to IR. One value of it serves a whole session.
pub trait FrontEnd: Default + 'static {
    /// The id that case files use.
    const ID: &'static str;
    /// The name that people use.
    const NAME: &'static str;
    /// The extension of source files.
    const EXTENSION: &'static str;
    /// What it makes of odd operands.
    const RULES: &'static dyn Rules;
    /// What to tell those who write another language's words in it.
    const SLIPS: Slips = &[];
    /// The prompt that it prescribes.
    const PROMPT: Option<&'static str> = None;
    /// The lines that end a session.
    const EXITS: &'static [&'static str] = &[];
    /// What a session prints last.
    const FAREWELL: &'static str = "";

    /// Translates a whole program, which prints its final value if it has one and that is asked for.
    fn program(self, input: Input<'_>, print_value: bool) -> Parsed<Unit>;

    /// Translates an entry of a session, which shows its own value. One that fails leaves no trace.
    fn entry(&mut self, input: Input<'_>) -> Parsed<Unit>;
}

/// The language whose front end is `F`.
pub struct Interpreter<F>(PhantomData<fn() -> F>);

impl<F> Interpreter<F> {
    /// The only value of its type.
    pub const INSTANCE: Self = Self(PhantomData);
}

impl<F: FrontEnd> Language for Interpreter<F> {
    fn id(&self) -> &str {
        F::ID
    }

    fn name(&self) -> &str {
        F::NAME
    }

    fn extension(&self) -> &str {
        F::EXTENSION
    }

    fn engines(&self) -> &[&str] {
        &["vm", "tree"]
    }

    fn run(&self, source: &Source, options: &Options, host: &mut dyn Host) -> Outcome<()> {
        shielded::<F, _>(source, || Run::new(options, F::RULES).execute(translate::<F>(source, options)?, host))
    }

    fn session(&self, options: &Options) -> Option<Box<dyn Session>> {
        Some(Box::new(LineSession::<F>::new(options)))
    }

    fn disassemble(&self, source: &Source, options: &Options) -> Option<Outcome<String>> {
        Some(shielded::<F, _>(source, || {
            translate::<F>(source, options).map(|unit| crate::vm::disassemble(unit, source))
        }))
    }
}

fn translate<F: FrontEnd>(source: &Source, options: &Options) -> Outcome<Unit> {
    let input = Input { text: source.text(), start: 0, limits: options.limits, globals: &[] };
    F::default().program(input, options.print_value).map_err(|error| error.diagnostic)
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

/// A way to run IR. It keeps the functions of earlier units.
pub(crate) trait Engine {
    fn run(&mut self, unit: Unit, machine: &mut Machine<'_>) -> Outcome<()>;
}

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

#[cfg(test)]
mod tests {
    use facit_language::{MemoryHost, Span};

    use super::*;
    use crate::Notation;
    use crate::ir::{Builder, Builtin, Expr};

    /// A language whose every program calls a built-in that panics.
    #[derive(Default)]
    struct Faulty(Builder);

    impl Rules for () {
        fn notation(&self) -> &'static Notation {
            &Notation::PLAIN
        }
    }

    impl FrontEnd for Faulty {
        const ID: &'static str = "faulty";
        const NAME: &'static str = "Faulty";
        const EXTENSION: &'static str = "faulty";
        const RULES: &'static dyn Rules = &();

        fn program(mut self, input: Input<'_>, _print_value: bool) -> Parsed<Unit> {
            self.entry(input)
        }

        fn entry(&mut self, _input: Input<'_>) -> Parsed<Unit> {
            static BROKEN: Builtin = Builtin { name: "broken", run: |_, _| panic!("on purpose") };
            Ok(self.0.finish(Expr::builtin(&BROKEN, Vec::new(), Span::default())))
        }
    }

    #[test]
    fn a_built_in_that_panics_is_a_crash_in_a_program_and_in_a_session() {
        let (language, mut options) = (Interpreter::<Faulty>::INSTANCE, Options::default());
        for engine in 0..language.engines().len() {
            options.engine = engine;
            let host = &mut MemoryHost::new("", options.limits, 0);
            let in_program = language.run(&Source::new("a", ""), &options, host).unwrap_err();
            for error in [in_program, language.session(&options).unwrap().feed("", host).unwrap_err()] {
                assert_eq!((error.kind(), error.message()), (ErrorKind::Crash, "the interpreter failed: on purpose"));
            }
        }
    }
}
