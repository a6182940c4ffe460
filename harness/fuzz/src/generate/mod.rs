//! Growing a program from the rules of a dialect.

mod functions;
mod generator;
mod literals;
mod place;
mod rules;
mod slots;
mod statements;
mod values;
mod variables;

use fastrand::Rng;

use self::generator::Generator;
use super::dialects;
use super::grammar::Dialect;
use super::program::Node;

/// The programs that follow from a seed. Each depends on the seed and its own number alone.
pub struct Programs {
    pub(super) dialect: &'static Dialect,
    pub(super) seed: u64,
    /// About how many statements the main block has.
    size: usize,
}

impl Programs {
    /// `None` if nothing says how the language `id` is written.
    pub fn new(id: &str, seed: u64, size: usize) -> Option<Self> {
        let dialect = dialects::ALL.iter().find(|dialect| dialect.table.id == id)?;
        Some(Self { dialect, seed, size })
    }

    pub fn nth(&self, number: u64) -> Node {
        let rng = Rng::with_seed(scramble(self.seed) ^ scramble(number).rotate_left(29));
        Generator::new(self.dialect, self.size, rng).program()
    }
}

fn scramble(value: u64) -> u64 {
    Rng::with_seed(value).u64(..)
}
