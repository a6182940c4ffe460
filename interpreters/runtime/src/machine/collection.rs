//! Strings, lists, tables and records.

use std::ops::Range;

use facit_language::{Diagnostic, ErrorKind, nearest};

use super::{Machine, Outcome};
use crate::heap::{Heap, Map};
use crate::ir::{Arithmetic, MemberId, Shape};
use crate::value::Pair;
use crate::{Class, Value};

impl Machine<'_> {
    /// Makes an object of the values in a stretch of the stack.
    pub(crate) fn make(&mut self, shape: Shape, operands: Range<usize>) -> Outcome {
        self.reserve(Heap::object_bytes(operands.len()))?;
        Ok(self.store.heap.make(shape, self.store.stack[operands].iter().copied()))
    }

    /// Makes a string.
    pub fn new_text(&mut self, text: impl AsRef<[u8]>) -> Outcome {
        let text = text.as_ref();
        self.admit_text(text.len())?;
        self.reserve(Heap::text_bytes(text.len()))?;
        Ok(self.store.heap.new_text(text))
    }

    /// A copy of a string's content. Anything else gives an empty one.
    pub fn string(&self, text: Value) -> String {
        self.store.heap.text(text).map(|text| String::from_utf8_lossy(&text).into_owned()).unwrap_or_default()
    }

    fn admit_text(&self, length: usize) -> Outcome<()> {
        if length <= self.limits.memory.min(u32::MAX as usize) { Ok(()) } else { Err(self.out_of_memory()) }
    }

    fn byte_length(&self, text: Value) -> usize {
        self.store.heap.text(text).map_or(0, |text| text.len())
    }

    pub(super) fn join_texts(&mut self, left: Value, right: Value) -> Outcome {
        let length = self.byte_length(left) + self.byte_length(right);
        self.admit_text(length)?;
        self.reserve(self.store.heap.join_bytes(left, length))?;
        Ok(self.store.heap.join(left, right, length))
    }

    /// Repeats a string that is multiplied by an integer. Any other arithmetic is a `type` error.
    pub fn repeat_text(&mut self, operator: Arithmetic, text: Value, count: Value) -> Outcome {
        if operator != Arithmetic::Multiply || !text.is(Class::TEXT) || !count.is(Class::INTEGER) {
            return Err(self.mismatch(operator.symbol(), text, count));
        }
        let count = self.repetitions(count)?;
        self.admit_text(self.byte_length(text).saturating_mul(count))?;
        self.new_text(self.string(text).repeat(count))
    }

    /// A new list that holds the elements of `list` an integer number of times over.
    pub fn repeat_list(&mut self, list: Value, count: Value) -> Outcome {
        let count = self.repetitions(count)?;
        self.new_list(self.items(list).len().saturating_mul(count), |machine| machine.items(list).repeat(count))
    }

    fn repetitions(&self, count: Value) -> Outcome<usize> {
        usize::try_from(self.clamped(count))
            .map_err(|_| Diagnostic::new(ErrorKind::Type, "`*` cannot repeat something a negative number of times"))
    }

    /// Makes a list of at most `length` elements, which `fill` is asked for once there is memory for them.
    pub fn new_list(&mut self, length: usize, fill: impl FnOnce(&Self) -> Vec<Value>) -> Outcome {
        self.reserve(Heap::object_bytes(length))?;
        let items = fill(self);
        let (handle, slot) = self.store.heap.objects.allocate();
        *slot = items;
        Ok(Value::List(handle))
    }

    /// A new list with the elements of two others.
    pub fn join_lists(&mut self, left: Value, right: Value) -> Outcome {
        let length = self.items(left).len() + self.items(right).len();
        self.new_list(length, |machine| [machine.items(left), machine.items(right)].concat())
    }

    /// The elements of a list, or the keys and values of a table by turns. Anything else has none.
    pub fn items(&self, container: Value) -> &[Value] {
        match container {
            Value::List(handle) => &self.store.heap.objects[handle],
            Value::Map(handle) => self.store.heap.maps[handle].items(),
            _ => &[],
        }
    }

    /// The elements of a list, to change, with room for `more`. Anything else is a `type` error that says `wanted`.
    pub fn items_mut(&mut self, list: Value, more: usize, wanted: &str) -> Outcome<&mut Vec<Value>> {
        let Value::List(handle) = list else { return Err(self.wrong_type(wanted, list)) };
        self.with_room(handle, more)
    }

    fn with_room(&mut self, object: usize, more: usize) -> Outcome<&mut Vec<Value>> {
        let length = self.store.heap.objects[object].len();
        let capacity = self.store.heap.objects[object].capacity();
        if length + more > capacity {
            let grown = (length + more).max(capacity * 2).max(4);
            self.reserve((grown - capacity) * size_of::<Value>())?;
            self.store.heap.objects[object].reserve_exact(grown - length);
        }
        Ok(&mut self.store.heap.objects[object])
    }

    pub(super) fn push(&mut self, list: Value, value: Value) -> Outcome<()> {
        self.items_mut(list, 1, "only a list can be appended to").map(|items| items.push(value))
    }

    pub(super) fn length(&mut self, sequence: Value) -> Outcome<usize> {
        match sequence {
            Value::List(_) => Ok(self.items(sequence).len()),
            _ => (self.store.heap.character_count(sequence))
                .ok_or_else(|| self.wrong_type("only a list or a string has a length", sequence)),
        }
    }

    /// The position from the front that `index` means in a list or string, which must have it.
    pub fn position(&mut self, sequence: Value, index: Value) -> Outcome<usize> {
        self.require(index, Class::INTEGER, "a position must be an integer")?;
        let length = self.length(sequence)?;
        let position = usize::try_from(self.rules.position(self.clamped(index), length as i64));
        position.ok().filter(|position| *position < length).ok_or_else(|| self.no_position(sequence, index, length))
    }

    /// The `index` error for a position outside a list or string.
    pub fn no_position(&self, sequence: Value, index: Value, length: usize) -> Diagnostic {
        let position = if let Value::Int(index) = index { format!("position {index}") } else { "such position".into() };
        let message = format!("there is no {position} in {} of length {length}", self.rules.type_name(sequence));
        Diagnostic::new(ErrorKind::Index, message)
    }

    pub(super) fn index(&mut self, container: Value, key: Value) -> Outcome {
        match container {
            Value::List(_) => self.position(container, key).map(|position| self.items(container)[position]),
            Value::Short(_) | Value::Long(_) => {
                let position = self.position(container, key)?;
                Ok(self.store.heap.character(container, position).expect("the string has that position"))
            }
            Value::Map(map) => {
                self.admit_key(key)?;
                Ok(self.store.heap.entry(map, key).unwrap_or(Value::Nil))
            }
            _ => Err(self.not_a_container("cannot be indexed", container)),
        }
    }

    pub(super) fn store(&mut self, container: Value, key: Value, value: Value) -> Outcome<()> {
        match container {
            Value::List(list) => self.position(container, key).map(|at| self.store.heap.objects[list][at] = value),
            Value::Map(map) => {
                self.admit_key(key)?;
                if !self.store.heap.replace_entry(map, key, value) {
                    self.reserve(Map::ENTRY_BYTES)?;
                    self.store.heap.add_entry(map, key, value);
                }
                Ok(())
            }
            _ => Err(self.not_a_container("cannot be stored into", container)),
        }
    }

    fn not_a_container(&self, complaint: &str, value: Value) -> Diagnostic {
        Diagnostic::new(ErrorKind::Type, format!("{} {complaint}", self.rules.type_name(value)))
    }

    fn admit_key(&mut self, key: Value) -> Outcome<()> {
        if !key.is(Class::TEXT) {
            self.require(key, Class::INTEGER, "a key must be an integer or a string")?;
        }
        self.charge(self.weight(key))
    }

    pub(super) fn member(&mut self, record: Value, member: MemberId) -> Outcome {
        let (record, place) = self.place(record, member)?;
        let field = self.store.heap.objects[record.handle()].get(place).filter(|field| **field != Value::Unset);
        field.copied().ok_or_else(|| self.no_member(record, member))
    }

    pub(super) fn set_member(&mut self, record: Value, member: MemberId, value: Value) -> Outcome<()> {
        let (record, place) = self.place(record, member)?;
        let missing = (place + 1).saturating_sub(self.store.heap.objects[record.handle()].len());
        let fields = self.with_room(record.handle(), missing)?;
        fields.resize(fields.len() + missing, Value::Unset);
        fields[place] = value;
        Ok(())
    }

    fn place(&mut self, record: Value, member: MemberId) -> Outcome<(Pair, usize)> {
        let Value::Record(record) = record else { return Err(self.wrong_type("only an object has members", record)) };
        Ok((record, self.store.heap.layouts[record.detail()].place(member)))
    }

    fn no_member(&self, record: Pair, member: MemberId) -> Diagnostic {
        let layout = &self.store.heap.layouts[record.detail()];
        let name = |member: MemberId| &*self.store.members[member as usize];
        let error = Diagnostic::new(ErrorKind::Name, format!("this {} has no member `{}`", layout.name, name(member)));
        let members = layout.members(&self.store.heap.objects[record.handle()]).map(name);
        crate::front::suggest(error, nearest(name(member), members))
    }
}
