//! The built-ins. Their operands have the right types, since those are known before the program runs.

use facit_language::{Diagnostic, ErrorKind};
use facit_runtime::front::{float, integer};
use facit_runtime::{BitTest, Builtin, Class, IBig, Machine, Notation, Outcome, Rules, Value, common_type_name};

use crate::syntax::{Scalar, Type};

pub(crate) struct Cmm;

impl Rules for Cmm {
    fn notation(&self) -> &'static Notation {
        &Notation::PLAIN
    }

    fn type_name(&self, value: Value) -> &'static str {
        if value.is(Class::LIST) { "an array" } else { common_type_name(value) }
    }
}

/// `type`: a line of input as that type, which is given by its place in [`Scalar::ALL`].
pub(crate) static INPUT: Builtin = Builtin {
    name: "input",
    run: |machine, arguments| {
        let wanted = Scalar::ALL[machine.clamped(arguments[0]) as usize];
        let line = machine.read_line()?;
        let trimmed = line.trim_matches([' ', '\t']);
        let value = match wanted {
            Scalar::Int => integer(trimmed, machine),
            Scalar::Float => float(trimmed).map(|number| Ok(Value::float(number))),
            Scalar::Char if line.chars().count() != 1 => None,
            _ => Some(machine.new_text(&line)),
        };
        let refusal = || format!("{} was asked for, but the line of input is \"{line:.40}\"", Type::Scalar(wanted));
        value.unwrap_or_else(|| Err(Diagnostic::new(ErrorKind::Input, refusal())))
    },
};

/// `base, exponent`, of which one at least is a float.
pub(crate) static FLOAT_POWER: Builtin = Builtin {
    name: "float_power",
    run: |machine, operands| Ok(Value::float(machine.float(operands[0]).powf(machine.float(operands[1])))),
};

/// `base, exponent`, both ints.
pub(crate) static INT_POWER: Builtin = Builtin {
    name: "int_power",
    run: |machine, operands| {
        let negative = |_| {
            Diagnostic::new(ErrorKind::Type, "an `int` cannot be raised to a negative `int`")
                .with_hint("make one of them a `float`")
        };
        let exponent = usize::try_from(machine.clamped(operands[1])).map_err(negative)?;
        match (operands[0], u32::try_from(exponent)) {
            (Value::Int(base), Ok(exponent)) if let Some(power) = base.checked_pow(exponent) => Ok(Value::Int(power)),
            (Value::Int(base @ -1..=1), _) => {
                Ok(Value::Int(if machine.integer(operands[1]).bit(0) { base } else { base.abs() }))
            }
            (base, _) => big_power(machine, base, exponent),
        }
    },
};

fn big_power(machine: &mut Machine<'_>, base: Value, exponent: usize) -> Outcome {
    let base: IBig = machine.integer(base).into_owned();
    let bits = base.bit_len().saturating_sub(1).max(1).saturating_mul(exponent);
    machine.admit_integer(bits)?;
    machine.charge(bits)?;
    machine.new_integer(base.pow(exponent))
}

/// `array`: takes its last element out.
pub(crate) static POP: Builtin = Builtin {
    name: "pop",
    run: |machine, arguments| {
        let last = machine.items_mut(arguments[0], 0, "`pop` needs an array")?.pop();
        last.ok_or_else(|| Diagnostic::new(ErrorKind::Index, "`pop` finds the array empty"))
    },
};

/// `array, other`: adds the elements of the other array.
pub(crate) static CONGA: Builtin = Builtin {
    name: "conga",
    run: |machine, arguments| {
        let count = machine.items(arguments[1]).len();
        machine.charge(count)?;
        for position in 0..count {
            let element = machine.items(arguments[1])[position];
            machine.items_mut(arguments[0], count - position, "`conga` needs an array")?.push(element);
        }
        Ok(Value::Nil)
    },
};
