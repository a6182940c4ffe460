//! Short names for contents, the same on every machine.

use std::fmt::Debug;
use std::hash::Hasher;
use std::io::{self, Write};

use siphasher::sip128::{Hasher128, SipHasher13};

#[derive(Default)]
pub struct Digest(SipHasher13);

impl Digest {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn of(value: &impl Debug) -> String {
        let mut digest = Self::new();
        digest.add(value);
        digest.finish()
    }

    pub fn add(&mut self, value: &impl Debug) {
        self.0.write(format!("{value:?}").as_bytes());
    }

    pub fn finish(self) -> String {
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
