//! Slots of one type, reused after a sweep.

use std::ops::{Index, IndexMut};

/// What an arena holds.
pub(crate) trait Slot: Default {
    /// The memory that it owns beyond its slot.
    fn bytes(&self) -> usize;

    /// Empties it. A small buffer stays, which spares the next user of the slot an allocation.
    fn release(&mut self);
}

#[derive(Debug, Default)]
pub(crate) struct Arena<T> {
    slots: Vec<T>,
    marks: Vec<bool>,
    free: Vec<u32>,
}

impl<T: Slot> Arena<T> {
    /// What an empty slot costs, with the bookkeeping of the arena and of the allocator.
    pub(crate) const OVERHEAD: usize = size_of::<T>() + 16;

    /// An empty slot and its handle.
    #[inline]
    pub(crate) fn allocate(&mut self) -> (usize, &mut T) {
        let handle = self.free.pop().map_or_else(|| self.grow(), |handle| handle as usize);
        (handle, &mut self.slots[handle])
    }

    fn grow(&mut self) -> usize {
        self.slots.push(T::default());
        self.marks.push(false);
        self.slots.len() - 1
    }

    #[inline]
    pub(crate) fn get(&self, handle: usize) -> Option<&T> {
        self.slots.get(handle)
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, handle: usize) -> Option<&mut T> {
        self.slots.get_mut(handle)
    }

    pub(super) fn len(&self) -> usize {
        self.slots.len()
    }

    /// Marks a slot as live, and tells whether that is news.
    pub(super) fn mark(&mut self, handle: usize) -> bool {
        !std::mem::replace(&mut self.marks[handle], true)
    }

    /// Frees the slots that are not marked, calls `keep` on the others, and gives the memory that those take.
    pub(super) fn sweep(&mut self, keep: impl Fn(&mut T)) -> usize {
        self.free.clear();
        let mut live = 0;
        for (handle, (slot, mark)) in self.slots.iter_mut().zip(&mut self.marks).enumerate().rev() {
            if std::mem::take(mark) {
                keep(slot);
                live += Self::OVERHEAD + slot.bytes();
            } else {
                slot.release();
                self.free.push(handle as u32);
            }
        }
        live
    }
}

/// Empties a buffer, and frees it unless it is small.
pub(super) fn recycle<T>(buffer: &mut Vec<T>) {
    const KEPT_BYTES: usize = 128;
    if buffer.capacity() * size_of::<T>() > KEPT_BYTES {
        *buffer = Vec::new();
    }
    buffer.clear();
}

impl<T> Index<usize> for Arena<T> {
    type Output = T;

    #[inline]
    fn index(&self, handle: usize) -> &T {
        &self.slots[handle]
    }
}

impl<T> IndexMut<usize> for Arena<T> {
    #[inline]
    fn index_mut(&mut self, handle: usize) -> &mut T {
        &mut self.slots[handle]
    }
}
