//! The common case of each operation. `None` means that nothing was done, and the general case must do it.
//!
//! A result goes straight to its register: one that is returned and then copied merges the paths, which costs a branch.

use std::cell::Cell;
use std::cmp::Ordering;
use std::hint::cold_path;

use crate::Value::{self, Float, Int, List, Long, Map, Short};
use crate::heap::Heap;
use crate::ir::{Arithmetic, MemberId, Shape};
use crate::machine::{float_arithmetic, integer_arithmetic};
use crate::vm::instruction::Outcomes;

/// Work on longer strings is charged for, which only the general case does.
const BRIEF: usize = 256;

#[inline(always)]
pub(super) fn as_float(number: Value) -> Option<f64> {
    if let Float(number) = number {
        return Some(number.get());
    }
    cold_path();
    if let Int(number) = number { Some(number as f64) } else { None }
}

#[inline(always)]
pub(super) fn arithmetic(
    heap: &mut Heap,
    operator: Arithmetic,
    result: &Cell<Value>,
    left: Value,
    right: Value,
) -> Option<()> {
    if let (Int(left), Int(right)) = (left, right) {
        result.set(integer_arithmetic(operator, left, right)?);
    } else if let (Some(left), Some(right)) = (as_float(left), as_float(right)) {
        result.set(Value::float(float_arithmetic(operator, left, right)));
    } else if operator == Arithmetic::Add {
        result.set(join(heap, left, right)?);
    } else {
        return None;
    }
    Some(())
}

/// Arithmetic with a constant on the right, which is positive if it divides.
#[inline(always)]
pub(super) fn with_int(operator: Arithmetic, result: &Cell<Value>, left: Value, right: i64) -> Option<()> {
    let Int(left) = left else {
        result.set(Value::float(float_arithmetic(operator, as_float(left)?, right as f64)));
        return Some(());
    };
    result.set(match operator {
        Arithmetic::Divide => Int(left.checked_div_euclid(right)?),
        Arithmetic::Remainder => Int(left.checked_rem_euclid(right)?),
        _ => integer_arithmetic(operator, left, right)?,
    });
    Some(())
}

#[inline(never)]
fn join(heap: &mut Heap, left: Value, right: Value) -> Option<Value> {
    let added = heap.text(right)?.len();
    let length = heap.text(left)?.len() + added;
    let bytes = heap.join_bytes(left, length);
    (added + bytes <= BRIEF && length <= u32::MAX as usize && heap.try_reserve(bytes))
        .then(|| heap.join(left, right, length))
}

/// How two numbers or two short strings compare, as one of the [`Outcomes`].
#[inline(always)]
pub(super) fn order(left: Value, right: Value) -> Option<u8> {
    match (left, right) {
        (Float(left), Float(right)) => Some(float_order(left.get(), right.get())),
        _ => other_order(left, right),
    }
}

#[inline(always)]
fn float_order(left: f64, right: f64) -> u8 {
    u8::from(left < right) * Outcomes::LESS
        + u8::from(left == right) * Outcomes::EQUAL
        + u8::from(left > right) * Outcomes::GREATER
        + u8::from(left.is_nan() || right.is_nan()) * Outcomes::NEITHER
}

#[inline(never)]
fn other_order(left: Value, right: Value) -> Option<u8> {
    let exactly = |number: i64| (number.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS).then_some(number as f64);
    match (left, right) {
        (Float(left), Int(right)) => Some(float_order(left.get(), exactly(right)?)),
        (Int(left), Float(right)) => Some(float_order(exactly(left)?, right.get())),
        // The padding is zeros and then the length, so a prefix comes first.
        (Short(left), Short(right)) => {
            Some(match u64::from_be_bytes(left.padded()).cmp(&u64::from_be_bytes(right.padded())) {
                Ordering::Less => Outcomes::LESS,
                Ordering::Equal => Outcomes::EQUAL,
                Ordering::Greater => Outcomes::GREATER,
            })
        }
        _ => None,
    }
}

/// Whether two values are equal, as one of the [`Outcomes`].
#[inline(always)]
pub(super) fn equality(left: Value, right: Value) -> Option<u8> {
    match (left, right) {
        (Float(_), _) | (_, Float(_)) => order(left, right),
        (Long(_), Long(_)) | (Value::Big(_), Value::Big(_)) | (List(_), List(_)) | (Map(_), Map(_)) => None,
        _ => Some(if left == right { Outcomes::EQUAL } else { Outcomes::NEITHER }),
    }
}

#[inline(always)]
pub(super) fn length(heap: &Heap, sequence: Value) -> Option<usize> {
    if let List(list) = sequence { Some(heap.objects.get(list)?.len()) } else { heap.ascii_length(sequence) }
}

#[inline(always)]
pub(super) fn index(heap: &Heap, result: &Cell<Value>, container: Value, key: Value) -> Option<()> {
    if let (List(list), Int(position)) = (container, key) {
        result.set(*heap.objects.get(list)?.get(as_position(position))?);
    } else {
        cold_path();
        result.set(other_index(heap, container, key)?);
    }
    Some(())
}

/// A negative position becomes one that nothing has.
#[inline(always)]
fn as_position(position: i64) -> usize {
    usize::try_from(position.cast_unsigned()).unwrap_or(usize::MAX)
}

#[inline(never)]
fn other_index(heap: &Heap, container: Value, key: Value) -> Option<Value> {
    match (container, key) {
        (Map(map), _) => is_brief_key(key).then(|| heap.entry(map, key).unwrap_or(Value::Nil)),
        (_, Int(position)) => heap.ascii_character(container, as_position(position)),
        _ => None,
    }
}

#[inline(always)]
fn is_brief_key(key: Value) -> bool {
    matches!(key, Int(_) | Short(_)) || matches!(key, Long(text) if text.detail() <= BRIEF)
}

#[inline(always)]
pub(super) fn store(heap: &mut Heap, container: Value, key: Value, value: Value) -> Option<()> {
    if let (List(list), Int(position)) = (container, key) {
        *heap.objects.get_mut(list)?.get_mut(as_position(position))? = value;
        return Some(());
    }
    cold_path();
    store_entry(heap, container, key, value)
}

#[inline(never)]
fn store_entry(heap: &mut Heap, container: Value, key: Value, value: Value) -> Option<()> {
    let Map(map) = container else { return None };
    if !is_brief_key(key) {
        return None;
    }
    if !heap.replace_entry(map, key, value) {
        heap.try_reserve(crate::heap::Map::ENTRY_BYTES).then(|| heap.add_entry(map, key, value))?;
    }
    Some(())
}

#[inline(always)]
pub(super) fn push(heap: &mut Heap, list: Value, value: Value) -> Option<()> {
    let List(list) = list else { return None };
    let items = heap.objects.get_mut(list)?;
    (items.len() != items.capacity()).then(|| items.push(value))
}

#[inline(always)]
pub(super) fn field(heap: &mut Heap, record: Value, member: MemberId) -> Option<&mut Value> {
    if let Value::Record(record) = record { heap.recent_field(record, member) } else { None }
}

#[inline(always)]
pub(super) fn cell(heap: &mut Heap, cell: Value) -> Option<&mut Value> {
    if let Value::Cell(cell) = cell { heap.cells.get_mut(cell) } else { None }
}

#[inline(always)]
pub(super) fn capture(heap: &Heap, closure: Value, capture: u32) -> Option<Value> {
    let Value::Closure(closure) = closure else { return None };
    heap.objects.get(closure.handle())?.get(capture as usize).copied()
}

#[inline(never)]
pub(super) fn make(heap: &mut Heap, shape: Shape, operands: &[Cell<Value>]) -> Option<Value> {
    heap.try_reserve(Heap::object_bytes(operands.len())).then(|| heap.make(shape, operands.iter().map(Cell::get)))
}
