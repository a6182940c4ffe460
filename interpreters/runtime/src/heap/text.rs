//! Strings that never change, and yet are appended to in place.
//!
//! A long string is a prefix of a buffer that only grows. Appending to the string that reaches the buffer's end extends
//! the buffer, and every other holder still sees its own prefix. So building a string piece by piece takes linear time
//! in every language, with no count of references.

use std::ops::Deref;

use super::Heap;
use super::arena::{Arena, Slot, recycle};
use crate::Value;
use crate::value::{Pair, Short};

#[derive(Debug, Default)]
pub(super) struct Buffer {
    bytes: Vec<u8>,
    beyond_ascii: bool,
    /// Where each character starts, as far as anybody has asked. ASCII needs no such table.
    starts: Vec<u32>,
    /// The longest prefix that the current collection has found in use.
    reached: usize,
}

/// The UTF-8 of a string.
pub(crate) enum Text<'a> {
    Short([u8; 8], usize),
    Long(&'a [u8]),
}

impl Heap {
    /// The content of `value`, if it is a string.
    #[inline]
    pub(crate) fn text(&self, value: Value) -> Option<Text<'_>> {
        match value {
            Value::Short(short) => Some(Text::Short(short.padded(), short.len())),
            Value::Long(long) => Some(Text::Long(&self.texts[long.handle()].bytes[..long.detail()])),
            _ => None,
        }
    }

    /// What to reserve for a new string of `length` bytes.
    pub(crate) fn text_bytes(length: usize) -> usize {
        if length <= Short::CAPACITY { 0 } else { length.saturating_add(Arena::<Buffer>::OVERHEAD) }
    }

    pub(crate) fn new_text(&mut self, bytes: &[u8]) -> Value {
        Short::new(bytes).map_or_else(
            || {
                let (handle, buffer) = self.texts.allocate();
                buffer.append(bytes);
                Value::Long(Pair::new(handle, bytes.len()))
            },
            Value::Short,
        )
    }

    /// What to reserve before [`Heap::join`].
    #[inline]
    pub(crate) fn join_bytes(&self, left: Value, length: usize) -> usize {
        match self.extensible(left) {
            Some(handle) => grown(self.texts[handle].bytes.capacity(), length) - self.texts[handle].bytes.capacity(),
            None => Self::text_bytes(length),
        }
    }

    /// Two strings in a row. `length` is the sum of theirs.
    #[inline]
    pub(crate) fn join(&mut self, left: Value, right: Value, length: usize) -> Value {
        if let (Value::Short(left), Value::Short(right)) = (left, right)
            && let Some(both) = left.join(right)
        {
            return Value::Short(both);
        }
        let extensible = self.extensible(left);
        let handle = extensible.unwrap_or_else(|| self.texts.allocate().0);
        let bytes = &mut self.texts[handle].bytes;
        bytes.reserve_exact(grown(bytes.capacity(), length) - bytes.len());
        if extensible.is_none() {
            self.append(handle, left);
        }
        self.append(handle, right);
        Value::Long(Pair::new(handle, length))
    }

    /// The buffer of a string that reaches to its end.
    #[inline]
    fn extensible(&self, text: Value) -> Option<usize> {
        match text {
            Value::Long(long) if self.texts[long.handle()].bytes.len() == long.detail() => Some(long.handle()),
            _ => None,
        }
    }

    #[inline]
    fn append(&mut self, handle: usize, text: Value) {
        match text {
            Value::Short(short) => {
                let buffer = &mut self.texts[handle];
                buffer.beyond_ascii |= !short.is_ascii();
                for byte in short.padded().iter().take(short.len()) {
                    buffer.bytes.push(*byte);
                }
            }
            Value::Long(long) if long.handle() == handle => {
                self.texts[handle].bytes.extend_from_within(..long.detail())
            }
            Value::Long(long) => {
                let bytes = std::mem::take(&mut self.texts[long.handle()].bytes);
                self.texts[handle].append(&bytes[..long.detail()]);
                self.texts[long.handle()].bytes = bytes;
            }
            _ => {}
        }
    }

    /// The length of a string that is known to have one byte to a character.
    #[inline]
    pub(crate) fn ascii_length(&self, text: Value) -> Option<usize> {
        match text {
            Value::Short(short) => short.is_ascii().then(|| short.len()),
            Value::Long(long) => (!self.texts.get(long.handle())?.beyond_ascii).then(|| long.detail()),
            _ => None,
        }
    }

    /// A character of a string that is known to have one byte to each.
    #[inline]
    pub(crate) fn ascii_character(&self, text: Value, position: usize) -> Option<Value> {
        self.ascii_length(text)?;
        let byte = match text {
            Value::Short(short) if position < short.len() => *short.padded().get(position)?,
            Value::Long(long) if position < long.detail() => *self.texts.get(long.handle())?.bytes.get(position)?,
            _ => return None,
        };
        Some(Value::Short(Short::ascii(byte)))
    }

    /// How many characters `text` has, if it is a string.
    pub(crate) fn character_count(&mut self, text: Value) -> Option<usize> {
        self.ascii_length(text).or_else(|| match text {
            Value::Long(long) => {
                let starts = self.texts[long.handle()].starts();
                Some(starts.partition_point(|start| (*start as usize) < long.detail()))
            }
            _ => Some(character_starts(&self.text(text)?, 0).count()),
        })
    }

    /// The character at a position that the string has.
    pub(crate) fn character(&mut self, text: Value, position: usize) -> Option<Value> {
        self.ascii_character(text, position).or_else(|| {
            let start = match text {
                Value::Long(long) => *self.texts[long.handle()].starts().get(position)? as usize,
                _ => character_starts(&self.text(text)?, 0).nth(position)?,
            };
            let bytes = self.text(text)?;
            let end = character_starts(&bytes, start + 1).next().unwrap_or(bytes.len());
            Short::new(&bytes[start..end]).map(Value::Short)
        })
    }
}

/// The capacity that a buffer gets when it must hold `length` bytes.
#[inline]
fn grown(capacity: usize, length: usize) -> usize {
    if length <= capacity { capacity } else { length.max(capacity + capacity / 2).max(32) }
}

fn character_starts(bytes: &[u8], from: usize) -> impl Iterator<Item = usize> {
    (from..bytes.len()).filter(|at| bytes[*at] & 0xC0 != 0x80)
}

impl Buffer {
    fn append(&mut self, bytes: &[u8]) {
        self.beyond_ascii |= !bytes.is_ascii();
        self.bytes.extend_from_slice(bytes);
    }

    fn starts(&mut self) -> &[u32] {
        let from = self.starts.last().map_or(0, |last| *last as usize + 1);
        self.starts.extend(character_starts(&self.bytes, from).map(|start| start as u32));
        &self.starts
    }

    pub(super) fn reach(&mut self, length: usize) {
        self.reached = self.reached.max(length);
    }

    /// Drops the tail that no live string reaches, or a short string could keep a huge one alive.
    pub(super) fn trim(&mut self) {
        let reached = std::mem::take(&mut self.reached);
        if reached < self.bytes.len() {
            self.bytes.truncate(reached);
            self.bytes.shrink_to(reached * 2);
            self.starts = Vec::new();
        }
    }
}

impl Slot for Buffer {
    fn bytes(&self) -> usize {
        self.bytes.capacity() + self.starts.capacity() * size_of::<u32>()
    }

    fn release(&mut self) {
        recycle(&mut self.bytes);
        recycle(&mut self.starts);
        self.beyond_ascii = false;
    }
}

impl Deref for Text<'_> {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Short(padded, length) => &padded[..(*length).min(Short::CAPACITY)],
            Self::Long(bytes) => bytes,
        }
    }
}
