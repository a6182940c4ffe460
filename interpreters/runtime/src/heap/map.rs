//! Tables that keep their entries in the order in which they were added.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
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
    /// The hash of each key, and its place in `items`. The hash is kept because a key alone does not give it.
    index: HashTable<(u32, u32)>,
}

impl Map {
    /// What to reserve for one more entry.
    pub(crate) const ENTRY_BYTES: usize = 64;

    /// Keys and values by turns.
    pub(crate) fn items(&self) -> &[Value] {
        &self.items
    }
}

impl Heap {
    /// The value under `key`, an integer or a string.
    #[inline]
    pub(crate) fn entry(&self, map: usize, key: Value) -> Option<Value> {
        self.find(map, key).map(|place| self.maps[map].items[place + 1])
    }

    /// Replaces the value under `key`, if there is one.
    #[inline]
    pub(crate) fn replace_entry(&mut self, map: usize, key: Value, value: Value) -> bool {
        self.find(map, key).map(|place| self.maps[map].items[place + 1] = value).is_some()
    }

    /// Adds an entry for a key that has none.
    pub(crate) fn add_entry(&mut self, map: usize, key: Value, value: Value) {
        self.maps[map].items.extend([key, value]);
        let count = self.maps[map].items.len() / 2;
        if count > SMALL {
            for entry in self.maps[map].index.len()..count {
                let hash = self.hash(self.maps[map].items[2 * entry]);
                self.maps[map].index.insert_unique(spread(hash), (hash, 2 * entry as u32), |(hash, _)| spread(*hash));
            }
        }
    }

    #[inline]
    fn find(&self, map: usize, key: Value) -> Option<usize> {
        let Map { items, index } = &self.maps[map];
        if index.is_empty() {
            return items.chunks_exact(2).position(|entry| self.same_key(entry[0], key)).map(|entry| 2 * entry);
        }
        let hash = self.hash(key);
        let matches = |(other, place): &(u32, u32)| *other == hash && self.same_key(items[*place as usize], key);
        index.find(spread(hash), matches).map(|(_, place)| *place as usize)
    }

    #[inline]
    fn same_key(&self, left: Value, right: Value) -> bool {
        match (left, right) {
            (Value::Int(left), Value::Int(right)) => left == right,
            (Value::Short(left), Value::Short(right)) => left == right,
            (Value::Long(_), Value::Long(_)) => {
                left == right || self.text(left).as_deref() == self.text(right).as_deref()
            }
            (Value::Big(left), Value::Big(right)) => self.bigs[left] == self.bigs[right],
            _ => false,
        }
    }

    #[inline]
    fn hash(&self, key: Value) -> u32 {
        let hasher = FixedState::default();
        let hash = match key {
            Value::Int(number) => hasher.hash_one(number),
            Value::Short(short) => hasher.hash_one(short),
            Value::Big(handle) => hasher.hash_one(&self.bigs[handle]),
            _ => hasher.hash_one(self.text(key).as_deref()),
        };
        hash as u32
    }
}

/// The table reads both ends of a 64-bit hash.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash) * 0x1_0000_0001
}

impl Slot for Map {
    fn bytes(&self) -> usize {
        self.items.bytes() + self.index.allocation_size()
    }

    fn release(&mut self) {
        recycle(&mut self.items);
        self.index = HashTable::new();
    }
}
