//! The memory of one run: an arena for each kind of object, collected by mark and sweep.
//!
//! Nothing here collects or refuses by itself. Whoever allocates reserves the memory first, at a moment when every
//! live value is among the roots.

mod arena;
mod map;
mod record;
mod text;

use dashu_int::IBig;
use dashu_int::ops::BitTest;

use self::arena::{Arena, Slot, recycle};
pub(crate) use self::map::Map;
pub(crate) use self::record::Layout;
use self::text::Buffer;
use crate::Value;
use crate::ir::{Literal, Shape};
use crate::value::Pair;

/// The least that may be allocated between two collections: small enough for the garbage to stay in the cache.
const NURSERY: usize = 256 * 1024;

#[derive(Debug, Default)]
pub(crate) struct Heap {
    /// The elements of lists, the members of records and the captures of closures.
    pub(crate) objects: Arena<Vec<Value>>,
    pub(crate) cells: Arena<Value>,
    pub(crate) maps: Arena<Map>,
    pub(crate) bigs: Arena<IBig>,
    texts: Arena<Buffer>,
    pub(crate) layouts: Vec<Layout>,
    /// Values that compiled code refers to, which are always live.
    pub(crate) constants: Vec<Value>,
    /// Bytes in use, garbage included.
    pub(crate) used: usize,
    /// The part of `used` that is the engine's stack.
    pub(crate) held: usize,
    /// How far `used` may go before the next collection.
    threshold: usize,
}

impl Heap {
    /// Counts `bytes` as used, unless it is time to collect.
    #[inline]
    pub(crate) fn try_reserve(&mut self, bytes: usize) -> bool {
        let used = self.used.saturating_add(bytes);
        let fits = used <= self.threshold;
        if fits {
            self.used = used;
        }
        fits
    }

    /// What to reserve for an object of `count` values.
    #[inline]
    pub(crate) fn object_bytes(count: usize) -> usize {
        count.saturating_mul(size_of::<Value>()).saturating_add(Arena::<Vec<Value>>::OVERHEAD)
    }

    /// What to reserve for a big integer.
    pub(crate) fn big_bytes(number: &IBig) -> usize {
        Arena::<IBig>::OVERHEAD + number.bytes()
    }

    /// The value of a constant, for which [`Heap::literal_bytes`] is the memory to reserve.
    #[inline]
    pub(crate) fn literal(&mut self, literal: &Literal) -> Value {
        match literal {
            Literal::Unset => Value::Unset,
            Literal::Nil => Value::Nil,
            Literal::Bool(truth) => (*truth).into(),
            Literal::Int(number) => Value::Int(*number),
            Literal::Big(number) => self.new_big((**number).clone()),
            Literal::Float(number) => Value::float(*number),
            Literal::Text(text) => self.new_text(text.as_bytes()),
        }
    }

    #[inline]
    pub(crate) fn literal_bytes(literal: &Literal) -> usize {
        match literal {
            Literal::Big(number) => Self::big_bytes(number),
            Literal::Text(text) => Self::text_bytes(text.len()),
            _ => 0,
        }
    }

    pub(crate) fn new_big(&mut self, number: IBig) -> Value {
        let (handle, slot) = self.bigs.allocate();
        *slot = number;
        Value::Big(handle)
    }

    #[inline]
    pub(crate) fn make(&mut self, shape: Shape, mut items: impl ExactSizeIterator<Item = Value>) -> Value {
        match shape {
            Shape::List => Value::List(self.object(items)),
            Shape::Record(layout) => Value::Record(Pair::new(self.object(items), layout as usize)),
            Shape::Closure(function) => Value::Closure(Pair::new(self.object(items), function as usize)),
            Shape::Map => Value::Map(self.maps.allocate().0),
            Shape::Cell => {
                let (handle, cell) = self.cells.allocate();
                *cell = items.next().unwrap_or_default();
                Value::Cell(handle)
            }
        }
    }

    #[inline]
    fn object(&mut self, items: impl ExactSizeIterator<Item = Value>) -> usize {
        let (handle, slot) = self.objects.allocate();
        slot.reserve_exact(items.len());
        slot.extend(items);
        handle
    }

    /// Frees all that `roots` and the constants do not lead to.
    ///
    /// A root may be stale, since registers are not cleared. That keeps a slot for longer, and harms nothing.
    pub(crate) fn collect(&mut self, roots: &[Value]) {
        let mut pending = self.constants.clone();
        pending.extend_from_slice(roots);
        while let Some(value) = pending.pop() {
            self.mark(value, &mut pending);
        }
        self.used = self.held
            + self.objects.sweep(|_| {})
            + self.cells.sweep(|_| {})
            + self.maps.sweep(|_| {})
            + self.bigs.sweep(|_| {})
            + self.texts.sweep(Buffer::trim);
    }

    /// Sets the time of the next collection.
    pub(crate) fn pace(&mut self, limit: usize) {
        // Going by live bytes alone would sweep a large, empty arena again and again.
        let slots = self.objects.len() + self.cells.len() + self.maps.len() + self.bigs.len() + self.texts.len();
        let allowance = self.used.max(slots * size_of::<Value>()).max(NURSERY);
        // Close to the limit, a little overshoot is better than a collection at every step.
        let room = limit.saturating_sub(self.used).max(limit / 16);
        self.threshold = self.used.saturating_add(allowance.min(room));
    }

    fn mark(&mut self, value: Value, pending: &mut Vec<Value>) {
        let children: &[Value] = match value {
            Value::List(handle) if self.objects.mark(handle) => &self.objects[handle],
            Value::Record(pair) | Value::Closure(pair) if self.objects.mark(pair.handle()) => {
                &self.objects[pair.handle()]
            }
            Value::Map(handle) if self.maps.mark(handle) => self.maps[handle].items(),
            Value::Cell(handle) if self.cells.mark(handle) => std::slice::from_ref(&self.cells[handle]),
            Value::Long(text) => {
                self.texts.mark(text.handle());
                self.texts[text.handle()].reach(text.detail());
                return;
            }
            Value::Big(handle) => {
                self.bigs.mark(handle);
                return;
            }
            _ => return,
        };
        pending.extend(children.iter().filter(|child| child.is_handle()));
    }
}

impl Value {
    fn is_handle(self) -> bool {
        use Value::{Big, Cell, Closure, List, Long, Map, Record};
        matches!(self, Long(_) | Big(_) | List(_) | Map(_) | Record(_) | Closure(_) | Cell(_))
    }
}

impl Slot for Vec<Value> {
    fn bytes(&self) -> usize {
        self.capacity() * size_of::<Value>()
    }

    fn release(&mut self) {
        recycle(self);
    }
}

impl Slot for Value {
    fn bytes(&self) -> usize {
        0
    }

    fn release(&mut self) {
        *self = Self::Unset;
    }
}

impl Slot for IBig {
    fn bytes(&self) -> usize {
        self.bit_len() / 8
    }

    fn release(&mut self) {
        *self = Self::ZERO;
    }
}
