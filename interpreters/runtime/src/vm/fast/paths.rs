//! The usual cases of operations. `None` means that nothing was done.
//!
//! Each path stores its own result: one that is returned and then stored merges the paths, which costs a branch. And no
//! closure borrows the state: were it not inlined, the handler could not end in a jump.

use std::cell::Cell;
use std::cmp::Ordering;

use super::Flow;
use super::state::State;
use crate::Value::{self, Float, Int, List, Long, Map, Short};
use crate::heap::Heap;
use crate::ir::{Arithmetic, MemberId, Shape};
use crate::machine::{float_arithmetic, integer_arithmetic};
use crate::vm::instruction::Outcomes;
use crate::vm::step::{Register, Target};

/// Work on longer strings is charged for, which only the driver does.
const BRIEF: usize = 256;

#[inline(always)]
pub(super) fn as_int(value: Value) -> Option<i64> {
    if let Int(number) = value { Some(number) } else { None }
}

#[inline(always)]
pub(super) fn as_float(value: Value) -> Option<f64> {
    if let Float(number) = value {
        return Some(number.get());
    }
    as_int(value).and_then(small_to_float)
}

/// Converts by adding to the fraction of a large float. On x86 a cast waits for whatever was last in its register,
/// which chains the rounds of a loop together.
#[inline(always)]
fn small_to_float(number: i64) -> Option<f64> {
    const HALF: i64 = 1 << 51;
    const LARGE: f64 = (3 * HALF) as f64;
    (-HALF..HALF).contains(&number).then(|| f64::from_bits(LARGE.to_bits().wrapping_add_signed(number)) - LARGE)
}

/// A negative position becomes one that nothing has.
#[inline(always)]
fn as_position(position: i64) -> usize {
    usize::try_from(position.cast_unsigned()).unwrap_or(usize::MAX)
}

#[inline(always)]
pub(super) fn jump_if(is_taken: bool, to: Target) -> Flow {
    if is_taken { Flow::Jump(to) } else { Flow::Next }
}

#[inline(always)]
pub(super) fn assign(variable: &Cell<Value>, value: Value) -> Flow {
    variable.set(value);
    Flow::Next
}

#[inline(always)]
pub(super) fn replace(value: Value, place: &mut Value) -> Flow {
    *place = value;
    Flow::Next
}

impl Outcomes {
    /// Jumps if `outcome` is one of these.
    #[inline(always)]
    pub(super) fn jump(self, outcome: u8, to: Target) -> Flow {
        jump_if(self.0 & outcome != 0, to)
    }
}

#[inline(always)]
fn outcome(order: Option<Ordering>) -> u8 {
    match order {
        Some(Ordering::Less) => Outcomes::LESS,
        Some(Ordering::Equal) => Outcomes::EQUAL,
        Some(Ordering::Greater) => Outcomes::GREATER,
        None => Outcomes::NEITHER,
    }
}

/// How two floats that differ compare.
#[inline(always)]
pub(super) fn floats(left: Value, right: Value) -> Option<u8> {
    match (left, right) {
        (Float(left), Float(right)) if left.get() < right.get() => Some(Outcomes::LESS),
        (Float(left), Float(right)) if left.get() > right.get() => Some(Outcomes::GREATER),
        _ => None,
    }
}

/// Whether two values are equal, if it is enough to see whether they are the same.
#[inline(always)]
pub(super) fn identity(left: Value, right: Value) -> Option<u8> {
    let is_plain = |value| matches!(value, Value::Nil | Value::False | Value::True | Short(_) | Value::Record(_));
    (is_plain(left) || is_plain(right)).then(|| if left == right { Outcomes::EQUAL } else { Outcomes::NEITHER })
}

#[inline(always)]
fn is_brief(text: Value) -> bool {
    matches!(text, Short(_)) || matches!(text, Long(text) if text.detail() <= BRIEF)
}

impl<const NARROW: bool, const FROM: u8> State<'_, '_, NARROW, FROM> {
    #[inline(always)]
    pub(super) fn on_integers(&self, operator: Arithmetic, d: Register, left: Value, right: Value) -> Option<Flow> {
        Some(self.set(d, integer_arithmetic(operator, as_int(left)?, as_int(right)?)?))
    }

    /// The remainder of floats would be a call, so `operator` is another.
    #[inline(always)]
    pub(super) fn on_floats(&self, operator: Arithmetic, d: Register, left: Value, right: Value) -> Option<Flow> {
        let (Float(left), Float(right)) = (left, right) else { return None };
        Some(self.set(d, Value::float(float_arithmetic(operator, left.get(), right.get()))))
    }

    #[inline(always)]
    pub(super) fn on_float_and_int(
        &self,
        operator: Arithmetic,
        d: Register,
        left: Value,
        right: Value,
    ) -> Option<Flow> {
        self.on_floats(operator, d, left, Value::float(small_to_float(as_int(right)?)?))
    }

    /// On any two numbers.
    #[inline(always)]
    pub(super) fn arithmetic(&self, operator: Arithmetic, d: Register, left: Value, right: Value) -> Option<Flow> {
        if let (Int(left), Int(right)) = (left, right) {
            return Some(self.set(d, integer_arithmetic(operator, left, right)?));
        }
        let (left, right) = (as_float(left)?, as_float(right)?);
        if operator == Arithmetic::Remainder {
            // That would be a call.
            return None;
        }
        Some(self.set(d, Value::float(float_arithmetic(operator, left, right))))
    }

    /// Adds two numbers, or joins two strings.
    #[inline(always)]
    pub(super) fn add(&mut self, d: Register, left: Value, right: Value) -> Option<Flow> {
        if let flow @ Some(_) = self.arithmetic(Arithmetic::Add, d, left, right) {
            flow
        } else {
            self.join(d, left, right)
        }
    }

    /// Divides by two to the power of `bits`, if that leaves at least 1: there every kind of division agrees.
    #[inline(always)]
    pub(super) fn shift(&self, d: Register, value: Value, bits: u8) -> Option<Flow> {
        let quotient = as_int(value)?.wrapping_shr(bits.into());
        if quotient.is_positive() { Some(self.set(d, Int(quotient))) } else { None }
    }

    #[inline(always)]
    pub(super) fn join(&mut self, d: Register, left: Value, right: Value) -> Option<Flow> {
        let joined = join(self.context.heap, left, right)?;
        Some(self.set(d, joined))
    }

    /// How two numbers or two brief strings compare.
    #[inline(always)]
    pub(super) fn order(&self, left: Value, right: Value) -> Option<u8> {
        Some(outcome(match (left, right) {
            (Float(left), Float(right)) => left.get().partial_cmp(&right.get()),
            (Float(left), Int(right)) => left.get().partial_cmp(&small_to_float(right)?),
            (Int(left), Float(right)) => small_to_float(left)?.partial_cmp(&right.get()),
            // The padding is zeros and then the length, so a prefix comes first.
            (Short(left), Short(right)) => {
                Some(u64::from_be_bytes(left.padded()).cmp(&u64::from_be_bytes(right.padded())))
            }
            _ if is_brief(left) => Some(text_order(self.context.heap, left, right)?),
            _ => return None,
        }))
    }

    #[inline(always)]
    pub(super) fn equality(&self, left: Value, right: Value) -> Option<u8> {
        if let outcome @ Some(_) = identity(left, right) { outcome } else { self.order(left, right) }
    }

    #[inline(always)]
    pub(super) fn length(&self, d: Register, sequence: Value) -> Option<Flow> {
        let heap = &self.context.heap;
        let length =
            if let List(list) = sequence { heap.objects.get(list)?.len() } else { heap.ascii_length(sequence)? };
        Some(self.set(d, Int(length as i64)))
    }

    #[inline(always)]
    pub(super) fn element(&self, d: Register, list: Value, position: Value) -> Option<Flow> {
        let (List(list), Int(position)) = (list, position) else { return None };
        Some(self.set(d, *self.context.heap.objects.get(list)?.get(as_position(position))?))
    }

    /// An entry of a table, or a character of a string.
    #[inline(always)]
    pub(super) fn other_element(&self, d: Register, container: Value, key: Value) -> Option<Flow> {
        let value = match (container, key) {
            (Map(map), _) if matches!(key, Int(_)) || is_brief(key) => {
                self.context.heap.entry(map, key).unwrap_or(Value::Nil)
            }
            (_, Int(position)) => self.context.heap.ascii_character(container, as_position(position))?,
            _ => return None,
        };
        Some(self.set(d, value))
    }

    /// The value under a short `key`, if it is among the first of a table.
    #[inline(always)]
    pub(super) fn small_entry(&mut self, map: Value, key: crate::value::Short) -> Option<&mut Value> {
        if let Map(map) = map { self.context.heap.maps.get_mut(map)?.among_first(Short(key)) } else { None }
    }

    #[inline(always)]
    pub(super) fn store(&mut self, list: Value, position: Value, value: Value) -> Option<Flow> {
        let (List(list), Int(position)) = (list, position) else { return None };
        Some(replace(value, self.context.heap.objects.get_mut(list)?.get_mut(as_position(position))?))
    }

    #[inline(always)]
    pub(super) fn store_entry(&mut self, map: Value, key: Value, value: Value) -> Option<Flow> {
        let (Map(map), true) = (map, matches!(key, Int(_)) || is_brief(key)) else { return None };
        let heap = &mut *self.context.heap;
        if !heap.replace_entry(map, key, value) {
            heap.try_reserve(crate::heap::Map::ENTRY_BYTES).then(|| heap.add_entry(map, key, value))?;
        }
        Some(Flow::Next)
    }

    #[inline(always)]
    pub(super) fn push(&mut self, list: Value, value: Value) -> Option<Flow> {
        let List(list) = list else { return None };
        let items = self.context.heap.objects.get_mut(list)?;
        (items.len() != items.capacity()).then(|| items.push(value)).map(|()| Flow::Next)
    }

    #[inline(always)]
    pub(super) fn field(&mut self, record: Value, member: MemberId) -> Option<&mut Value> {
        if let Value::Record(record) = record { self.context.heap.recent_field(record, member) } else { None }
    }

    #[inline(always)]
    pub(super) fn make(&mut self, d: Register, shape: Shape, operands: &[Cell<Value>]) -> Option<Flow> {
        let made = make(self.context.heap, shape, operands)?;
        Some(self.set(d, made))
    }

    #[inline(always)]
    pub(super) fn inside(&self, cell: Value) -> Option<Value> {
        if let Value::Cell(cell) = cell { self.context.heap.cells.get(cell).copied() } else { None }
    }

    #[inline(always)]
    pub(super) fn set_inside(&mut self, cell: Value, value: Value) -> Option<Flow> {
        if let Value::Cell(cell) = cell { Some(replace(value, self.context.heap.cells.get_mut(cell)?)) } else { None }
    }

    #[inline(always)]
    pub(super) fn capture(&self, capture: u32) -> Option<Value> {
        let Value::Closure(closure) = self.get(0) else { return None };
        self.context.heap.objects.get(closure.handle())?.get(capture as usize).copied()
    }

    /// Where the code of `callee` starts, if it is a closure that takes `count` values.
    #[inline(always)]
    pub(super) fn entry(&self, callee: Value, count: u32) -> Option<Target> {
        let Value::Closure(closure) = callee else { return None };
        self.context.functions.get(closure.detail()).filter(|entry| entry.parameters == count).map(|entry| entry.start)
    }
}

// These keep values on the stack, and a handler that did so could not end in a jump.

#[inline(never)]
fn join(heap: &mut Heap, left: Value, right: Value) -> Option<Value> {
    let added = heap.text(right)?.len();
    let length = heap.text(left)?.len() + added;
    let bytes = heap.join_bytes(left, length);
    (added + bytes <= BRIEF && length <= u32::MAX as usize && heap.try_reserve(bytes))
        .then(|| heap.join(left, right, length))
}

#[inline(never)]
fn text_order(heap: &Heap, left: Value, right: Value) -> Option<Ordering> {
    Some(heap.text(left)?.cmp(&*heap.text(right)?))
}

#[inline(never)]
fn make(heap: &mut Heap, shape: Shape, operands: &[Cell<Value>]) -> Option<Value> {
    heap.try_reserve(Heap::object_bytes(operands.len())).then(|| heap.make(shape, operands.iter().map(Cell::get)))
}
