//! Where records keep their members.
//!
//! All records of one kind share a layout. A member added to one of them gets a place in that layout, and the others
//! simply hold nothing there.

use foldhash::HashMap;

use super::Heap;
use crate::Value;
use crate::ir::{MemberId, Name};
use crate::value::Pair;

const RECENT: usize = 32;

#[derive(Debug)]
pub(crate) struct Layout {
    pub(crate) name: Name,
    places: HashMap<MemberId, u32>,
    /// A cache of `places`, indexed by the low bits of the member.
    recent: [(MemberId, u32); RECENT],
}

impl Layout {
    pub(crate) fn new(name: Name, members: &[MemberId]) -> Self {
        Self { name, places: members.iter().copied().zip(0..).collect(), recent: [(MemberId::MAX, 0); RECENT] }
    }

    /// The place of `member`, which gets one if it has none.
    pub(crate) fn place(&mut self, member: MemberId) -> usize {
        let next = self.places.len() as u32;
        let place = *self.places.entry(member).or_insert(next);
        self.recent[member as usize % RECENT] = (member, place);
        place as usize
    }

    /// The members that a record with these `fields` has.
    pub(crate) fn members<'a>(&'a self, fields: &'a [Value]) -> impl Iterator<Item = MemberId> + 'a {
        let is_held = |place: u32| fields.get(place as usize).is_some_and(|field| *field != Value::Unset);
        self.places.iter().filter(move |(_, place)| is_held(**place)).map(|(member, _)| *member)
    }
}

impl Heap {
    /// The field for `member`, if it was used lately and the record has room for it.
    #[inline]
    pub(crate) fn recent_field(&mut self, record: Pair, member: MemberId) -> Option<&mut Value> {
        let (known, place) = self.layouts.get(record.detail())?.recent[member as usize % RECENT];
        if known == member { self.objects.get_mut(record.handle())?.get_mut(place as usize) } else { None }
    }
}
