//! Short names for contents, the same on every machine.

use std::fmt::Debug;
use std::hash::Hasher;
use std::io::{self, Write};

use siphasher::sip128::{Hasher128, SipHasher13};

pub(crate) struct Digest(SipHasher13);

impl Digest {
    pub(crate) fn new() -> Self {
        Self(SipHasher13::new())
    }

    pub(crate) fn of(value: &impl Debug) -> String {
        let mut digest = Self::new();
        digest.add(value);
        digest.finish()
    }

    pub(crate) fn add(&mut self, value: &impl Debug) {
        self.0.write(format!("{value:?}").as_bytes());
    }

    pub(crate) fn finish(self) -> String {
        format!("{:032x}", self.0.finish128().as_u128())
    }
}

impl Write for Digest {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
