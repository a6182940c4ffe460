//! A command that is refused memory fails in its own way. This recognises the usual ways.

use super::{Finished, Limits, MIB};

const JAVA: &str = "insufficient memory for the Java Runtime";
const OTHERS: [&str; 6] = [
    "Cannot allocate memory",
    "MemoryError",
    "bad_alloc",
    "memory allocation of",
    "not enough memory",
    "out of memory",
];

pub(super) fn hint(finished: &Finished, limits: &Limits) -> Option<String> {
    let says = |stream: &[u8], words: &str| memchr::memmem::find(stream, words.as_bytes()).is_some();
    let remedy = format!("a command has {} MiB of memory, and --max-memory raises that", limits.memory / MIB);
    if says(&finished.stdout, JAVA) {
        return Some(format!(
            "{remedy}; java starts with 1/64 of the machine's memory unless given -Xms64m or the like"
        ));
    }
    OTHERS.iter().any(|words| says(&finished.stderr, words)).then_some(remedy)
}
