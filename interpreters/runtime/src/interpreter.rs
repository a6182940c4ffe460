//! Makes a `Language` of a front end and the two engines.

use std::marker::PhantomData;

use facit_language::{Host, Language, Options, Session, Source};

use crate::Outcome;
use crate::front::{FrontEnd, Input};
use crate::ir::Unit;
use crate::run::{Run, shielded};
use crate::session::LineSession;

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

#[cfg(test)]
mod tests {
    use facit_language::{ErrorKind, MemoryHost, Span};

    use super::*;
    use crate::front::Parsed;
    use crate::ir::{Builder, Expr};
    use crate::{Builtin, Notation, Rules};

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
        let language = Interpreter::<Faulty>::INSTANCE;
        let mut options = Options::default();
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
