//! What SWE# makes of odd operands, its check of types, and `sumla`.

use facit_runtime::ir::Arithmetic;
use facit_runtime::{Builtin, Class, IBig, Machine, Notation, Outcome, Rules, UBig, Value};

use crate::syntax::Type;

pub(crate) struct SweSharp;

impl Rules for SweSharp {
    fn notation(&self) -> &'static Notation {
        &Notation { nil: "inget", yes: "sant", no: "falskt", ..Notation::PLAIN }
    }

    fn type_name(&self, value: Value) -> &'static str {
        Type::ALL.into_iter().find(|candidate| value.is(candidate.class())).unwrap_or(Type::Inget).described()
    }

    fn arithmetic(&self, machine: &mut Machine<'_>, operator: Arithmetic, left: Value, right: Value) -> Outcome {
        let hint = "a variable that is declared without a value holds `inget`";
        let has_blank = [left, right].contains(&Value::Nil);
        machine
            .repeat_text(operator, left, right)
            .map_err(|error| if has_blank { error.with_hint(hint) } else { error })
    }
}

impl Type {
    pub(crate) fn class(self) -> Class {
        [Class::INTEGER, Class::FLOAT, Class::TEXT, Class::BOOL, Class::NIL][self as usize]
    }

    pub(crate) fn described(self) -> &'static str {
        ["a `Tal`", "a `Flyt`", "a `Text`", "a `Sanning`", "`inget`"][self as usize]
    }
}

/// `value, type, what`: the value as that type, which is given by its place in [`Type::ALL`].
pub(crate) static FIT: Builtin = Builtin {
    name: "fit",
    run: |machine, arguments| match (arguments[0], Type::ALL[machine.clamped(arguments[1]) as usize]) {
        (value, wanted) if value.is(wanted.class()) => Ok(value),
        (value, Type::Flyt) if value.is(Class::INTEGER) => Ok(Value::float(machine.float(value))),
        (value, wanted) => {
            Err(machine.wrong_type(&format!("{} must be {}", machine.string(arguments[2]), wanted.described()), value))
        }
    },
};

/// `a, b`: a random integer between the two, both included.
pub(crate) static SUMLA: Builtin = Builtin {
    name: "sumla",
    run: |machine, bounds| {
        for bound in bounds {
            machine.require(*bound, Class::INTEGER, "a bound of `sumla` must be a `Tal`")?;
        }
        let [first, second] = [0, 1].map(|index| machine.integer(bounds[index]).into_owned());
        let width = (&first - &second).into_parts().1;
        let drawn = at_most(&width, machine);
        machine.new_integer(first.min(second) + IBig::from(drawn))
    },
};

/// Draws as many bits as `most` has until they are no more than it, which favours no number.
fn at_most(most: &UBig, machine: &mut Machine<'_>) -> UBig {
    let mut bytes = most.to_be_bytes();
    let spare_bits = bytes.first().map_or(0, |first| first.leading_zeros());
    loop {
        bytes.fill_with(|| machine.random() as u8);
        if let Some(first) = bytes.first_mut() {
            *first >>= spare_bits;
        }
        let drawn = UBig::from_be_bytes(&bytes);
        if drawn <= *most {
            return drawn;
        }
    }
}
