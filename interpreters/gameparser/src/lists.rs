//! The built-ins that work on lists and ranges.

use std::collections::HashSet;

use facit_language::{Diagnostic, ErrorKind};
use facit_runtime::ir::Builtin;
use facit_runtime::{Class, Machine, Outcome, Value};

/// No list can be longer, so neither can a range that a `for` only counts through.
const LONGEST_RANGE: i64 = u32::MAX as i64;

/// `list, position, value`: gives the list.
pub(crate) static INSERT: Builtin = Builtin {
    name: "insert",
    run: |machine, arguments| {
        let (list, index, wanted) = (arguments[0], arguments[1], "`insert` needs a list");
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
        let (list, wanted) = (arguments[0], "`remove` needs a list");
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
    bounds
        .iter()
        .try_for_each(|bound| machine.require(*bound, Class::INTEGER, "a bound of a range must be an integer"))?;
    let distance = i64::try_from(&*machine.integer(bounds[1]) - &*machine.integer(bounds[0])).ok();
    let too_long =
        || Diagnostic::new(ErrorKind::Limit, format!("a range cannot have more than {LONGEST_RANGE} elements"));
    distance.filter(|distance| distance.unsigned_abs() < LONGEST_RANGE.unsigned_abs()).ok_or_else(too_long)
}

/// The elements of `left` that equal none of `right`.
pub(crate) fn difference(machine: &mut Machine<'_>, left: Value, right: Value) -> Outcome {
    // Most values equal only themselves, and are found at once.
    let has_content = |value: &Value| matches!(value, Value::Long(_) | Value::Big(_) | Value::List(_));
    let identical: HashSet<_> = machine.items(right).iter().copied().collect();
    let others: Vec<_> = machine.items(right).iter().copied().filter(has_content).collect();
    machine.charge(identical.len() + others.len())?;
    let mut kept = Vec::new();
    for position in 0..machine.items(left).len() {
        let element = machine.items(left)[position];
        let rivals = if has_content(&element) { &others[..] } else { &[] };
        machine.charge(rivals.len() + 1)?;
        if !identical.contains(&element) && !equals_any(machine, element, rivals)? {
            kept.push(element);
        }
    }
    machine.new_list(kept.len(), |_| kept)
}

fn equals_any(machine: &mut Machine<'_>, value: Value, others: &[Value]) -> Outcome<bool> {
    others.iter().try_fold(false, |is_found, other| Ok(is_found || machine.equal(value, *other)?))
}
