//! What Gameparser makes of odd operands.

use facit_runtime::ir::Arithmetic;
use facit_runtime::{Class, Machine, Notation, Outcome, Rules, Value};

use crate::lists::difference;

pub(crate) struct Gameparser;

impl Rules for Gameparser {
    fn notation(&self) -> &'static Notation {
        &Notation { nil: "", escaped: Some(b"\"\\\n\t"), cycle: Some("[...]"), ..Notation::PLAIN }
    }

    fn arithmetic(&self, machine: &mut Machine<'_>, operator: Arithmetic, left: Value, right: Value) -> Outcome {
        match operator {
            Arithmetic::Add if left.is(Class::LIST) && right.is(Class::LIST) => machine.join_lists(left, right),
            Arithmetic::Subtract if left.is(Class::LIST) && right.is(Class::LIST) => difference(machine, left, right),
            Arithmetic::Multiply if left.is(Class::LIST) && right.is(Class::INTEGER) => {
                machine.repeat_list(left, right)
            }
            Arithmetic::Add if left.is(Class::TEXT) || right.is(Class::TEXT) => {
                Err(machine.mismatch("+", left, right).with_hint("`str(...)` gives the text of any value"))
            }
            _ => machine.repeat_text(operator, left, right),
        }
    }

    fn position(&self, index: i64, length: i64) -> i64 {
        if index < 0 { index + length } else { index }
    }
}
