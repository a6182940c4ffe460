//! Seconds and mebibytes, as users write them.

use std::time::Duration;

pub const MIB: usize = 1 << 20;

/// The largest case file, unless a flag says otherwise.
pub const MAX_CASE_FILE: usize = 64 * MIB;

/// The longest time limit, which stands for any longer one so that no deadline overflows.
const CENTURY: f64 = 100.0 * 365.0 * 86_400.0;

pub fn seconds(number: f64) -> Result<Duration, String> {
    if number > 0.0 {
        return Ok(Duration::from_secs_f64(number.min(CENTURY)));
    }
    Err("expected a number of seconds above 0".to_owned())
}

pub fn as_mebibytes(bytes: usize) -> f64 {
    bytes as f64 / MIB as f64
}
