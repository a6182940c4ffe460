//! What Dunder makes of odd operands.

use facit_runtime::ir::Arithmetic;
use facit_runtime::{Builtin, Machine, Notation, Outcome, Rules, Value};

pub(crate) struct Dunder;

impl Rules for Dunder {
    fn notation(&self) -> &'static Notation {
        &Notation { nil: "", ..Notation::PLAIN }
    }

    fn arithmetic(&self, machine: &mut Machine<'_>, operator: Arithmetic, left: Value, right: Value) -> Outcome {
        let hint = "a name that is not set reads as `false`";
        let has_false = [left, right].contains(&Value::False);
        machine
            .repeat_text(operator, left, right)
            .map_err(|error| if has_false { error.with_hint(hint) } else { error })
    }
}

/// `value`: whether it is a function without parameters.
pub(crate) static TAKES_NOTHING: Builtin =
    Builtin { name: "takes_nothing", run: |machine, arguments| Ok((machine.arity(arguments[0]) == Some(0)).into()) };
