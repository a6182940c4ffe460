//! A runtime that has been told the limit on memory fails in its own way. This recognises the usual ways.

use super::{Finished, Limits, MIB};

const SIGNS: [&str; 3] = ["OutOfMemory", "Out of memory", "out of memory"];

pub(super) fn hint(finished: &Finished, limits: &Limits) -> Option<String> {
    let says = |words: &&str| memchr::memmem::find(&finished.stderr, words.as_bytes()).is_some();
    let remedy = || format!("a command has {} MiB of memory, and --max-memory raises that", limits.memory / MIB);
    SIGNS.iter().any(says).then(remedy)
}
