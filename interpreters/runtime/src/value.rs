//! What a variable holds.

/// A value. Those that do not fit in a word are handles into the heap of their run.
///
/// Every payload is one 64-bit integer, so that the compiler treats a value as two words in registers. With a real
/// `f64` among them it copies 16 bytes at once, which stalls on a value that was just written in halves.
///
/// `==` is identity. A number or string has one form only: a [`Value::Big`] never fits 64 bits, and a [`Value::Long`]
/// never fits seven bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(u64)]
pub enum Value {
    /// What a variable holds before it is assigned. No program sees it.
    #[default]
    Unset,
    /// The absence of a value.
    Nil,
    /// A boolean.
    False,
    /// A boolean.
    True,
    /// An integer.
    Int(i64),
    /// A float.
    Float(Real),
    /// A string of at most seven bytes.
    Short(Short),
    /// A longer string: the first `Pair::detail` bytes of a buffer.
    Long(Pair),
    /// An integer beyond 64 bits.
    Big(usize),
    /// A list.
    List(usize),
    /// A table that keeps its entries in order.
    Map(usize),
    /// An object with named members; `Pair::detail` is its layout.
    Record(Pair),
    /// A function; `Pair::detail` is its code, and the handle leads to what it has captured.
    Closure(Pair),
    /// A variable that closures share. No program sees it.
    Cell(usize),
}

/// The bits of a float.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Real(u64);

/// Up to seven bytes of UTF-8, the first one lowest, with their count in the highest byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Short(u64);

/// A handle, and 32 bits that go with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Pair(u64);

/// A set of types that a value can be tested for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Class(u16);

impl Value {
    /// Makes a float.
    #[inline]
    pub fn float(number: f64) -> Self {
        Self::Float(Real(number.to_bits()))
    }

    /// Whether it is neither false nor nil.
    #[inline]
    pub fn is_truthy(self) -> bool {
        !matches!(self, Self::Unset | Self::Nil | Self::False)
    }

    /// Whether its type is in `class`.
    #[inline]
    pub fn is(self, class: Class) -> bool {
        (class.0 >> self.tag()) & 1 != 0
    }

    #[inline]
    fn tag(self) -> u32 {
        match self {
            Self::Unset => 0,
            Self::Nil => 1,
            Self::False => 2,
            Self::True => 3,
            Self::Int(_) => 4,
            Self::Float(_) => 5,
            Self::Short(_) => 6,
            Self::Long(_) => 7,
            Self::Big(_) => 8,
            Self::List(_) => 9,
            Self::Map(_) => 10,
            Self::Record(_) => 11,
            Self::Closure(_) => 12,
            Self::Cell(_) => 13,
        }
    }
}

impl From<bool> for Value {
    #[inline]
    fn from(truth: bool) -> Self {
        if truth { Self::True } else { Self::False }
    }
}

impl Class {
    pub(crate) const SET: Self = Self(!0b1);
    pub(crate) const TRUTHY: Self = Self(!0b111);
    /// Nil.
    pub const NIL: Self = Self(0b10);
    /// True and false.
    pub const BOOL: Self = Self(0b1100);
    /// Integers of any size.
    pub const INTEGER: Self = Self(0b1_0001_0000);
    /// Floats.
    pub const FLOAT: Self = Self(0b10_0000);
    /// Integers and floats.
    pub const NUMBER: Self = Self(0b1_0011_0000);
    /// Strings.
    pub const TEXT: Self = Self(0b1100_0000);
    /// Lists.
    pub const LIST: Self = Self(0b10_0000_0000);
    /// Functions.
    pub const FUNCTION: Self = Self(0b1_0000_0000_0000);

    /// The class whose only member is `value`, if there is one.
    pub(crate) fn only(value: Value) -> Option<Self> {
        matches!(value, Value::Nil | Value::False | Value::True).then(|| Self(1 << value.tag()))
    }

    /// This class if `member`, else all the other types.
    pub(crate) fn when(self, member: bool) -> Self {
        if member { self } else { Self(!self.0) }
    }
}

impl Real {
    /// The float.
    #[inline]
    pub fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

impl Short {
    pub(crate) const CAPACITY: usize = 7;
    const LENGTH_SHIFT: u32 = 56;

    pub(crate) fn new(bytes: &[u8]) -> Option<Self> {
        (bytes.len() <= Self::CAPACITY).then(|| {
            let content = bytes.iter().rev().fold(0, |word, byte| (word << 8) + u64::from(*byte));
            Self(content + ((bytes.len() as u64) << Self::LENGTH_SHIFT))
        })
    }

    #[inline]
    pub(crate) fn ascii(byte: u8) -> Self {
        Self(u64::from(byte) + (1 << Self::LENGTH_SHIFT))
    }

    #[inline]
    pub(crate) fn len(self) -> usize {
        (self.0 >> Self::LENGTH_SHIFT) as usize
    }

    /// The content, padded with bytes that are not part of it.
    #[inline]
    pub(crate) fn padded(self) -> [u8; 8] {
        self.0.to_le_bytes()
    }

    #[inline]
    pub(crate) fn is_ascii(self) -> bool {
        self.0 & 0x8080_8080_8080_8080 == 0
    }

    /// The two in a row, if that fits.
    #[inline]
    pub(crate) fn join(self, other: Self) -> Option<Self> {
        (self.len() + other.len() <= Self::CAPACITY).then(|| {
            let length = (other.len() as u64) << Self::LENGTH_SHIFT;
            Self(self.0 + length + ((other.0 - length) << (8 * self.len())))
        })
    }
}

impl Pair {
    #[inline]
    pub(crate) fn new(handle: usize, detail: usize) -> Self {
        Self(handle as u64 + ((detail as u64) << 32))
    }

    #[inline]
    pub(crate) fn handle(self) -> usize {
        self.0 as u32 as usize
    }

    /// The 32 bits that go with the handle.
    #[inline]
    pub fn detail(self) -> usize {
        (self.0 >> 32) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_and_an_outcome_are_two_words() {
        assert_eq!(size_of::<Value>(), 16);
        assert_eq!(size_of::<crate::Outcome>(), 16);
    }
}
