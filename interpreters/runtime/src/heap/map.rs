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
    /// How many of the first keys are integers in a row. A table that is used as an array has no others.
    dense: usize,
    /// The hash of each other key, and its place in `items`. The hash is kept because a key alone does not give it.
    index: HashTable<(u32, u32)>,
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

    /// How far `key` lies after the first key, if both are integers.
    #[inline]
    fn offset(&self, key: Value) -> Option<usize> {
        let (Value::Int(first), Value::Int(key)) = (*self.items.first()?, key) else { return None };
        usize::try_from(key.checked_sub(first)?).ok()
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
        let table = &mut self.maps[map];
        table.items.extend([key, value]);
        let count = table.items.len() / 2;
        if table.dense + 1 == count && table.offset(key) == Some(table.dense) {
            table.dense = count;
        } else if count - table.dense > SMALL {
            for entry in table.dense + table.index.len()..count {
                let hash = self.hash(self.maps[map].items[2 * entry]);
                self.maps[map].index.insert_unique(spread(hash), (hash, 2 * entry as u32), |(hash, _)| spread(*hash));
            }
        }
    }

    #[inline]
    fn find(&self, map: usize, key: Value) -> Option<usize> {
        let table = &self.maps[map];
        table
            .offset(key)
            .filter(|offset| *offset < table.dense)
            .map(|offset| 2 * offset)
            .or_else(|| self.search(table, key))
    }

    #[inline(never)]
    fn search(&self, Map { items, dense, index }: &Map, key: Value) -> Option<usize> {
        if index.is_empty() {
            return (2 * dense..items.len()).step_by(2).find(|place| self.same_key(items[*place], key));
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
        (self.dense, self.index) = (0, HashTable::new());
    }
}
