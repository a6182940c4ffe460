//! Tables that keep their entries in the order in which they were added.

use std::cell::Cell;
use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use hashbrown::HashTable;

use super::Heap;
use super::arena::{Slot, recycle};
use crate::Value;

/// Up to this many entries, a search from the front beats hashing, and needs no table.
const SMALL: usize = 8;

#[derive(Debug, Default)]
pub(crate) struct Map {
    /// Keys and values by turns.
    items: Vec<Value>,
    /// How many of the first keys are integers in a row. A table that is used as an array has no others.
    dense: usize,
    /// The place in `items` of each other key.
    index: HashTable<u32>,
    /// Where the last search for an integer ended. A program that has read an entry often stores to it next.
    recent: Cell<u32>,
}

impl Map {
    /// What to reserve for one more entry.
    pub(crate) const ENTRY_BYTES: usize = 64;

    /// Keys and values by turns.
    pub(crate) fn items(&self) -> &[Value] {
        &self.items
    }

    /// The value under a `key` that equals only itself, if it is one of the first few.
    #[inline(always)]
    pub(crate) fn among_first(&mut self, key: Value) -> Option<&mut Value> {
        let (entries, _) = self.items.as_chunks_mut();
        entries.iter_mut().take(SMALL).find_map(|[known, value]| (*known == key).then_some(value))
    }

    /// The place of the key that `is_key`, among those that are not in a row.
    #[inline(always)]
    fn search(&self, hash: impl FnOnce() -> u64, is_key: impl Fn(Value) -> bool) -> Option<usize> {
        if self.index.is_empty() {
            return (2 * self.dense..self.items.len()).step_by(2).find(|place| is_key(self.items[*place]));
        }
        self.index.find(hash(), |place| is_key(self.items[*place as usize])).map(|place| *place as usize)
    }

    #[inline(never)]
    fn search_integer(&self, key: i64) -> Option<usize> {
        let place = self.search(
            || FixedState::default().hash_one(key),
            |other| matches!(other, Value::Int(other) if other == key),
        )?;
        self.recent.set(place as u32);
        Some(place)
    }

    /// How far `key` lies after the first key, if both are integers.
    #[inline]
    fn offset(&self, key: Value) -> Option<usize> {
        let (Value::Int(first), Value::Int(key)) = (*self.items.first()?, key) else { return None };
        usize::try_from(key.checked_sub(first)?).ok()
    }
}

impl Heap {
    /// The value under `key`, an integer or a string.
    #[inline(always)]
    pub(crate) fn entry(&self, map: usize, key: Value) -> Option<Value> {
        self.maps[map].items.get(self.find(map, key)? + 1).copied()
    }

    /// Replaces the value under `key`, if there is one.
    #[inline(always)]
    pub(crate) fn replace_entry(&mut self, map: usize, key: Value, value: Value) -> bool {
        self.find(map, key).map(|place| self.maps[map].items[place + 1] = value).is_some()
    }

    /// Adds an entry for a key that has none.
    pub(crate) fn add_entry(&mut self, map: usize, key: Value, value: Value) {
        let table = &mut self.maps[map];
        table.items.extend([key, value]);
        let count = table.items.len() / 2;
        if table.dense + 1 == count && table.offset(key) == Some(table.dense) {
            table.dense = count;
        } else if count - table.dense > SMALL {
            // Hashing a key needs the heap, which the index is a part of.
            let mut index = std::mem::take(&mut table.index);
            let dense = table.dense;
            let hash = |place: &u32| self.hash(self.maps[map].items[*place as usize]);
            for place in (dense + index.len()..count).map(|entry| 2 * entry as u32) {
                index.insert_unique(hash(&place), place, hash);
            }
            self.maps[map].index = index;
        }
    }

    #[inline(always)]
    fn find(&self, map: usize, key: Value) -> Option<usize> {
        let table = &self.maps[map];
        let Value::Int(number) = key else { return self.search(table, key) };
        let recent = table.recent.get() as usize;
        match table.offset(key) {
            Some(offset) if offset < table.dense => Some(2 * offset),
            _ if matches!(table.items.get(recent), Some(&Value::Int(known)) if known == number) => Some(recent),
            _ => table.search_integer(number),
        }
    }

    #[inline(never)]
    fn search(&self, table: &Map, key: Value) -> Option<usize> {
        match key {
            Value::Long(_) => {
                table.search(|| self.hash(key), |other| self.text(other).as_deref() == self.text(key).as_deref())
            }
            Value::Big(key_handle) => table.search(
                || self.hash(key),
                |other| matches!(other, Value::Big(other) if self.bigs[other] == self.bigs[key_handle]),
            ),
            _ => table.search(|| self.hash(key), |other| other == key),
        }
    }

    #[inline(always)]
    fn hash(&self, key: Value) -> u64 {
        let hasher = FixedState::default();
        match key {
            Value::Int(number) => hasher.hash_one(number),
            Value::Short(short) => hasher.hash_one(short),
            Value::Big(handle) => hasher.hash_one(&self.bigs[handle]),
            _ => hasher.hash_one(self.text(key).as_deref()),
        }
    }
}

impl Slot for Map {
    fn bytes(&self) -> usize {
        self.items.bytes() + self.index.allocation_size()
    }

    fn release(&mut self) {
        recycle(&mut self.items);
        self.dense = 0;
        self.index = HashTable::new();
    }
}
