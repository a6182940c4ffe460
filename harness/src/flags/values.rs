//! Reading the values of flags.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use facit_reports::Shard;
use facit_suite::error::describe;
use facit_suite::readers::Reader;
use facit_suite::units::{MIB, seconds};

pub(crate) fn parse_seconds(text: &str) -> Result<Duration, String> {
    seconds(text.parse().unwrap_or(f64::NAN))
}

/// A number of MiB, as bytes.
pub(crate) fn parse_mebibytes(text: &str) -> Result<usize, String> {
    match text.parse::<f64>() {
        Ok(number) if number > 0.0 => Ok(((number * MIB as f64) as usize).clamp(1, usize::MAX / 2)),
        _ => Err("expected a number of MiB above 0".to_owned()),
    }
}

pub(crate) fn parse_shard(text: &str) -> Result<Shard, String> {
    let numbers = text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    match numbers {
        Some((index, count)) if (1..=count).contains(&index) => Ok(Shard { index, count }),
        _ => Err("expected I/N with I from 1 to N, as in 2/4".to_owned()),
    }
}

pub(crate) fn parse_existing_path(text: &str) -> Result<PathBuf, String> {
    std::fs::metadata(text).map_err(|cause| describe(&cause))?;
    Ok(text.into())
}

pub(crate) fn reader_parser() -> impl TypedValueParser<Value = Reader> {
    let named = |name: String| Reader::ALL.into_iter().find(|reader| reader.name() == name).ok_or("no such reader");
    PossibleValuesParser::new(Reader::ALL.map(Reader::name)).try_map(named)
}
