//! Seconds and mebibytes, as users write them.

use std::time::Duration;

pub(crate) const MIB: usize = 1 << 20;

/// The longest time limit, which stands for any longer one so that no deadline overflows.
const CENTURY: f64 = 100.0 * 365.0 * 86_400.0;

pub(crate) fn seconds(number: f64) -> Result<Duration, String> {
    if number > 0.0 {
        return Ok(Duration::from_secs_f64(number.min(CENTURY)));
    }
    Err("expected a number of seconds above 0".to_owned())
}

/// For clap.
pub(crate) fn parse_seconds(text: &str) -> Result<Duration, String> {
    seconds(text.parse().unwrap_or(f64::NAN))
}

/// For clap: a number of MiB, as bytes.
pub(crate) fn parse_mebibytes(text: &str) -> Result<usize, String> {
    match text.parse::<f64>() {
        Ok(number) if number > 0.0 => Ok(((number * MIB as f64) as usize).clamp(1, usize::MAX / 2)),
        _ => Err("expected a number of MiB above 0".to_owned()),
    }
}

pub(crate) fn as_mebibytes(bytes: usize) -> f64 {
    bytes as f64 / MIB as f64
}
