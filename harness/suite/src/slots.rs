//! A long list that many threads fill in place. Joining their own lists afterwards would leave one thread to copy it
//! all, and to wait for every new page of memory.

use rayon::prelude::*;

pub struct Slots<T>(Vec<Option<T>>);

impl<T: Send> Slots<T> {
    pub fn new(count: usize) -> Self {
        Self((0..count).into_par_iter().with_min_len(1024).map(|_| None).collect())
    }

    /// Consecutive stretches with these lengths, as far as the slots go.
    pub fn carve(&mut self, lengths: impl Iterator<Item = usize>) -> impl Iterator<Item = &mut [Option<T>]> {
        let mut rest = &mut self.0[..];
        lengths.map_while(move |length| rest.split_off_mut(..length))
    }

    /// The values, without the empty slots. They stay in the same allocation.
    pub fn into_filled(self) -> Vec<T> {
        #[allow(clippy::filter_map_identity, reason = "`flatten` would copy them to another")]
        self.0.into_iter().filter_map(|slot| slot).collect()
    }
}

/// All of `lists`, one after the other.
pub fn concat<T: Send>(lists: Vec<Vec<T>>) -> Vec<T> {
    let mut slots = Slots::new(lists.iter().map(Vec::len).sum());
    let stretches: Vec<_> = slots.carve(lists.iter().map(Vec::len)).collect();
    stretches.into_par_iter().zip(lists).for_each(|(stretch, list)| {
        for (slot, value) in stretch.iter_mut().zip(list) {
            *slot = Some(value);
        }
    });
    slots.into_filled()
}
