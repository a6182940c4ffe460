//! Arithmetic.

use std::borrow::Cow;

use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivRem};
use facit_language::{Diagnostic, ErrorKind};

use super::{Machine, Outcome};
use crate::heap::Heap;
use crate::ir::Arithmetic;
use crate::{Class, Value};

/// One operation on integers cannot be interrupted, so their size is bounded to keep it short: by this share of the
/// memory limit, which is ten million digits by default.
const INTEGER_SHARE_OF_MEMORY: usize = 256;
const LEAST_INTEGER_BYTES: usize = 1 << 20;

pub(crate) fn most_integer_bytes(memory: usize) -> usize {
    (memory / INTEGER_SHARE_OF_MEMORY).max(LEAST_INTEGER_BYTES)
}

/// Arithmetic on small integers, unless it overflows or divides by zero.
#[inline(always)]
pub(crate) fn integer_arithmetic(operator: Arithmetic, left: i64, right: i64) -> Option<Value> {
    let result = match operator {
        Arithmetic::Add => left.checked_add(right)?,
        Arithmetic::Subtract => left.checked_sub(right)?,
        Arithmetic::Multiply => left.checked_mul(right)?,
        Arithmetic::DivideOrFraction if left < right && floor(left, right)?.1 != 0 => {
            return Some(Value::float(left as f64 / right as f64));
        }
        Arithmetic::Divide | Arithmetic::DivideOrFraction => floor(left, right)?.0,
        Arithmetic::Remainder => floor(left, right)?.1,
    };
    Some(Value::Int(result))
}

/// The quotient rounded down, and the remainder that goes with it.
#[inline(always)]
fn floor(left: i64, right: i64) -> Option<(i64, i64)> {
    if left >= 0 && right > 0 {
        let (left, right) = (left.cast_unsigned(), right.cast_unsigned());
        return Some(((left / right).cast_signed(), (left % right).cast_signed()));
    }
    std::hint::cold_path();
    let (quotient, remainder) = (left.checked_div(right)?, left % right);
    let rounded_up = remainder != 0 && (remainder < 0) != (right < 0);
    Some(if rounded_up { (quotient - 1, remainder + right) } else { (quotient, remainder) })
}

#[inline(always)]
pub(crate) fn float_arithmetic(operator: Arithmetic, left: f64, right: f64) -> f64 {
    match operator {
        Arithmetic::Add => left + right,
        Arithmetic::Subtract => left - right,
        Arithmetic::Multiply => left * right,
        Arithmetic::Divide | Arithmetic::DivideOrFraction => left / right,
        Arithmetic::Remainder => {
            let remainder = left % right;
            if remainder != 0.0 && (remainder < 0.0) != (right < 0.0) { remainder + right } else { remainder }
        }
    }
}

impl Machine<'_> {
    /// Does arithmetic on any two values.
    pub fn arithmetic(&mut self, operator: Arithmetic, left: Value, right: Value) -> Outcome {
        if let (Value::Int(left), Value::Int(right)) = (left, right)
            && let Some(result) = integer_arithmetic(operator, left, right)
        {
            Ok(result)
        } else if left.is(Class::INTEGER) && right.is(Class::INTEGER) {
            self.big_arithmetic(operator, left, right)
        } else if left.is(Class::NUMBER) && right.is(Class::NUMBER) {
            Ok(Value::float(float_arithmetic(operator, self.float(left), self.float(right))))
        } else if operator == Arithmetic::Add && left.is(Class::TEXT) && right.is(Class::TEXT) {
            self.join_texts(left, right)
        } else {
            self.rules.arithmetic(self, operator, left, right)
        }
    }

    fn big_arithmetic(&mut self, operator: Arithmetic, left: Value, right: Value) -> Outcome {
        let (left_bits, right_bits) = (self.integer(left).bit_len(), self.integer(right).bit_len());
        self.charge((left_bits / 64 + 1).saturating_mul(right_bits / 64 + 1))?;
        let (a, b) = (&*self.integer(left), &*self.integer(right));
        let result = match operator {
            Arithmetic::Add => a + b,
            Arithmetic::Subtract => a - b,
            Arithmetic::Multiply => {
                self.admit_integer(left_bits + right_bits)?;
                a * b
            }
            Arithmetic::DivideOrFraction if a < b && !divide(a, b)?.1.is_zero() => {
                return Ok(Value::float(self.float(left) / self.float(right)));
            }
            Arithmetic::Divide | Arithmetic::DivideOrFraction => divide(a, b)?.0,
            Arithmetic::Remainder => divide(a, b)?.1,
        };
        self.new_integer(result)
    }

    pub(super) fn negate(&mut self, value: Value) -> Outcome {
        match value {
            Value::Float(number) => Ok(Value::float(-number.get())),
            Value::Int(_) | Value::Big(_) => self.arithmetic(Arithmetic::Subtract, Value::Int(0), value),
            _ => self.rules.negate(value).ok_or_else(|| self.wrong_type("`-` needs a number", value)),
        }
    }

    /// Fails if an integer of so many `bits` would be too large.
    pub fn admit_integer(&self, bits: usize) -> Outcome<()> {
        let most = most_integer_bytes(self.limits.memory);
        if bits / 8 <= most {
            return Ok(());
        }
        let message = format!("an integer would take more than {} MiB; --max-memory raises the limit", most >> 20);
        Err(Diagnostic::new(ErrorKind::Limit, message))
    }

    /// Makes an integer of any size.
    pub fn new_integer(&mut self, number: IBig) -> Outcome {
        if let Ok(small) = i64::try_from(&number) {
            return Ok(Value::Int(small));
        }
        self.admit_integer(number.bit_len())?;
        self.reserve(Heap::big_bytes(&number))?;
        Ok(self.store.heap.new_big(number))
    }

    /// The value of an integer.
    pub fn integer(&self, integer: Value) -> Cow<'_, IBig> {
        match integer {
            Value::Int(number) => Cow::Owned(number.into()),
            Value::Big(handle) => Cow::Borrowed(&self.store.heap.bigs[handle]),
            _ => unreachable!("{integer:?} is no integer"),
        }
    }

    /// The float nearest to a number, or an infinity.
    pub fn float(&self, number: Value) -> f64 {
        match number {
            Value::Float(number) => number.get(),
            Value::Int(number) => number as f64,
            _ => self.integer(number).to_f64().value(),
        }
    }

    /// An integer as a count or position. A big one is clamped, which leaves it beyond any that there can be.
    pub fn clamped(&self, integer: Value) -> i64 {
        match integer {
            Value::Int(number) => number,
            _ if *self.integer(integer) < IBig::ZERO => i64::MIN,
            _ => i64::MAX,
        }
    }
}

/// The quotient rounded down, and the remainder that goes with it.
fn divide(left: &IBig, right: &IBig) -> Outcome<(IBig, IBig)> {
    if right.is_zero() {
        return Err(Diagnostic::new(ErrorKind::ZeroDivision, "an integer is divided by zero"));
    }
    let (quotient, remainder) = left.div_rem(right);
    let rounded_up = !remainder.is_zero() && remainder.sign() != right.sign();
    Ok(if rounded_up { (quotient - 1, remainder + right) } else { (quotient, remainder) })
}
