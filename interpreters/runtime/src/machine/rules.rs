use super::{Machine, Notation, Outcome};
use crate::Value;
use crate::ir::Arithmetic;

/// What a language makes of the operands on which languages differ. By default they are errors.
pub trait Rules: Sync {
    /// How values are printed.
    fn notation(&self) -> &'static Notation;

    /// What errors call a value of this type, with its article.
    fn type_name(&self, value: Value) -> &'static str {
        common_type_name(value)
    }

    /// Arithmetic on anything but two numbers, or two strings to add.
    fn arithmetic(&self, machine: &mut Machine<'_>, operator: Arithmetic, left: Value, right: Value) -> Outcome {
        Err(machine.mismatch(operator.symbol(), left, right))
    }

    /// What negating anything but a number gives, if that is no error.
    fn negate(&self, _value: Value) -> Option<Value> {
        None
    }

    /// The position from the front that `index` means in a list or string of `length`.
    fn position(&self, index: i64, _length: i64) -> i64 {
        index
    }
}

/// What most languages call a value of this type.
pub fn common_type_name(value: Value) -> &'static str {
    match value {
        Value::Unset | Value::Nil | Value::Cell(_) => "nil",
        Value::False | Value::True => "a boolean",
        Value::Int(_) | Value::Big(_) => "an integer",
        Value::Float(_) => "a float",
        Value::Short(_) | Value::Long(_) => "a string",
        Value::List(_) => "a list",
        Value::Map(_) => "a hash",
        Value::Record(_) => "an object",
        Value::Closure(_) => "a function",
    }
}
