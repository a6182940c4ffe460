//! Equality and order.

use std::cmp::Ordering;

use dashu_int::IBig;
use foldhash::HashSet;

use super::{Machine, Outcome};
use crate::ir::Comparison;
use crate::{Class, Value};

/// How many pairs of containers are compared before it is worth remembering them.
const PAIRS_BEFORE_MEMO: usize = 256;

impl Machine<'_> {
    pub(crate) fn compare(&mut self, operator: Comparison, left: Value, right: Value) -> Outcome<bool> {
        if operator.is_equality() {
            return Ok(self.equal(left, right)? == (operator == Comparison::Equal));
        }
        let order = self.order(left, right)?.ok_or_else(|| self.mismatch(operator.symbol(), left, right))?;
        Ok(operator.holds(order))
    }

    /// Whether two values are equal: numbers by exact value, strings, lists and tables by content, the rest by identity.
    ///
    /// A pair of containers that is met again is taken to be equal, since any difference shows where it was first met.
    /// That ends the search in a cycle, and keeps it short where parts are shared.
    pub fn equal(&mut self, left: Value, right: Value) -> Outcome<bool> {
        let mut pending = Vec::new();
        if !self.equal_so_far(left, right, &mut pending)? {
            return Ok(false);
        }
        let mut met = HashSet::default();
        let mut count = 0;
        while let Some(pair) = pending.pop() {
            count += 1;
            if met.len() * size_of_val(&pair) > self.limits.memory {
                return Err(self.out_of_memory());
            }
            if (count <= PAIRS_BEFORE_MEMO || met.insert(pair)) && !self.equal_contents(pair, &mut pending)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Compares two values, but leaves two containers of one kind in `pending`.
    fn equal_so_far(&mut self, left: Value, right: Value, pending: &mut Vec<(Value, Value)>) -> Outcome<bool> {
        if let (Value::List(_), Value::List(_)) | (Value::Map(_), Value::Map(_)) = (left, right) {
            pending.push((left, right));
            return Ok(true);
        }
        Ok(self.order(left, right)?.map_or(left == right, |order| order == Some(Ordering::Equal)))
    }

    fn equal_contents(&mut self, (left, right): (Value, Value), pending: &mut Vec<(Value, Value)>) -> Outcome<bool> {
        let count = self.items(left).len();
        if count != self.items(right).len() {
            return Ok(false);
        }
        self.charge(count + 1)?;
        let step = if matches!(left, Value::Map(_)) { 2 } else { 1 };
        for at in (0..count).step_by(step) {
            let (ours, theirs) = match right {
                Value::Map(map) => (self.items(left)[at + 1], self.store.heap.entry(map, self.items(left)[at])),
                _ => (self.items(left)[at], Some(self.items(right)[at])),
            };
            if !self.equal_so_far(ours, theirs.unwrap_or(Value::Unset), pending)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The order of two numbers (none with a NaN) or two strings. Any other pair has no answer at all.
    fn order(&mut self, left: Value, right: Value) -> Outcome<Option<Option<Ordering>>> {
        self.charge(self.weight(left).min(self.weight(right)))?;
        Ok(match (left, right) {
            (Value::Int(left), Value::Int(right)) => Some(Some(left.cmp(&right))),
            (Value::Float(left), Value::Float(right)) => Some(left.get().partial_cmp(&right.get())),
            (_, Value::Float(right)) if left.is(Class::INTEGER) => Some(self.mixed_order(left, right.get())),
            (Value::Float(left), _) if right.is(Class::INTEGER) => {
                Some(self.mixed_order(right, left.get()).map(Ordering::reverse))
            }
            _ if left.is(Class::INTEGER) && right.is(Class::INTEGER) => {
                Some(Some(self.integer(left).cmp(&self.integer(right))))
            }
            _ => {
                self.store.heap.text(left).zip(self.store.heap.text(right)).map(|(left, right)| Some(left.cmp(&right)))
            }
        })
    }

    /// The order of an integer and a float, by their exact values.
    fn mixed_order(&self, integer: Value, float: f64) -> Option<Ordering> {
        // Rounding keeps an order that is strict. On a tie the float is whole, or infinite.
        Some(self.float(integer).partial_cmp(&float)?.then_with(|| match IBig::try_from(float) {
            Ok(whole) => self.integer(integer).as_ref().cmp(&whole),
            Err(_) => 0.0_f64.total_cmp(&float),
        }))
    }

    /// How much work it is to read all of a string or integer.
    pub fn weight(&self, value: Value) -> usize {
        match value {
            Value::Long(text) => text.detail() / 16,
            Value::Big(handle) => self.store.heap.bigs[handle].as_sign_words().1.len(),
            _ => 0,
        }
    }
}
