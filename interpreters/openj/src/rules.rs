//! What OpenJ makes of odd operands, and its input.

use facit_runtime::front::{float, integer};
use facit_runtime::ir::Arithmetic;
use facit_runtime::{Builtin, Class, Machine, Notation, Outcome, Rules, Value, common_type_name};

pub(crate) struct OpenJ;

impl Rules for OpenJ {
    fn notation(&self) -> &'static Notation {
        &Notation { escaped: Some(b"\"\\\n\t\r"), ..Notation::PLAIN }
    }

    fn type_name(&self, value: Value) -> &'static str {
        if value.is(Class::LIST) { "an array" } else { common_type_name(value) }
    }

    fn arithmetic(&self, machine: &mut Machine<'_>, operator: Arithmetic, left: Value, right: Value) -> Outcome {
        match (as_number(left), as_number(right)) {
            (Some(left), Some(right)) => machine.arithmetic(operator, left, right),
            _ if operator == Arithmetic::Add && left.is(Class::LIST) && right.is(Class::LIST) => {
                machine.join_lists(left, right)
            }
            _ => Err(machine.mismatch(operator.symbol(), left, right)),
        }
    }

    fn negate(&self, value: Value) -> Option<Value> {
        as_number(value)
    }
}

/// In arithmetic, nil counts as 0.
fn as_number(value: Value) -> Option<Value> {
    if value == Value::Nil { Some(Value::Int(0)) } else { value.is(Class::NUMBER).then_some(value) }
}

pub(crate) static INPUT: Builtin = Builtin {
    name: "input",
    run: |machine, _| {
        let line = machine.read_line()?;
        let trimmed = line.trim_matches([' ', '\t']);
        let number = integer(trimmed, machine).or_else(|| float(trimmed).map(Value::float).map(Ok));
        number.unwrap_or_else(|| machine.new_text(&line))
    },
};
