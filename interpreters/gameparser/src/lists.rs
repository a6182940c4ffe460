//! The built-ins that work on lists and ranges.

use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use facit_language::{Diagnostic, ErrorKind};
use facit_runtime::{Builtin, Class, Machine, Outcome, Value};

/// No list can be longer, so neither can a range that a `for` only counts through.
const LONGEST_RANGE: i64 = u32::MAX as i64;
const WORK_PER_HASH: usize = 16;

/// `list, position, value`: gives the list.
pub(crate) static INSERT: Builtin = Builtin {
    name: "insert",
    run: |machine, arguments| {
        let list = arguments[0];
        let index = arguments[1];
        let wanted = "`insert` needs a list";
        let length = machine.items_mut(list, 1, wanted)?.len();
        machine.require(index, Class::INTEGER, "a position must be an integer")?;
        let position = usize::try_from(machine.clamped(index)).ok().filter(|position| *position <= length);
        let position = position.ok_or_else(|| machine.no_position(list, index, length))?;
        machine.charge(length - position)?;
        machine.items_mut(list, 1, wanted)?.insert(position, arguments[2]);
        Ok(list)
    },
};

/// `list, position`: gives the element.
pub(crate) static REMOVE: Builtin = Builtin {
    name: "remove",
    run: |machine, arguments| {
        let list = arguments[0];
        let wanted = "`remove` needs a list";
        let length = machine.items_mut(list, 0, wanted)?.len();
        let position = machine.position(list, arguments[1])?;
        machine.charge(length - position)?;
        Ok(machine.items_mut(list, 0, wanted)?.remove(position))
    },
};

/// `from, to`: the step of the range, 1 or -1.
pub(crate) static DIRECTION: Builtin = Builtin {
    name: "direction",
    run: |machine, bounds| Ok(Value::Int(if distance(machine, bounds)? < 0 { -1 } else { 1 })),
};

/// `from, to`: an empty list with room for the range.
pub(crate) static ROOM: Builtin = Builtin {
    name: "room",
    run: |machine, bounds| {
        let length = distance(machine, bounds)?.unsigned_abs() as usize + 1;
        machine.new_list(length, |_| Vec::with_capacity(length))
    },
};

fn distance(machine: &Machine<'_>, bounds: &[Value]) -> Outcome<i64> {
    if let [Value::Int(from), Value::Int(to)] = *bounds
        && from.abs_diff(to) < LONGEST_RANGE.unsigned_abs()
    {
        return Ok(to - from);
    }
    for bound in bounds {
        machine.require(*bound, Class::INTEGER, "a bound of a range must be an integer")?;
    }
    let distance = i64::try_from(&*machine.integer(bounds[1]) - &*machine.integer(bounds[0])).ok();
    let too_long =
        || Diagnostic::new(ErrorKind::Limit, format!("a range cannot have more than {LONGEST_RANGE} elements"));
    distance.filter(|distance| distance.unsigned_abs() < LONGEST_RANGE.unsigned_abs()).ok_or_else(too_long)
}

/// The elements of `left` that equal none of `right`.
pub(crate) fn difference(machine: &mut Machine<'_>, left: Value, right: Value) -> Outcome {
    let mut rivals = HashMap::<u64, Vec<Value>>::new();
    for position in 0..machine.items(right).len() {
        let element = machine.items(right)[position];
        rivals.entry(fingerprint(machine, element, true)?).or_default().push(element);
    }
    let mut kept = Vec::new();
    for position in 0..machine.items(left).len() {
        let element = machine.items(left)[position];
        let alike = rivals.get(&fingerprint(machine, element, true)?).map_or(&[][..], Vec::as_slice);
        if !equals_any(machine, element, alike)? {
            kept.push(element);
        }
    }
    machine.new_list(kept.len(), |_| kept)
}

/// A number that equal values share. It looks into a list only if that `is_outermost`, since lists may hold themselves.
fn fingerprint(machine: &mut Machine<'_>, value: Value, is_outermost: bool) -> Outcome<u64> {
    let hasher = BuildHasherDefault::<DefaultHasher>::new();
    let count = machine.items(value).len();
    machine.charge(machine.weight(value) + WORK_PER_HASH)?;
    Ok(match value {
        Value::Long(_) => hasher.hash_one(machine.string(value)),
        Value::Big(_) => hasher.hash_one(machine.integer(value)),
        Value::List(_) if is_outermost => (0..count).try_fold(0, |before, position| {
            let element = machine.items(value)[position];
            fingerprint(machine, element, false).map(|next| hasher.hash_one((before, next)))
        })?,
        Value::List(_) => count as u64,
        _ => hasher.hash_one(value),
    })
}

fn equals_any(machine: &mut Machine<'_>, value: Value, others: &[Value]) -> Outcome<bool> {
    for other in others {
        if value == *other || machine.equal(value, *other)? {
            return Ok(true);
        }
    }
    Ok(false)
}
